"""A plan as a formatted Excel workbook. Text is stored as text, so that none of it is ever a formula."""

import io
import math
import re
from collections.abc import Sequence
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from milkshed.analysis.accounts import plan_accounts
from milkshed.errors import InputError
from milkshed.output.export.plan_tables import about_table, exported_farms, exported_hauls, exported_plants
from milkshed.output.palette import INK
from milkshed.output.wording import limit_text, money_per, plan_headline
from milkshed.planning.plan import Plan
from milkshed.study.reading.sheet import without_controls
from milkshed.version import __version__

_TWO, _THREE, _WHOLE, _DEGREES = "#,##0.00", "#,##0.000", "#,##0", "0.00000"
# A column's heading and number format. {day} and {t} stand for money per day and per tonne.
_COLUMNS = {
    "farm": ("Farm", None),
    "farm_name": ("Farm name", None),
    "site": ("Site", None),
    "site_name": ("Site name", None),
    "name": ("Name", None),
    "supply": ("Supply (t/day)", _TWO),
    "intake": ("Intake (t/day)", _TWO),
    "tonnes": ("Milk (t/day)", _TWO),
    "min_capacity": ("Least size (t/day)", _TWO),
    "max_capacity": ("Largest size (t/day)", _TWO),
    "farms": ("Farms", _WHOLE),
    "split": ("Splits its milk", None),
    "km": ("Distance (km)", _TWO),
    "longest_km": ("Longest haul (km)", _TWO),
    "minutes": ("Time (minutes)", "0.0"),
    "cost": ("Haul cost ({day})", _TWO),
    "haul_cost": ("Haul cost ({day})", _TWO),
    "plant_cost": ("Plant cost ({day})", _TWO),
    "fixed_cost": ("Fixed cost ({day})", _TWO),
    "unit_cost": ("Unit cost ({t})", _THREE),
    "capacity_price": ("One more tonne of capacity saves ({t})", _THREE),
    "marginal_cost": ("One more tonne costs ({t})", _THREE),
    "lon": ("Longitude", _DEGREES),
    "lat": ("Latitude", _DEGREES),
}


def workbook_bytes(plan: Plan) -> bytes:
    book = Workbook()
    book.properties.creator = f"Milkshed {__version__}"
    book.properties.title = without_controls(plan.study.name)
    book.active.title = "Summary"
    _summary(book.active, plan)
    study = plan.study
    tables = {
        "Plants": (exported_plants(plan), study.site_extras),
        "Hauls": (exported_hauls(plan), ()),
        "Farms": (exported_farms(plan), study.farm_extras),
    }
    for title, (table, extras) in tables.items():
        _results(book.create_sheet(title), table, len(extras), plan)
    _economics(book.create_sheet("Economics"), plan)
    _fill_sheet(
        book.create_sheet("About"), ["Key", "Value"], about_table(plan).to_numpy().tolist(), [None, None]
    )
    for (cell,) in book["About"].iter_rows(min_col=2):
        cell.alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)
    out = io.BytesIO()
    try:
        book.save(out)
    except OSError as error:  # openpyxl writes each sheet to a temporary file first
        raise InputError(f"The workbook cannot be made ({error.strerror}). Free some space.") from error
    return out.getvalue()


