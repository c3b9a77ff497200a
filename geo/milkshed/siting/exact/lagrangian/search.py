"""The way in to the Lagrangian search. Importing this module does not load numba."""

import time
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

import numpy as np

from milkshed.siting.exact.lagrangian.components import Component, joined, split
from milkshed.siting.problem import Problem
from milkshed.siting.record import Record
from milkshed.siting.rules import BASIC, Rules, unsupported
from milkshed.siting.solution import Solution

if TYPE_CHECKING:
    from milkshed.siting.exact.lagrangian.branch_and_bound import BranchAndBound

RULES: Rules = {**BASIC, "whole_farms": False, "sizes": False, "seasons": False, "uncollected_cost": False}

_WORTHWHILE_PAIRS = 5000  # with fewer, the general model is done long before the first compilation would be
_REPORT_SECONDS = 0.1


def suits(problem: Problem) -> bool:
    """Whether the search keeps to this problem's rules, and the problem is large enough to repay it."""
    if unsupported(problem, RULES) or problem.sites_given:
        return False
    return int(np.isfinite(problem.haul).sum()) >= _WORTHWHILE_PAIRS


def solve_lagrangian(problem: Problem, record: Record) -> None:
    """Improve the record's plan and bound until they meet within its gap, or its time is up.

    No cost may be negative. However the search ends, the record gets what it had found.
    """
    components = split(problem)
    if components is None:
        record.raise_bound(np.inf)
        return
    trees = [_new_tree(component, record.best, record.gap) for component in components]
    try:
        _grow(trees, record)
    finally:
        record.offer(joined(problem, components, [tree.best.solution for tree in trees]))
        bound = np.inf if any(map(_has_no_plan, trees)) else sum(tree.lower_bound for tree in trees)
        record.raise_bound(min(bound, record.best_cost))


def _new_tree(component: Component, start: Solution | None, gap: float) -> "BranchAndBound":
    from milkshed.siting.exact.lagrangian.branch_and_bound import BranchAndBound

    opened = None if start is None else np.array([site in start.sites for site in component.sites.tolist()])
    # A hair inside the gap, so that rounding cannot put the sum over the components outside it.
    return BranchAndBound(component, opened, gap * (1 - 1e-6))


def _grow(trees: "list[BranchAndBound]", record: Record) -> None:
    """Give the components turns, so that the small ones are soon done and all have a plan early."""
    from milkshed.siting.exact.lagrangian.compiled import compile_clock

    with compile_clock() as compiling, ExitStack() as stack:
        growing = [(tree, stack.enter_context(closing(tree.grow()))) for tree in trees]
        next_report = 0.0
        # The first run ever would otherwise spend a short time limit on compiling, and find nothing.
        while growing and record.stop.seconds_left + compiling() > 0:
            for tree, turns in growing:
                next(turns, None)
                if _has_no_plan(tree):
                    return
            growing = [(tree, turns) for tree, turns in growing if not tree.finished]
            if time.monotonic() >= next_report:
                costs = (tree.best.cost if tree.best.solution else np.inf for tree in trees)
                record.report_gap(sum(costs), sum(tree.lower_bound for tree in trees))
                next_report = time.monotonic() + _REPORT_SECONDS


def _has_no_plan(tree: "BranchAndBound") -> bool:
    return tree.best.solution is None and tree.finished
