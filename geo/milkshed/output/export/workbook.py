"""A plan as a formatted Excel workbook, in the study's units."""

import io
import math
from dataclasses import replace
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Alignment, Font

from milkshed.analysis.accounts import plan_accounts
from milkshed.errors import InputError
from milkshed.output.export.headings import field
from milkshed.output.export.plan_tables import (
    about_table,
    exported_farms,
    exported_hauls,
    exported_plants,
    further_tables,
)
from milkshed.output.export.worksheets import (
    BOLD,
    Field,
    fill_sheet,
    fit_to_page,
    number_format,
    own_field,
    put,
)
from milkshed.output.palette import GAINED, INK, MUTED
from milkshed.output.wording import change_from_today, limit_text, plan_headline, uncollected_lists
from milkshed.phrases import counted
from milkshed.planning.plan import Plan
from milkshed.study.formatting import Unit
from milkshed.study.reading.sheet import without_controls
from milkshed.version import __version__

_LETTERS_IN_A_LINE = 85


def workbook_bytes(plan: Plan) -> bytes:
    if plan.season:
        raise InputError("A workbook covers the year, with a sheet for its seasons. Export the year's plan.")
    book, study = Workbook(), plan.study
    book.properties.creator = f"Milkshed {__version__}"
    book.properties.title = without_controls(study.name)
    book.active.title = "Summary"
    _summary(book.active, plan)
    plants = _results(book, plan, "plants", exported_plants(plan), study.site_extras)
    _results(book, plan, "hauls", exported_hauls(plan))
    _results(book, plan, "farms", exported_farms(plan), study.farm_extras)
    for name, table in further_tables(plan).items():
        _results(book, plan, name, table)
    if plan.sites:
        book["Summary"].add_chart(_intake_chart(plants, plan), "F1")
    _economics(book.create_sheet("Economics"), plan)
    about = about_table(plan)
    pairs = [Field(name.capitalize(), about[name].tolist()) for name in ("key", "value")]
    fill_sheet(book.create_sheet("About"), pairs, filters=False)
    for (cell,) in book["About"].iter_rows(min_col=2):
        cell.alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)
    out = io.BytesIO()
    try:
        book.save(out)
    except OSError as error:  # openpyxl writes each sheet to a temporary file first
        raise InputError(f"The workbook cannot be made ({error.strerror}). Free some space.") from error
    return out.getvalue()


def _summary(sheet: Any, plan: Plan) -> None:
    study = plan.study
    put(sheet, 1, 1, study.name).font = Font(size=15, bold=True, color=INK[1:])
    put(sheet, 2, 1, plan_headline(plan)).font = Font(size=12, bold=True)
    verdict = [change_from_today(plan), plan.verdict, plan.rounds.resiting if plan.rounds else ""]
    row = _paragraphs(sheet, 3, verdict) + 1
    for label, value, unit in _figures(plan):
        if value is not None:
            shown = number_format(unit.decimals([value]))
            cells = [put(sheet, row, 1, label), put(sheet, row, 2, value * unit.factor, shown)]
            put(sheet, row, 3, unit.label)
            for cell in cells * (label == "Total cost"):
                cell.font = BOLD
            row += 1
    limit = limit_text(study)
    remarks = [
        f"No farm is more than {limit} from its plant." if limit and not plan.is_today else "",
        f"Fleet, Rounds and Stops cover {counted(plan.rounds.every_days, 'day')}." if plan.rounds else "",
        *(f"{sentence} The sheet Uncollected lists them." for sentence, _ in uncollected_lists(plan)),
        *(f"Today: {breach}" for breach in (plan.today or plan).breaches),
        plan.measured.source,
        plan.measured.credit,
        study.settings.note,
        *plan.warnings,
        f"Made by Milkshed {__version__}.",
    ]
    _paragraphs(sheet, row + 1, remarks)
    for letter, width in zip("ABCDE", (26, 18, 16, 30, 3), strict=True):
        sheet.column_dimensions[letter].width = width
    sheet.sheet_view.showGridLines = False
    fit_to_page(sheet)


