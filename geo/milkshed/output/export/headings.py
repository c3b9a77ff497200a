"""What the workbook calls each column of a plan's tables, and in which unit it shows it."""

from typing import Any

import pandas as pd

from milkshed.output.export.worksheets import Field, number_format, own_field
from milkshed.planning.plan import Plan
from milkshed.study.formatting import Unit

_TEXT = {
    "farm": "Farm",
    "farm_name": "Farm name",
    "site": "Site",
    "site_name": "Site name",
    "name": "Name",
    "split": "Splits its milk",
    "current_site": "Site today",
    "current_site_name": "Name of site today",
    "locked_site": "Locked to",
    "locked_site_name": "Name of site locked to",
    "before": "From",
    "before_name": "From, name",
    "after": "To",
    "after_name": "To, name",
    "size_before": "Size today",
    "size_after": "Size planned",
}
_AS_THEY_ARE = {
    "lon": ("Longitude", "0.00000"),
    "lat": ("Latitude", "0.00000"),
    "fullness": ("Full at most", "0%"),
    "fill": ("Tankers' fill", "0%"),
    "farms": ("Farms", "#,##0"),
    "rounds": ("Rounds", "#,##0"),
    "tankers": ("Tankers needed", "#,##0"),
    "hours": ("Time (hours)", "#,##0.0"),
    "minutes": ("Time (minutes)", "#,##0.0"),
    "milk_minutes": ("Milk aboard for (minutes)", "#,##0.0"),
    "arrive": ("Arrives (minutes from the plant)", "#,##0"),
    "leave": ("Leaves (minutes from the plant)", "#,##0"),
    **{name: (name.capitalize(), "0") for name in ("round", "stop", "stops", "day", "days", "tanker")},
}
# The heading, the attribute of Units, and the decimals that matter as stored.
_CONVERTED = {
    "supply": ("Supply", "milk", 2),
    "intake": ("Intake", "milk", 2),
    "tonnes": ("Milk", "milk", 2),
    "aboard": ("Aboard", "load", 2),
    "peak_intake": ("Greatest intake", "capacity", 2),
    "min_capacity": ("Least size", "capacity", 2),
    "max_capacity": ("Largest size", "capacity", 2),
    "capacity": ("Capacity", "capacity", 2),
    "capacity_before": ("Capacity today", "capacity", 2),
    "capacity_after": ("Capacity planned", "capacity", 2),
    "km": ("Distance", "km", 2),
    "longest_km": ("Longest haul", "km", 2),
    "cost": ("Haul cost", "cost", 2),
    "haul_cost": ("Haul cost", "cost", 2),
    "plant_cost": ("Plant cost", "cost", 2),
    "fixed_cost": ("Fixed cost", "cost", 2),
    "one_off_cost": ("One-off cost", "money", 2),
    "unit_cost": ("Unit cost", "price", 3),
    "capacity_price": ("One more {measure} of capacity saves", "price", 3),
    "marginal_cost": ("One more {measure} costs", "price", 3),
}
_OF_ROUNDS = {"tonnes": ("Milk", "load", 2), "cost": ("Cost", "money", 2)}
_CONVERTED_IN: dict[str, dict[str, tuple[str, str, int]]] = {
    "fleet": _OF_ROUNDS,
    "rounds": _OF_ROUNDS,
    "stops": _OF_ROUNDS | {"km": ("Driven so far", "km", 1)},
    "uncollected": {"cost": ("Cost", "cost", 2)},
}
_SUMMED = {
    "plants": ("intake", "max_capacity", "fixed_cost", "plant_cost", "haul_cost"),
    "hauls": ("tonnes", "cost"),
    "farms": ("supply",),
    "change": ("capacity_before", "capacity_after", "one_off_cost"),
    "moves": ("tonnes",),
    "fleet": ("rounds", "tonnes", "km", "hours", "tankers", "cost"),
    "rounds": ("stops", "tonnes", "km", "minutes", "cost"),
    "stops": ("tonnes",),
    "uncollected": ("tonnes", "cost"),
}


def field(plan: Plan, table: str, column: pd.Series) -> Field:
    """A column of one of the plan's tables, converted, with its total if one makes sense."""
    name, converted = str(column.name), _CONVERTED | _CONVERTED_IN.get(table, {})
    if name == "row":  # a number in most files, and words in a few
        return own_field("Row", _cells(column))
    if name in converted:
        heading, kind, places = converted[name]
        unit = _unit(plan, table, kind)
        if table == "change" and plan.study.sizes is None:
            heading = heading.replace("Capacity", "Greatest intake")
        heading = heading.format(measure=plan.study.units.measure) + f" ({unit.label})" * bool(unit.label)
        column = column.astype(float)
        # Cents are kept in view however large the sums, unless the study has chosen other units.
        shown = number_format(unit.decimals(column, places) if unit.grouped else places)
        column = column * unit.factor
    elif name in _AS_THEY_ARE:
        heading, shown = _AS_THEY_ARE[name]
    else:
        return Field(_TEXT.get(name, name.replace("_", " ").capitalize()), _cells(column))
    summed = name in _SUMMED.get(table, ()) and column.notna().any()
    unlimited = name == "max_capacity" and column.isna().any()
    return Field(heading, _cells(column), shown, float(column.sum()) if summed and not unlimited else None)


def _unit(plan: Plan, table: str, kind: str) -> Unit:
    by_day = table.startswith("season") or (kind == "capacity" and plan.study.settings.seasons)
    units = plan.study.units.daily if by_day else plan.study.units
    unit: Unit = getattr(units, "milk" if kind == "capacity" else kind)
    return unit


def _cells(column: pd.Series) -> list[Any]:
    return column.astype(object).tolist()
