"""Plans side by side: maps that pan together, and the table of their figures."""

import math
from collections.abc import Sequence

import pandas as pd
from nicegui import ui

import milkshed
from milkshed import Plan, Study, format_number
from milkshed_app.wording import counted, money
from milkshed_app.workbench.state.scene_json import SceneJson
from milkshed_app.workbench.views.wording import site_changes
from milkshed_app.workbench.widgets.controls import box, plain_table, text
from milkshed_app.workbench.widgets.map_view import MapView


class MapRow:
    """The maps stay, and keep their view, for as long as their number is the same."""

    def __init__(self, group: str) -> None:
        self._group = group
        self._box = box("map-row")
        self._cells: list[tuple[MapView, ui.label, ui.label]] = []

    def show(self, titles: Sequence[str], captions: Sequence[str], scenes: Sequence[SceneJson]) -> None:
        self._box.classes(**{"remove" if any(scene.layers for scene in scenes) else "add": "mapless"})
        if len(self._cells) != len(titles):
            with self._box.clear():
                self._cells = [self._cell(number) for number in range(len(titles))]
        for (view, heading, note), title, caption, scene in zip(
            self._cells, titles, captions, scenes, strict=True
        ):
            heading.text, note.text = title, caption
            note.props["title"] = caption
            view.show(scene)

    def _cell(self, number: int) -> tuple[MapView, ui.label, ui.label]:
        with box("map-cell", "figure"):
            with box(tag="figcaption"):
                heading, note = text("", "clipped", "h3"), text("", "small clipped")
            return MapView(f"Map {number + 1} of the comparison", group=self._group), heading, note


def difference_caption(before: Plan, after: Plan) -> str:
    changes = site_changes(after.study, before.sites, after.sites)
    if not (before.found and after.found):
        return changes
    moved = len(milkshed.plan_difference(before, after).moved)
    return f"{counted(moved, 'farm')} change{'s' * (moved == 1)} plant · {changes}"


def figures_table(table: pd.DataFrame, study: Study) -> None:
    """`table` is a comparison table. A plan that cannot work keeps its row, with the reason."""
    per_day = money(study, "day")
    figures = [
        ("plants", "Plants", 0),
        ("total_cost", f"Total cost\n{per_day}", 2),
        ("plant_cost", f"Plant cost\n{per_day}", 2),
        ("haul_cost", f"Haul cost\n{per_day}", 2),
        ("tonne_km", "Tonne-km\na day", 0),
        ("longest_km", "Longest haul\nkm", 1),
    ] + [("payback_years", "Payback\nyears", 2)] * bool(table["payback_years"].notna().any())
    with plain_table("Comparison", ["Plan", *(heading for _, heading, _ in figures)]):
        for row in table.to_dict("records"):
            with box(tag="tr"):
                text(row["name"], tag="th", scope="row", title=row["sites"])
                if math.isnan(row["total_cost"]):
                    text(
                        _cause_and_remedy(row["reason"]),
                        "reason",
                        "td",
                        colspan=len(figures),
                        title=row["reason"],
                    )
                    continue
                for key, _, places in figures:
                    with text(format_number(row[key], places), "strong" * (key == "total_cost"), "td"):
                        if abs(change := row[f"{key}_change"]) >= 0.5 * 10**-places:
                            text(format_number(change, places, signed=True), tag="small")


def _cause_and_remedy(reason: str) -> str:
    """A reason's first and last lines. Those between name the farms."""
    first, *others = reason.split("\n")
    return " ".join([first, *(line.strip() for line in others[-1:])])