def _summary(sheet: Any, plan: Plan) -> None:
    study, per_day = plan.study, money_per(plan.study, "day")
    figures = [
        ("Total cost", plan.total_cost, per_day),
        ("Haul cost", plan.haul_cost, per_day),
        ("Plant cost", plan.plant_cost, per_day),
        ("Plants", len(plan.plants), ""),
        ("Farms", len(plan.farms), ""),
        ("Milk", float(plan.farms["supply"].sum()), "t/day"),
        ("Longest haul", plan.longest_km, "km"),
        ("Hauled", plan.tonne_km, "tonne-km/day"),
    ]
    _put(sheet, 1, 1, study.name).font = Font(size=15, bold=True, color=INK[1:])
    _put(sheet, 2, 1, plan_headline(plan)).font = Font(size=12, bold=True)
    _put(sheet, 3, 1, plan.verdict)
    for row, (label, value, unit) in enumerate(figures, 5):
        _put(sheet, row, 1, label).font = Font(bold=label == "Total cost")
        _put(sheet, row, 2, value, _WHOLE if isinstance(value, int) else _TWO).font = Font(
            bold=label == "Total cost"
        )
        _put(sheet, row, 3, unit)
    limit = limit_text(study)
    remarks = [
        limit and f"No haul is longer than {limit}.",
        plan.measured.source,
        study.settings.note,
        *plan.warnings,
    ]
    for row, remark in enumerate(
        filter(None, [*remarks, f"Made by Milkshed {__version__}."]), 6 + len(figures)
    ):
        _put(sheet, row, 1, remark).alignment = Alignment(wrap_text=True, vertical="top")
        sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=4)
        sheet.row_dimensions[row].height = 15 * math.ceil(len(remark) / 90)  # merged cells do not grow
    for letter, width in zip("ABCD", (18, 18, 16, 40), strict=True):
        sheet.column_dimensions[letter].width = width
    sheet.sheet_view.showGridLines = False
    _fit_to_page(sheet)


def _results(sheet: Any, table: pd.DataFrame, extras: int, plan: Plan) -> None:
    """The last `extras` columns are the user's own, and keep their headers."""
    units = {per: money_per(plan.study, per) for per in ("day", "t")}
    ours = [_COLUMNS[name] for name in table.columns[: len(table.columns) - extras]]
    headings = [heading.format(**units) for heading, _ in ours] + list(table.columns[len(ours) :])
    formats = [number_format for _, number_format in ours] + [None] * extras
    _fill_sheet(sheet, headings, table.astype(object).to_numpy().tolist(), formats)
    sheet.auto_filter.ref = sheet.dimensions


def _economics(sheet: Any, plan: Plan) -> None:
    accounts = plan_accounts(plan)
    lines = [line for line in accounts.lines() if line[1] is not None]
    names = zip(plan.plants["site"], plan.plants["name"], strict=True)
    lines += [(f"Intake at {name}", accounts.intake_per_shift[site], "t/shift") for site, name in names]
    _fill_sheet(sheet, ["Figure", "Value", "Unit"], lines, [None, _TWO, None])


def _fill_sheet(
    sheet: Any, headings: list[str], rows: Sequence[Sequence[Any]], formats: Sequence[str | None]
) -> None:
    for column, (heading, number_format) in enumerate(zip(headings, formats, strict=True), 1):
        cell = _put(sheet, 1, column, heading)
        cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor=INK[1:])
        cell.alignment = Alignment(
            wrap_text=True, vertical="top", horizontal="right" if number_format else "left"
        )
        values = [row[column - 1] for row in rows]
        for row, value in enumerate(values, 2):
            _put(
                sheet,
                row,
                column,
                value,
                _WHOLE if number_format and isinstance(value, int) else number_format,
            )
        widest = max(
            (len(f"{value:,.3f}" if isinstance(value, float) else str(value)) for value in values), default=0
        )
        sheet.column_dimensions[get_column_letter(column)].width = min(
            max(widest, len(heading) / 2 + 3, 10) + 3, 70
        )
    sheet.row_dimensions[1].height = 32 if len(headings) > 3 else 18
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    _fit_to_page(sheet)


def _fit_to_page(sheet: Any) -> None:
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0


def _put(sheet: Any, row: int, column: int, value: Any, number_format: str | None = None) -> Any:
    cell = sheet.cell(row, column)
    if isinstance(value, bool):
        value = "yes" if value else "no"
    if isinstance(value, str) and value:
        # Excel takes _x0041_ for an escaped letter.
        cell.value = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", without_controls(value))
        cell.data_type = "s"
        cell.quotePrefix = value[0] in "=+-@'"  # so that it stays text when the cell is edited
    elif not isinstance(value, str) and not pd.isna(value):
        cell.value, cell.number_format = value, number_format or "General"
    return cell
