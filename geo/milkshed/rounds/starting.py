"""A first routing, from the siting problem in which each farm pays its share of a full tanker's trip."""

from dataclasses import replace
from functools import partial

import numpy as np

from milkshed.arrays import Ints
from milkshed.progress import Progress
from milkshed.rounds.budget import Budget
from milkshed.rounds.problem import RoundsProblem
from milkshed.rounds.reassigning import Reassigner, trip_shares
from milkshed.rounds.routing import Routing
from milkshed.siting.exact.feasibility import any_plan
from milkshed.siting.methods import run_method
from milkshed.siting.problem import Problem
from milkshed.siting.solution import Solution
from milkshed.stopping import Stop

_GAP = 0.01  # the shares are too rough to deserve a closer proof
_SHARE = 0.2


def by_shares(problem: RoundsProblem) -> Problem:
    """That siting problem, in whole farms. Where it has no plan, rounds have none."""
    per_tonne = trip_shares(problem) / np.where(problem.load > 0, problem.load, 1)[:, None]
    return replace(problem.siting, haul=per_tonne, whole_farms=True)


def first_routing(problem: RoundsProblem, stop: Stop, progress: Progress) -> Routing | None:
    """A round for each farm alone, or None if no plan exists. It raises OutOfTimeError if it cannot tell."""
    whole, farms = by_shares(problem), Reassigner(problem)
    split = run_method(replace(whole, whole_farms=False), "exact", gap=_GAP, stop=stop.stage(share=_SHARE))
    if split.impossible:
        return None
    if split.best:
        budget = Budget(1, stop.stage(share=_SHARE), by_clock=False, progress=progress)
        [found] = budget.run([partial(farms.to, tuple(sorted(split.best.sites)), budget)], 0)
        if budget.interrupted:
            raise KeyboardInterrupt
        if found:
            return found
    fitted = any_plan(whole, stop)
    if fitted is None:
        return None
    return farms.following(tuple(sorted(fitted.sites)), _site_by_farm(problem, fitted))


def _site_by_farm(problem: RoundsProblem, solution: Solution) -> Ints:
    site_of = np.full(len(problem.load), -1)
    site_of[solution.flow_farm] = solution.flow_site
    return site_of
