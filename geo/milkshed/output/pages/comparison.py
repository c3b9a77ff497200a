"""Plans side by side on one page, and the page for a change in the roads."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from milkshed.analysis.comparing import Difference, plan_difference
from milkshed.analysis.comparison_table import comparison_table, road_change_table
from milkshed.analysis.road_change import RoadChange
from milkshed.errors import InputError
from milkshed.output.pages import charts
from milkshed.output.pages.map import caveats
from milkshed.output.pages.page import Frame, write_page
from milkshed.output.pages.scene_map import SceneMap
from milkshed.output.palette import site_colours
from milkshed.output.provenance import provenance
from milkshed.output.scene.difference import difference_scene
from milkshed.output.scene.scenes import plan_scene
from milkshed.output.wording import money_per
from milkshed.planning.plan import Plan
from milkshed.progress import Progress, silent

MOST_ROWS = 200
"""Of changed distances on the page; the largest changes are the ones kept."""


@dataclass(frozen=True)
class Panel:
    """One plan on the page, and how it differs from the first that works."""

    name: str
    plan: Plan
    map: SceneMap | None
    difference: Difference | None
    difference_map: SceneMap | None


def write_comparison(
    plans: Sequence[Plan],
    path: str | Path,
    *,
    names: Sequence[str] | None = None,
    progress: Progress = silent,
) -> Path:
    """Save one offline page that sets plans side by side, on maps that pan together.

    Args:
        plans: The plans, in the order in which they are shown.
        path: The HTML file to write.
        names: A name for each plan. By default, its plants name it.
        progress: Called with the step, the share of it that is done, and a detail.
    """
    if not plans:
        raise InputError("There is nothing to compare. Give at least one plan.")
    table = comparison_table(plans, names)
    panels = _panels(plans, list(table["name"]), progress)
    chart = charts.cost_bars(table, money_per(plans[0].study, "day"))
    return _write("comparison.html", f"{len(plans)} plans compared", panels, path, table=table, chart=chart)


def write_road_change(change: RoadChange, path: str | Path, *, progress: Progress = silent) -> Path:
    """Save one offline page with the plans before and after a change in the roads.

    Args:
        change: What `diff_roads` returned.
        path: The HTML file to write.
        progress: Called with the step, the share of it that is done, and a detail.
    """
    growth = (change.changed["km_after"] - change.changed["km_before"]).abs()
    # A pair that lost or gained its route comes first, the nearest of those first.
    ranked = change.changed.assign(growth=growth, km=change.changed[["km_before", "km_after"]].min(axis=1))
    ranked = ranked.sort_values(["growth", "km"], ascending=[False, True], na_position="first")
    return _write(
        "road_change.html",
        "What the change in the roads does",
        _panels([change.before, change.after], ["Before", "After"], progress),
        path,
        change=change,
        table=road_change_table(change),
        changed=ranked.head(MOST_ROWS),
    )


def _panels(plans: Sequence[Plan], names: Sequence[str], progress: Progress) -> list[Panel]:
    colours = site_colours(plans)
    first = next((plan for plan in plans if plan.found), None)
    panels = []
    for done, (name, plan) in enumerate(zip(names, plans, strict=True)):
        progress("Drawing the maps", done / len(plans), name)
        drawn = difference = difference_map = None
        if plan.study.has_coordinates:
            scene = plan_scene(plan, colours=colours)
            for layer in scene["layers"]:
                layer["visible"] &= layer["key"] != "limit"  # too much for a small map
            drawn = SceneMap(scene, linked=True)
        if first and plan.found and plan is not first:
            difference = plan_difference(first, plan)
            difference_map = drawn and SceneMap(difference_scene(first, plan, colours=colours), linked=True)
        panels.append(Panel(name, plan, drawn, difference, difference_map))
    return panels


def _write(template: str, heading: str, panels: Sequence[Panel], path: str | Path, **content: Any) -> Path:
    plans = [panel.plan for panel in panels]
    names = {
        kind: {key: name for plan in plans for key, name in plan.study.names(kind).items()}
        for kind in ("farm", "site")
    }
    frame = Frame(
        template,
        title=f"{plans[0].study.name}: {heading}",
        records=[provenance(plan) for plan in plans],
        heading=heading,
        study=plans[0].study,
        panels=panels,
        names=names,
        caveats=caveats(plans[0]),
        **content,
    )
    maps = [drawn for panel in panels for drawn in (panel.map, panel.difference_map)]
    return write_page(path, frame, maps, studies=[plan.study for plan in plans])
