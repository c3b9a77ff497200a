"""The catchment map."""

from pathlib import Path

import folium

from milkshed.output.layers import NO_ZONES
from milkshed.output.pages.page import Frame, write_html
from milkshed.output.pages.scene_map import SceneMap
from milkshed.output.palette import site_colours
from milkshed.output.provenance import provenance
from milkshed.output.scene.scenes import plan_scene
from milkshed.output.wording import plan_headline
from milkshed.phrases import counted
from milkshed.planning.plan import Plan
from milkshed.progress import Progress, silent


def plan_map(plan: Plan, *, progress: Progress = silent) -> folium.Map:
    """The plan as a folium map with its title, costs and legend. It works with no network.

    Args:
        plan: The plan to show.
        progress: Called with the step, the share of it that is done, and a detail.
    """
    colours = site_colours([plan])
    drawn = SceneMap(plan_scene(plan, colours=colours, progress=progress), alone=True)
    title = f"{plan.study.name}: {plan_headline(plan)}"
    Frame(
        "map.html",
        title=title,
        records=[provenance(plan)],
        plan=plan,
        map=drawn,
        colours=colours,
        caveats=caveats(plan),
    ).add_to(drawn)
    return drawn


def write_map(plan: Plan, path: str | Path, *, progress: Progress = silent) -> Path:
    """Save `plan_map` as one HTML file.

    Args:
        plan: The plan to show.
        path: The file to write.
        progress: Called with the step, the share of it that is done, and a detail.
    """
    return write_html(path, plan_map(plan, progress=progress).get_root().render(), studies=[plan.study])


def caveats(plan: Plan) -> list[str]:
    """What a reader of the map should know that it does not show."""
    found = [NO_ZONES] if plan.measured.grid is None else []
    for table, noun in ((plan.study.farms, "farm"), (plan.study.sites, "site")):
        if missing := int(table["lon"].isna().sum()):
            found.append(f"Not drawn, for lack of coordinates: {counted(missing, noun)}.")
    return found
