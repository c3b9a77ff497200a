"""Cells that are typed or pasted into a table, as changes to the study's rows."""

import csv
import io
import itertools
import math
import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import milkshed
from milkshed import InputError, Study, isolated
from milkshed_app.workbench.state.columns import OWN, Column
from milkshed_app.workbench.state.tables import Cells, Kind, table_of, unused_ids
from milkshed_app.workbench.state.text_search import folded_text


class Target(NamedTuple):
    """Where the planner pasted."""

    rows: Sequence[str]
    """The ids of the rows as they are sorted and filtered, from the top of the selection down."""
    column: int
    height: int = 1
    width: int = 1


def split_clipboard(text: str) -> list[list[str]]:
    """The cells that a spreadsheet puts on the clipboard."""
    try:
        block = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t"))
    except csv.Error:
        raise InputError("That is not a range of cells. Copy them from a spreadsheet.") from None
    width = max([1, *map(len, block)])
    # Copying puts an apostrophe before text that a spreadsheet would take for a formula.
    return [[re.sub(r"^'(?=[-+=@])", "", cell) for cell in row] + [""] * (width - len(row)) for row in block]


def changed_cells(
    study: Study, kind: Kind, columns: Sequence[Column], block: list[list[str]], target: Target
) -> Cells:
    """A block with a row of headers goes into the columns that it names, and one with ids into those rows."""
    if len(block) == 1 and len(block[0]) == 1:
        block = [block[0] * target.width] * target.height
        into = list(columns[target.column : target.column + target.width])
    elif named := _by_header(study, kind, columns, block[0]):
        into, block = named, block[1:]
    else:
        into = _by_position(columns, target.column, len(block[0]))
    if not block:
        raise InputError("There are only headers. Copy the rows too.")
    if not any(cell.strip() for row in block for cell in row) and "id" in (column.key for column in into):
        raise InputError("A row needs its id. To take rows away, use Remove.")
    keys = [column.key for column in into]
    if not any(column.editable for column in into):
        raise InputError("There is nothing to change there: grey cells are worked out, and ids stay.")
    table = {row["id"]: row for row in table_of(study, kind).to_dict("records")}
    if "id" in keys and columns[0].key == "id":
        block = [row for row in block if any(map(str.strip, row))]
        rows = _matched([row[keys.index("id")].strip() for row in block], table, unused_ids(kind, table))
    else:
        rows = list(itertools.islice(itertools.chain(target.rows, unused_ids(kind, table)), len(block)))
    cells: dict[str, dict[str, object]] = {row: {} for row in rows}
    for column, texts in zip(into, zip(*block, strict=True), strict=False):
        if column.editable:
            key = column.key.removeprefix(OWN)
            before = [table.get(row, {}).get(key) for row in rows]
            for row, value in zip(rows, _values(column, texts, before), strict=True):
                cells[row][key] = value
    return cells


def _values(column: Column, texts: Sequence[str], before: Sequence[object]) -> Sequence[object]:
    if column.unit is None:
        return [text.strip() for text in texts]
    # A column's other cells may settle what 60.000 means, as they do in a file.
    numbers = (
        milkshed.parse_column(texts, column.title)
        if len(texts) > 1
        else [milkshed.parse_number(texts[0], column.title)]
    )
    return [
        math.nan
        if number is None
        else column.unit.from_field(number, was if isinstance(was, float) else None)
        for number, was in zip(numbers, before, strict=True)
    ]


def _by_header(study: Study, kind: Kind, columns: Sequence[Column], headers: list[str]) -> list[Column]:
    """The columns that a row of headers names, or none for a row of data. Unknown headers add columns."""
    reading = {"farm": study.settings.read.farms, "site": study.settings.read.sites}.get(kind)
    in_file = reading.columns if reading else {}
    known = {
        folded_text(name): column
        for column in reversed(columns)
        for name in (column.key.removeprefix(OWN), column.title, column.heading, in_file.get(column.key, ""))
        if name
    }
    found = [known.get(folded_text(header)) for header in headers]
    if not (all(found) or any(column and column.key == "id" for column in found)):
        return []
    for header, column in zip(headers, found, strict=True):
        # A header such as "Supply, kg/day" must not pass for a column of the planner's own.
        if column is None and (meant := known.get(folded_text(header.partition(",")[0]))):
            raise InputError(f"“{isolated(header)}” is in another unit than the table's “{meant.heading}”.")
    return [
        column or Column(OWN + header.strip(), header.strip(), editable=bool(header.strip()))
        for header, column in zip(headers, found, strict=True)
    ]


def _by_position(columns: Sequence[Column], first: int, width: int) -> list[Column]:
    """Columns that are worked out are passed over, as a spreadsheet lacks them, except in whole rows."""
    if width == len(columns) - first or not (columns[first].editable or columns[first].key == "id"):
        room = list(columns[first:])
    else:
        room = [columns[first], *(column for column in columns[first + 1 :] if column.editable)]
    if width > len(room):
        raise InputError(
            f"{width} columns do not fit from “{columns[first].title}” on. "
            "Copy them with their headers and ids, and each finds its place."
        )
    return room[:width]


def _matched(ids: list[str], table: Collection[str], unused: Iterator[str]) -> list[str]:
    """A spreadsheet drops the zeros of 007, so 7 finds that row, unless it could mean another."""
    bare: dict[str, list[str]] = {}
    for known in table:
        bare.setdefault(known.lstrip("0"), []).append(known)
    free = (id_ for id_ in unused if id_ not in ids)
    rows = [
        next(free) if not id_ else bare[id_][0] if id_ not in table and len(bare.get(id_, ())) == 1 else id_
        for id_ in ids
    ]
    seen: set[str] = set()
    for row in rows:
        if row in seen:
            raise InputError(f"The id {isolated(row)} is in two of the pasted rows. Keep one of them.")
        seen.add(row)
    return rows
