"""The tables of farms and of sites."""

import math
import re
from collections.abc import Iterator
from typing import Any, get_args

import numpy as np
import pandas as pd

from milkshed.study.columns import FARMS, STATUSES
from milkshed.study.reading.coordinates import coordinate_columns, read_coordinates
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.numbers import some_value
from milkshed.study.reading.table import Floats, Table
from milkshed.study.reading.units import stated_units
from milkshed.study.reading.workbook import UNCALCULATED
from milkshed.study.settings.inputs import FarmOptions, PointOptions, SupplyUnit

DAYS_IN_YEAR = 365

_TOTAL = re.compile(
    r"(grand |sub ?-?)?(totals?|totaal|totale|sum|summa|summe|gesamt|"
    r"kokku|kopā|iš viso|yhteensä|razem|итого|всего)\b\W*",
    re.IGNORECASE,
)


def read_points(table: Table, options: PointOptions, *, needs_places: bool, currency: str) -> pd.DataFrame:
    """The farms or sites of `table`. The frame can be relied on only if no fault was found."""
    schema = table.schema
    table.require(*(column.name for column in schema.columns if column.required))
    pair = coordinate_columns(table, options.crs, needed=needs_places)
    table = _without_totals(table, pair, options.skip_totals)
    if not table.rows and not table.findings.faults:
        table.findings.fault(f"it has a header, but no {schema.key}. Add a row for each.")
    ids = _ids(table)
    columns: dict[str, Any] = {"id": ids}
    columns["name"] = [str(name or each) for name, each in zip(table.cells("name"), ids, strict=True)]
    if isinstance(options, FarmOptions):
        columns["supply"] = _supplies(table, options)
    else:
        columns |= _site_columns(table, currency)
    columns["lon"], columns["lat"] = read_coordinates(table, pair, options.crs, needed=needs_places)

    unused = {"lon", "lat", "x", "y"} - set(pair)
    used = {position for name, position in table.positions.items() if name not in unused}
    ordered = {name: columns[name] for name in schema.names} | dict(_other_columns(table, used))
    return pd.DataFrame(
        {
            name: pd.Series(values, dtype=str if isinstance(values, list) else float)
            for name, values in ordered.items()
        }
    )


def _ids(table: Table) -> list[str]:
    ids = [str(cell) for cell in table.cells("id")]
    first: dict[str, int] = {}
    for index, each in enumerate(ids if "id" in table.positions else ()):
        if not each:
            table.fault(
                index, "id is empty", f"id is empty. Give the {table.schema.noun} one, or delete the row."
            )
        elif each == UNCALCULATED or re.fullmatch(r"#(REF!|N/A|VALUE!|NAME\?|DIV/0!)", each):
            table.fault(
                index, "id is a failed formula", f"id is {quoted(each)}. Mend the formula, and save again."
            )
        elif first.setdefault(each, index) != index:
            other = f"{table.findings.row_word} {table.row_names[first[each]]}"
            table.fault(
                index, "the id is repeated", f"the id {quoted(each)} is repeated from {other}. Change one."
            )
    return ids


def stated_supply_unit(header: str) -> str | None:
    """The supply_unit that a header spells out in full, if any."""
    stated = set(stated_units(header, FARMS["supply"]))
    return next((unit for unit in get_args(SupplyUnit) if set(unit.split("/")) == stated), None)


def _supplies(table: Table, options: FarmOptions) -> Floats:
    if "supply" in table.positions:
        stated = set(stated_units(table.header("supply"), FARMS["supply"]))
        fitting = [unit for unit in get_args(SupplyUnit) if stated <= set(unit.split("/"))]
        others = "".join(f' (or "{unit}")' for unit in fitting[1:])
        remedy = f"Set {table.findings.option('supply_unit', fitting[0])}{others}." if fitting else ""
        table.check_unit("supply", options.supply_unit, remedy=remedy)
    supplies = table.numbers("supply", if_empty="Write a number, or 0 if the farm has no milk.")
    mass, period = options.supply_unit.split("/")
    if options.supply_unit != "t/day":
        density = f", at {options.kg_per_litre:g} kg a litre" if mass == "l" else ""
        table.findings.notes.append(f"Supply was converted from {options.supply_unit} to t/day{density}.")
    kilograms = options.kg_per_litre if mass == "l" else 1
    return supplies * kilograms / ((1 if mass == "t" else 1000) * (DAYS_IN_YEAR if period == "year" else 1))


def _site_columns(table: Table, currency: str) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for name in ("fixed_cost", "unit_cost", "min_capacity", "max_capacity"):
        table.check_unit(name, table.schema[name].unit, currency=currency)
        columns[name] = table.numbers(name)
    for index in np.flatnonzero(columns["min_capacity"] > columns["max_capacity"]).tolist():
        kind = "min_capacity is above max_capacity"
        table.fault(index, kind, f"{kind}. Change one of them.")
    columns["status"] = [cell.lower() or STATUSES[0] for cell in table.cells("status")]
    for index, cell in enumerate(table.cells("status")):
        if columns["status"][index] not in STATUSES:
            table.fault(
                index, "status is not known", f"status is {quoted(cell)}. Write candidate, open or closed."
            )
    return columns


def _other_columns(table: Table, used: set[int]) -> Iterator[tuple[str, list[str]]]:
    """The user's own columns, under names that differ from each other and from the schema's."""
    taken = set(table.schema.names)
    for position, header in enumerate(table.headers):
        cells = ["" if row[position] == UNCALCULATED else str(row[position]) for row in table.rows]
        if position in used or not (any(cells) or (header and header not in taken)):
            continue
        base = name = header or f"column {position + 1}"
        copy = 1
        while name.casefold() in taken:
            copy += 1
            name = f"{base} {copy}"
        taken.add(name.casefold())
        yield name, cells


def _without_totals(table: Table, pair: tuple[str, ...], skip: bool) -> Table:
    totals = list(_totals(table, pair))
    for index in totals:
        if skip:
            table.findings.notes.append(f"Row {table.row_names[index]} holds totals, and is left out.")
        else:
            option = table.findings.option("skip_totals", True)
            kind = "there are totals"
            table.fault(
                index,
                kind,
                f"this looks like a totals row, not a {table.schema.noun}. Delete it, or set {option}.",
            )
    return table.without(totals) if totals else table


def _totals(table: Table, pair: tuple[str, ...]) -> Iterator[int]:
    """A label such as "Total" is not enough, since a farm may be called that."""
    if table.sheet.fields:
        return
    ids, names = table.cells("id"), table.cells("name")
    columns = {name: [some_value(cell) for cell in table.cells(name)] for name in ("supply", *pair)}
    sums = {name: sum(filter(None, values)) for name, values in columns.items()}
    for index, row in enumerate(table.rows):
        labels = (ids[index], names[index], next(filter(None, row), ""))
        adds_up = len(ids) > 2 and any(
            whole and math.isclose(2 * (columns[name][index] or 0), whole, rel_tol=1e-3)
            for name, whole in sums.items()
        )
        placeless = bool(pair) and all(columns[name][index] is None for name in pair)
        if any(_TOTAL.match(label) for label in labels):
            plainly = any(_TOTAL.fullmatch(label) for label in labels)
            if adds_up or placeless or not ids[index] or (plainly and not pair):
                yield index
        elif adds_up and index == len(ids) - 1 and not ids[index]:
            yield index
