"""Tables of distances: a row for each pair, or a matrix read from row to column."""

import io
import math
import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from milkshed.study.columns import DISTANCES
from milkshed.study.reading.amounts import check_unit, read_numbers
from milkshed.study.reading.distance_ids import (
    ALL_POINTS,
    TURNED,
    USUAL,
    Axes,
    Kind,
    KnownIds,
    corner_axes,
    id_faults,
)
from milkshed.study.reading.findings import Findings, quoted
from milkshed.study.reading.header import Matcher
from milkshed.study.reading.header_words import stated_units, words_of
from milkshed.study.reading.layout import find_table, table_below
from milkshed.study.reading.matching import repeated
from milkshed.study.reading.numbers import NO_DATA_VALUES, UNKNOWN_WORDS, as_number
from milkshed.study.reading.sheet import HEADER_ROWS, Sheet
from milkshed.study.reading.table import Table
from milkshed.study.settings.inputs import DistanceOptions
from milkshed.study.settings.values import LARGEST_AMOUNT

KM_IN = {"km": 1, "m": 0.001, "mi": 1.609344}
HALF_THE_EARTH_KM = 20_000
_NO_ROUTE = UNKNOWN_WORDS | {"no route", "not found", "unreachable", "inf", "+inf", "infinity", "∞"}
_TIME_WORDS = {"time", "times", "traveltime", "drivetime", "duration", "durations"}
_TIME_WORDS |= {"minutes", "mins", "seconds", "secs", "sec", "hours"}
_LENGTH_WORDS = {"distance", "distances", "dist", "length"}
_LENGTH_WORDS |= {"km", "kilometres", "kilometers", "miles", "metres"}


class Pairs(NamedTuple):
    frame: pd.DataFrame
    """start, end, km and perhaps minutes, for each pair that has a route."""
    axes: Axes
    times: str | None = None
    """The header that says that these are times, if one does."""


def read_tidy(content: bytes, known: KnownIds, most_rows: int) -> Pairs | None:
    """Read a faultless table such as Milkshed writes, several times faster. For any other, None."""
    header = re.match(rb"(farm,site|from,to),km(,minutes)?\r?\n", content)
    if not header or content.count(b"\n") > most_rows or any(sign in content for sign in (b'"', b"'", b"\0")):
        return None
    amounts = ["km", "minutes"] if header[2] else ["km"]
    kinds = {"start": "str", "end": "str"} | dict.fromkeys(amounts, "float64")
    # pandas would read True as 1.
    if b",true" in (lowered := content.lower()) or b",false" in lowered:
        return None
    try:
        frame = pd.read_csv(io.BytesIO(content), header=0, names=list(kinds), dtype=kinds, na_filter=False)
    except ValueError:
        return None
    values = frame[amounts].to_numpy()
    (start_codes, start_ids), (end_codes, end_ids) = frame["start"].factorize(), frame["end"].factorize()
    starts, ends = set(start_ids.tolist()), set(end_ids.tolist())
    axes = ALL_POINTS if known.axes(starts, ends) == ALL_POINTS else USUAL
    faultless = (
        isinstance(frame.index, pd.RangeIndex)
        and content.count(b",") == (len(frame) + 1) * (len(kinds) - 1)
        and len(frame) > 0
        and ((values >= 0) & (values <= LARGEST_AMOUNT)).all()
        and starts <= known.names(axes[0]).keys()
        and ends <= known.names(axes[1]).keys()
        and pd.Index(start_codes * len(ends) + end_codes).is_unique
    )
    return Pairs(frame.astype({"start": str, "end": str}), axes) if faultless else None


def count_headers(row: Sequence[str], options: DistanceOptions, known: KnownIds) -> int:
    """How much a row looks like the header of either form."""
    return max(Matcher(DISTANCES, options.columns).count(row), min(known.count(row), 2))


