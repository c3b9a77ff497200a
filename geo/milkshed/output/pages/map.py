"""The catchment map."""

from collections.abc import Mapping

import folium

from milkshed.output.layers import caveats
from milkshed.output.pages.page import Frame
from milkshed.output.pages.scene_map import SceneMap
from milkshed.output.palette import site_colours
from milkshed.output.provenance import provenance
from milkshed.output.scene.detail import CROWD, shape_of
from milkshed.output.scene.features import Scene
from milkshed.output.scene.plants import plant_remarks
from milkshed.output.scene.scenes import plan_scene, study_bounds
from milkshed.output.wording import plan_headline, units_of
from milkshed.planning.plan import Plan
from milkshed.progress import Progress, silent
from milkshed.zones.zoning import Zones, plan_zones

SEASONAL_LAYERS = ("catchments", "hauls", "farms", "plants")


def plan_map(
    plan: Plan, *, colours: Mapping[str, str] | None = None, progress: Progress = silent
) -> folium.Map:
    """The plan as a folium map with its title, costs and legend. It works with no network.

    Args:
        plan: The plan to show.
        colours: A colour for each site's id, as `site_colours` gives them.
        progress: Called with the step, the share of it that is done, and a detail.
    """
    study_bounds(plan.study)
    colours, zones = colours or site_colours([plan]), plan_zones(plan)
    scene = plan_scene(plan, colours=colours, zones=zones, compact=True, progress=progress)
    seasons = []
    for done, season in enumerate(plan.seasons):
        progress("Drawing the seasons", done / len(plan.seasons), "")
        seasons.append(_season_scene(season, scene, colours, zones))
    drawn = SceneMap(scene, seasons=seasons, alone=True)
    Frame(
        "map.html",
        plan.study,
        plan_headline(plan),
        [provenance(plan)],
        plan=plan,
        fullest=plan.fullest,
        units=units_of(plan),
        map=drawn,
        shape=shape_of(scene["bounds"]),
        colours=colours,
        remarks=plant_remarks(plan),
        fleet=plan.rounds and {plant.site: plant for plant in plan.rounds.plants.itertuples()},
        caveats=caveats(plan),
        isochrones=any(layer["key"] == "isochrones" for layer in scene["layers"]),
        crowded=len(plan.farms) > CROWD,
    ).add_to(drawn)
    return drawn


def _season_scene(plan: Plan, shown: Scene, colours: Mapping[str, str], zones: Zones | None) -> Scene:
    """The layers of `shown` that differ by season. One that this season lacks is there, and empty."""
    made = shown
    if plan.season and plan.season.name != shown["season"]:
        made = plan_scene(
            plan, colours=colours, only=SEASONAL_LAYERS, zones=plan_zones(plan, like=zones), compact=True
        )
    layers = {layer["key"]: layer | {"features": [], "legend": []} for layer in shown["layers"]}
    layers |= {layer["key"]: layer for layer in made["layers"]}
    return made | {"layers": [layers[key] for key in SEASONAL_LAYERS if key in layers]}
