"""The map as one sheet of A4: the answer on the left, and the map in all the rest."""

from collections.abc import Mapping
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from milkshed.output.layers import caveats
from milkshed.output.palette import INK, site_colours
from milkshed.output.pictures import drawing
from milkshed.output.pictures.lettering import (
    ACCENT,
    LINE_SPACING,
    RULE,
    SOFT,
    font,
    missing_letters_allowed,
    shortened,
    wrapped,
    write,
)
from milkshed.output.scene.plants import plant_remarks
from milkshed.output.wording import cautions, change_from_today, plan_headline, units_of
from milkshed.phrases import counted, isolated
from milkshed.planning.plan import Plan
from milkshed.progress import Progress
from milkshed.version import __version__

WIDTH, HEIGHT, MARGIN, COLUMN = 842, 595, 22, 205  # points
ALERT_TEXT = "#a34700"
SMALL, ROW = 6.2, 11.5
LEAST_PLANTS = 9
"""Rows of the list of plants that warnings may not crowd out."""


@dataclass
class _Column:
    axes: Axes
    top: float

    def add(self, text: str, size: float, *, bold: bool = False, colour: str = INK, most: int = 6) -> None:
        face = font(size, bold=bold)
        for line in wrapped(text, face, COLUMN, most=most):
            write(self.axes, MARGIN, self.top - size * LINE_SPACING / 2, line, face, color=colour)
            self.top -= size * LINE_SPACING
        self.top -= 3 * bool(text)


@missing_letters_allowed()
def map_sheet(plan: Plan, *, colours: Mapping[str, str] | None, progress: Progress) -> Figure:
    colours = colours or site_colours([plan])
    scene, figure = drawing.first_look(plan, colours, progress), Figure((WIDTH / 72, HEIGHT / 72))
    column = _Column(drawing.sheet_axes(figure, (0, 0, 1, 1)), HEIGHT - MARGIN)
    _answer(column, plan)
    entries = drawing.legend_entries(scene)
    legend_height = drawing.legend_height(entries, COLUMN)
    room = column.top - MARGIN - legend_height - 24
    notes = _notes(plan, room - ROW * min(len(plan.plants), LEAST_PLANTS))
    notes_height = _height(notes)
    _plants(column, plan, colours, int((room - notes_height) // ROW))
    drawing.draw_legend(column.axes, entries, MARGIN, column.top - 4, COLUMN)
    column.top = min(column.top - legend_height - 8, MARGIN + notes_height - 3)
    for text, colour in notes:
        column.add(text, SMALL, colour=colour)
    left = (MARGIN + COLUMN + 12) / WIDTH
    frame = left, MARGIN / HEIGHT, 1 - left - MARGIN / WIDTH, 1 - 2 * MARGIN / HEIGHT
    drawing.draw_scene(drawing.sheet_axes(figure, frame), scene)
    return figure


def _answer(column: _Column, plan: Plan) -> None:
    units = units_of(plan)
    column.add(plan.study.name, 9, bold=True, colour=ACCENT, most=2)
    column.add(plan_headline(plan), 14, bold=True, most=3)
    column.add(change_from_today(plan), 8)
    column.add(plan.reason or plan.verdict, 7.5, colour=SOFT if plan.found else ALERT_TEXT, most=12)
    if plan.found:
        column.add(units.cost.text(plan.total_cost), 13, bold=True)
        costs = {"Hauling": plan.haul_cost, "plants": plan.plant_cost}
        costs |= {"uncollected milk": plan.uncollected_cost} if plan.uncollected_cost else {}
        parts = ", ".join(f"{name} {units.cost.number(cost)}" for name, cost in costs.items())
        column.add(f"{parts}.", 7.5, colour=SOFT)
        trip, km = ("round", plan.rounds.table["km"].max()) if plan.rounds else ("haul", plan.longest_km)
        column.add(f"Longest {trip} {units.km.text(km)}.", 7.5, colour=SOFT)
    if season := plan.fullest.season:
        whole = " The costs above are for the whole year." * bool(plan.seasons)
        column.add(f"The map shows {isolated(season.name)}.{whole}", 7.5)


def _plants(column: _Column, plan: Plan, colours: Mapping[str, str], room: int) -> None:
    """As many as there is room for. The map names them all."""
    plants = plan.fullest.plants.sort_values("intake", ascending=False, kind="stable")
    if plants.empty or room < min(3, len(plants)):
        return
    milk, remarks, right = units_of(plan.fullest).milk, plant_remarks(plan), MARGIN + COLUMN
    shown = plants if len(plants) <= room else plants.head(room - 1)
    axes, heading, face = column.axes, font(6.5, bold=True), font(7.5)
    column.top -= 8
    write(axes, MARGIN, column.top, "Plant", heading, color=SOFT)
    write(axes, right, column.top, f"Intake, {milk.label}", heading, color=SOFT, ha="right")
    for plant, intake in zip(shown.itertuples(), milk.column(shown["intake"]), strict=True):
        column.top -= ROW
        axes.plot([MARGIN, right], [column.top + ROW / 2] * 2, color=RULE, linewidth=0.5)
        axes.add_artist(Rectangle((MARGIN, column.top - 3), 6, 6, color=colours[plant.site], linewidth=0))
        name = isolated(plant.name) + (f" ({remarks[plant.site]})" if plant.site in remarks else "")
        write(axes, MARGIN + 10, column.top, shortened(name, face, COLUMN - 12 - 5 * len(intake)), face)
        write(axes, right, column.top, intake, face, ha="right")
    column.top -= ROW / 2 + 2
    if len(shown) < len(plants):
        column.add(f"and {counted(len(plants) - len(shown), 'smaller plant')}", 7, colour=SOFT)


def _notes(plan: Plan, room: float) -> list[tuple[str, str]]:
    """Each with its colour: as many warnings as there is room for, and then where the data is from."""
    source = f"{plan.measured.source} Made with Milkshed {__version__}."
    notes = [(text, SOFT) for text in (plan.study.settings.note, *caveats(plan), source) if text]
    warnings = [(text, ALERT_TEXT) for text in cautions(plan)]
    room, shown = room - _height(notes), 0
    while shown < len(warnings) and (room := room - _height([warnings[shown]])) > ROW:
        shown += 1
    if more := len(warnings) - shown:
        warnings[shown:] = [(f"The map's HTML page has {counted(more, 'more warning')}.", ALERT_TEXT)]
    return warnings + notes


def _height(notes: list[tuple[str, str]]) -> float:
    return sum(len(wrapped(text, font(SMALL), COLUMN)) * SMALL * LINE_SPACING + 3 for text, _ in notes)
