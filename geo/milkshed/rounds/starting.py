"""A first routing, from the siting problem in which each farm pays its share of a full tanker's trip."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from milkshed.progress import Progress
from milkshed.rounds.budget import Budget
from milkshed.rounds.problem import RoundsProblem
from milkshed.rounds.reassigning import Reassigner, trip_shares
from milkshed.rounds.routing import Routing
from milkshed.siting.exact.feasibility import PlanFinder
from milkshed.siting.methods import run_method
from milkshed.siting.problem import Problem
from milkshed.siting.solution import Solution
from milkshed.stopping import OutOfTimeError, Stop, UnsettledError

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
        budget = Budget(1, stop, progress, by_clock=False, share=_SHARE)
        [found] = budget.run([partial(farms.to, tuple(sorted(split.best.sites)), budget)], 0)
        if found:
            return found
    fitted = _any_plan(whole, stop, progress)
    if fitted is None:
        return None
    return farms.following(tuple(sorted(fitted.sites)), fitted.site_by_farm(len(problem.load)))


def _any_plan(whole: Problem, stop: Stop, progress: Progress) -> Solution | None:
    """Where a bounded search cannot tell, the exact method goes on until its first plan."""
    report = partial(progress, "Looking for a first plan", None, "")
    with suppress(UnsettledError):
        return PlanFinder(stop, report).any_plan(whole)
    record = run_method(whole, gap=1, stop=stop.stage(), progress=lambda *_: report())
    if record.best is None and not record.impossible:
        raise OutOfTimeError
    return record.best
