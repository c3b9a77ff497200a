"""Plans side by side on one page, and the page for a change in the roads."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from milkshed.analysis.comparing import Difference, baseline_of, plan_difference, with_today
from milkshed.analysis.comparison_table import comparison_table, road_change_table
from milkshed.analysis.road_change import RoadChange
from milkshed.errors import InputError
from milkshed.output.layers import caveats
from milkshed.output.pages import charts
from milkshed.output.pages.page import Frame, check_html, write_page
from milkshed.output.pages.scene_map import SceneMap
from milkshed.output.palette import site_colours
from milkshed.output.provenance import provenance
from milkshed.output.scene.detail import shape_of
from milkshed.output.scene.difference import BASE_LAYERS, difference_layers
from milkshed.output.scene.encoding import encoded
from milkshed.output.scene.features import LAYER_KEYS, Layer, Scene
from milkshed.output.scene.scenes import plan_scene, study_bounds
from milkshed.output.tables import compared_costs
from milkshed.output.wording import cautions
from milkshed.phrases import counted, listed
from milkshed.planning.plan import Plan
from milkshed.progress import Progress, silent
from milkshed.zones.zoning import zones_alike

MOST_ROWS = 200
"""Of changed distances on the page; the largest changes are the ones kept."""


@dataclass(frozen=True)
class Panel:
    """One plan on the page, and how it differs from the baseline."""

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

    Changes are measured from today's network, which comes first if the plans know it, or else from the
    cheapest plan.

    Args:
        plans: The plans, in the order in which they are shown.
        path: The HTML file to write.
        names: A name for each plan. By default, its plants name it.
        progress: Called with the step, the share of it that is done, and a detail.
    """
    if not plans:
        raise InputError("There is nothing to compare. Give at least one plan.")
    check_html(path)
    given, plans = len(plans), with_today(plans)
    baseline = baseline_of(plans)
    table = comparison_table(plans, names and ["Today"] * (len(plans) - given) + [*names], baseline=baseline)
    panels = _panels(plans, list(table["name"]), baseline, progress)
    others = sum(not plan.is_today for plan in plans)
    heading = f"{counted(others, 'plan')} compared" + " with today" * (others < len(plans))
    chart = charts.cost_bars(table, plans[0].study.units.cost)
    return _write(
        "comparison.html", heading, panels, path, table=table, chart=chart, baseline=panels[baseline]
    )


def write_road_change(change: RoadChange, path: str | Path, *, progress: Progress = silent) -> Path:
    """Save one offline page with the plans before and after a change in the roads.

    Args:
        change: What `diff_roads` returned.
        path: The HTML file to write.
        progress: Called with the step, the share of it that is done, and a detail.
    """
    check_html(path)
    growth = (change.changed["km_after"] - change.changed["km_before"]).abs()
    # A pair that lost or gained its route comes first, the nearest of those first.
    ranked = change.changed.assign(growth=growth, km=change.changed[["km_before", "km_after"]].min(axis=1))
    ranked = ranked.sort_values(["growth", "km"], ascending=[False, True], na_position="first")
    return _write(
        "road_change.html",
        "What the change in the roads does",
        _panels([change.before, change.after], ["Before", "After"], 0, progress),
        path,
        change=change,
        table=road_change_table(change),
        changed=ranked.head(MOST_ROWS),
    )


def _panels(plans: Sequence[Plan], names: Sequence[str], baseline: int, progress: Progress) -> list[Panel]:
    colours = site_colours(plans)
    first = plans[baseline]
    zones = zones_alike([plan for plan in plans if plan.study.has_coordinates])
    bases: dict[object, list[Layer]] = {}
    panels = []
    for done, (name, plan) in enumerate(zip(names, plans, strict=True)):
        progress("Drawing the maps", done / len(plans), name)
        drawn = difference_map = None
        difference = plan_difference(first, plan) if first.found and plan.found and done != baseline else None
        if plan.study.has_coordinates:
            basis = plan.measured, plan.study.input_path("land")
            only = set(LAYER_KEYS) - set(BASE_LAYERS) if basis in bases else None
            scene = plan_scene(plan, colours=colours, only=only, zones=next(zones), compact=True)
            base = bases.setdefault(basis, [each for each in scene["layers"] if each["key"] in BASE_LAYERS])
            own = [layer for layer in scene["layers"] if layer["key"] not in BASE_LAYERS]
            for layer in own:
                layer["visible"] &= layer["key"] != "limit"  # too much for a small map
            drawn = _linked_map(scene, base + own)
            if difference:
                changes = encoded({"layers": difference_layers(first, plan, colours)}, compact=True)
                difference_map = _linked_map(scene, base + changes["layers"])
        panels.append(Panel(name, plan, drawn, difference, difference_map))
    return panels


def _linked_map(scene: Scene, layers: list[Layer]) -> SceneMap:
    return SceneMap(scene | {"layers": sorted(layers, key=lambda layer: layer["order"])}, linked=True)


def _write(template: str, heading: str, panels: Sequence[Panel], path: str | Path, **content: Any) -> Path:
    plans = [panel.plan for panel in panels]
    names = {
        kind: {key: name for plan in plans for key, name in plan.study.names(kind).items()}
        for kind in ("farm", "site")
    }
    frame = Frame(
        template,
        plans[0].study,
        heading,
        [provenance(plan) for plan in plans],
        panels=panels,
        columns=list(compared_costs(content["table"], plans[0].study.units)),
        names=names,
        caveats=caveats(plans[0]),
        warnings=_warnings(panels),
        doubts=[doubt for plan in plans for doubt in plan.doubts],
        shape=shape_of(study_bounds(plans[0].study)) if plans[0].study.has_coordinates else 1,
        **content,
    )
    maps = [drawn for panel in panels for drawn in (panel.map, panel.difference_map)]
    return write_page(path, frame, maps, studies=[plan.study for plan in plans])


def _warnings(panels: Sequence[Panel]) -> list[str]:
    """Each once. One that only some of the plans have names them."""
    having = defaultdict(list)
    for panel in panels:
        for text in cautions(panel.plan):
            having[text].append(panel.name)
    return [
        text if len(names) == len(panels) else f"{listed(names)}: {text}" for text, names in having.items()
    ]
