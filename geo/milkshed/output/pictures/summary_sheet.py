"""The one-page summary as an A4 sheet, drawn with no browser."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from milkshed.output.palette import INK, site_colours
from milkshed.output.pictures.drawing import draw_map
from milkshed.output.pictures.lettering import (
    ACCENT,
    RULE,
    SOFT,
    font,
    missing_letters_allowed,
    printable,
    shortened,
    width_of,
    wrapped,
)
from milkshed.output.pictures.saving import save_figure
from milkshed.output.scene.detail import shape_of
from milkshed.output.scene.scenes import study_bounds
from milkshed.output.summary import Summary
from milkshed.output.tables import Table
from milkshed.planning.plan import Plan
from milkshed.progress import Progress
from milkshed.version import __version__

# Lengths are in points, from the sheet's top left corner.
_WIDTH, _HEIGHT, _MARGIN = 595, 842, 38
_MEASURE = _WIDTH - 2 * _MARGIN
_LEADING, _ROW, _GUTTER, _LEAST_MAP = 1.35, 13, 10, 200
_WARNING = "#7a4a00"
_TABLE_SIZE, _WIDEST_CELL, _MOST_LINES = 7.5, 95, 12


class _Sheet:
    """Text that flows down a figure."""

    def __init__(self, figure: Figure) -> None:
        self.figure, self.y = figure, float(_MARGIN)

    def put(self, x: float, y: float, text: str, size: float, *, bold: bool = False, **style: Any) -> None:
        at, style = (x / _WIDTH, 1 - (y + size) / _HEIGHT), {"color": INK, **style}
        self.figure.text(*at, printable(text), font=font(size, bold=bold), parse_math=False, **style)

    def mark(self, xs: list[float], y: float, **style: Any) -> None:
        self.figure.add_artist(Line2D([x / _WIDTH for x in xs], [1 - y / _HEIGHT] * len(xs), **style))

    def paragraph(self, text: str, size: float, colour: str = INK, *, bold: bool = False) -> None:
        for line in _wrapped(text, size, bold=bold):
            self.put(_MARGIN, self.y, line, size, color=colour, bold=bold)
            self.y += size * _LEADING
        self.y += 4 * bool(text)

    def figures(self, figures: list[tuple[str, str, str]]) -> None:
        x = float(_MARGIN)
        for index, (label, number, unit) in enumerate(figures):
            size = 10 if index else 16
            digits = _width(number, size, bold=True) + 3
            width = max(_width(label, 7), digits + _width(unit, 7))
            if x + width > _WIDTH - _MARGIN:
                x, self.y = _MARGIN, self.y + 32
            self.put(x, self.y + (5 if index else 0), label, 7, color=SOFT)
            self.put(x, self.y + 25 - size, number, size, bold=True)
            self.put(x + digits, self.y + 18, unit, 7, color=SOFT)
            x += width + 16
        self.y += 36

    def table(self, table: Table, colours: Mapping[str, str], left: float, top: float) -> None:
        widths = _column_widths(table)
        slack = (_WIDTH - _MARGIN - left - sum(widths)) / len(widths)
        head = [[heading for heading, _ in table.headings], [unit or "" for _, unit in table.headings]]
        for line, row in enumerate([*head, *table.rows, *filter(None, [table.total])], -len(head)):
            y, x = top + (line + len(head)) * _ROW + 3 * (line == -len(head)), left
            style: dict[str, Any] = {"color": SOFT if line < 0 else INK, "bold": line == len(table)}
            for column, (cell, width) in enumerate(zip(row, widths, strict=True)):
                if table.headings[column][1] is None:
                    self.put(x + _GUTTER, y, _clipped(cell), _TABLE_SIZE, **style)
                else:
                    self.put(x + width + slack, y, cell, _TABLE_SIZE, ha="right", **style)
                x += width + slack
            if -1 <= line < len(table):
                self.mark([left, _WIDTH - _MARGIN], y + _ROW - 2, color=RULE, linewidth=0.5)
            if 0 <= line < len(table) and (colour := colours.get(table.sites[0][line])):
                self.mark([left + 3], y + 5, marker="s", markersize=5, color=colour)


@missing_letters_allowed()
def write_summary_sheet(plan: Plan, summary: Summary, path: Path, progress: Progress) -> Path:
    figure, colours = Figure(figsize=(_WIDTH / 72, _HEIGHT / 72)), site_colours([plan])
    sheet, table, has_map = _Sheet(figure), summary.plants, plan.study.has_coordinates
    sheet.paragraph(plan.study.name, 10, ACCENT, bold=True)
    sheet.paragraph(summary.recommendation, 14, bold=True)
    sheet.figures(summary.figures)
    sheet.paragraph(summary.change, 8.5)
    sheet.paragraph(summary.certainty, 8.5)

    beside = has_map and len(table) > _most_plants_below_map(plan)
    rows = (len(table) + 3) * _ROW + 6
    needed = max(rows, _LEAST_MAP) if beside else rows + _LEAST_MAP * has_map
    notes, top = _notes(plan, summary), sheet.y + 2
    size, room = _fitted([text for text, _ in notes], _HEIGHT - _MARGIN - top - needed)
    bottom = top + needed + room * has_map
    left = _WIDTH - _MARGIN - sum(_column_widths(table)) if beside else _MARGIN
    if has_map:
        right, lower = (left - _GUTTER, bottom) if beside else (_WIDTH - _MARGIN, bottom - rows)
        across, down = [_MARGIN, right - _MARGIN, _WIDTH - right], [top, lower - top - 6, _HEIGHT - lower + 6]
        frame = figure.add_gridspec(3, 3, width_ratios=across, height_ratios=down)[1, 1]
        draw_map(figure.add_subfigure(frame, zorder=-1), plan, colours=colours, progress=progress)
    if len(table):
        sheet.table(table, colours, left, top if beside else bottom - rows)
    sheet.y = bottom
    for text, colour in notes:
        sheet.paragraph(text, size, colour)
    return save_figure(figure, path, plan.study)


def _most_plants_below_map(plan: Plan) -> int:
    """A wide map loses more to a table beside it than a tall one does."""
    return 10 if shape_of(study_bounds(plan.study)) > 1 else 6


def _notes(plan: Plan, summary: Summary) -> list[tuple[str, str]]:
    assumed = " ".join(f"{subject}: {text}." for subject, text in summary.assumed.items())
    more = [f"Warnings left to the report: {summary.more_warnings}."] * bool(summary.more_warnings)
    credit = plan.measured.credit
    made = [plan.measured.source, credit and f"{credit}.", f"Made with Milkshed {__version__}."]
    return [
        (summary.caption, SOFT),
        (f"Assumed. {assumed}", INK),
        (plan.study.settings.note, INK),
        *((text, _WARNING) for text in [*summary.warnings, *more]),
        (" ".join(filter(None, made)), SOFT),
    ]


def _fitted(texts: list[str], height: float) -> tuple[float, float]:
    """The largest small print that fits a height, and the room that it leaves."""
    for size in (7.5, 7, 6.5, 6, 5, 4):
        room = height - sum(len(_wrapped(text, size)) * size * _LEADING + 4 for text in texts if text)
        if room >= 0:
            break
    return size, max(room, 0)


def _column_widths(table: Table) -> list[float]:
    rows = [*zip(*table.headings, strict=True), *table.rows, *filter(None, [table.total])]
    return [
        max(_width(_clipped(cell or ""), _TABLE_SIZE) for cell in column) * 1.05 + _GUTTER
        for column in zip(*rows, strict=True)
    ]


def _clipped(cell: str) -> str:
    return shortened(cell, font(_TABLE_SIZE), _WIDEST_CELL)


def _width(text: str, size: float, *, bold: bool = False) -> float:
    return width_of(text, font(size, bold=bold)) if text else 0


def _wrapped(text: str, size: float, *, bold: bool = False) -> list[str]:
    return wrapped(text, font(size, bold=bold), 0.97 * _MEASURE, most=_MOST_LINES)  # pixels widen letters