def read_distances(sheet: Sheet, options: DistanceOptions, known: KnownIds, findings: Findings) -> Pairs:
    matcher, top_rows = Matcher(DISTANCES, options.columns), sheet.rows[:HEADER_ROWS]
    top = _matrix_header(top_rows, known)
    if top is None or options.columns or max(map(matcher.count, top_rows)) > 1:
        pairs = _from_long(find_table(sheet, DISTANCES, options, findings), options, known)
    else:
        title = " ".join(cell for row in top_rows[:top] for cell in row)
        if sheet.delimiter and {len(row) for row in sheet.rows[top + 1 :]} == {len(top_rows[top]) + 1}:
            sheet = _with_corner(sheet, top, known)
        pairs = _from_matrix(table_below(sheet, top, DISTANCES, options, findings), options, known, title)
    if pairs.frame.empty and not findings.faults:
        findings.fault("it has a header, but no distances. Add a row for each farm and site.")
    frame = pairs.frame.assign(km=pairs.frame["km"] * KM_IN[options.unit])
    return pairs._replace(frame=frame.astype({"start": str, "end": str}))


def _matrix_header(rows: list[list[str]], known: KnownIds) -> int | None:
    """The first row of ids. Where most of them have left the study, it is the first full row."""
    filled = [[cell for cell in row if cell] for row in rows]
    for at, cells in enumerate(filled):
        if known.count(cells) >= min(3, max(1, (len(cells) - 1) / 2)):
            return at
    first = next(at for at, cells in enumerate(filled) if len(cells) + 1 >= max(map(len, filled)))
    return first if known.count(filled[first]) else None


def _with_corner(sheet: Sheet, top: int, known: KnownIds) -> Sheet:
    """R writes no corner cell."""
    if not (known.count(sheet.rows[top][:1]) and any(row[-1] for row in sheet.rows[top + 1 :])):
        return sheet
    return replace(sheet, rows=[*sheet.rows[:top], ["", *sheet.rows[top]], *sheet.rows[top + 1 :]])


def _no_route(cell: str) -> bool:
    """Whether a cell is one of the ways in which routers and GIS tools write that there is no route."""
    if cell[:1].isdigit() and len(cell) < 16 and "e" not in cell and "E" not in cell:  # nearly every cell
        return False
    value = as_number(cell)
    if value is None:
        return cell.casefold() in _NO_ROUTE
    return value in NO_DATA_VALUES or value > LARGEST_AMOUNT


def _says_times(header: str) -> bool:
    words = set(words_of(header))
    return bool(words & _TIME_WORDS) and not words & _LENGTH_WORDS


def _from_long(table: Table, options: DistanceOptions, known: KnownIds) -> Pairs:
    timed = next(filter(_says_times, table.headers), None)
    if timed and "km" not in table.positions and not options.columns.get("km"):
        table.findings.fault(
            f"its column {quoted(timed)} holds times, and hauls are priced by distance. Add a column km, "
            f"or set {table.findings.option('columns.km', 'its header')} if there is one."
        )
    else:
        table.require("km")
    table.require("farm", "site")
    _check_km_unit(table, options)
    check_unit(table, "minutes")
    axes = known.axes(table.cells("farm"), table.cells("site")) or USUAL
    if axes == TURNED and known.farms.keys() & known.sites.keys():  # the headers are the better evidence
        axes = USUAL
    starts, ends = (known.matched(table.cells(name), kind) for name, kind in zip(USUAL, axes, strict=True))
    if {"farm", "site"} <= table.positions.keys():
        _check_ids(table, starts, axes[0], known)
        _check_ids(table, ends, axes[1], known)
        _check_repeats(table, zip(starts, ends, strict=True), "farm and site")
    unrouted = [index for index, cell in enumerate(table.cells("km")) if _no_route(cell)]
    if unrouted and "km" in table.positions:
        table.findings.notes.append(f"Rows that give no route: {len(unrouted):,}.")
    routed = table.without(unrouted)
    frame = pd.DataFrame({"start": starts, "end": ends}).drop(index=unrouted).reset_index(drop=True)
    frame["km"] = read_numbers(routed, "km", largest=_largest(options))
    if not all(map(_no_route, routed.cells("minutes"))):
        frame["minutes"] = read_numbers(routed, "minutes", if_empty="Give every row's minutes, or none.")
    if "km" in table.positions and _says_times(header := table.header("km")):
        if not options.columns.get("km"):
            return Pairs(frame, axes, header)
        table.findings.warn(
            f"{quoted(header)} seems to hold times, but is read as distances, as columns.km asks."
        )
    return Pairs(frame, axes)


