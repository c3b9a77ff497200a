"""The inputs and assumptions behind a plan, in words."""

import math

import numpy as np

from milkshed.costs.sites import site_values
from milkshed.output.tables import capacity_unit
from milkshed.output.wording import limit_text
from milkshed.phrases import counted, figure, isolated, listed
from milkshed.planning.plan import Plan
from milkshed.study.formatting import Unit
from milkshed.study.study import Study

_MOST_NAMED = 20


def assumptions(plan: Plan) -> dict[str, str]:
    """What was assumed of each subject that the study uses."""
    rows = {
        **_supply(plan),
        "Candidate sites": f"{len(plan.study.sites):,}",
        **constraints(plan.study),
        **_plants(plan),
        **_hauling(plan),
        **_economics(plan),
    }
    return {subject: text for subject, text in rows.items() if text}


def _supply(plan: Plan) -> dict[str, str]:
    settings, units = plan.study.settings, plan.study.units
    factor, price = settings.plan.supply_factor, settings.plan.uncollected_cost_per_t
    grown = f", which is {figure(factor)} times that in the table" * (factor != 1)
    return {
        "Farms": f"{len(plan.farms):,}, supplying {units.milk.text(plan.farms['supply'].sum())}{grown}",
        "Seasons": _seasons(plan.study),
        "Milk left uncollected": "" if price is None else f"costs {_given(price, units.price)}",
    }


def _seasons(study: Study) -> str:
    seasons = study.settings.seasons
    if len(seasons) > 4:
        return f"{len(seasons)}, from {isolated(seasons[0].name)} to {isolated(seasons[-1].name)}"
    return listed(f"{isolated(each.name)} ({each.days:g} days)" for each in seasons)


def constraints(study: Study) -> dict[str, str]:
    """The pins, counts and locks that any verdict on the study rests on."""
    sites, asked, names = study.sites, study.settings.plan.plants, study.names("site")
    bound = list(study.locked_sites.values())
    locks = (f"{bound.count(site):,} to {isolated(names[site])}" for site in dict.fromkeys(bound))
    named = study.site_ids(study.settings.plan.sites or ())
    rows = {
        "Sites asked for": listed(map(names.__getitem__, named), _MOST_NAMED),
        "Must stay open": listed(sites["name"][sites["status"] == "open"], _MOST_NAMED),
        "Ruled out": listed(sites["name"][sites["status"] == "closed"], _MOST_NAMED),
        "Plants asked for": "" if asked is None else figure(asked),
        "Farms locked to a plant": ", ".join(locks),
    }
    return {subject: text for subject, text in rows.items() if text}


def _plants(plan: Plan) -> dict[str, str]:
    study, units, capacity = plan.study, plan.study.units, capacity_unit(plan)
    largest = _range(site_values(study, "max_capacity"), capacity, "site")
    if (sizes := study.sizes) is None:
        least = site_values(study, "min_capacity")
        return {
            "Fixed cost of a plant": _range(site_values(study, "fixed_cost"), units.cost, "site"),
            f"Plant cost of a {units.measure}": _range(site_values(study, "unit_cost"), units.price, "site"),
            "Least plant": _range(least, capacity, "site") if least.any() else "",
            "Largest plant": largest,
        }
    return {
        "Standard sizes": f"{listed(sizes['size'].unique())}, of {_range(sizes['capacity'], capacity)}",
        "Fixed cost of a plant": _range(sizes["fixed_cost"], units.cost, "size"),
        f"Plant cost of a {units.measure}": _range(sizes["unit_cost"], units.price, "size"),
        "Largest plant": "" if largest == "unlimited" else largest,
    }


