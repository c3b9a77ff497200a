"""The way in to the Lagrangian search. Importing this module does not load numba."""

import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

import numpy as np

from milkshed.siting.exact.lagrangian.components import Component, cost_outside, joined, split
from milkshed.siting.problem import Problem
from milkshed.siting.record import Record
from milkshed.siting.rules import BASIC, Rules, unsupported
from milkshed.siting.solution import Solution
from milkshed.stopping import Stop

if TYPE_CHECKING:
    from milkshed.siting.exact.lagrangian.branch_and_bound import BranchAndBound

RULES: Rules = {**BASIC, "whole_farms": True, "sizes": True}

_WORTHWHILE_PAIRS = 5000  # with fewer, the general model is done long before the first compilation would be
_MOST_GROWTH = 5  # sizes and seasons count a pair several times, but never make a small study a large one
_FIRST_WORK = 2e5  # of the general model on each leaf, before any gets all it needs
_TURNS_PER_LEAF = 200
_REPORT_SECONDS = 0.1


def suits(problem: Problem) -> bool:
    """Whether the search keeps to this problem's rules, and the problem is large enough to repay it."""
    if unsupported(problem, RULES):
        return False
    pairs = np.isfinite(problem.haul).sum(axis=0)
    if problem.sites_given:  # then only sizes or whole farms leave anything to search
        pairs *= problem.must_open & (problem.whole_farms or problem.sizes is not None)
    sizes = problem.sizes_or_own.offered.sum(axis=1)
    growth = min((pairs * sizes).sum() / max(pairs.sum(), 1) * len(problem.year.weights), _MOST_GROWTH)
    return bool(pairs.sum() * growth >= _WORTHWHILE_PAIRS)


def solve_lagrangian(
    problem: Problem, record: Record, *, start: Solution | None = None, turns: float = np.inf
) -> None:
    """Improve the record's plan and bound until they meet within its gap, or its time is up.

    No cost may be negative. However the search ends, the record gets what it had found. With whole farms it
    may also give up, if their plans cost much more than split ones.

    The sites of `start`, or else of the record's plan, are tried first. `turns` is a budget of work.
    """
    components = split(problem)
    if components is None:
        record.raise_bound(np.inf)
        return
    trees = [_new_tree(component, start or record.best, record.gap) for component in components]
    outside, next_report = cost_outside(problem, components), 0.0

    def bound() -> float:
        return np.inf if any(map(_has_no_plan, trees)) else outside + sum(tree.lower_bound for tree in trees)

    def report() -> None:
        nonlocal next_report
        if time.monotonic() >= next_report:
            costs = (tree.best.cost if tree.best.solution else np.inf for tree in trees)
            record.report_gap(outside + sum(costs), bound())
            next_report = time.monotonic() + _REPORT_SECONDS

    try:
        _grow(trees, turns, record.stop, report)
        if turns == np.inf and all(tree.finished for tree in trees):
            _settle_leaves(trees, record.stop, report)
    finally:
        record.offer(joined(problem, components, [tree.best.solution for tree in trees]))
        record.raise_bound(min(bound(), record.best_cost))


def _new_tree(component: Component, start: Solution | None, gap: float) -> "BranchAndBound":
    from milkshed.siting.exact.lagrangian.branch_and_bound import BranchAndBound

    # A hair inside the gap, so that rounding cannot put the sum over the components outside it.
    return BranchAndBound(component, start, gap * (1 - 1e-6))


def _grow(trees: "list[BranchAndBound]", turns: float, stop: Stop, report: Callable[[], None]) -> None:
    """Give the components turns, so that the small ones are soon done and all have a plan early."""
    from milkshed.siting.exact.lagrangian.compiled import compile_clock

    with compile_clock() as compiling, ExitStack() as stack:
        growing = [stack.enter_context(closing(tree.grow())) for tree in trees]
        # The first run ever would otherwise spend a short time limit on compiling, and find nothing.
        while growing and stop.seconds_left + compiling() > 0:
            growing = [each for each in growing if next(each, "ended") != "ended"]
            turns -= 1
            if any(map(_has_no_plan, trees)) or turns <= _TURNS_PER_LEAF * sum(len(t.leaves) for t in trees):
                break
            report()
        stop.extend(compiling())


def _settle_leaves(trees: "list[BranchAndBound]", stop: Stop, report: Callable[[], None]) -> None:
    from milkshed.siting.exact.lagrangian.leaves import settle

    for work in (_FIRST_WORK, np.inf):  # so that one stubborn leaf does not hide a cheaper plan in another
        for tree in sorted(trees, key=lambda tree: len(tree.best.data.cost)):
            waiting = [leaf for leaf in tree.leaves if leaf.bound < tree.best.cutoff and not leaf.settled]
            for leaf in sorted(waiting, key=lambda leaf: leaf.bound):
                if not stop.late:
                    settle(leaf, tree.best, work, stop, report)


def _has_no_plan(tree: "BranchAndBound") -> bool:
    return tree.best.solution is None and tree.lower_bound >= tree.best.cutoff