def _from_matrix(table: Table, options: DistanceOptions, known: KnownIds, title: str) -> Pairs:
    side, across = _matrix_columns(table, known)
    corner, findings = table.headers[side], table.findings
    labels, heads = table.column(side), [table.headers[at] for at in across]
    told = known.axes(labels, heads) or corner_axes(corner)
    down, along = axes = told or USUAL
    labels, heads = known.matched(labels, down), known.matched(heads, along)
    findings.notes.append(f"It is a matrix, with a row for each {down}. An empty cell means no route.")
    _check_ids(table, labels, down, known)
    _check_repeats(table, labels, down)
    for fault in id_faults(heads, along, known, findings).values():
        findings.fault(f"in the header, {fault}")
    for at in repeated(heads):
        findings.fault(f"the header has {along} {quoted(heads[at])} twice. Delete one column.")

    # As one long column, so that every cell is evidence for how the others are written.
    head_at = dict(zip(across, heads, strict=True))
    cells = [(index, at) for index, row in enumerate(table.rows) for at in across if not _no_route(row[at])]
    long = replace(
        table,
        headers=[corner],
        positions={"km": 0},
        rows=[[table.rows[index][at]] for index, at in cells],
        row_names=[f"{table.row_names[index]}, column {quoted(table.headers[at])}" for index, at in cells],
    )
    if stated_units(corner, DISTANCES["km"]):
        _check_km_unit(long, options)
    frame = pd.DataFrame({"start": [labels[i] for i, _ in cells], "end": [head_at[at] for _, at in cells]})
    frame["km"] = read_numbers(long, "km", largest=_largest(options))
    if not told and not _symmetric(frame):
        findings.warn(
            "farms and sites have the same ids, so which are its rows? They were taken to be farms. "
            'Write "farm" or "site" in the corner cell, to say what the rows are.'
        )
    heading = f"{title} {corner}".strip()
    return Pairs(frame, axes, heading if _says_times(heading) else None)


def _symmetric(frame: pd.DataFrame) -> bool:
    km = dict(zip(zip(frame["start"], frame["end"], strict=True), frame["km"], strict=True))
    return all(km.get((end, start), math.inf) == value for (start, end), value in km.items())


def _matrix_columns(table: Table, known: KnownIds) -> tuple[int, list[int]]:
    """The column of ids, and the columns of distances. Others, of names or remarks, are left out."""
    ids = known.names("farm or site").keys()
    heads = known.matched(table.headers, "farm or site")
    columns = {at: table.column(at) for at in range(len(heads))}
    filled = [at for at, cells in columns.items() if heads[at] or any(cells)]
    unheaded = [at for at in filled if heads[at] not in ids]
    rivals = unheaded or filled[:1]
    side = max(rivals, key=lambda at: len(ids & set(known.matched(columns[at], "farm or site"))))
    numeric = {at for at in unheaded if any(as_number(cell) is not None for cell in columns[at])}
    return side, [at for at in filled if at != side and (at in numeric or at not in unheaded)]


def _largest(options: DistanceOptions) -> float:
    return np.inf if options.unit == "m" else HALF_THE_EARTH_KM


def _check_km_unit(table: Table, options: DistanceOptions) -> None:
    if "km" in table.positions:
        stated = [unit for unit in stated_units(table.header("km"), DISTANCES["km"]) if unit in KM_IN]
        remedy = f"Set {table.findings.option('unit', stated[0])}." if stated else "Give km, m or miles."
        check_unit(table, "km", options.unit, remedy=remedy)


def _check_ids(table: Table, cells: list[str], kind: Kind, known: KnownIds) -> None:
    """Report each faulty id once, at its first row."""
    faults = id_faults(cells, kind, known, table.findings)
    for index, cell in enumerate(cells):
        if cell in faults:
            table.fault(index, f"no {kind} has the id", faults.pop(cell))


def _check_repeats(table: Table, keys: Iterable[Hashable], what: str) -> None:
    for index, first in repeated(keys).items():
        text = f"it repeats the {what} of row {table.row_names[first]}. Delete one of the two."
        table.fault(index, f"the {what} repeat", text)
