"""The scene of a plan."""

import math
from collections.abc import Callable, Collection, Mapping
from functools import partial

import shapely

from milkshed.errors import InputError
from milkshed.output.palette import site_colours
from milkshed.output.provenance import OSM_CREDIT
from milkshed.output.scene import areas, basemap, points
from milkshed.output.scene.features import (
    LAYER_ORDER,
    Layer,
    Scene,
    bounds_around,
)
from milkshed.output.wording import limit_text
from milkshed.planning.plan import Plan
from milkshed.progress import Progress, silent
from milkshed.study.study import Study
from milkshed.zones.zoning import Zones, plan_zones

DETAIL = 8000
"""Lines are simplified to this many steps across the study: finer than any screen, and far smaller."""


def plan_scene(
    plan: Plan,
    *,
    colours: Mapping[str, str] | None = None,
    only: Collection[str] | None = None,
    zones: Zones | None = None,
    progress: Progress = silent,
) -> Scene:
    """All that a map of the plan shows, as JSON-ready data for the script of `scene_assets`.

    An empty layer is left out.

    Args:
        plan: The plan to show.
        colours: A colour for each site's id, as `site_colours` gives them.
        only: The keys of the layers wanted. The others are not worked out.
        zones: The plan's zones, if they are at hand.
        progress: Called with the step, the share of it that is done, and a detail.
    """
    bounds = _bounds(plan.study)
    (south, west), (north, east) = bounds
    span = max(north - south, (east - west) * math.cos(math.radians(south)), 0.01)
    tolerance = span / DETAIL
    colours = colours or site_colours([plan])
    progress("Drawing the map", 0, "")
    measured, zones = plan.measured, zones or plan_zones(plan)
    whole_farms = plan.study.settings.plan.whole_farms
    makers: dict[str, Callable[[], Layer]] = {
        "land": partial(basemap.land_layer, plan, zones, tolerance=tolerance),
        "hauls": partial(points.haul_layer, plan, colours, tolerance=tolerance),
        "farms": lambda: points.farm_layer(
            plan, colours, exceptions=zones.exceptions if zones and whole_farms else ()
        ),
        "sites": partial(points.site_layer, plan),
        "plants": partial(points.plant_layer, plan, colours),
    }
    if zones:
        makers["catchments"] = partial(areas.catchment_layer, plan, zones, colours, tolerance=tolerance)
        makers["isochrones"] = partial(areas.isochrone_layer, plan, zones, colours, tolerance=tolerance)
        if limit_text(plan.study):
            makers["limit"] = partial(areas.limit_layer, plan, zones, colours, tolerance=tolerance)
    if measured.snaps is not None:
        makers["snaps"] = partial(basemap.snap_layer, plan)
    if measured.has_roads:
        makers["roads"] = partial(basemap.road_layer, plan, span=span, tolerance=tolerance)
        makers["edits"] = partial(basemap.edit_layer, plan)
    wanted = [key for key in LAYER_ORDER if key in makers and (only is None or key in only)]
    layers = []
    for done, key in enumerate(wanted):
        progress("Drawing the map", done / len(wanted), key)
        layers.append(makers[key]())
    return {
        "bounds": _with_coast(bounds, zones.ground) if zones else bounds,
        "credit": OSM_CREDIT if measured.from_osm else "",
        "layers": [made for made in layers if made["features"]],
    }


def _bounds(study: Study) -> list[list[float]]:
    if not study.has_coordinates:
        raise InputError(
            f"{study.settings.inputs.farms}, {study.settings.inputs.sites}: there are no coordinates, "
            "so there is nothing to draw. Add lon and lat columns to make a map."
        )
    return bounds_around(study.farms, study.sites)


def _with_coast(bounds: list[list[float]], ground: shapely.Geometry) -> list[list[float]]:
    """Widen the first view a little, where that keeps it from cutting off a headland."""
    (south, west), (north, east) = bounds
    tall, wide = north - south, east - west
    near = shapely.clip_by_rect(ground, west - wide / 8, south - tall / 8, east + wide / 8, north + tall / 8)
    if near.is_empty:
        return bounds
    left, bottom, right, top = near.bounds
    return [
        [min(south, bottom - tall / 50), min(west, left - wide / 50)],
        [max(north, top + tall / 50), max(east, right + wide / 50)],
    ]
