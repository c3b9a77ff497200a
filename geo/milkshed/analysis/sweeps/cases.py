"""The cases of a sweep: every combination of the varied settings, for every draw of supply."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

from milkshed.errors import InputError
from milkshed.study.settings import Settings
from milkshed.study.study import Study

MOST_CASES = 100_000


@dataclass(frozen=True)
class Case:
    values: tuple[float | None, ...]  # of the varied keys
    settings: Settings
    supply_case: int  # 0 is the study's own supply
    tables: int = 0  # which of the job's studies holds its tables, as its [read] settings read them
    matrix: int = 0  # which of the job's distance matrices it uses


def list_cases(
    study: Study, vary: Mapping[str, Sequence[object]], supply_cases: int
) -> tuple[list[Case], list[Study]]:
    """The cases, and the study with each reading of its tables that they need.

    The last key changes fastest, and supply faster still. Every value is checked before any is solved.
    """
    if not vary and not supply_cases:
        raise InputError("A sweep needs something to vary: a setting with its values, or cases of supply.")
    values = [_numbers(study, key, given) for key, given in vary.items()]
    count = math.prod(map(len, values)) * max(supply_cases, 1)
    if count > MOST_CASES:
        raise InputError(f"This sweep has {count:,} cases; the most is {MOST_CASES:,}. Vary fewer values.")
    cases: list[Case] = []
    studies, readings = [study], [study.settings.read]
    for combination in itertools.product(*values):
        changed = study.with_settings(dict(zip(vary, combination, strict=True)))
        if changed.settings.read not in readings:
            studies.append(changed)
            readings.append(changed.settings.read)
        tables = readings.index(changed.settings.read)
        draws = range(1, supply_cases + 1) if supply_cases else [0]
        cases += [Case(combination, changed.settings, draw, tables) for draw in draws]
    return cases, studies


def _numbers(study: Study, key: str, given: Any) -> list[float | None]:
    """The values as the setting holds them, each once. None takes the setting away."""
    if isinstance(given, str) or not hasattr(given, "__len__") or not len(given):
        raise InputError(f"{key}: give a list of values to try, such as 30 and 45.")
    numbers: list[float | None] = []
    for value in given:
        plain = value.item() if hasattr(value, "item") else value  # from a NumPy array
        settings: Any = study.with_settings({key: plain}).settings
        number = reduce(getattr, key.split("."), settings)
        if isinstance(number, bool) or not isinstance(number, int | float | None):
            raise InputError(f"{key} is not a number. A sweep varies numeric settings, like haul.limit_km.")
        numbers.append(number)
    return list(dict.fromkeys(numbers))
