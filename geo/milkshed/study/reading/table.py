"""A sheet under its header: columns by name, read as text or as checked numbers."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from milkshed.study.columns import Column, Schema
from milkshed.study.reading.findings import Findings, RowName, quoted
from milkshed.study.reading.header import bracketed, matcher_for
from milkshed.study.reading.matching import headers_are
from milkshed.study.reading.numbers import (
    NO_VALUE,
    OTHER,
    Habits,
    doubtful_mark,
    evidence_of,
    some_value,
    value_with,
)
from milkshed.study.reading.sheet import HEADER_ROWS, Number, Recogniser, Sheet
from milkshed.study.reading.units import is_qualifier, stated_currency, stated_units, words_of
from milkshed.study.reading.workbook import UNCALCULATED
from milkshed.study.settings.inputs import ReadOptions
from milkshed.study.settings.values import LARGEST_AMOUNT

Floats = np.typing.NDArray[np.float64]

_YEAR = re.compile(r"(19|20)\d\d")


class Joined(NamedTuple):
    """Where a table's later columns come from."""

    label: str
    row_word: str
    start: int
    """The position of the first of them."""
    rows: dict[RowName, RowName | None]
    """The other file's row for each of the table's."""
    sheet: Sheet
    has_shapes: bool


@dataclass(frozen=True, kw_only=True)
class Table:
    schema: Schema
    sheet: Sheet
    options: ReadOptions
    findings: Findings
    headers: list[str]
    rows: list[list[str]]
    """Each as wide as the header."""
    row_names: list[RowName]
    positions: dict[str, int] = field(default_factory=dict)
    geometries: list[Any] | None = None
    crs: str | None = None
    """That which the geometries declare, as for a Sheet."""
    joined: Joined | None = None

    @cached_property
    def has_shapes(self) -> bool:
        return any(shape is not None for shape in self.geometries or ())

    def cells(self, name: str) -> list[str]:
        """A column's cells, all empty if the table has no such column."""
        if name not in self.positions:
            return [""] * len(self.rows)
        position = self.positions[name]
        return [row[position] for row in self.rows]

    def header(self, name: str) -> str:
        return self.headers[self.positions[name]]

    def fault(self, index: int, kind: str, text: str, *, mend: str = "", column: str = "") -> None:
        row = self.row_names[index]
        if self.joined and self._is_joined(column) and self.joined.rows[row]:
            text += f" The value is from {self.joined.label}, {self.joined.row_word} {self.joined.rows[row]}."
        self.findings.row_fault(row, kind, text, mend)

    def incomplete(self, index: int, reason: str, kind: str, text: str, *, column: str = "") -> None:
        """A fault for which skip_incomplete leaves a row out. With no `column`, it is the place's."""
        row, column = self.row_names[index], column or self._place_column
        if self.joined and self._is_joined(column) and self.joined.rows[row] is None:
            reason, kind = f"not in {self.joined.label}", f"{self.joined.label} has no match"
            text = f"{kind}. Add one there."
        self.findings.incomplete.setdefault(row, reason)
        mend = f"To leave such rows out, set {self.findings.option('skip_incomplete', True)}."
        self.fault(index, kind, text, mend=mend, column=column)

    @property
    def _place_column(self) -> str:
        return next(
            (name for name in ("wkt", "lat_lon", "lon_lat", "lon", "x") if name in self.positions), "shape"
        )

    def _is_joined(self, column: str) -> bool:
        if self.joined is None:
            return False
        return (
            self.joined.has_shapes
            if column == "shape"
            else self.positions.get(column, -1) >= self.joined.start
        )

    def unknown_cells(self, name: str) -> set[str]:
        """Those that say that there is no value: the usual words, and any other that several rows have."""
        counts = Counter(
            cell for cell in self.cells(name) if not (isinstance(cell, Number) or cell[-1:].isdigit())
        )
        return {
            cell
            for cell, count in counts.items()
            if cell.casefold() in NO_VALUE
            or (count > 2 and cell != UNCALCULATED and not any(map(str.isdigit, cell)))
        }

    def without(self, indexes: Iterable[int]) -> "Table":
        dropped = set(indexes)

        def kept(values: Sequence[Any]) -> list[Any]:
            return [value for index, value in enumerate(values) if index not in dropped]

        geometries = None if self.geometries is None else kept(self.geometries)
        return replace(self, rows=kept(self.rows), row_names=kept(self.row_names), geometries=geometries)

    def require(self, *names: str, hint: str = "") -> None:
        for name in names:
            if name not in self.positions and not self.options.columns.get(name):
                option = self.findings.option(f"columns.{name}", "its header")
                headers = self.findings.once(headers_are(self.headers))
                parts = (f"it has no {name} column.", headers, f"Add one, or set {option}.", hint)
                self.findings.fault(" ".join(filter(None, parts)))

    def with_column(self, column: Column, position: int) -> "Table":
        """The table with one more column known, such as a season's."""
        known = column.name in (each.name for each in self.schema.columns)
        schema = self.schema if known else replace(self.schema, columns=(*self.schema.columns, column))
        return replace(self, schema=schema, positions=self.positions | {column.name: position})

    def check_unit(
        self, name: str, unit: str, *, remedy: str = "", currency: str = "", confirmed: bool = False
    ) -> None:
        """Refuse a header that states a unit other than `unit`, or one that is not known."""
        if name not in self.positions:
            return
        header, column = self.header(name), self.schema[name]
        stated = stated_units(header, column)
        wrong = any(each not in unit.split("/") for each in stated)
        if unit.startswith("money"):
            unit = unit.replace("money", currency or "money")
            wrong |= len({stated_currency(header), stated_currency(currency)} - {None}) > 1
        elif (
            not (confirmed or self.options.columns.get(name))
            and "crs" not in unit
            and not all(is_qualifier(word, column) for word in words_of(bracketed(header)))
        ):
            option = self.findings.option(f"columns.{name}", header)
            self.findings.fault(
                f"the header {quoted(header)} may state a unit that is not known. "
                f"If the column is in {unit}, confirm that with {option}."
            )
            return
        if wrong:
            remedy = remedy or "Convert the column, and change its header."
            self.findings.fault(f"the header {quoted(header)} states a unit that is not {unit}. {remedy}")

    def _habits(self, name: str) -> Habits:
        """How the file that a column comes from writes its numbers."""
        alike = [each for each in self.positions if self._is_joined(each) == self._is_joined(name)]
        sheet = self.joined.sheet if self.joined and self._is_joined(name) else self.sheet
        cells = (cell for each in alike if self.schema[each].unit for cell in self.cells(each))
        # Text in a GIS file or a data frame is written by programs, as in a comma-separated file.
        delimiter = "," if sheet.fields else sheet.delimiter
        # Degrees never run into thousands, so even 22,485 shows the decimal mark.
        in_degrees = not getattr(self.options, "crs", None) and "crs" not in self.positions
        degrees = [
            cell for each in ("lon", "lat") if in_degrees and each in alike for cell in self.cells(each)
        ]
        evidence = evidence_of([*cells, *(f"0{mark}1" for mark in map(doubtful_mark, degrees) if mark)])
        return Habits(evidence=evidence, delimiter=delimiter, declared=self.options.decimal)

    def numbers(
        self,
        name: str,
        *,
        if_empty: str | None = None,
        signed: bool = False,
        largest: float = math.inf,
        cells: Sequence[str] | None = None,
        mend: str = "",
    ) -> Floats:
        """A column's numbers, NaN if empty or faulty. With `if_empty`, a remedy, an empty cell is a fault.

        `cells` stand in for the column's own.
        """
        column, cells = self.schema[name], self.cells(name) if cells is None else cells
        decimals = {
            mark: self._decimal(mark, name, cells, largest) for mark in set(map(doubtful_mark, cells))
        }
        values = np.full(len(cells), np.nan)
        for index, cell in enumerate(cells):
            if cell:
                found = self._number(cell, column, decimals[doubtful_mark(cell)], signed)
                if isinstance(found, float):
                    values[index] = found
                else:
                    self.fault(
                        index,
                        f"{name} {found[0]}",
                        f"{name} is {quoted(cell)}{found[1]}",
                        column=name,
                        mend=mend,
                    )
            elif if_empty and name in self.positions:
                self.fault(index, f"{name} is empty", f"{name} is empty. {if_empty}", column=name)
        return values

    def _decimal(self, mark: str | None, name: str, cells: Sequence[str], largest: float) -> str | None:
        """The decimal mark for reading cells whose doubtful mark is `mark`."""
        judged = None if mark is None else self._habits(name).judge(mark, cells, largest=largest)
        if mark is None or judged is None:
            return None
        decimal = mark if judged.role == "decimal" else OTHER[mark]
        if not judged.sure:
            cell = next(cell for cell in cells if doubtful_mark(cell) == mark)
            self.findings.settled["decimal"] = decimal
            self.findings.warn(
                f"{name} such as {quoted(cell)} was read as {value_with(decimal, cell):g}, going by the "
                f"other columns. If that is right, set {self.findings.option('decimal', decimal)}."
            )
        return decimal

    def _number(
        self, cell: str, column: Column, decimal: str | None, signed: bool
    ) -> float | tuple[str, str]:
        """The cell's value, or else the kind of fault and the end of its message."""
        if mark := doubtful_mark(cell):
            if decimal is None:
                small, large = value_with(mark, cell), value_with(OTHER[mark], cell)
                return "is ambiguous", (
                    f", which is ambiguous: {small:g} with a decimal mark, or {large:g} with a thousands "
                    f"separator. Write it another way, or set {self.findings.option('decimal', mark)} "
                    f'(or "{OTHER[mark]}").'
                )
            value = value_with(decimal, cell)
        else:
            value = some_value(cell)
        if value is None:
            kind, remedy = _how_to_write(cell, column)
            return kind, f". {remedy}"
        if not abs(value) <= LARGEST_AMOUNT:
            return "is too large", ", which is too large to be meant. Correct it."
        if value < 0 and not signed:
            return "is negative", ", which is negative. Write 0 or more."
        return value


