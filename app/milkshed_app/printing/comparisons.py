"""Several plans together: comparisons, road changes, forced sites and sweeps."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import milkshed
from milkshed_app.printing.tables import (
    Column,
    figures,
    number,
    plain,
    print_columns,
    print_list,
    site_names,
    texts,
)
from milkshed_app.terminal import say
from milkshed_app.wording import differences

if TYPE_CHECKING:
    import pandas as pd


def print_comparison(title: str, plans: Sequence[milkshed.Plan], table: pd.DataFrame) -> None:
    units = plans[0].study.units
    columns = [
        texts("", table["name"]),
        figures("Plants", table["plants"]),
        figures("Total", table["total_cost"], units.cost),
        _changes(table["total_cost_change"], table["total_cost"], units.cost),
    ]
    if table["tonnes"].max() - table["tonnes"].min() > 1e-6 * table["tonnes"].max():
        columns += [
            figures("Milk", table["tonnes"], units.milk),
            figures("Cost", table["cost_per_t"], units.price),
        ]
    columns.append(figures("Hauled", table["tonne_km"], units.haulage))
    columns.append(figures("Longest haul", table["longest_km"], units.km))
    if table["payback_years"].notna().any():
        columns.append(figures("Payback", table["payback_years"], _years()))
    print_columns(title, columns)
    for name, differs, plan in zip(table["name"], table["differs"], plans, strict=True):
        verdict = plan.reason or plan.verdict if plan.status != "optimal" else ""
        if plan.is_today:
            verdict = " ".join(plan.breaches)
        if verdict or differs:
            inputs = f"Its inputs differ: {differs}" if differs else ""
            say(f"\n{milkshed.isolated(name)}. {' '.join(filter(None, [verdict, inputs]))}")


def print_road_change(change: milkshed.RoadChange) -> None:
    study = change.after.study
    farms, sites = study.names("farm"), study.names("site")
    say(f"Before: {change.before.measured.source}\nAfter: {change.after.measured.source}")
    measures = ["km"] if study.settings.haul.limit_minutes is None else ["km", "minutes"]
    lists = {"Distances that changed": change.changed, "Hauls that crossed the limit": change.crossed}
    for title, pairs in lists.items():
        nearest = pairs.iloc[pairs[["km_before", "km_after"]].min(axis=1).argsort()]
        columns = [texts("Farm", nearest["farm"].map(farms)), texts("Site", nearest["site"].map(sites))]
        for measure in measures:
            columns += [
                _lengths(f"{measure} {when}", nearest[f"{measure}_{when}"]) for when in ("before", "after")
            ]
        print_list(title, columns)
    moved = change.difference.moved
    plants = [
        texts(when.title(), [sites.get(site, "none") for site in moved[when]]) for when in ("before", "after")
    ]
    print_list("Farms that change plant", [texts("Farm", moved["farm"].map(farms)), *plants])
    if change.cut_off:
        names = ", ".join(milkshed.isolated(farms[farm]) for farm in change.cut_off)
        say(f"\nCut off from the old plan's plants: {names}")
    plans = [plan for plan in (change.before, change.kept, change.after) if plan]
    print_comparison("Plans", plans, milkshed.road_change_table(change))
    for verb, changed in (("opens", change.difference.opened), ("closes", change.difference.closed)):
        if changed and change.after.found:
            say(f"\nThe new plan {verb} {site_names(study, changed, most=len(changed))}.")


def _changes(changes: pd.Series, totals: pd.Series, unit: milkshed.Unit) -> Column:
    return Column(f"Change\n{unit.label}", list(map(plain, differences(unit, changes, totals))))


def _years() -> milkshed.Unit:
    return milkshed.Unit("years", places=1)


def _lengths(heading: str, values: Iterable[float]) -> Column:
    return Column(heading, ["no route" if math.isnan(value) else number(value) for value in values])


def print_site_costs(study: milkshed.Study, costs: pd.DataFrame) -> None:
    columns = [
        texts("Site", costs["name"]),
        texts("Forced", ["closed" if is_open else "open" for is_open in costs["open"]]),
        figures("Total", costs["total_cost"], study.units.cost),
        _changes(costs["extra_cost"], costs["total_cost"], study.units.cost),
        texts("", costs["status"]),
    ]
    print_columns("What forcing a site costs", columns)


def print_sweep(sweep: milkshed.Sweep) -> None:
    study, rows = sweep.study, sweep.rows
    keys = [*sweep.keys, "supply_case"] if "supply_case" in rows else sweep.keys
    say(" ".join(filter(None, [f"{milkshed.isolated(study.name)}.", study.settings.note])))
    outcomes = [case["reason"] or site_names(study, case["sites"]) for case in rows.to_dict("records")]
    columns = [Column(key, [f"{value:.10g}" for value in rows[key]]) for key in keys]
    amounts = {
        "total_cost": ("Total", study.units.cost),
        "saving": ("Saving", study.units.cost),
        "payback_years": ("Payback", _years()),
        "uncollected": ("Uncollected", study.units.milk),
    }
    columns += [figures(heading, rows[key], unit) for key, (heading, unit) in amounts.items() if key in rows]
    columns += [texts("Status", rows["status"]), Column("Sites", outcomes, is_text=True)]
    if "sizes" in rows:
        columns.append(texts("Sizes", [", ".join(sizes or ()) for sizes in rows["sizes"]]))
    print_list("Cases", columns)
    for safest in sweep.regrets.head(1).itertuples():
        say(f"\nLeast regret: {site_names(study, safest.sites, most=len(safest.sites))}.")
        say(
            f"At worst it costs {study.units.cost.text(safest.max_regret)} more than a case's own plan. "
            f"Cases with a plan that it cannot serve: {safest.failed}."
        )
