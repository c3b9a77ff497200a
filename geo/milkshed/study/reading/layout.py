"""Finding a table in a sheet: its header, a row of units, and rows that do not fit."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from milkshed.study.columns import Schema
from milkshed.study.reading.findings import Findings, RowName, quoted
from milkshed.study.reading.header import matcher_for
from milkshed.study.reading.header_words import words_of
from milkshed.study.reading.matching import columns_named, value_key
from milkshed.study.reading.numbers import as_number
from milkshed.study.reading.sheet import HEADER_ROWS, Number, Recogniser, Sheet
from milkshed.study.reading.table import Table
from milkshed.study.settings.inputs import PointOptions, ReadOptions

_YEAR = re.compile(r"(19|20)\d\d")


def header_row(sheet: Sheet, recognise: Recogniser) -> int:
    """The index of the row with the most known headers, or else of the first of the fullest."""
    rows = sheet.rows[:HEADER_ROWS]
    filled = [sum(map(bool, row)) for row in rows]
    numeric = [any(as_number(cell) is not None and not _YEAR.fullmatch(cell) for cell in row) for row in rows]

    def likeness(at: int) -> tuple[bool, int, int, int]:
        known = recognise(rows[at])
        # A state's code ID, or a "No", does not make a header of a row that has numbers and stands below one.
        below_header = any(
            not numeric[above] and filled[above] >= max(2, 0.75 * filled[at]) for above in range(at)
        )
        is_data = numeric[at] and below_header and known < 3
        tie_break = known if any(numeric) or filled[at] == 1 else 0  # one known header counts only here
        return not is_data, known if known > 1 else 0, filled[at], tie_break

    return 0 if sheet.fields else max(range(len(rows)), key=likeness)


def find_table(
    sheet: Sheet,
    schema: Schema,
    options: ReadOptions,
    findings: Findings,
    widen: Callable[[Table], Table] | None = None,
) -> Table:
    """`widen` adds columns before any is told."""
    matcher = matcher_for(schema, options)
    top = header_row(sheet, matcher.count)
    keep = options.keep if isinstance(options, PointOptions) else {}
    needed = [values for header, values in keep.items() if columns_named(sheet.rows[top], header)]
    table = table_below(sheet, top, schema, options, findings, needed)
    fractions = [cell for cell in table.headers if (as_number(cell) or 0) % 1]
    if len(fractions) > 1 and not sheet.fields and matcher.count(table.headers) < 2:
        raise findings.refusal(
            f"it seems to have no header, since row {sheet.row_names[top]} has {quoted(fractions[0])}. "
            "Add a first row that names the columns."
        )
    table = widen(table) if widen else table
    table = replace(table, positions=matcher.match(table.headers, findings))
    _check_above(table, top)
    return table if sheet.fields else _with_units_row(table)


def table_below(
    sheet: Sheet,
    top: int,
    schema: Schema,
    options: ReadOptions,
    findings: Findings,
    needed: Sequence[Iterable[str]] = (),
) -> Table:
    """The table whose header is the row at index `top`. No column is matched yet.

    Only rows with one of each `needed` list of values will be used, so others may have too many cells.
    """
    headers, rows, names = sheet.rows[top], sheet.rows[top + 1 :], list(sheet.row_names[top + 1 :])
    if top:
        findings.notes.append(f"The header is row {sheet.row_names[top]}. What is above it is left out.")
    if sheet.delimiter:
        shifted = _shifted_rows(headers, rows, names, sheet.delimiter, findings, needed)
        rows = [row for index, row in enumerate(rows) if index not in shifted]
        names = [name for index, name in enumerate(names) if index not in shifted]
    width = sheet.width
    return Table(
        schema=schema,
        sheet=sheet,
        options=options,
        findings=findings,
        headers=[str(header) for header in headers[:width]] + [""] * (width - len(headers)),
        rows=[row if len(row) == width else row[:width] + [""] * (width - len(row)) for row in rows],
        row_names=names,
        geometries=sheet.geometries,
        crs=sheet.crs,
    )


def _shifted_rows(
    headers: list[str],
    rows: list[list[str]],
    names: list[RowName],
    delimiter: str,
    findings: Findings,
    needed: Sequence[Iterable[str]],
) -> set[int]:
    """Report the rows with more cells than the header. A delimiter inside a value has shifted their cells."""
    width = len(headers)
    usual = max([width, *(each for each, _ in Counter(map(len, rows)).most_common(1))])
    shifted = [
        index
        for index, row in enumerate(rows)
        if len(row) > width and (any(row[width:]) or (len(row) > usual and _may_be_split(row, delimiter)))
    ]
    for values in needed if shifted else ():
        keys = set(map(value_key, values))
        # The value itself may be the one that was split.
        if not any(delimiter in key for key in keys):
            shifted = [index for index in shifted if not keys.isdisjoint(map(value_key, rows[index]))]
    cause = "a comma, as a decimal comma does" if delimiter == "," else "the separator"
    for index in shifted:
        findings.row_fault(
            names[index],
            "there are more cells than headers",
            f"it has {len(rows[index])} cells, but the header has {width}. "
            f"Put quotes around a value that holds {cause}.",
        )
    return set(shifted)


def _may_be_split(row: list[str], delimiter: str) -> bool:
    return delimiter == "," and re.search(r"(^|\n)-?\d+\n\d+(\n|$)", "\n".join(row)) is not None


def _check_above(table: Table, top: int) -> None:
    """A header that was sorted along with its rows would hide those above it."""
    numeric = [position for name, position in table.positions.items() if table.schema[name].unit]
    needed = [position for name, position in table.positions.items() if table.schema[name].required]
    for row, name in zip(table.sheet.rows[:top], table.sheet.row_names, strict=False):
        cells = dict(enumerate(row))
        count = sum(as_number(cells.get(position, "")) is not None for position in numeric)
        if numeric and count >= min(2, len(numeric)) and all(cells.get(position) for position in needed):
            table.findings.row_fault(
                name,
                "there is data above the header",
                f"this looks like data, but stands above the header in row {table.sheet.row_names[top]}. "
                "Move the header to the top, or delete this row.",
            )


def _with_units_row(table: Table) -> Table:
    """Join a row of units below the header to the header."""
    if not table.rows:
        return table
    first = table.rows[0]
    numeric = {
        name: first[at] for name, at in table.positions.items() if table.schema[name].unit and first[at]
    }
    labels = [first[at] for name, at in table.positions.items() if not table.schema[name].unit]
    if not numeric or any(words_of(label) for label in labels):
        return table
    if any(isinstance(cell, Number) or as_number(cell) is not None for cell in numeric.values()):
        return table
    headers = list(table.headers)
    for name, unit in numeric.items():
        headers[table.positions[name]] += f" ({unit.strip('()[]')})"
    table.findings.notes.append(f"Row {table.row_names[0]} gives the units.")
    return replace(table.without([0]), headers=headers)
