"""From a study to its plan by rounds: where the search starts, and what is said of its result."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from milkshed.distances.measurement import Measurement
from milkshed.phrases import counted, figure, listed
from milkshed.planning.assembling import assemble
from milkshed.planning.formulating import make_problem
from milkshed.planning.no_plan.explaining import why_stopped
from milkshed.planning.plan import Plan
from milkshed.planning.rounds.audit import check_rounds
from milkshed.planning.rounds.effort import budget_for
from milkshed.planning.rounds.formulating import rounds_problem
from milkshed.planning.rounds.tabulating import with_rounds
from milkshed.planning.rounds.today import price_today
from milkshed.planning.wording import are
from milkshed.progress import Progress
from milkshed.rounds.moves import Moves
from milkshed.rounds.problem import RoundsProblem
from milkshed.rounds.routing import Routing, Sites, routing
from milkshed.rounds.search import Search
from milkshed.rounds.starting import first_routing
from milkshed.siting.methods import run_method
from milkshed.siting.solution import assigned
from milkshed.stopping import Stop
from milkshed.study.study import Study

_DIRECT_SECONDS, _DIRECT_SHARE = 60, 0.15
_MOST_FARMS_WITH_ALL_DETOURS = 200


def search_rounds(
    study: Study, measured: Measurement, today: Plan | None, stop: Stop, progress: Progress
) -> tuple[Plan, Plan | None]:
    """The best plan found, and `today` by rounds. If no plan exists, that is its status, unexplained."""
    started, options, problem = time.monotonic(), study.settings.plan, _problem(study, measured)
    first: Routing | None = None
    plan, rival = assemble(study, measured, problem.siting, None, status="unknown", method="rounds"), None
    with stop.catching():
        progress("Planning rounds", None, "Choosing the first sites")
        first = first_routing(problem, stop, progress)
        if first is None and (wider := problem.with_detours(problem.farms)) is not problem:
            problem, first = wider, first_routing(wider, stop, progress)
        if first is None:
            plan = replace(plan, status="infeasible")
        elif options.sites is None and stop.reason != "interrupt":
            rival = _direct_sites(study, measured, stop, progress)
    if today and today.rounds is None:  # only now, so that Ctrl-C here leaves a plan
        today = price_today(today, stop, progress)
    if first is not None:
        search = Search(problem, budget_for(options, len(problem.farms), stop, progress), options.seed)
        # Today's rounds are a start too, if they keep the rules, so that no plan is dearer than they.
        search.run([first, *_as_routing(problem, today)], rival)
        plan = _outcome(plan, problem, search, None if stop.reason == "interrupt" else rival)
    elif plan.status == "unknown":
        plan = replace(plan, reason=why_stopped(stop.reason))
    return replace(plan, stopped=stop.reason, seconds=time.monotonic() - started), today


def promising_sets(plan: Plan, study: Study) -> Iterator[tuple[str, ...]]:
    """Other sets of sites that `study` allows, near the plan's. Those that best suit its rounds lead."""
    problem, ids = _problem(study, plan.measured), study.sites["id"].tolist()
    for start in _as_routing(problem, plan):
        moves, tried = Moves(problem, start), {start.sites}
        while move := moves.best(tried):
            _, sites = move
            tried.add(sites)
            yield tuple(ids[site] for site in sites)


def _problem(study: Study, measured: Measurement) -> RoundsProblem:
    """A large search starts with detours only for the farms that no round of their own can serve."""
    problem = rounds_problem(study, measured)
    small = len(problem.load) <= _MOST_FARMS_WITH_ALL_DETOURS
    return problem.with_detours(problem.farms if small else problem.unserved)


def _direct_sites(study: Study, measured: Measurement, stop: Stop, progress: Progress) -> Sites | None:
    stage, gap = stop.stage(_DIRECT_SECONDS, _DIRECT_SHARE), study.settings.plan.gap
    best = run_method(make_problem(study, measured), gap=gap, stop=stage, progress=progress).best
    return None if best is None else tuple(sorted(best.sites))


