"""Causes that lie in the hauls: farms that can reach no site, or not the one that they are locked to."""

import numpy as np

from milkshed.phrases import beyond, counted, figure
from milkshed.planning.formulating import haul_limits
from milkshed.planning.no_plan.cause import Cause, Facts, first_few
from milkshed.planning.pins import locked_farms
from milkshed.siting.infeasibility import stranded_farms


def broken_locks(facts: Facts) -> Cause | None:
    study, farms = facts.study, stranded_farms(facts.problem)
    if not len(farms := farms[facts.lock[farms] >= 0]):
        return None
    ids, status, faults = study.farms["id"].to_numpy(), study.sites["status"].to_numpy(), []
    for site in np.unique(facts.lock[farms]):
        why = "is out of reach" if site in facts.usable else "cannot open"
        if facts.problem.must_close[site]:
            why = "is marked closed" if status[site] == "closed" else "is not among the chosen sites"
        who = locked_farms(study, ids[farms[facts.lock[farms] == site]].tolist())
        faults.append(f"{who} locked to {facts.site_names[site]}, which {why}")
    return Cause("; ".join(first_few(faults)), farms=tuple(farms))


def farms_out_of_reach(facts: Facts) -> Cause | None:
    measured, usable, farms = facts.measured, facts.usable, stranded_farms(facts.problem)
    if not len(farms):
        return None
    if not len(usable):
        advice = "open a site whose least size is no more than its largest"
        advice = "add a site" if facts.problem.must_close.all() else advice
        return facts.given(Cause("no site can open", advice=advice, farms=tuple(farms)))
    limits = haul_limits(facts.study.settings.haul, measured)
    nearest_km = measured.km[np.ix_(farms, usable)].min(axis=1)
    too_far = " or ".join(f"{figure(limit)} {unit}" for unit, limit, _ in limits)
    searched_all = np.isinf([measured.searched_km, measured.searched_minutes]).all()
    has, is_, them = ("has", "is", "it") if len(farms) == 1 else ("have", "are", "them")
    fault = f"{is_} more than {too_far} from every {_kind_of_site(facts)}"
    if searched_all and np.isinf(nearest_km).any():
        within = f" within {too_far}" if np.isfinite(nearest_km).any() else ""
        fault = f"{has} no route to any {_kind_of_site(facts)}{within}"
    farms = farms[np.argsort(-nearest_km, kind="stable")]
    excess = [spans[np.ix_(farms, usable)] / (limit or 1e-9) for _, limit, spans in limits]
    sites = usable[np.max(excess or [np.zeros((len(farms), 1))], axis=0).argmin(axis=1)]
    details = first_few(range(len(farms)), lambda row: _how_far(facts, farms[row], sites[row]))
    needed = {f"haul.limit_{unit}": float(spans[farms, sites].max()) for unit, _, spans in limits}
    headline, advice = f"{counted(len(farms), 'farm')} {fault}", f"add a site near {them}"
    return facts.given(Cause(headline, details, advice, tuple(farms), limits=needed))


def _kind_of_site(facts: Facts) -> str:
    if facts.study.settings.plan.sites is not None:
        return "chosen site"
    return "site" if len(facts.usable) == len(facts.site_names) else "site that may open"


def _how_far(facts: Facts, farm: int, nearest: int) -> str:
    measured, name = facts.measured, facts.farm_names[farm]
    if np.isinf(measured.km[farm, facts.usable]).all():
        sites = [measured.site_ids[site] for site in facts.usable]
        return f"{name}: {measured.why_no_route(measured.farm_ids[farm], sites=sites)}"
    over = [
        f"{beyond(span, limit)} {unit}"
        for unit, limit, spans in haul_limits(facts.study.settings.haul, measured)
        if (span := float(spans[farm, nearest])) > limit
    ]
    return f"{name} is {' and '.join(over)} from {facts.site_names[nearest]}"
