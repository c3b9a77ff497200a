"""The tables of farms and of sites."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from milkshed.study.columns import STATUSES
from milkshed.study.reading.coordinates import coordinate_columns, read_coordinates
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.matching import columns_named
from milkshed.study.reading.numbers import some_value
from milkshed.study.reading.supply import read_supplies, with_seasons
from milkshed.study.reading.table import Table
from milkshed.study.reading.workbook import UNCALCULATED
from milkshed.study.settings.inputs import FarmOptions, PointOptions
from milkshed.study.settings.planning import Season

_TOTAL = re.compile(
    r"(grand |sub ?-?)?(totals?|totaal|totale|sum|summa|summe|gesamt|"
    r"kokku|kopā|iš viso|yhteensä|razem|итого|всего)\b\W*",
    re.IGNORECASE,
)


@dataclass(frozen=True, kw_only=True)
class Needs:
    """What the rest of the study asks of its farms or sites."""

    places: bool = True
    currency: str = ""
    seasons: tuple[Season, ...] = ()
    stored: bool = True
    """The table may be older than a column's meaning, so a column that does not fit it stays the user's
    own."""


def read_points(table: Table, options: PointOptions, needs: Needs) -> pd.DataFrame:
    """The farms or sites of `table`. The frame can be relied on only if no fault was found."""
    schema = table.schema
    table, seasonal = with_seasons(_with_one_off_costs(table, needs.stored), needs.seasons)
    table.require("id")
    pair = coordinate_columns(table, options.crs, needed=needs.places)
    table = _without_totals(table, pair, options.skip_totals)
    if not table.rows and not table.findings.faults:
        table.findings.fault(f"it has a header, but no {schema.key}. Add a row for each.")
    ids = _ids(table)
    columns: dict[str, Any] = {"id": ids}
    columns["name"] = [str(name or each) for name, each in zip(table.cells("name"), ids, strict=True)]
    if isinstance(options, FarmOptions):
        columns |= read_supplies(table, options, seasonal)
    else:
        columns |= _site_columns(table, needs.currency)
    columns["lon"], columns["lat"] = read_coordinates(table, pair, options.crs, needed=needs.places)
    texts = [each.name for each in schema.optional if not each.unit and each.name in table.positions]
    columns |= {name: list(map(str, table.cells(name))) for name in texts}

    unused = {"lon", "lat", "x", "y"} - set(pair)
    used = {position for name, position in table.positions.items() if name not in unused}
    taken = [*columns, *(each.name for each in schema.optional if each.unit)]
    columns |= other_columns(table, used, taken)
    return typed_frame({name: columns[name] for name in (*schema.names, *columns)})


def typed_frame(columns: dict[str, Any]) -> pd.DataFrame:
    """Lists are text, and arrays are numbers."""
    return pd.DataFrame(
        {
            name: pd.Series(values, dtype=str if isinstance(values, list) else float)
            for name, values in columns.items()
        }
    )


def _with_one_off_costs(table: Table, stored: bool) -> Table:
    for column in table.schema.optional:
        if column.unit and column.name not in table.options.columns:
            for at in columns_named(table.headers, column.name)[:1]:
                text = next((row[at] for row in table.rows if row[at] and some_value(row[at]) is None), None)
                if text and stored:
                    table.findings.warn(
                        f"{quoted(table.headers[at])} is kept as a column of your own, and is not used as a "
                        f"cost, since it has {quoted(text)}. Write numbers."
                    )
                else:
                    table = table.with_column(column, at)
    return table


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


def _site_columns(table: Table, currency: str) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    one_off = [each.name for each in table.schema.optional if each.name in table.positions]
    for name in ("fixed_cost", "unit_cost", "min_capacity", "max_capacity", *one_off):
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


def other_columns(
    table: Table, used: set[int], reserved: Iterable[str] = ()
) -> Iterator[tuple[str, list[str]]]:
    """The user's own columns, under names that differ from each other and from the schema's."""
    taken = {name.casefold() for name in (*table.schema.names, *reserved)}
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