def _outcome(empty: Plan, problem: RoundsProblem, search: Search, rival: Sites | None) -> Plan:
    """The search's best plan, set against the `rival` sites of direct hauls; or why it has none."""
    best = search.ranked[0]
    if np.isinf(best.cost):
        return replace(empty, reason=_why_not_found(empty.study, best))
    plan = _audited(empty.study, empty.measured, problem, best)
    plan = replace(plan, warnings=tuple(_warnings(plan)))
    return plan if rival is None else _against_direct_hauls(plan, rival, search.found.get(rival), problem)


def _why_not_found(study: Study, best: Routing) -> str:
    farms = sorted(farm for each in best.rounds if np.isinf(each.cost) for farm in each.farms)
    return (
        "No plan was found, though one may exist: no round within the tanker's limits was found for "
        f"{listed(study.farms['name'].iloc[farms])}.\n  Raise round_minutes or milk_minutes, or check the "
        "distances: some are shorter by way of other farms."
    )


def _as_routing(problem: RoundsProblem, plan: Plan | None) -> list[Routing]:
    """The plan's rounds, if it has them and they keep every rule of the problem."""
    if plan is None or plan.rounds is None:
        return []
    siting, measured, stops = problem.siting, plan.measured, plan.rounds.stops
    sites = measured._site_rows(plan.sites).tolist()
    pinned, usable = set(np.flatnonzero(siting.must_open).tolist()), set(siting.usable_sites.tolist())
    if not pinned <= set(sites) <= usable or siting.plants not in (None, len(sites)):
        return []
    farm, site = measured._farm_rows(stops["farm"]), measured._site_rows(stops["site"])
    tours = {}
    for rows in sorted(stops.groupby("round").indices.values(), key=len):  # full tankers give way
        tours.update(dict.fromkeys(farm[rows].tolist(), (int(site[rows[0]]), tuple(farm[rows].tolist()))))
    found = routing(problem, tuple(sites), problem.priced(sorted(set(tours.values()))))
    return [found] if np.isfinite(found.cost) and (problem.load[farm] > 0).all() else []


def _against_direct_hauls(plan: Plan, rival: Sites, priced: Routing | None, problem: RoundsProblem) -> Plan:
    """Say what the direct-haul plan's sites cost by rounds. That plan is checked as this one was."""
    assert plan.rounds is not None and plan.total_cost is not None
    study, rows = plan.study, plan.study.sites.iloc[list(rival)]
    sites, names = tuple(rows["id"]), listed(rows["name"]) or "no site"
    cost: float | None = None
    said = f"By direct hauls the plants would be at {names}, but the search found no rounds to them."
    if sites == plan.sites:
        cost, said = plan.total_cost, "Planning by direct hauls chooses the same sites."
    elif priced is not None and np.isfinite(priced.cost):
        other = _audited(study, plan.measured, problem, priced)
        cost = max(other.total_cost or 0, plan.total_cost)
        more = cost - plan.total_cost
        said = (
            f"By direct hauls the plants would be at {names}. With the best rounds found, those cost "
            f"{study.units.cost.text(cost)}, so choosing the sites for rounds saves "
            f"{study.units.cost.text(more)} ({more / (cost or 1):.1%})."
        )
    return replace(plan, rounds=replace(plan.rounds, direct_sites=sites, direct_cost=cost, resiting=said))


def _audited(study: Study, measured: Measurement, problem: RoundsProblem, found: Routing) -> Plan:
    siting, legs = problem.siting, problem.legs
    solution = assigned(siting, found.sites, found.site_of, None if siting.sizes is None else found.size)
    plan = assemble(study, measured, siting, solution, status="feasible", method="rounds")
    plan = with_rounds(plan, legs, [each.tour for each in found.rounds])
    left = plan.uncollected
    left.loc[np.isin(measured._farm_rows(left["farm"]), problem.unserved), "reason"] = "no round can serve it"
    plan = replace(plan, uncollected=left)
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
    if (method := plan.study.settings.plan.method) != "exact":
        yield f"The method {method} is not used, since rounds have a search of their own."
    if count := int((minutes > tanker.day_minutes * (1 + 1e-9)).sum()):
        yield (
            f"{counted(count, 'round')} {are(count)} longer than a tanker's working day "
            f"of {figure(tanker.day_minutes)} minutes, up to {minutes.max():,.0f}, and counted as taking "
            "more than one day. Set tanker.round_minutes to forbid that."
        )
