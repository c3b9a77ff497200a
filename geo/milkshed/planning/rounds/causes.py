"""Why there is no plan by rounds, and a change that gives one."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.distances.measurement import Measurement
from milkshed.phrases import beyond, counted, figure, isolated, joined, listed
from milkshed.planning.no_plan.cause import Cause, Facts
from milkshed.planning.no_plan.explaining import explained, remedy_stop
from milkshed.planning.no_plan.trials import Trials, values_above
from milkshed.planning.pins import given_that
from milkshed.planning.plan import Plan
from milkshed.planning.remedy import Remedy, setting_remedy
from milkshed.planning.rounds.formulating import rounds_problem
from milkshed.progress import Progress
from milkshed.rounds.problem import RoundsProblem
from milkshed.rounds.starting import by_shares
from milkshed.siting.exact.feasibility import PlanFinder
from milkshed.siting.problem import Problem
from milkshed.stopping import UnsettledError
from milkshed.study.study import Study

_LIMITS = ("round_minutes", "milk_minutes")


def why_no_rounds(empty: Plan, progress: Progress) -> Plan:
    """The plan with its cause and remedies. The tanker is blamed unless it surely plays no part."""
    problem, stop = rounds_problem(empty.study, empty.measured), remedy_stop(empty.study)
    problem, siting = problem.with_detours(problem.farms), problem.siting
    farms = problem.unserved[siting.must_collect[problem.unserved]]
    blameless = bool(problem.eligible[np.isfinite(siting.haul)].all())
    if not blameless and not len(farms):
        with stop.catching(), suppress(UnsettledError):
            blameless = PlanFinder(stop).any_plan(siting) is None
    if blameless:
        return explained(empty, siting, stop, progress, _each_alone)
    alone, cause = _each_alone(empty.study, empty.measured), _cause(empty, problem, farms)
    return explained(empty, alone, stop, progress, _each_alone, cause, partial(_raise_limits, problem))


def _each_alone(study: Study, measured: Measurement) -> Problem:
    """The siting problem whose plans are sure to have rounds: one for each farm, if need be."""
    problem = rounds_problem(study, measured)
    shares = by_shares(problem)
    return replace(shares, haul=np.where(problem.alone, shares.haul, np.inf))


def _alone_minutes(problem: RoundsProblem) -> dict[str, Floats]:
    """For each limit, farm by usable site: what it has to be for a round to that farm alone."""
    milk = problem.longest_call[:, None] + problem.back_minutes
    whole = problem.out_minutes + milk + problem.tanker.unload_minutes
    possible, usable = np.isfinite(problem.siting.haul) & np.isfinite(whole), problem.siting.usable_sites
    both = zip(_LIMITS, (whole, milk), strict=True)
    return {key: np.where(possible, minutes, np.inf)[:, usable] for key, minutes in both}


def _cause(empty: Plan, problem: RoundsProblem, farms: Ints) -> Cause:
    study, tanker = empty.study, problem.tanker
    if len(farms):
        headline = f"no round can serve {listed(study.farms['name'].iloc[farms])}"
        needs = _alone_minutes(problem)
        site = needs["round_minutes"][farms].argmin(axis=1)
        needed = {f"tanker.{key}": float(needs[key][farms, site].max()) for key in _LIMITS}
        cause = Cause(headline, tuple(_details(study, problem, farms)), farms=tuple(farms), limits=needed)
        return Facts(study, empty.measured, problem.siting).given(cause)
    limits = [f"{key} of {figure(limit)}" for key in _LIMITS if (limit := getattr(tanker, key)) is not None]
    why = f"within the tanker's {joined(limits)}" if limits else "with routes both ways"
    return Cause(f"the plants cannot take every farm on a round {why}{given_that(empty.assumes)}")


def _details(study: Study, problem: RoundsProblem, farms: Ints) -> Iterator[str]:
    names, needs = study.farms["name"].to_numpy(), _alone_minutes(problem)
    cut_off = np.isinf(needs["round_minutes"][farms]).all(axis=1)
    if cut_off.any():
        yield f"No route leads from a site that may take their milk to {listed(names[farms[cut_off]])}"
    farms = unexplained = farms[~cut_off]
    for key, what in zip(_LIMITS, ("The shortest round", "The milk's time aboard"), strict=True):
        limit, least = getattr(problem.tanker, key), needs[key].min(axis=1, initial=np.inf)
        if limit is not None and len(over := farms[least[farms] > limit]):
            over, unexplained = over[np.argsort(-least[over], kind="stable")], np.setdiff1d(unexplained, over)
            each = (f"{isolated(names[farm])} ({beyond(least[farm], limit)} minutes)" for farm in over)
            count = counted(len(over), "farm")
            yield f"{what} is over {key} of {figure(limit)} for {count}: {joined(each, 4)}"
    if len(unexplained):
        yield f"No one site is within both round_minutes and milk_minutes for {listed(names[unexplained])}"


def _raise_limits(problem: RoundsProblem, trials: Trials) -> Iterator[Remedy]:
    """Each of the tanker's limits that is enough alone, or else both."""
    longest = {key: each[np.isfinite(each)].max(initial=0) for key, each in _alone_minutes(problem).items()}
    limits = {key: limit for key in _LIMITS if (limit := getattr(problem.tanker, key)) is not None}

    def least(key: str, **others: object) -> Remedy | None:
        def raised(value: float) -> Remedy:
            values = others | {key: value}
            in_order = {f"tanker.{name}": values[name] for name in _LIMITS if name in values}
            return setting_remedy("raise", in_order)

        return trials.least(values_above(limits[key], longest[key], typical=100), raised)

    alone = [remedy for key in limits if (remedy := least(key))]
    yield from alone
    if alone or len(limits) < 2:
        return
    if first := least("round_minutes", milk_minutes=float(np.ceil(longest["milk_minutes"]))):
        yield least("milk_minutes", round_minutes=first.settings["tanker.round_minutes"]) or first
