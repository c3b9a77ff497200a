"""A sheet under its header: columns by name, read as text or as checked numbers."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from milkshed.arrays import Floats
from milkshed.study.columns import Column, Schema
from milkshed.study.reading.findings import Findings, RowName, quoted
from milkshed.study.reading.header import bracketed
from milkshed.study.reading.header_words import is_qualifier, stated_currency, stated_units, words_of
from milkshed.study.reading.matching import headers_are
from milkshed.study.reading.numbers import (
    NO_VALUE,
    OTHER,
    Habits,
    as_number,
    doubtful_mark,
    evidence_of,
    value_with,
)
from milkshed.study.reading.sheet import UNCALCULATED, Number, Sheet
from milkshed.study.settings.inputs import ReadOptions
from milkshed.study.settings.values import LARGEST_AMOUNT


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
        whole: bool = False,
        cells: Sequence[str] | None = None,
        mend: str = "",
    ) -> Floats:
        """A column's numbers, NaN if empty or faulty. With `if_empty`, a remedy, an empty cell is a fault.

        `cells` stand in for the column's own. If it counts `whole` things, 1,200 is not in doubt.
        """
        column, cells = self.schema[name], self.cells(name) if cells is None else cells
        marks = list(map(doubtful_mark, cells))
        decimals = {
            mark: self._decimal(mark, name, cells, largest) or (OTHER[mark] if whole and mark else None)
            for mark in set(marks)
        }
        values = np.full(len(cells), np.nan)
        for index, (cell, mark) in enumerate(zip(cells, marks, strict=True)):
            if cell:
                found = self._number(cell, column, mark, decimals[mark], signed)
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
        self, cell: str, column: Column, mark: str | None, decimal: str | None, signed: bool
    ) -> float | tuple[str, str]:
        """The cell's value, or else the kind of fault and the end of its message."""
        if mark:
            if decimal is None:
                small, large = value_with(mark, cell), value_with(OTHER[mark], cell)
                return "is ambiguous", (
                    f", which is ambiguous: {small:g} with a decimal mark, or {large:g} with a thousands "
                    f"separator. Write it another way, or set {self.findings.option('decimal', mark)} "
                    f'(or "{OTHER[mark]}").'
                )
            value = value_with(decimal, cell)
        else:
            value = as_number(cell)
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
