"""The tables of farms and of sites."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import pandas as pd

from milkshed.arrays import Floats
from milkshed.errors import InputError
from milkshed.study.columns import STATUSES
from milkshed.study.reading.amounts import check_unit, read_numbers
from milkshed.study.reading.findings import Findings, quoted
from milkshed.study.reading.matching import columns_named, repeated
from milkshed.study.reading.numbers import UNKNOWN_WORDS
from milkshed.study.reading.places.coordinates import coordinate_columns, read_coordinates
from milkshed.study.reading.places.one_cell import with_one_cell_places
from milkshed.study.reading.rows import Selection, select_rows, summed_by_id
from milkshed.study.reading.sheet import UNCALCULATED
from milkshed.study.reading.supply import check_plausible, read_supplies, with_seasons
from milkshed.study.reading.table import Table
from milkshed.study.settings import Settings
from milkshed.study.settings.inputs import FarmOptions, PointOptions
from milkshed.study.settings.planning import Season

_FAILED_FORMULA = re.compile(rf"{UNCALCULATED}|#(REF!|N/A|VALUE!|NAME\?|DIV/0!)")


@dataclass(frozen=True, kw_only=True)
class Needs:
    """What the rest of the study asks of its farms or sites."""

    places: bool = True
    currency: str = ""
    seasons: tuple[Season, ...] = ()
    stored: bool = True
    """The table may be older than a column's meaning, so one that does not fit stays the user's own."""

    @classmethod
    def of(cls, settings: Settings, *, stored: bool = True) -> Self:
        places = settings.inputs.distances is None or settings.roads.straight_lines is not None
        return cls(places=places, currency=settings.currency, seasons=settings.seasons, stored=stored)


def read_points(table: Table, options: PointOptions, needs: Needs) -> pd.DataFrame:
    """The farms or sites of `table`. The frame can be relied on only if no fault was found."""
    schema, findings = table.schema, table.findings
    table, seasonal = with_seasons(_with_one_off_costs(table, needs.stored), needs.seasons)
    table = with_one_cell_places(table, needed=needs.places)
    is_numbered = options.columns.get("id") == ""
    # Rows are numbered before any is left out, so that a farm keeps its number whatever is kept.
    numbers = {name: str(at) for at, name in enumerate(table.row_names, 1)} if is_numbered else {}
    if not is_numbered:
        table.require("id", hint=f"To number the rows, set {findings.option('columns.id', '')}.")
    else:
        findings.notes.append("The rows are numbered, for want of an id.")
    pair = coordinate_columns(table, options.crs, needed=needs.places)

    def amounts_of(rows: Table) -> dict[str, Any]:
        if isinstance(options, FarmOptions):
            return read_supplies(rows, options, seasonal)
        return _site_columns(rows, needs.currency)

    def try_values(rows: Table) -> Floats | None:
        supplies: Floats | None = amounts_of(rows).get("supply")
        read_coordinates(rows, pair, options.crs, needed=True)
        return supplies

    selection = select_rows(table, options, pair, try_values)
    table = selection.table
    ids = [numbers[name] for name in table.row_names] if is_numbered else _ids(table, options)
    columns: dict[str, Any] = {"id": ids}
    columns["name"] = [str(name or each) for name, each in zip(table.cells("name"), ids, strict=True)]
    columns |= _with_repeats_added(selection, amounts_of)
    columns["lon"], columns["lat"] = read_coordinates(table, pair, options.crs, needed=needs.places)
    if isinstance(options, FarmOptions):
        check_plausible(table, options, columns["supply"])
    _account_for(selection, options, columns.get("supply"))
    texts = [each.name for each in schema.optional if not each.unit and each.name in table.positions]
    columns |= {name: list(map(str, table.cells(name))) for name in texts}

    unused = {"lon", "lat", "x", "y"} - set(pair)
    used = {position for name, position in table.positions.items() if name not in unused}
    taken = [*columns, *(each.name for each in schema.optional if each.unit)]
    columns |= other_columns(table, used, taken)
    return typed_frame({name: columns[name] for name in (*schema.names, *columns)})


def _with_repeats_added(
    selection: Selection, amounts_of: Callable[[Table], dict[str, Any]]
) -> dict[str, Any]:
    kept, whole = selection.table, selection.summed
    if whole is None:
        return amounts_of(kept)
    if kept.schema.key == "farms":
        return {name: summed_by_id(values, whole, kept) for name, values in amounts_of(whole).items()}
    return amounts_of(kept) | {"max_capacity": summed_by_id(read_numbers(whole, "max_capacity"), whole, kept)}


def _account_for(selection: Selection, options: PointOptions, supplies: Floats | None) -> None:
    findings, key = selection.table.findings, selection.table.schema.key
    findings.left_out = selection.left_out
    if options.join or options.keep or options.skip_incomplete or options.repeats:
        findings.account = selection.account(supplies)
    if not selection.table.rows and not findings.faults:
        if selection.read and findings.account:
            findings.include(InputError(findings.account, *findings.warnings))
            findings.fault(f"no {key} are left. Check the settings under [read.{key}].")
        else:
            findings.fault(f"it has a header, but no {key}. Add a row for each.")


def typed_frame(columns: dict[str, Any]) -> pd.DataFrame:
    """Lists are text, and arrays are numbers."""
    kinds = {name: str if isinstance(values, list) else float for name, values in columns.items()}
    return pd.DataFrame({name: pd.Series(values, dtype=kinds[name]) for name, values in columns.items()})


def _with_one_off_costs(table: Table, stored: bool) -> Table:
    for column in table.schema.optional:
        if column.unit and column.name not in table.options.columns:
            for at in columns_named(table.headers, column.name)[:1]:
                trial = Findings(table.findings.label, table.findings.key)
                read_numbers(replace(table.with_column(column, at), findings=trial), column.name)
                if trial.faults and stored:
                    own = f"Until then {quoted(table.headers[at])} is kept as a column of your own."
                    table.findings.warnings.append(f"{trial.faults[0]} {own}")
                else:
                    table = table.with_column(column, at)
    return table


def _ids(table: Table, options: PointOptions) -> list[str]:
    ids, findings, noun = [str(cell) for cell in table.cells("id")], table.findings, table.schema.noun
    numbering = findings.option("columns.id", "")
    merging = (
        f"If such rows are one {noun}, set {findings.option('repeats', 'first')}, "
        f'or "sum" to add them up. If not, number the rows with {numbering}.'
    )
    repeats = repeated(ids)
    for index, each in enumerate(ids if "id" in table.positions else ()):
        if _FAILED_FORMULA.fullmatch(each):
            text = f"id is {quoted(each)}. Mend the formula, and save again."
            table.fault(index, "id is a failed formula", text)
        elif not each or (options.repeats and index in repeats and each.casefold() in UNKNOWN_WORDS):
            text = f"id is {quoted(each) if each else 'empty'}. Give the {noun} one, or delete the row."
            table.fault(index, "id is empty", text, mend=f"To number the rows instead, set {numbering}.")
        elif index in repeats:
            other = f"{findings.row_word} {table.row_names[repeats[index]]}"
            text = f"the id {quoted(each)} is repeated from {other}. Change one."
            table.fault(index, "the id is repeated", text, mend=merging)
    return ids


def _site_columns(table: Table, currency: str) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    one_off = [each.name for each in table.schema.optional if each.name in table.positions]
    for name in ("fixed_cost", "unit_cost", "min_capacity", "max_capacity", *one_off):
        check_unit(table, name, currency=currency)
        columns[name] = read_numbers(table, name, mend=_disowning(table, name))
    too_large = columns["min_capacity"] > columns["max_capacity"]
    table.fault_where(too_large, "min_capacity is above max_capacity", "Change one of them.")
    columns["status"] = [cell.lower() or STATUSES[0] for cell in table.cells("status")]
    for index, cell in enumerate(table.cells("status")):
        if columns["status"][index] not in STATUSES:
            text = f"status is {quoted(cell)}. Write candidate, open or closed."
            table.fault(index, "status is not known", text, mend=_disowning(table, "status"))
    return columns


def _disowning(table: Table, name: str) -> str:
    return f"If the column means something else, set {table.findings.option(f'columns.{name}', '')}."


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