def _figures(plan: Plan) -> list[tuple[str, float | None, Unit]]:
    units, change, count = plan.study.units, plan.change, Unit("", places=0)
    by_day = units.period == "day"
    against_today = []
    if change and plan.today:
        against_today = [
            ("Cost today", plan.today.total_cost, units.cost),
            ("Saving", change.saving, units.cost),
            ("Saving a year", change.saving if by_day else None, units.yearly.cost),
            ("One-off cost", change.one_off_cost, units.money),
            ("Payback", change.payback_years, Unit("years", places=1)),
        ]
    return [
        ("Total cost", plan.total_cost, units.cost),
        *against_today,
        ("Haul cost", plan.haul_cost, units.cost),
        ("Plant cost", plan.plant_cost, units.cost),
        ("Cost of milk left", plan.uncollected_cost or None, units.cost),
        ("Cost a year", plan.total_cost if by_day else None, units.yearly.cost),
        (f"Cost of a {units.measure}", plan.cost_per_t, units.price),
        ("Plants", len(plan.sites), count),
        ("Farms", len(plan.farms), count),
        ("Milk", plan.tonnes, units.milk),
        ("Longest haul", plan.longest_km, units.km),
        ("Hauled", None if plan.rounds else plan.tonne_km, units.haulage),
    ]


def _paragraphs(sheet: Any, row: int, texts: list[str]) -> int:
    """Write those that are not empty, and give the row after them."""
    for text in filter(None, texts):
        put(sheet, row, 1, text).alignment = Alignment(wrap_text=True, vertical="top")
        sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=4)
        lines = math.ceil(len(text) / _LETTERS_IN_A_LINE)
        sheet.row_dimensions[row].height = 15 * lines  # merged cells do not grow
        row += 1
    return row


def _results(book: Workbook, plan: Plan, name: str, table: pd.DataFrame, extras: tuple[str, ...] = ()) -> Any:
    """The table's last columns are the user's `extras`, and keep their headers."""
    ours = table.columns[: len(table.columns) - len(extras)]
    fields = [field(plan, name, table[column]) for column in ours]
    fields += [own_field(column, table[column].tolist()) for column in table.columns[len(ours) :]]
    sheet = book.create_sheet(name.replace("_", " ").capitalize())
    fill_sheet(sheet, fields)
    return sheet


def _intake_chart(sheet: Any, plan: Plan) -> BarChart:
    """It reads the sheet of plants, and so follows edits there."""
    plants, chart = plan.plants, BarChart()
    last, columns = len(plants) + 1, list(plants.columns)
    shown = {"peak_intake" if plan.seasons else "intake": GAINED}
    if plants["max_capacity"].lt(math.inf).any():
        shown["max_capacity"] = MUTED
    for name, colour in shown.items():
        chart.add_data(Reference(sheet, columns.index(name) + 1, 1, max_row=last), titles_from_data=True)
        chart.series[-1].graphicalProperties.solidFill = colour[1:]
    chart.set_categories(Reference(sheet, columns.index("name") + 1, 2, max_row=last))
    chart.type, chart.title, chart.gapWidth, chart.varyColors = "bar", "The plants", 60, False
    chart.title.overlay, chart.legend.position = False, "b"
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.x_axis.scaling.orientation, chart.y_axis.scaling.min = "maxMin", 0
    chart.y_axis.number_format = "#,##0"
    chart.width, chart.height = 16, min(6 + 0.5 * len(plants), 30)  # cm
    return chart


def _economics(sheet: Any, plan: Plan) -> None:
    accounts, units, names = plan_accounts(plan), plan.study.units, plan.study.names("site")
    shift = replace(units.load, label=f"{units.load.label}/shift")
    lines = [(label, value, unit) for label, value, unit in accounts.amounts(units) if value is not None]
    lines += [
        (f"Intake at {names[site]}", intake, shift) for site, intake in accounts.intake_per_shift.items()
    ]
    fields = [
        Field("Figure", [label for label, _, _ in lines]),
        Field("Value", [value * unit.factor for _, value, unit in lines], "General"),
        Field("Unit", [unit.label for _, _, unit in lines]),
    ]
    fill_sheet(sheet, fields, filters=False)
    for row, (_, value, unit) in enumerate(lines, 2):
        sheet.cell(row, 2).number_format = number_format(unit.decimals([value]))
