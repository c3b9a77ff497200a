"""The exact method: start from the elimination's plan, then prove the optimum."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from milkshed.siting.bounds import price_bound
from milkshed.siting.exact.feasibility import PlanFinder
from milkshed.siting.exact.lagrangian.search import solve_lagrangian, suits
from milkshed.siting.heuristics.drop import drop_steps, follow
from milkshed.siting.heuristics.rounding import at_cheapest_sizes, in_whole_farms
from milkshed.siting.problem import Problem
from milkshed.siting.record import Record
from milkshed.siting.rules import BASIC, Rules
from milkshed.siting.solution import Solution
from milkshed.siting.transport import transport
from milkshed.stopping import OutOfTimeError, UnsettledError

RULES: Rules = {**BASIC, "whole_farms": True, "sizes": True}
"""Those of the general model, which takes whatever the Lagrangian search does not."""

_START_SHARE = 0.4  # of the time that is left, for each stage that only prepares the proof
_PLANS_FITTED = 10


def exact(problem: Problem, record: Record) -> None:
    record.raise_bound(price_bound(problem).of(problem))
    if problem.whole_farms or problem.sizes is not None:
        _start_loosely(problem, record)
    else:
        _start_with_drop(problem, record)
    prove(problem, record)


def prove(problem: Problem, record: Record) -> None:
    """Close the gap between the record's plan, if it has one, and its bound."""
    if record.best is None and problem.plants is not None:
        _find_first_plan(problem, record)
    if not record.proved:
        record.stop.check()
        _search(problem, record)
    if not record.proved:
        record.stop.check()


def _find_first_plan(problem: Problem, record: Record) -> None:
    """Where the number of plants is barely enough, leaving costs out settles far sooner if it is."""
    report = partial(record.progress, "Looking for a first plan", None, "")
    report()
    with suppress(OutOfTimeError, UnsettledError):
        record.offer(PlanFinder(record.stop.stage(share=_START_SHARE), report).any_plan(problem))
        if record.best is None:
            record.raise_bound(np.inf)


def _start_with_drop(problem: Problem, record: Record) -> None:
    with suppress(OutOfTimeError):
        follow(problem, drop_steps(problem, record.stop.stage(share=_START_SHARE)), record)
        record.drop_cost = None if record.best is None else record.best.total_cost


def _start_loosely(problem: Problem, record: Record) -> None:
    """Eliminate with the largest sizes and with farms free to split, then fit the best plans to the rules."""
    split = replace(problem.at_sizes(problem.largest_sizes), whole_farms=False)
    cheapest: list[Solution] = []

    def fit(plan: Solution) -> None:
        fitted = in_whole_farms(split, plan) if problem.whole_farms else plan
        record.offer(fitted and at_cheapest_sizes(problem, fitted))

    with suppress(OutOfTimeError):
        for plan, _ in drop_steps(split, record.stop.stage(share=_START_SHARE)):
            if problem.plants in (None, len(plan.sites)):
                cheapest = sorted([*cheapest, plan], key=lambda each: each.total_cost)[:_PLANS_FITTED]
                if record.best is None:
                    fit(plan)
    for plan in cheapest:
        fit(plan)
    if record.best is not None and not problem.whole_farms:
        record.offer(transport(problem, record.best.sites, record.best.size))


def _search(problem: Problem, record: Record) -> None:
    record.report_gap()
    if suits(problem):
        solve_lagrangian(problem, record)
    if not record.proved and not record.stop.late:
        from milkshed.siting.exact.mip.search import solve_mip

        solve_mip(problem, record)
