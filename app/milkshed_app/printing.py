"""Results as a planner reads them on the terminal."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import milkshed
from milkshed_app.terminal import say, say_table
from milkshed_app.wording import money

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS = 30
"""A longer list is cut; --json has all of it."""


def number(value: float | None, places: int = 2, *, signed: bool = False) -> str:
    """In plain ASCII, which every terminal shows and every spreadsheet reads."""
    return (
        milkshed.format_number(value, places, signed=signed)
        .replace("−", "-")
        .replace("–", "-")
        .replace(",", "")
    )


def site_names(study: milkshed.Study, ids: Iterable[str], *, most: int = 9) -> str:
    names = study.names("site")
    chosen = [names.get(site, site) for site in ids]
    return ", ".join(chosen) if len(chosen) <= most else f"{len(chosen)} sites"


def print_heading(plan: milkshed.Plan) -> None:
    study = plan.study
    supply = number(study.farms["supply"].sum(), 1)
    say(f"{study.name}: {len(study.farms)} farms, {supply} t/day, {len(study.sites)} sites")
    say(plan.measured.source)
    if study.settings.note:
        say(study.settings.note)


def print_plan(plan: milkshed.Plan) -> None:
    print_heading(plan)
    _print_steps(plan)
    _print_plants(plan)
    accounts = milkshed.plan_accounts(plan).lines()
    rows = [(label, number(value), unit) for label, value, unit in accounts if isinstance(value, float)]
    say_table("Costs", ["", "", ""], rows, text=(0, 2))
    say(f"\n{plan.verdict}")
    if plan.method == "exact" and plan.drop_cost and plan.total_cost is not None:
        saved = plan.drop_cost - plan.total_cost
        if saved > 1e-9 * plan.drop_cost:
            share, per_day = number(100 * saved / plan.drop_cost), money(plan.study, "day")
            say(f"It saves {number(saved)} {per_day} ({share}%) over the paper's drop method.")
        else:
            say("The paper's drop method reaches the same cost.")


def _print_steps(plan: milkshed.Plan) -> None:
    if len(plan.steps) < 2:
        return
    ranking = plan.method == "enumerate"
    rows = [
        (
            str(place),
            str(len(step.sites)),
            number(step.total_cost),
            site_names(plan.study, step.sites) if ranking else step.note,
        )
        for place, step in enumerate(plan.steps, 1)
    ]
    if ranking:
        say_table(
            "Site sets, cheapest first", ["Rank", "Plants", "Total cost", "Sites"], cut(rows), text=(3,)
        )
    else:
        shown = (
            rows if plan.method != "exact" or len(rows) <= 12 else [rows[0], ("...", "", "", ""), *rows[-8:]]
        )
        say_table("Elimination", ["Step", "Plants", "Total cost", ""], shown, text=(3,))


def _print_plants(plan: milkshed.Plan) -> None:
    plants = plan.plants
    priced = bool((plants["capacity_price"].abs() > 0).any())
    headings = ["Id", "Plant", "Intake\nt/day", "Largest\nt/day", "Farms", "Longest\nhaul, km"]
    headings += [f"One more tonne of\ncapacity saves, {money(plan.study, 't')}"] * priced
    rows = [
        [
            plant.site,
            plant.name,
            number(plant.intake),
            number(plant.max_capacity, 1),
            str(plant.farms),
            number(plant.longest_km, 1),
        ]
        + [number(max(plant.capacity_price, 0), 3)] * priced
        for plant in plants.itertuples()
    ]
    say_table("Plants", headings, rows, text=(0, 1))


def print_farms(plan: milkshed.Plan) -> None:
    farms = plan.farms.set_index("farm")
    rows = [
        (
            flow.farm,
            farms.at[flow.farm, "name"],
            site_names(plan.study, [flow.site]),
            number(flow.tonnes),
            number(flow.km, 1),
            number(farms.at[flow.farm, "marginal_cost"], 3),
        )
        for flow in plan.flows.itertuples()
    ]
    headings = ["Id", "Farm", "Plant", "t/day", "km", f"One more tonne\ncosts, {money(plan.study, 't')}"]
    say_table("Hauls", headings, rows, text=(0, 1, 2))


def print_comparison(title: str, plans: Sequence[milkshed.Plan], table: pd.DataFrame) -> None:
    rows = [
        (
            row.name,
            number(row.plants, 0),
            number(row.total_cost),
            number(row.total_cost_change, signed=True),
            number(row.tonne_km, 0),
            number(row.longest_km, 1),
            number(row.payback_years, 1),
        )
        for row in table.itertuples()
    ]
    headings = [
        "",
        "Plants",
        f"Total\n{money(plans[0].study, 'day')}",
        "Change",
        "t-km\na day",
        "Longest\nhaul, km",
        "Payback\nyears",
    ]
    shown = len(headings) - bool(table["payback_years"].isna().all())
    say_table(title, headings[:shown], [row[:shown] for row in rows])
    for name, plan in zip(table["name"], plans, strict=True):
        if plan.status != "optimal":
            say(f"\n{name}. {plan.reason or plan.verdict}")


def print_road_change(change: milkshed.RoadChange) -> None:
    study = change.after.study
    farms = study.names("farm")
    sites = study.names("site")
    say(f"Before: {change.before.measured.source}\nAfter: {change.after.measured.source}")
    for title, pairs in (
        ("Distances that changed", change.changed),
        ("Hauls that crossed the limit", change.crossed),
    ):
        nearest = pairs.iloc[pairs[["km_before", "km_after"]].min(axis=1).argsort()]
        units = ["km", *["minutes"] * (study.settings.haul.limit_minutes is not None)]
        columns = [f"{unit}_{when}" for unit in units for when in ("before", "after")]
        rows = [
            [farms[pair["farm"]], sites[pair["site"]], *(_length(pair[column]) for column in columns)]
            for pair in nearest.to_dict("records")
        ]
        _print_list(
            title, ["Farm", "Site", *(column.replace("_", " ") for column in columns)], rows, text=(0, 1)
        )
    moved = [
        (farms[farm.farm], sites.get(farm.before, "none"), sites.get(farm.after, "none"))
        for farm in change.difference.moved.itertuples()
    ]
    _print_list("Farms that change plant", ["Farm", "Before", "After"], moved, text=(0, 1, 2))
    if change.cut_off:
        say(f"\nCut off from the old plan's plants: {', '.join(farms[farm] for farm in change.cut_off)}")
    plans = [plan for plan in (change.before, change.kept, change.after) if plan]
    print_comparison("Plans", plans, milkshed.road_change_table(change))
    for verb, changed in (("opens", change.difference.opened), ("closes", change.difference.closed)):
        if changed and change.after.found:
            say(f"\nThe new plan {verb} {', '.join(sites[site] for site in changed)}.")


def _length(value: float) -> str:
    return "no route" if math.isnan(value) else number(value)


def _print_list(
    title: str, headings: list[str], rows: Sequence[Sequence[str]], *, text: Sequence[int]
) -> None:
    if rows:
        say_table(f"{title}: {len(rows)}", headings, cut(rows), text=text)
    else:
        say(f"\n{title}: none")


def print_site_costs(study: milkshed.Study, costs: pd.DataFrame) -> None:
    rows = [
        (
            site.name,
            "closed" if site.open else "open",
            number(site.total_cost),
            number(site.extra_cost, signed=True),
            site.status,
        )
        for site in costs.itertuples()
    ]
    say_table(
        "What forcing a site costs",
        ["Site", "Forced", f"Total\n{money(study, 'day')}", "Change", ""],
        rows,
        text=(0, 1, 4),
    )


def print_sweep(sweep: milkshed.Sweep) -> None:
    study = sweep.study
    keys = [*sweep.keys, *["supply_case"] * ("supply_case" in sweep.rows)]
    say(" ".join(filter(None, [f"{study.name}.", study.settings.note])))
    rows = [
        [
            *(f"{case[key]:.10g}" for key in keys),
            number(case["total_cost"]),
            case["status"],
            case["reason"] or site_names(study, case["sites"]),
        ]
        for case in sweep.rows.to_dict("records")
    ]
    headings = [*keys, f"Total\n{money(study, 'day')}", "Status", "Sites"]
    say_table(f"Cases: {len(rows)}", headings, cut(rows), text=(len(keys) + 1, len(keys) + 2))
    for safest in sweep.regrets.head(1).itertuples():
        say(f"\nLeast regret: {site_names(study, safest.sites, most=len(safest.sites))}.")
        worst = f"{number(safest.max_regret)} {money(study, 'day')}"
        say(
            f"At worst it costs {worst} more than a case's own plan. "
            f"Cases with a plan that it cannot serve: {safest.failed}."
        )


def cut(rows: Sequence[Sequence[Any]]) -> list[Sequence[Any]]:
    if len(rows) <= MOST_ROWS:
        return list(rows)
    return [*rows[:MOST_ROWS], (f"{len(rows) - MOST_ROWS} more", *[""] * (len(rows[0]) - 1))]
