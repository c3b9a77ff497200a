"""Cells that are typed or pasted into a table, as changes to the study's rows."""

import csv
import io
import itertools
import math
import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import milkshed
from milkshed import InputError, Study, isolated
from milkshed_app.wording import counted
from milkshed_app.workbench.state.columns import OWN, Column
from milkshed_app.workbench.state.fields import number_text
from milkshed_app.workbench.state.pasted_headers import named_columns
from milkshed_app.workbench.state.tables import Cells, Kind, table_of, unused_ids

TOTAL = "Total"  # in place of an id, under a spreadsheet's rows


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
    elif named := named_columns(study, kind, columns, block):
        into, block = named, block[1:]
    else:
        into = _by_position(columns, target.column, len(block[0]))
    _check_columns(into, block)
    table = {row["id"]: row for row in table_of(study, kind).to_dict("records")}
    keys = [column.key for column in into]
    if by_id := "id" in keys and columns[0].key == "id":
        rows = _rows_by_id(kind, table, block, keys.index("id"))
    else:
        block = [row for at, row in enumerate(block) if at < len(target.rows) or _filled(row)]
        rows = dict(zip(itertools.chain(target.rows, unused_ids(kind, table)), block, strict=False))
    if not rows:
        raise InputError("There are only headers, or empty cells. Copy the rows too.")
    new = [row for row in rows if row not in table]
    if new and kind in ("farm", "site") and study.distances is None and "lon" not in keys:
        more = f", nor {counted(len(new) - 1, 'other pasted id')}" * (len(new) > 1)
        cause = (
            f"No {kind} has the id {isolated(new[0])}{more}."
            if by_id
            else f"There is room for {len(target.rows):,} of the {counted(len(rows), 'row')} from here down."
        )
        raise InputError(f"{cause} A new {kind} needs its longitude and latitude too.")
    cells: dict[str, dict[str, object]] = {row: {} for row in rows}
    for at, column in enumerate(into):
        if column.editable:
            key, typed = column.key.removeprefix(OWN), {row: texts[at].strip() for row, texts in rows.items()}
            before = {row: values[key] for row, values in table.items() if isinstance(values.get(key), float)}
            for row, value in _values(column, typed, before).items():
                cells[row][key] = value
    return cells


def _check_columns(into: Sequence[Column], block: list[list[str]]) -> None:
    keys = [column.key for column in into]
    if block and "id" in keys and not any(map(_filled, block)):
        raise InputError("A row needs its id. To take rows away, use Remove.")
    if not any(column.editable for column in into):
        raise InputError("There is nothing to change there: grey cells are worked out, and ids stay.")
    if twice := [column.title for column in into if column.editable and keys.count(column.key) > 1]:
        raise InputError(f"Two of the pasted columns are “{isolated(twice[0])}”. Keep one of them.")


def _filled(row: Sequence[str]) -> bool:
    return any(map(str.strip, row))


def _values(column: Column, texts: Mapping[str, str], before: Mapping[str, float]) -> Mapping[str, object]:
    """By row, in stored units."""
    if (unit := column.unit) is None:
        return texts
    shown = sorted(value * unit.factor for value in before.values() if value > 0)
    try:
        # A column's other cells may settle what 60.000 means, as they do in a file.
        numbers = milkshed.parse_column(
            (_without_comma(text, shown) for text in texts.values()),
            largest=180 if column.key in ("lon", "lat") else math.inf,
        )
    except InputError as error:
        rows = [row for row, text in texts.items() if len(texts) > 1 and str(error).startswith(f'"{text}"')]
        raise InputError(f"{' of '.join([column.title, *map(isolated, rows[:1])])}: {error}") from None
    if unit.label and (negative := [number for number in numbers if number and number < 0]):
        raise InputError(f"{column.title}: {number_text(negative[0])} is negative. Write 0 or more.")
    return {
        row: math.nan if number is None else unit.from_field(number, before.get(row))
        for row, number in zip(texts, numbers, strict=True)
    }


def _without_comma(text: str, shown: Sequence[float]) -> str:
    """850,000 is as the table writes it, and cannot mean 850 among such figures. `shown` is sorted."""
    if shown and re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        whole = int(text.replace(",", ""))
        if whole / 1000 < shown[len(shown) // 2] / 100 and whole <= 10 * shown[-1]:
            return str(whole)
    return text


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


def _rows_by_id(kind: Kind, known: Collection[str], block: list[list[str]], at: int) -> dict[str, list[str]]:
    """7 finds 007, whose zeros a spreadsheet drops, and f1 finds F1, unless they could mean another."""
    alike: dict[str, list[str]] = {}
    for id_ in known:
        alike.setdefault(id_.lstrip("0").casefold(), []).append(id_)
    pasted = {row[at].strip() for row in block}
    free = (id_ for id_ in unused_ids(kind, known) if id_ not in pasted)
    rows: dict[str, list[str]] = {}
    for row in filter(_filled, block):
        id_ = row[at].strip() or next(free)
        if id_ == TOTAL and id_ not in known:
            continue
        if id_ in pasted and id_ not in known and len(found := alike.get(id_.casefold(), [])) == 1:
            id_ = found[0]
        if id_ in rows:
            raise InputError(f"The id {isolated(id_)} is in two of the pasted rows. Keep one of them.")
        rows[id_] = row
    return rows
