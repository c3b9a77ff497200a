"""Plans side by side: maps that pan together, and the table of their figures."""

from collections.abc import Sequence

import pandas as pd
from nicegui import ui

import milkshed
from milkshed import Plan, Study
from milkshed_app.wording import counted, differences
from milkshed_app.workbench.state.rewording import reworded
from milkshed_app.workbench.state.scene_json import SceneJson
from milkshed_app.workbench.views.wording import site_changes, site_list
from milkshed_app.workbench.widgets.controls import box, plain_table, table_row, text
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
    difference = milkshed.plan_difference(before, after)
    moved = len(difference.moved)
    if difference.resized:
        changes += f"; resizes {site_list(after.study, difference.resized, 4)}"
    return f"{counted(moved, 'farm')} change{'s' * (moved == 1)} plant · {changes}"


def figures_table(table: pd.DataFrame, study: Study) -> None:
    """`table` is a comparison table. A plan that cannot work keeps its row, with the reason."""
    units = study.units
    figures = [
        ("plants", "Plants", units.plain, 0),
        *[("tonnes", "Milk", units.milk, None)] * bool((table["tonnes_change"].abs() > 1e-6).any()),
        ("total_cost", "Total cost", units.cost, None),
        ("cost_per_t", f"A {units.measure}", units.price, None),
        ("plant_cost", "Plant cost", units.cost, None),
        ("haul_cost", "Haul cost", units.cost, None),
        *[("uncollected_cost", "Milk left", units.cost, None)] * ("uncollected_cost" in table),
        ("tonne_km", "Haulage", units.haulage, None),
        ("longest_km", "Longest haul", units.km, None),
        *[("payback_years", "Payback", units.of("years"), None)] * bool(table["payback_years"].notna().any()),
    ]
    written = {
        key: (unit.column(table[key], places), differences(unit, table[f"{key}_change"], table[key], places))
        for key, _, unit, places in figures
    }
    with plain_table("Comparison", ["Plan", *(f"{title}\n{unit.label}" for _, title, unit, _ in figures)]):
        for number, row in enumerate(table.to_dict("records")):
            with table_row(row["name"], title=row["sites"]):
                if pd.isna(row["total_cost"]):
                    reason = reworded(study, row["reason"])
                    text(_cause_and_remedy(reason), "reason", "td", colspan=len(figures), title=reason)
                    continue
                for key, (values, changes) in written.items():
                    with text(values[number], "strong" * (key == "total_cost"), "td"):
                        if changes[number].startswith(("+", "−")):
                            text(changes[number], tag="small")


def _cause_and_remedy(reason: str) -> str:
    """A reason's first and last lines. Those between name the farms."""
    first, *others = reason.split("\n")
    return " ".join([first, *(line.strip() for line in others[-1:])])
