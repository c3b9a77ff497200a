"""A plan as plain tables, with names beside the ids, and the record of what made it."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from milkshed.output.own_columns import with_own_columns
from milkshed.output.provenance import provenance
from milkshed.planning.plan import Plan

_SITE_COLUMNS = ("site", "current_site", "locked_site", "before", "after")


def exported_hauls(plan: Plan) -> pd.DataFrame:
    return _with_names(plan.flows, plan, "farm", "site")


def exported_plants(plan: Plan) -> pd.DataFrame:
    sites = plan.study.sites.set_index("id").loc[plan.plants["site"]]
    return with_own_columns(without_infinity(plan.plants), sites[["lon", "lat", *plan.study.site_extras]])


def exported_farms(plan: Plan) -> pd.DataFrame:
    farms = _with_names(without_infinity(plan.farms), plan, *_SITE_COLUMNS)
    return with_own_columns(farms, plan.study.farms[["lon", "lat", *plan.study.farm_extras]])


def further_tables(plan: Plan) -> dict[str, pd.DataFrame]:
    """The tables that only some plans have: of today, seasons, rounds, and what is left out."""
    tables = {}
    if plan.change:
        tables["change"] = plan.change.plants.dropna(axis="columns", how="all")
        tables["moves"] = _with_names(plan.change.moved, plan, *_SITE_COLUMNS)
    if plan.seasons:
        hauls = {each.season.name: exported_hauls(each) for each in plan.seasons if each.season}
        tables["seasons"] = plan.intake_by_season
        tables["season_hauls"] = pd.concat(hauls, names=["season"]).reset_index("season")
    if plan.rounds:
        tables["fleet"] = plan.rounds.plants
        tables["rounds"] = _with_names(plan.rounds.table, plan, "site")
        tables["stops"] = _with_names(plan.rounds.stops, plan, "site")
    tables |= {"uncollected": plan.uncollected, "left_out": plan.study.left_out}
    return {
        name: without_infinity(table).reset_index(drop=True) for name, table in tables.items() if len(table)
    }


def _with_names(table: pd.DataFrame, plan: Plan, *columns: str) -> pd.DataFrame:
    table = table.copy()
    for column in filter(table.__contains__, columns):
        names = plan.study.names("farm" if column == "farm" else "site")
        table.insert(list(table).index(column) + 1, f"{column}_name", table[column].map(names))
    return table


def without_infinity(table: pd.DataFrame) -> pd.DataFrame:
    """No largest size is an empty cell, since neither JSON nor a spreadsheet has infinity."""
    table = table.copy()
    for name in table.select_dtypes("float"):
        table[name] = table[name].where(np.isfinite(table[name]))
    return table


def plan_record(plan: Plan) -> dict[str, Any]:
    """The plan's provenance, with its outcome."""
    outcome = {"status": plan.status, "method": plan.method, "verdict": plan.verdict}
    costs = {name: getattr(plan, name) for name in ("total_cost", "haul_cost", "plant_cost", "lower_bound")}
    record = {"program": "Milkshed", **provenance(plan), **outcome, **costs}
    if len(left := plan.uncollected):
        record["uncollected"] = {"farms": len(left), "tonnes": float(left["tonnes"].sum())}
        record["uncollected_cost"] = plan.uncollected_cost
    if plan.today and plan.change:
        record["today"] = {
            "total_cost": plan.today.total_cost,
            "breaches": list(plan.today.breaches),
            **{name: getattr(plan.change, name) for name in ("saving", "one_off_cost", "payback_years")},
            "change": plan.change.summary,
        }
    if plan.season:
        record["season"] = plan.season.name
    if plan.rounds:
        record["rounds"] = {"every_days": plan.rounds.every_days, "resiting": plan.rounds.resiting}
    return record | {
        "breaches": list(plan.breaches),
        "units": "This record, and CSV and GIS files, give milk in tonnes a day and costs per day.",
    }


def about_table(plan: Plan) -> pd.DataFrame:
    """`plan_record` as rows of key and value, with dotted keys."""
    return pd.DataFrame(_flattened(plan_record(plan)), columns=["key", "value"], dtype=object)


def _flattened(record: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in record.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        elif value not in (None, "", []):
            text = json.dumps(value, ensure_ascii=False) if isinstance(value, list | bool) else value
            yield prefix + key, text
