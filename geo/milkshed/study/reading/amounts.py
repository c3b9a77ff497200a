"""A table's columns of numbers: the unit that a header states, and the value of each cell."""

import math
import re
from collections.abc import Sequence

import numpy as np

from milkshed.arrays import Floats
from milkshed.study.columns import Column
from milkshed.study.reading.findings import Findings, quoted
from milkshed.study.reading.header import bracketed
from milkshed.study.reading.header_words import is_qualifier, stated_currency, stated_units, words_of
from milkshed.study.reading.numbers import (
    OTHER_MARK,
    NumberStyle,
    as_number,
    doubtful_mark,
    evidence_of,
    value_with,
)
from milkshed.study.reading.sheet import UNCALCULATED
from milkshed.study.reading.table import Table
from milkshed.study.settings.values import LARGEST_AMOUNT


def check_unit(
    table: Table, name: str, unit: str = "", *, remedy: str = "", currency: str = "", confirmed: bool = False
) -> None:
    """Refuse a header that states an unknown unit, or any but `unit`, which is the column's own if empty."""
    if name not in table.positions:
        return
    header, column, findings = table.header(name), table.schema[name], table.findings
    unit = unit or column.unit
    wrong = any(each not in unit.split("/") for each in stated_units(header, column))
    is_known = all(is_qualifier(word, column) for word in words_of(bracketed(header)))
    if unit.startswith("money"):
        unit = unit.replace("money", currency or "money")
        wrong |= len({stated_currency(header), stated_currency(currency)} - {None}) > 1
    elif not (is_known or confirmed or table.options.columns.get(name) or "crs" in unit):
        findings.fault(
            f"the header {quoted(header)} may state a unit that is not known.",
            f"If the column is in {unit}, confirm that with {findings.option(f'columns.{name}', header)}.",
        )
        return
    if wrong:
        remedy = remedy or "Convert the column, and change its header."
        findings.fault(f"the header {quoted(header)} states a unit that is not {unit}.", remedy)


def read_numbers(
    table: Table,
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
    cells = table.cells(name) if cells is None else cells
    marks = list(map(doubtful_mark, cells))
    decimals = {
        mark: _decimal_mark(table, name, mark, cells, largest) or (OTHER_MARK[mark] if whole else None)
        for mark in filter(None, set(marks))
    }
    values, least = np.full(len(cells), np.nan), -LARGEST_AMOUNT if signed else 0
    for index, (cell, mark) in enumerate(zip(cells, marks, strict=True)):
        if not cell:
            if if_empty and name in table.positions:
                table.fault(index, f"{name} is empty", f"{name} is empty. {if_empty}", column=name)
            continue
        if mark is None:
            value = as_number(cell)
        else:
            value = value_with(decimal, cell) if (decimal := decimals[mark]) else None
        if value is not None and least <= value <= LARGEST_AMOUNT:
            values[index] = value
        else:
            kind, ending = _why_not(cell, value, table.schema[name], table.findings)
            text = f"{name} is {quoted(cell)}{ending}"
            table.fault(index, f"{name} is {kind}", text, column=name, mend=mend)
    return values


def _decimal_mark(table: Table, name: str, mark: str, cells: Sequence[str], largest: float) -> str | None:
    """The decimal mark for reading cells whose doubtful mark is `mark`, if it can be told."""
    decimal, sure = _style(table, name).judge(mark, cells, largest=largest)
    if decimal and not sure:
        cell = next(cell for cell in cells if doubtful_mark(cell) == mark)
        read = f"{name} such as {quoted(cell)} was read as {value_with(decimal, cell):g}"
        table.findings.guess("decimal", decimal, f"{read}, going by the other columns.")
    return decimal


def _style(table: Table, name: str) -> NumberStyle:
    """That of the file which a column comes from."""
    alike = [each for each in table.positions if table.is_joined(each) == table.is_joined(name)]
    cells = [cell for each in alike if table.schema[each].unit for cell in table.cells(each)]
    if not getattr(table.options, "crs", None) and "crs" not in table.positions:
        # Degrees never run into thousands, so even 22,485 shows the decimal mark.
        marks = {
            doubtful_mark(cell) for each in ("lon", "lat") if each in alike for cell in table.cells(each)
        }
        cells += [f"0{mark}1" for mark in marks if mark]
    sheet = table.joined.sheet if table.joined and table.is_joined(name) else table.sheet
    # Text in a GIS file or a data frame is written by programs, as in a comma-separated file.
    delimiter = "," if sheet.fields else sheet.delimiter
    return NumberStyle(evidence=evidence_of(cells), delimiter=delimiter, declared=table.options.decimal)


def _why_not(cell: str, value: float | None, column: Column, findings: Findings) -> tuple[str, str]:
    """What a faulty cell is, and the end of the message on it."""
    if value is not None and abs(value) <= LARGEST_AMOUNT:
        return "negative", ", which is negative. Write 0 or more."
    if value is not None:
        return "too large", ", which is too large to be meant. Correct it."
    if mark := doubtful_mark(cell):
        small, large = value_with(mark, cell), value_with(OTHER_MARK[mark], cell)
        return "ambiguous", (
            f", which is ambiguous: {small:g} with a decimal mark, or {large:g} with a thousands separator. "
            f'Write it another way, or set {findings.option("decimal", mark)} (or "{OTHER_MARK[mark]}").'
        )
    if cell == UNCALCULATED:
        return UNCALCULATED, ". Open the workbook in a spreadsheet program, and save it."
    if re.fullmatch(r"\d{4}-\d\d-\d\d", cell):
        remedy = "Format the cell as a number and retype it."
        return "a date", f". A spreadsheet may have turned the number into a date. {remedy}"
    in_degrees = " in degrees" if column.unit == "degrees" else ""
    return "not a number", f". Write a number{in_degrees}, such as {column.example}."
