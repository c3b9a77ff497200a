"""Why there is no plan by rounds, and a change that gives one."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.distances.measurement import Measurement
from milkshed.phrases import beyond, counted, figure, isolated, joined, listed
from milkshed.planning.formulating import make_problem
from milkshed.planning.plan import Plan
from milkshed.planning.reasons import why_impossible
from milkshed.planning.remedy import Remedy
from milkshed.planning.trials import Trials, values_above
from milkshed.progress import Progress, silent
from milkshed.rounds.problem import RoundsProblem
from milkshed.rounds.routing import Routing
from milkshed.rounds.starting import by_shares
from milkshed.siting.exact.feasibility import PlanFinder
from milkshed.siting.problem import Problem
from milkshed.stopping import Stop
from milkshed.study.study import Study

_LIMITS = ("round_minutes", "milk_minutes")


def impossible(empty: Plan, problem: RoundsProblem, progress: Progress) -> Plan:
    """The plan that says why none exists. The cause is the tanker's only if whole farms have a plan."""
    study, measured, time_limit = empty.study, empty.measured, empty.study.settings.plan.time_limit
    stop = Stop(None if time_limit is None else max(time_limit, 1), catch_interrupt=True)
    farms, remedies = _unserved(problem), []
    tankers_fault = bool(len(farms))
    with stop.catching():
        if not tankers_fault and (np.isfinite(problem.siting.haul) & ~problem.eligible).any():
            tankers_fault = PlanFinder(stop).any_plan(problem.siting) is not None
    if not tankers_fault:
        reason, stranded, found = why_impossible(study, measured, problem.siting, progress, _each_alone)
        return replace(empty, status="infeasible", reason=reason, stranded=stranded, remedies=found)

    lines = [f"No plan exists: {_headline(empty, problem, farms)}", *_details(study, problem, farms)]
    with stop.catching():
        trials = Trials(
            study,
            measured,
            stop,
            lambda: progress("Looking for a remedy", None, lines[0]),
            progress,
            _each_alone,
        )
        for remedy in _remedies(trials, problem):
            remedies.append(remedy)  # one by one, so that Ctrl-C keeps those found
    advice = ", or ".join(
        each.text + " (this may not be the smallest change)" * (not each.smallest) for each in remedies
    )
    advice = advice or "no one change was found that is enough; check the distances, or add a nearer site"
    return replace(
        empty,
        status="infeasible",
        reason="\n  ".join(f"{line}." for line in [*lines, advice[0].upper() + advice[1:]]),
        stranded=tuple(study.farms["id"].iloc[np.sort(farms)]),
        remedies=tuple(remedies),
    )


def not_found(empty: Plan, best: Routing | None, stop: Stop) -> Plan:
    """The plan that says that none was found, though one may exist."""
    if best is not None:
        farms = sorted(farm for each in best.rounds if np.isinf(each.cost) for farm in each.farms)
        names = listed(empty.study.farms["name"].iloc[farms])
        reason = (
            "No plan was found, though one may exist: no round within the tanker's limits was found for "
            f"{names}.\n  Raise round_minutes or milk_minutes, or check the distances: some are shorter by "
            "way of other farms."
        )
    elif stop.reason == "interrupt":
        reason = "No plan was found before the search was interrupted, though one may exist."
    else:
        reason = "No plan was found within the time limit, though one may exist.\n  Raise time_limit."
    return replace(empty, reason=reason)


def _each_alone(study: Study, measured: Measurement) -> Problem:
    """The siting problem whose plans are sure to have rounds: one for each farm, if need be."""
    siting, legs = make_problem(study, measured), measured._legs(silent)
    problem = RoundsProblem(siting, study.settings.tanker, legs, measured.km, measured.minutes)
    shares = by_shares(problem)
    return replace(shares, haul=np.where(problem.alone, shares.haul, np.inf))


def _unserved(problem: RoundsProblem) -> Ints:
    """Farms that have a haul to a site that may open, but no round from any."""
    siting, usable = problem.siting, problem.siting.usable_sites
    hauled, served = (each[:, usable].any(axis=1) for each in (np.isfinite(siting.haul), problem.eligible))
    return np.flatnonzero(siting.must_collect & hauled & ~served)


def _alone_minutes(problem: RoundsProblem) -> dict[str, Floats]:
    """For each limit, farm by usable site: what it has to be for a round to that farm alone."""
    usable = problem.siting.usable_sites
    milk = np.where(
        np.isfinite(problem.siting.haul), problem.longest_call[:, None] + problem.back_minutes, np.inf
    )
    whole = problem.out_minutes + milk + problem.tanker.unload_minutes
    return {
        "round_minutes": whole[:, usable],
        "milk_minutes": np.where(np.isinf(whole), np.inf, milk)[:, usable],
    }


def _headline(empty: Plan, problem: RoundsProblem, farms: Ints) -> str:
    given = f", given that {joined(empty.assumes)}" if empty.assumes else ""
    if len(farms):
        return f"no round can serve {listed(empty.study.farms['name'].iloc[farms])}{given}"
    tanker = problem.tanker
    limits = [f"{key} of {figure(limit)}" for key in _LIMITS if (limit := getattr(tanker, key)) is not None]
    why = f"within the tanker's {joined(limits)}" if limits else "with routes both ways"
    return f"the plants cannot take every farm on a round {why}{given}"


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


def _remedies(trials: Trials, problem: RoundsProblem) -> Iterator[Remedy]:
    needs = _alone_minutes(problem)
    limits = {key: limit for key in _LIMITS if (limit := getattr(problem.tanker, key)) is not None}

    def least(key: str, others: dict[str, float]) -> Remedy | None:
        def raised(value: float) -> Remedy:
            values = {key: value} | others
            text = joined(f"{name} to {figure(values[name])}" for name in _LIMITS if name in values)
            return Remedy(f"raise {text}", {f"tanker.{name}": minutes for name, minutes in values.items()})

        most = needs[key][np.isfinite(needs[key])].max(initial=0)
        return trials.least(values_above(limits[key], most, typical=100), raised)

    alone = [remedy for key in limits if (remedy := least(key, {}))]
    yield from alone
    if not alone and len(limits) == 2:
        longest = needs["milk_minutes"][np.isfinite(needs["milk_minutes"])].max(initial=0)
        if first := least("round_minutes", {"milk_minutes": float(np.ceil(longest))}):
            yield least("milk_minutes", {"round_minutes": first.settings["tanker.round_minutes"]}) or first  # type: ignore[dict-item]
