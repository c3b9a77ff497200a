"""A sheet under its header: columns by name, and the faults of its rows."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from milkshed.arrays import Bools
from milkshed.study.columns import ONE_CELL, Column, Schema
from milkshed.study.reading.findings import Findings, RowName
from milkshed.study.reading.matching import headers_are
from milkshed.study.reading.numbers import (
    UNKNOWN_WORDS,
)
from milkshed.study.reading.sheet import UNCALCULATED, Number, Sheet
from milkshed.study.settings.inputs import ReadOptions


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

    @property
    def unmatched(self) -> dict[int, str]:
        """The headers that are taken for no column of the schema, by position."""
        return {at: header for at, header in enumerate(self.headers) if at not in self.positions.values()}

    def column(self, position: int) -> list[str]:
        return [row[position] for row in self.rows]

    def cells(self, name: str) -> list[str]:
        """A column's cells, all empty if the table has no such column."""
        return self.column(self.positions[name]) if name in self.positions else [""] * len(self.rows)

    def header(self, name: str) -> str:
        return self.headers[self.positions[name]]

    def fault(self, index: int, kind: str, text: str, *, mend: str = "", column: str = "") -> None:
        row = self.row_names[index]
        if self.joined and self.is_joined(column) and self.joined.rows[row]:
            text += f" The value is from {self.joined.label}, {self.joined.row_word} {self.joined.rows[row]}."
        self.findings.row_fault(row, kind, text, mend)

    def fault_where(self, rows: Bools, kind: str, remedy: str) -> None:
        for index in np.flatnonzero(rows).tolist():
            self.fault(index, kind, f"{kind}. {remedy}")

    def incomplete(self, index: int, reason: str, kind: str, text: str, *, column: str = "") -> None:
        """A fault for which skip_incomplete leaves a row out. With no `column`, it is the place's."""
        row, column = self.row_names[index], column or self._place_column
        if self.joined and self.is_joined(column) and self.joined.rows[row] is None:
            reason, kind = f"not in {self.joined.label}", f"{self.joined.label} has no match"
            text = f"{kind}. Add one there."
        self.findings.incomplete.setdefault(row, reason)
        mend = f"To leave such rows out, set {self.findings.option('skip_incomplete', True)}."
        self.fault(index, kind, text, mend=mend, column=column)

    @property
    def _place_column(self) -> str:
        return next((name for name in (*ONE_CELL, "lon", "x") if name in self.positions), "shape")

    def is_joined(self, column: str) -> bool:
        if self.joined is None:
            return False
        if column == "shape":
            return self.joined.has_shapes
        return self.positions.get(column, -1) >= self.joined.start

    def unknown_cells(self, name: str) -> set[str]:
        """Those that say that there is no value: the usual words, and any other that several rows have."""
        counts = Counter(
            cell for cell in self.cells(name) if not (isinstance(cell, Number) or cell[-1:].isdigit())
        )
        return {
            cell
            for cell, count in counts.items()
            if cell.casefold() in UNKNOWN_WORDS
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
                self.findings.fault(f"it has no {name} column.", headers, f"Add one, or set {option}.", hint)

    def with_column(self, column: Column, position: int) -> "Table":
        """The table with one more column known, such as a season's."""
        known = column.name in (each.name for each in self.schema.columns)
        schema = self.schema if known else replace(self.schema, columns=(*self.schema.columns, column))
        return replace(self, schema=schema, positions=self.positions | {column.name: position})