def _hauling(plan: Plan) -> dict[str, str]:
    study, units = plan.study, plan.study.units
    haul, whole = study.settings.haul, study.settings.plan.whole_farms or plan.rounds
    tariff = [_given(haul.cost_per_t, units.price)] * bool(haul.cost_per_t)
    tariff.append(_given(haul.cost_per_t_km, units.tariff))
    return {
        **(_tanker(study) if plan.rounds else {"Haul tariff": " + ".join(tariff)}),
        "Haul limit": limit_text(study) or "none",
        "Splitting": "no farm splits its milk" if whole else "a farm may split its milk",
        "Distances": plan.measured.source,
        "Roads": _roads(study) if plan.measured.snaps is not None else "",
        "Road edits": listed([edit.name or edit.action for edit in study.settings.roads.edits], _MOST_NAMED),
    }


def _tanker(study: Study) -> dict[str, str]:
    tanker, units = study.settings.tanker, study.units

    def given(**phrases: str) -> str:
        stated = {key: value for key in phrases if (value := getattr(tanker, key))}
        return ", ".join(
            phrases[key].format(_given(value, units.of_setting(key))) for key, value in stated.items()
        )

    every = "day" if tanker.every_days == 1 else counted(tanker.every_days, "day")
    return {
        "Tanker": f"{given(capacity_t='holds {}') or 'of any size'}; each farm is collected every {every}",
        "Cost of a round": given(cost_per_km="{}", cost_per_hour="{}", cost_per_round="{} a round"),
        "Times": given(
            stop_minutes="{} at each farm",
            pump_t_per_minute="pumping {}",
            unload_minutes="{} to unload",
            round_minutes="a round of at most {}",
            milk_minutes="milk aboard for at most {}",
        ),
    }


def _roads(study: Study) -> str:
    roads = study.settings.roads
    measures = [
        (roads.tanker_weight_t, "t"),
        (roads.tanker_height_m, "m high"),
        (roads.tanker_width_m, "m wide"),
    ]
    tanker = listed(f"{figure(value)} {unit}" for value, unit in measures if value is not None)
    return ", ".join(
        [
            f"the {roads.route} route",
            f"tracks {'used' if roads.tracks else 'not used'}",
            f"ferries {'used' if roads.ferries else 'not used'}",
            f"up to {figure(roads.tanker_speed_kmh)} km/h",
            f"a tanker of {tanker}" if tanker else "limits of weight and size ignored",
        ]
    )


def _economics(plan: Plan) -> dict[str, str]:
    study, units = plan.study, plan.study.units
    economics, baseline = study.settings.economics, study.settings.economics.baseline_cost_per_t
    left_out = [
        *([] if plan.rounds else ["collection rounds", "empty returns"]),
        *([] if study.settings.seasons else ["seasons"]),
        "hauling the products to market",
    ]
    return {
        "Working time": f"{units.days_per_year:g} days a year; shifts a day: {economics.shifts_per_day:g}",
        "Capital charge": "" if study.cost_table is None else f"{figure(economics.capital_charge)} a year",
        "Baseline": "" if baseline is None else _given(baseline, units.price),
        "Not modelled": listed(left_out),
    }


def _digits(value: float, unit: Unit) -> str:
    """An input as it was given, or to four digits where it has been converted or fitted."""
    if not math.isfinite(value):
        return "unlimited"
    shown = unit.to_field(value) or 0
    if shown >= 1e7:
        return unit.number(value)
    if len(f"{shown:.12g}".replace(".", "").strip("0")) > (5 if shown >= 1 else 4):
        shown = round(shown) if shown >= 1000 else float(f"{shown:.4g}")
    return f"{shown:,.10g}" if shown >= 1 else np.format_float_positional(shown, trim="-")


def _given(value: float, unit: Unit) -> str:
    return f"{_digits(value, unit)} {unit.label}".strip()


def _range(values: np.typing.ArrayLike, unit: Unit, by: str = "") -> str:
    least, most = (_digits(float(end(np.asarray(values))), unit) for end in (np.min, np.max))
    if least == most:
        return least if least == "unlimited" else f"{least} {unit.label}"
    span = f"{least} {unit.label} or more" if most == "unlimited" else f"{least} to {most} {unit.label}"
    return f"{span}, by {by}" if by else span
