"""What each method says about each field of a Problem, so that no rule is ever ignored."""

from collections.abc import Mapping
from dataclasses import fields

from milkshed.siting.problem import Problem

Rules = Mapping[str, bool]
"""By field of Problem: whether a method keeps to it. A test requires an answer for every field."""

BASIC: Rules = dict.fromkeys(
    [
        *("supply", "haul", "fixed_cost", "unit_cost"),
        *("min_capacity", "max_capacity", "must_open", "must_close", "plants"),
        *("seasons", "uncollected_cost"),
    ],
    True,
)
"""What every method keeps to."""


def unsupported(problem: Problem, rules: Rules) -> list[str]:
    """The fields that this problem sets, and that a method with these rules does not claim."""
    unclaimed = (field for field in fields(problem) if not rules.get(field.name))
    return [field.name for field in unclaimed if getattr(problem, field.name) is not field.default]
