"""A plan as plain tables, with names beside the ids, and the record of what made it."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from milkshed.output.provenance import provenance
from milkshed.planning.plan import Plan


def exported_hauls(plan: Plan) -> pd.DataFrame:
    hauls = plan.flows.copy()
    for kind in ("farm", "site"):
        hauls.insert(hauls.columns.get_loc(kind) + 1, f"{kind}_name", hauls[kind].map(plan.study.names(kind)))
    return hauls


def exported_plants(plan: Plan) -> pd.DataFrame:
    sites = plan.study.sites.set_index("id").loc[plan.plants["site"]]
    return _with_inputs(without_infinity(plan.plants), sites, plan.study.site_extras)


def exported_farms(plan: Plan) -> pd.DataFrame:
    return _with_inputs(without_infinity(plan.farms), plan.study.farms, plan.study.farm_extras)


def without_infinity(table: pd.DataFrame) -> pd.DataFrame:
    """No largest size is an empty cell, since neither JSON nor a spreadsheet has infinity."""
    table = table.copy()
    for name in table.select_dtypes("float"):
        table[name] = table[name].where(np.isfinite(table[name]))
    return table


def _with_inputs(results: pd.DataFrame, inputs: pd.DataFrame, extras: tuple[str, ...]) -> pd.DataFrame:
    table = results.reset_index(drop=True)
    for column in ("lon", "lat", *extras):
        name = column
        while name in table:
            name += "_input"
        table[name] = inputs[column].to_numpy()
    return table


def plan_record(plan: Plan) -> dict[str, Any]:
    """The plan's provenance, with its outcome."""
    outcome = {"status": plan.status, "method": plan.method, "verdict": plan.verdict}
    costs = {name: getattr(plan, name) for name in ("total_cost", "haul_cost", "plant_cost", "lower_bound")}
    return {"program": "Milkshed", **provenance(plan), **outcome, **costs, "warnings": list(plan.warnings)}


def about_table(plan: Plan) -> pd.DataFrame:
    """`plan_record` as rows of key and value, with dotted keys."""
    return pd.DataFrame(_flattened(plan_record(plan)), columns=["key", "value"], dtype=object)


def _flattened(record: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in record.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        elif value not in (None, "", []):
            yield (
                prefix + key,
                json.dumps(value, ensure_ascii=False) if isinstance(value, list | bool) else value,
            )