def _how_to_write(cell: str, column: Column) -> tuple[str, str]:
    """The kind of fault, and its remedy."""
    if cell == UNCALCULATED:
        return f"is {UNCALCULATED}", "Open the workbook in a spreadsheet program, and save it."
    if re.fullmatch(r"\d{4}-\d\d-\d\d", cell):
        return "is a date", (
            "A spreadsheet may have turned the number into a date. Format the cell as a number and retype it."
        )
    in_degrees = " in degrees" if column.unit == "degrees" else ""
    return "is not a number", f"Write a number{in_degrees}, such as {column.example}."


def header_row(sheet: Sheet, recognise: Recogniser) -> int:
    """The index of the row with the most known headers, or else of the first of the fullest."""
    rows = sheet.rows[:HEADER_ROWS]
    filled = [sum(map(bool, row)) for row in rows]
    numeric = [
        any(some_value(cell) is not None and not _YEAR.fullmatch(cell) for cell in row) for row in rows
    ]

    def likeness(at: int) -> tuple[bool, int, int, int]:
        known = recognise(rows[at])
        # A state's code ID, or a "No", does not make a header of a row that has numbers and stands below one.
        below_header = any(
            not numeric[above] and filled[above] >= max(2, 0.75 * filled[at]) for above in range(at)
        )
        is_data = numeric[at] and below_header and known < 3
        return (
            not is_data,
            known if known > 1 else 0,
            filled[at],
            known if any(numeric) or filled[at] == 1 else 0,
        )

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
    table = table_below(sheet, top, schema, options, findings)
    fractions = [cell for cell in table.headers if (some_value(cell) or 0) % 1]
    if len(fractions) > 1 and not sheet.fields and matcher.count(table.headers) < 2:
        raise findings.refusal(
            f"it seems to have no header, since row {sheet.row_names[top]} has {quoted(fractions[0])}. "
            "Add a first row that names the columns."
        )
    table = widen(table) if widen else table
    table = replace(table, positions=matcher.match(table.headers, findings))
    _check_above(table, top)
    return table if sheet.fields else _with_units_row(table)


