"""From a study to its plan by rounds: where the search starts, and what is said of its result."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from milkshed.distances.between import Legs
from milkshed.distances.measurement import Measurement
from milkshed.phrases import counted, figure, listed
from milkshed.planning.assembling import assemble
from milkshed.planning.audit import check_plan
from milkshed.planning.formulating import make_problem
from milkshed.planning.plan import Plan
from milkshed.planning.rounds.audit import check_rounds
from milkshed.planning.rounds.causes import impossible, not_found
from milkshed.planning.rounds.effort import budget_for, note_stop
from milkshed.planning.rounds.tabulating import with_rounds
from milkshed.progress import Progress
from milkshed.rounds.problem import RoundsProblem
from milkshed.rounds.routing import Routing, routing
from milkshed.rounds.search import Search
from milkshed.rounds.starting import first_routing
from milkshed.siting.solution import assigned
from milkshed.stopping import Stop
from milkshed.study.study import Study

_DIRECT_SECONDS, _DIRECT_SHARE = 60, 0.15


def planned(
    study: Study,
    measured: Measurement,
    legs: Legs,
    direct: Callable[[Study], Plan],
    stop: Stop,
    progress: Progress,
    today: Plan | None,
) -> Plan:
    started, options = time.monotonic(), study.settings.plan
    siting = replace(make_problem(study, measured), whole_farms=True)
    problem = RoundsProblem(siting, study.settings.tanker, legs, measured.km, measured.minutes)
    first: Routing | None = None
    settled, direct_sites = False, None
    progress("Planning rounds", None, "Choosing the first sites")
    with stop.catching():
        first, settled = first_routing(problem, stop, progress), True
        if first and stop.reason != "interrupt":
            direct_sites = _direct_sites(study, direct, stop)

    if first is None:
        empty = assemble(study, measured, siting, None, status="unknown", method="rounds")
        plan = impossible(empty, problem, progress) if settled else not_found(empty, None, stop)
        return replace(plan, stopped=stop.reason, seconds=time.monotonic() - started)

    budget = budget_for(options, len(problem.farms), stop, progress)
    search = Search(problem, budget, options.seed)
    rival = None if direct_sites is None else tuple(measured._site_rows(direct_sites).tolist())
    search.run([first, *_as_today(problem, today)], rival)
    note_stop(budget, stop)
    best = search.ranked[0]
    if np.isinf(best.cost):
        empty = assemble(study, measured, siting, None, status="unknown", method="rounds")
        plan = not_found(empty, best, stop)
    else:
        plan = _audited(study, measured, problem, legs, best)
        plan = replace(plan, warnings=tuple(_warnings(plan)))
        if direct_sites is not None and not budget.interrupted:
            plan = _against_direct_hauls(plan, direct_sites, search.found.get(rival or ()), problem, legs)
    return replace(plan, stopped=stop.reason, seconds=time.monotonic() - started)


def _direct_sites(study: Study, direct: Callable[[Study], Plan], stop: Stop) -> tuple[str, ...] | None:
    if study.settings.plan.sites is not None:
        return None
    seconds = max(min(_DIRECT_SECONDS, _DIRECT_SHARE * stop.seconds_left), 0)
    plan = direct(study.with_settings({"plan.rounds": False, "plan.time_limit": seconds}))
    return plan.sites if plan.found else None


def _as_today(problem: RoundsProblem, today: Plan | None) -> list[Routing]:
    """Today's rounds, if they keep every rule. Starting from them, no plan is dearer than today."""
    if today is None or today.rounds is None:
        return []
    siting, measured, stops = problem.siting, today.measured, today.rounds.stops
    sites = measured._site_rows(today.sites).tolist()
    pinned, usable = set(np.flatnonzero(siting.must_open).tolist()), set(siting.usable_sites.tolist())
    if not pinned <= set(sites) <= usable or siting.plants not in (None, len(sites)):
        return []
    farm, site = measured._farm_rows(stops["farm"]), measured._site_rows(stops["site"])
    tours = {}
    for rows in sorted(stops.groupby("round").indices.values(), key=len):  # full tankers give way
        tours.update(dict.fromkeys(farm[rows].tolist(), (int(site[rows[0]]), tuple(farm[rows].tolist()))))
    found = routing(problem, tuple(sites), problem.priced(sorted(set(tours.values()))))
    return [found] if np.isfinite(found.cost) and (problem.load[farm] > 0).all() else []


def _against_direct_hauls(
    plan: Plan, sites: tuple[str, ...], priced: Routing | None, problem: RoundsProblem, legs: Legs
) -> Plan:
    """Say what the direct-haul plan's sites cost by rounds. That plan is checked as this one was."""
    assert plan.rounds is not None and plan.total_cost is not None
    study, names = plan.study, listed(plan.study.names("site")[site] for site in sites)
    cost: float | None = None
    said = f"By direct hauls the plants would be at {names}, but the search found no rounds to them."
    if sites == plan.sites:
        cost, said = plan.total_cost, "Planning by direct hauls chooses the same sites."
    elif priced is not None and np.isfinite(priced.cost):
        other = _audited(study, plan.measured, problem, legs, priced)
        cost = max(other.total_cost or 0, plan.total_cost)
        more = cost - plan.total_cost
        said = (
            f"By direct hauls the plants would be at {names}. With the best rounds found, those cost "
            f"{study.units.cost.text(cost)}, so choosing the sites for rounds saves "
            f"{study.units.cost.text(more)} ({more / (cost or 1):.1%})."
        )
    return replace(plan, rounds=replace(plan.rounds, direct_sites=sites, direct_cost=cost, resiting=said))


def _audited(study: Study, measured: Measurement, problem: RoundsProblem, legs: Legs, found: Routing) -> Plan:
    siting = problem.siting
    solution = assigned(siting, found.sites, found.site_of, None if siting.sizes is None else found.size)
    plan = assemble(study, measured, siting, solution, status="feasible", method="rounds")
    plan = with_rounds(plan, legs, [(each.site, each.farms) for each in found.rounds])
    check_plan(plan)
    check_rounds(plan, legs)
    return plan


def _warnings(plan: Plan) -> Iterator[str]:
    assert plan.rounds is not None
    tanker, minutes = plan.study.settings.tanker, plan.rounds.table["minutes"]
    if not (tanker.cost_per_km or tanker.cost_per_hour or tanker.cost_per_round):
        yield (
            "Rounds cost nothing, since the tanker has no costs and the tariff under [haul] is not used. "
            "Set tanker.cost_per_km, cost_per_hour or cost_per_round."
        )
    if count := int((minutes > tanker.day_minutes * (1 + 1e-9)).sum()):
        yield (
            f"{counted(count, 'round')} {'is' if count == 1 else 'are'} longer than a tanker's working day "
            f"of {figure(tanker.day_minutes)} minutes, up to {minutes.max():,.0f}, and counted as taking "
            "more than one day. Set tanker.round_minutes to forbid that."
        )
