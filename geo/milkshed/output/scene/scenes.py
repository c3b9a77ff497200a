"""The scene of a plan."""

import math
from collections.abc import Callable, Collection, Mapping
from contextlib import nullcontext
from functools import partial
from html import escape

import shapely

from milkshed.errors import InputError
from milkshed.output.palette import site_colours
from milkshed.output.scene import areas, basemap
from milkshed.output.scene.encoding import encoded
from milkshed.output.scene.farms import farm_layer
from milkshed.output.scene.features import Layer, Scene, bounds_around
from milkshed.output.scene.hauls import haul_layer
from milkshed.output.scene.plants import plant_layer, site_layer
from milkshed.output.scene.rounds import round_layer
from milkshed.output.wording import limit_text
from milkshed.planning.plan import Plan
from milkshed.progress import Progress, silent
from milkshed.study.study import Study
from milkshed.zones.catchments import follows_prices
from milkshed.zones.zoning import Zones, plan_zones

DETAIL = 8000
"""Lines are simplified to this many steps across the study: finer than any screen, and far smaller."""
ISOCHRONE_LAYERS = frozenset({"isochrones", "limit"})


def plan_scene(
    plan: Plan,
    *,
    colours: Mapping[str, str] | None = None,
    only: Collection[str] | None = None,
    zones: Zones | None = None,
    compact: bool = False,
    progress: Progress = silent,
) -> Scene:
    """All that a map of the plan shows, as JSON-ready data for the script of `scene_assets`.

    An empty layer is left out.

    Args:
        plan: The plan to show. With seasons, the fullest is shown, unless this is `plan.in_season(name)`.
        colours: A colour for each site's id, as `site_colours` gives them.
        only: The keys of the layers wanted. The others are not worked out.
        zones: The plan's zones, if they are at hand.
        compact: Encode lines and areas, and merge a crowd of hauls where they share a road. That is several
            times smaller and quicker, but no longer GeoJSON.
        progress: Called with the step, the share of it that is done, and a detail.
    """
    drawing = plan_drawing(plan, colours=colours, only=only, zones=zones, merged=compact, progress=progress)
    return encoded(drawing, compact=compact)


def plan_drawing(
    plan: Plan,
    *,
    colours: Mapping[str, str] | None = None,
    only: Collection[str] | None = None,
    zones: Zones | None = None,
    merged: bool = True,
    progress: Progress = silent,
) -> Scene:
    """The scene before it is encoded."""
    bounds = study_bounds(plan.study)
    (south, west), (north, east) = bounds
    span = max(north - south, (east - west) * math.cos(math.radians(south)), 0.01)
    tolerance = span / DETAIL
    colours = colours or site_colours([plan])
    progress("Drawing the map", 0, "")
    measured, zones = plan.measured, zones or plan_zones(plan)
    plan = plan.fullest
    has_exceptions = plan.study.settings.plan.whole_farms and follows_prices(plan)
    makers: dict[str, Callable[[], Layer]] = {
        "land": partial(basemap.land_layer, plan, zones, tolerance=tolerance),
        "farms": lambda: farm_layer(
            plan, colours, exceptions=zones.exceptions if zones and has_exceptions else ()
        ),
        "sites": partial(site_layer, plan),
        "plants": partial(plant_layer, plan, colours),
        "doubts": partial(basemap.doubt_layer, plan),
    }
    if plan.rounds is None:
        makers["hauls"] = partial(haul_layer, plan, colours, tolerance=tolerance, merged=merged)
    else:
        makers["rounds"] = partial(round_layer, plan, plan.rounds, colours, tolerance=tolerance)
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
    wanted = sorted((key for key in makers if only is None or key in only), key=ISOCHRONE_LAYERS.__contains__)
    layers = []
    needs_isochrones = ISOCHRONE_LAYERS.intersection(wanted)
    with zones._isochrones.drawing_ahead() if zones and needs_isochrones else nullcontext():
        for done, key in enumerate(wanted):
            progress("Drawing the map", done / len(wanted), key)
            layers.append(makers[key]())
    return {
        "bounds": _with_coast(bounds, zones) if zones else bounds,
        "credit": _credit(plan),
        "season": plan.season and plan.season.name,
        "layers": sorted((made for made in layers if made["features"]), key=lambda made: made["order"]),
    }


def _credit(plan: Plan) -> str:
    """What must stand on the map itself, as HTML."""
    parts = ["Distances are estimates" * plan.estimated, escape(plan.measured.credit, quote=False)]
    return ". ".join(filter(None, parts))


def study_bounds(study: Study) -> list[list[float]]:
    if not study.has_coordinates:
        raise InputError(
            f"{study.settings.inputs.farms}, {study.settings.inputs.sites}: there are no coordinates, "
            "so there is nothing to draw. Add lon and lat columns to make a map."
        )
    return bounds_around(study.farms, study.sites)


def _with_coast(bounds: list[list[float]], zones: Zones) -> list[list[float]]:
    """Widen the first view a little, where that keeps it from cutting off a headland."""
    (south, west), (north, east) = bounds
    tall, wide = north - south, east - west
    coast = shapely.get_coordinates(zones._ground.drawn_land)
    low, high = (west - wide / 8, south - tall / 8), (east + wide / 8, north + tall / 8)
    near = coast[((coast > low) & (coast < high)).all(axis=1)]
    if not len(near):
        return bounds
    (left, bottom), (right, top) = near.min(axis=0).tolist(), near.max(axis=0).tolist()
    return [
        [min(south, bottom - tall / 50), min(west, left - wide / 50)],
        [max(north, top + tall / 50), max(east, right + wide / 50)],
    ]
