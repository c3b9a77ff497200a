"""Cells and tables in a workbook. Text is stored as text, so that none of it is ever a formula."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from milkshed.output.palette import INK
from milkshed.study.reading.sheet import without_controls

BOLD = Font(bold=True)
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*)(?:[.,]([0-9]+))?")
_CODE = re.compile(r"0[0-9]+|\+[0-9]+|[0-9]{16,}")
_MOST_DIGITS = 15  # Excel turns further ones into zeros


@dataclass(frozen=True)
class Field:
    """A column of a sheet."""

    heading: str
    values: Sequence[Any]
    number_format: str | None = None
    total: float | None = None


def number_format(decimals: int) -> str:
    return "#,##0" + f".{'0' * decimals}" * bool(decimals)


def own_field(heading: str, texts: Sequence[Any]) -> Field:
    """One of the user's columns, whose numbers become numbers unless it holds codes such as 007."""
    cells = [text.strip() if isinstance(text, str) else "" for text in texts]
    numbers = {cell: found for cell in cells if (found := _PLAIN_NUMBER.fullmatch(cell))}
    commas = [found[1] for cell, found in numbers.items() if "," in cell]
    # 1,234 may be a thousand or a fraction, and only another figure in the column can tell.
    ambiguous = commas and (all(len(tail) == 3 for tail in commas) or any("." in cell for cell in numbers))
    if not numbers or ambiguous or any(map(_CODE.fullmatch, cells)):
        return Field(heading, texts)
    values = [
        float(cell.replace(",", ".")) if cell in numbers else text
        for cell, text in zip(cells, texts, strict=True)
    ]
    decimals = min(max(len(found[1] or "") for found in numbers.values()), 6)
    return Field(heading, values, number_format(decimals).removeprefix("#,##"))  # they may be years


def fill_sheet(sheet: Any, fields: Sequence[Field], *, filters: bool = True) -> None:
    """Totals stand under an empty row, so that sorting and filtering leave them in place."""
    last = len(fields[0].values) + 1
    totalled = any(field.total is not None for field in fields)
    for column, field in enumerate(fields, 1):
        cell = put(sheet, 1, column, field.heading)
        cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor=INK[1:])
        side = "right" if field.number_format else "left"
        cell.alignment = Alignment(wrap_text=True, vertical="top", horizontal=side)
        for row, value in enumerate(field.values, 2):
            put(sheet, row, column, value, field.number_format)
        if totalled:
            cell = put(sheet, last + 2, column, "Total" if column == 1 else field.total, field.number_format)
            cell.font, cell.border = BOLD, Border(top=Side("thin"))
        shown = (
            f"{value:,.3f}" if isinstance(value, float) else str(value)
            for value in (*field.values, field.total)
        )
        width = max(*map(len, shown), len(field.heading) / 2 + 3, 10) + 3
        sheet.column_dimensions[get_column_letter(column)].width = min(width, 70)
    if filters:
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(fields))}{last}"
    sheet.row_dimensions[1].height = 32 if len(fields) > 3 else 18
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    fit_to_page(sheet)


def fit_to_page(sheet: Any) -> None:
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0


def put(sheet: Any, row: int, column: int, value: Any, number_format: str | None = None) -> Any:
    cell = sheet.cell(row, column)
    if isinstance(value, bool):
        value = "yes" if value else "no"
    if isinstance(value, str) and value:
        # Excel takes _x0041_ for an escaped letter.
        cell.value = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", without_controls(value))
        cell.data_type = "s"
        cell.quotePrefix = value[0] in "=+-@'"  # so that it stays text when the cell is edited
    elif not isinstance(value, str) and not pd.isna(value):
        cell.value = float(f"{value:.{_MOST_DIGITS}g}") if isinstance(value, float) else value
        cell.number_format = number_format or "General"
    return cell
