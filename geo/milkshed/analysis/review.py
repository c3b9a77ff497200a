"""The further plans by which a plan is judged, within one allowance of time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import get_args

import pandas as pd

from milkshed.analysis.alternatives import SITE_COST_COLUMNS, site_costs
from milkshed.analysis.comparing import best_by_count
from milkshed.analysis.runners_up import RunnersUp, in_order, runners_up
from milkshed.errors import InputError
from milkshed.planning.plan import Plan
from milkshed.planning.solving import solve_among_many
from milkshed.progress import Progress, silent
from milkshed.study.settings.planning import Method

RUNNERS_UP = 5
_PARTS = 4  # those of a Review, which share the time equally
_OTHER_METHODS, _COUNTS = 3, 7  # the searches in two of those parts
_LEAST_SEARCH_SECONDS = 0.5


@dataclass(frozen=True, eq=False)
class Review:
    methods: dict[str, Plan | str]
    """Each method's plan with a free choice of sites, or why the method declines this study."""
    by_count: list[Plan]
    site_costs: pd.DataFrame
    runners_up: RunnersUp


def review_plan(plan: Plan, *, seconds: float = 120, progress: Progress = silent) -> Review:
    """Solve the study again in many ways, for about `seconds` at most. What is left unproved says so."""

    def with_time_for(searches: int) -> Plan:
        each = max(seconds / _PARTS / searches, _LEAST_SEARCH_SECONDS)
        return replace(plan, study=plan.study.with_settings({"plan.time_limit": each}))

    if plan.study.settings.plan.rounds:  # every part rests on proofs, and rounds have none
        return Review({}, [], pd.DataFrame(columns=SITE_COST_COLUMNS), runners_up(plan))
    closest = runners_up(plan, RUNNERS_UP, seconds=seconds / _PARTS, progress=progress)
    methods = dict(_by_each_method(with_time_for(_OTHER_METHODS), progress))
    by_count = best_by_count(with_time_for(_COUNTS).study, plan.measured, progress=progress)
    for_each_site = with_time_for(len(plan.study.sites))
    forced = site_costs(for_each_site, progress=progress)
    if not closest.complete:
        closest = _with_closest_forced(for_each_site, closest, forced)
    return Review(methods, [each for each in by_count if each.found], forced, closest)


def _with_closest_forced(plan: Plan, closest: RunnersUp, forced: pd.DataFrame) -> RunnersUp:
    """Forcing a site that is not pinned gives a runner-up too, which a ranking cut short may have missed."""
    free = forced[(plan.study.sites["status"] == "candidate").to_numpy()].dropna(subset="total_cost")
    known = [other.sites for other in closest.plans]
    for sites in free.nsmallest(1, "total_cost")["sites"]:
        if sites and sites not in known:
            study = plan.study.with_settings({"plan.sites": sites, "plan.method": "exact"})
            if (other := solve_among_many(study, plan.measured)).found:
                return in_order(plan, [*closest.plans, other], complete=False)
    return closest


def _by_each_method(plan: Plan, progress: Progress) -> Iterator[tuple[str, Plan | str]]:
    for method in get_args(Method):
        if method == plan.method and plan.study.settings.plan.sites is None:
            yield method, plan
            continue
        study = plan.study.with_settings({"plan.sites": None, "plan.method": method})
        try:
            yield method, solve_among_many(study, plan.measured, progress)
        except InputError as refusal:
            yield method, str(refusal)
