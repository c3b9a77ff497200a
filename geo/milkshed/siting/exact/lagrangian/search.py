"""The way in to the fast path. Importing this module does not load numba."""

import time
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from typing import TYPE_CHECKING

import numpy as np

from milkshed.siting.exact.lagrangian.components import Part, joined, split
from milkshed.siting.exact.proof import Proof
from milkshed.siting.problem import Problem
from milkshed.siting.solution import Solution

if TYPE_CHECKING:
    from milkshed.siting.exact.lagrangian.branch_and_bound import Tree

_WORTHWHILE_PAIRS = 5000  # with fewer, the general model is done long before the first compilation would be
_REPORT_SECONDS = 0.1


def suits(problem: Problem) -> bool:
    """Whether `search` covers this problem, and the problem is large enough to repay loading it."""
    if problem.whole_farms or (problem.must_open | problem.must_close).all():
        return False
    return int(np.isfinite(problem.haul).sum()) >= _WORTHWHILE_PAIRS


def search(
    problem: Problem,
    *,
    start: Solution | None,
    gap: float,
    deadline: float | None,
    report: Callable[[float, float], None],
) -> Proof:
    """Prove the cheapest plan within `gap`, with farms free to split. No cost may be negative.

    At the deadline (time.monotonic) or on Ctrl-C it returns what it has. `report` hears the best cost, which
    is inf until there is a plan, and the bound.
    """
    parts = split(problem)
    if parts is None:
        return Proof(None, np.inf, finished=True)
    trees: list[Tree] = []
    with suppress(KeyboardInterrupt):
        if deadline is None or time.monotonic() < deadline:
            trees = [_new_tree(part, start, gap) for part in parts]
            _grow(trees, np.inf if deadline is None else deadline, report)
    if len(trees) < len(parts):
        return Proof(start, -np.inf, finished=False)
    if any(map(_has_no_plan, trees)):
        return Proof(None, np.inf, finished=True)
    solution = joined(problem, parts, [tree.best.solution for tree in trees])
    bound = min(sum(tree.lower_bound for tree in trees), solution.total_cost if solution else np.inf)
    return Proof(solution, float(bound), finished=all(tree.finished for tree in trees))


def _new_tree(part: Part, start: Solution | None, gap: float) -> "Tree":
    from milkshed.siting.exact.lagrangian.branch_and_bound import Tree

    opened = None if start is None else np.array([site in start.sites for site in part.sites.tolist()])
    # A hair inside the gap, so that rounding cannot put the sum over the parts outside it.
    return Tree(part, opened, gap * (1 - 1e-6))


def _grow(trees: "list[Tree]", deadline: float, report: Callable[[float, float], None]) -> None:
    """Give the parts turns, so that the small ones are soon done and all have a plan early."""
    from milkshed.siting.exact.lagrangian.compiled import compile_clock

    with compile_clock() as compiling, ExitStack() as stack:
        growing = [(tree, stack.enter_context(closing(tree.grow()))) for tree in trees]
        next_report = 0.0
        # The first run ever would otherwise spend a short time limit on compiling, and find nothing.
        while growing and time.monotonic() < deadline + compiling():
            for tree, turns in growing:
                next(turns, None)
                if _has_no_plan(tree):
                    return
            growing = [(tree, turns) for tree, turns in growing if not tree.finished]
            if time.monotonic() >= next_report:
                costs = (tree.best.cost if tree.best.solution else np.inf for tree in trees)
                report(sum(costs), sum(tree.lower_bound for tree in trees))
                next_report = time.monotonic() + _REPORT_SECONDS


def _has_no_plan(tree: "Tree") -> bool:
    return tree.best.solution is None and tree.finished
