"""The inputs and assumptions behind a plan, in words."""

from milkshed.output.wording import amount, limit_text, money_per
from milkshed.phrases import figure, listed
from milkshed.planning.formulating import site_values
from milkshed.planning.plan import Plan
from milkshed.study.study import Study


def assumptions(plan: Plan) -> list[tuple[str, str]]:
    """(subject, what was assumed of it)."""
    study = plan.study
    haul, economics, per_tonne = study.settings.haul, study.settings.economics, money_per(study, "t")
    rows = {
        "Farms": f"{len(study.farms):,}, supplying {amount(study.farms['supply'].sum(), 't/day', 1)}",
        "Candidate sites": f"{len(study.sites):,}",
        "Must stay open": listed(study.sites["name"][study.sites["status"] == "open"], 20),
        "Ruled out": listed(study.sites["name"][study.sites["status"] == "closed"], 20),
        "Plants asked for": figure(study.settings.plan.plants)
        if study.settings.plan.plants is not None
        else "",
        "Fixed cost of a plant": _across_sites(study, "fixed_cost", money_per(study, "day")),
        "Plant cost of a tonne": _across_sites(study, "unit_cost", per_tonne),
        "Least plant": _across_sites(study, "min_capacity", "t/day")
        if site_values(study, "min_capacity").any()
        else "",
        "Largest plant": _across_sites(study, "max_capacity", "t/day"),
        "Haul tariff": f"{figure(haul.cost_per_t)} + {figure(haul.cost_per_t_km)} a km, {per_tonne}",
        "Haul limit": limit_text(study) or "none",
        "Splitting": "no farm splits its milk"
        if study.settings.plan.whole_farms
        else "a farm may split its milk",
        "Distances": plan.measured.source,
        "Roads": _roads(study) if plan.measured.snaps is not None else "",
        "Road edits": listed([edit.name or edit.action for edit in study.settings.roads.edits], 20),
        "Working time": f"{economics.working_days:g} days a year; shifts a day: {economics.shifts_per_day:g}",
        "Capital charge": f"{figure(economics.capital_charge)} a year"
        if study.cost_table is not None
        else "",
        "Baseline": ""
        if economics.baseline_cost_per_t is None
        else amount(economics.baseline_cost_per_t, per_tonne),
        "Not modelled": "collection rounds, empty returns, seasons, and hauling the products to market",
    }
    return [(subject, text) for subject, text in rows.items() if text]


def _across_sites(study: Study, key: str, unit: str) -> str:
    values = site_values(study, key)
    least, most = (
        figure(round(value, 4)) if value < float("inf") else "unlimited"
        for value in (values.min(), values.max())
    )
    if least == most:
        return least if least == "unlimited" else f"{least} {unit}"
    return f"{least} to {most} {unit}, by site"


def _roads(study: Study) -> str:
    roads = study.settings.roads
    return ", ".join(
        [
            f"tracks {'used' if roads.tracks else 'not used'}",
            f"ferries {'used' if roads.ferries else 'not used'}",
            f"up to {figure(roads.tanker_speed_kmh)} km/h",
            "weight limits ignored"
            if roads.tanker_weight_t is None
            else f"a tanker of {figure(roads.tanker_weight_t)} t",
        ]
    )