def table_below(sheet: Sheet, top: int, schema: Schema, options: ReadOptions, findings: Findings) -> Table:
    """The table whose header is the row at index `top`. No column is matched yet."""
    headers, rows, names = sheet.rows[top], sheet.rows[top + 1 :], list(sheet.row_names[top + 1 :])
    if top:
        findings.notes.append(f"The header is row {sheet.row_names[top]}. What is above it is left out.")
    if sheet.delimiter:
        shifted = _shifted_rows(headers, rows, names, sheet.delimiter, findings)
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
    headers: list[str], rows: list[list[str]], names: list[RowName], delimiter: str, findings: Findings
) -> set[int]:
    """Report the rows with more cells than the header. A delimiter inside a value has shifted their cells."""
    width = len(headers)
    usual = max([width, *(each for each, _ in Counter(map(len, rows)).most_common(1))])
    shifted = set()
    for index, row in enumerate(rows):
        if len(row) > width and (any(row[width:]) or (len(row) > usual and _may_be_split(row, delimiter))):
            shifted.add(index)
            cause = "a comma, as a decimal comma does" if delimiter == "," else "the separator"
            findings.row_fault(
                names[index],
                "there are more cells than headers",
                f"it has {len(row)} cells, but the header has {width}. "
                f"Put quotes around a value that holds {cause}.",
            )
    return shifted


def _may_be_split(row: list[str], delimiter: str) -> bool:
    return delimiter == "," and re.search(r"(^|\n)-?\d+\n\d+(\n|$)", "\n".join(row)) is not None


def _check_above(table: Table, top: int) -> None:
    """A header that was sorted along with its rows would hide those above it."""
    numeric = [position for name, position in table.positions.items() if table.schema[name].unit]
    needed = [position for name, position in table.positions.items() if table.schema[name].required]
    for row, name in zip(table.sheet.rows[:top], table.sheet.row_names, strict=False):
        cells = dict(enumerate(row))
        count = sum(some_value(cells.get(position, "")) is not None for position in numeric)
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
    if any(isinstance(cell, Number) or some_value(cell) is not None for cell in numeric.values()):
        return table
    headers = list(table.headers)
    for name, unit in numeric.items():
        headers[table.positions[name]] += f" ({unit.strip('()[]')})"
    table.findings.notes.append(f"Row {table.row_names[0]} gives the units.")
    return replace(table.without([0]), headers=headers)
