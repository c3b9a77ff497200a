"""Whole scenes: a plan, and the difference between two plans."""

import math
from collections.abc import Collection, Mapping
from functools import partial

import pandas as pd

from milkshed.errors import InputError
from milkshed.output.palette import ALERT, GAINED, INK, MUTED, site_colours
from milkshed.output.provenance import OSM_CREDIT
from milkshed.output.scene import areas, base, points
from milkshed.output.scene.features import LAYER_ORDER, Layer, Scene, feature, layer, point_style
from milkshed.output.wording import limit_text, listed, names_by_id
from milkshed.planning.comparing import plan_difference
from milkshed.planning.plan import Plan
from milkshed.progress import Progress, silent
from milkshed.study.study import Study
from milkshed.zones.zoning import open_sites, plan_zones

DETAIL = 8000
"""Lines are simplified to this many steps across the study: finer than any screen, and far smaller."""


def plan_scene(
    plan: Plan,
    *,
    colours: Mapping[str, str] | None = None,
    only: Collection[str] | None = None,
    progress: Progress = silent,
) -> Scene:
    """All that a map of the plan shows, as JSON-ready data for the script of `scene_assets`.

    `only` names the layers wanted, by key; the others are not worked out. A layer with nothing in it is left out.
    """
    bounds = _bounds(plan.study)
    (south, west), (north, east) = bounds
    span = max(north - south, (east - west) * math.cos(math.radians(south)), 0.01)
    tolerance = span / DETAIL
    colours = colours or site_colours([plan])
    progress("Drawing the map", 0, "")
    measured, zones = plan.measured, plan_zones(plan)
    whole_farms = plan.study.settings.plan.whole_farms
    makers = {
        "land": partial(base.land_layer, plan, zones, tolerance=tolerance),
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
        makers["snaps"] = partial(base.snap_layer, plan)
    if measured.has_roads:
        makers["roads"] = partial(base.road_layer, plan, span=span, tolerance=tolerance)
        makers["edits"] = partial(base.edit_layer, plan)
    wanted = [key for key in LAYER_ORDER if key in makers and (only is None or key in only)]
    layers = []
    for done, key in enumerate(wanted):
        progress("Drawing the map", done / len(wanted), key)
        layers.append(makers[key]())
    return {
        "bounds": bounds,
        "credit": OSM_CREDIT if measured.from_osm else "",
        "layers": [made for made in layers if made["features"]],
    }


def difference_scene(before: Plan, after: Plan, *, colours: Mapping[str, str] | None = None) -> Scene:
    """A scene of the farms that change plant, and the sites that open and close."""
    colours = colours or site_colours([before, after])
    scene = plan_scene(after, colours=colours, only=("land", "roads", "edits"))
    scene["layers"] += [_moved_farms(before, after, colours), _changed_sites(before, after, colours)]
    return scene


def has_coordinates(study: Study) -> bool:
    return bool(study.farms["lon"].notna().any() or study.sites["lon"].notna().any())


def _bounds(study: Study) -> list[list[float]]:
    if not has_coordinates(study):
        raise InputError(
            f"{study.settings.inputs.farms}, {study.settings.inputs.sites}: there are no coordinates, "
            "so there is nothing to draw. Add lon and lat columns to make a map."
        )
    places = pd.concat([study.farms[["lat", "lon"]], study.sites[["lat", "lon"]]])
    margin = (0.05 * (places.max() - places.min())).clip(lower=0.004)
    return [(places.min() - margin).tolist(), (places.max() + margin).tolist()]


def _moved_farms(before: Plan, after: Plan, colours: Mapping[str, str]) -> Layer:
    names = names_by_id(before.study, "site") | names_by_id(after.study, "site")
    moved = set(plan_difference(before, after).moved["farm"])
    was, now = (plan.flows.groupby("farm")["site"].agg(list).to_dict() for plan in (before, after))
    main_site = dict(zip(after.farms["farm"], after.farms["site"], strict=True))
    scale = points.crowding(after)
    stays = point_style("circle", 3 * scale, "#b4bcc3", weight=0)
    legend = {"stays": (stays, "Farm that keeps its plant")}
    features = []
    for farm in after.study.farms.to_dict("records"):
        style, farm_id = stays, farm["id"]
        if farm_id in after.stranded:
            style, legend["stranded"] = points.STRANDED, (points.STRANDED, "Farm that cannot be served")
        elif farm_id in moved and farm_id in now:
            style = point_style("circle", 6.5 * scale, colours[main_site[farm_id]], edge=INK, weight=scale)
            legend["moved"] = (style | {"fillColor": MUTED}, "Farm that changes plant, in its new colour")
        rows = [
            (when, listed([names[site] for site in sites.get(farm_id, [])]) or "no plant")
            for when, sites in (("Before", was), ("After", now))
        ]
        features.append(feature(points.place(farm), style, title=farm["name"], rows=rows, farm=farm_id))
    ordered = sorted(filter(None, features), key=lambda farm: farm["properties"]["style"]["radius"])
    return layer("farms", "Farms", ordered, legend=list(legend.values()))


def _changed_sites(before: Plan, after: Plan, colours: Mapping[str, str]) -> Layer:
    was, now = set(open_sites(before)), set(open_sites(after))
    sites = pd.concat([after.study.sites, before.study.sites]).drop_duplicates("id")
    kinds = {
        (True, True): ("stays", point_style("square", 7, MUTED, edge=INK)),
        (False, True): ("opens", point_style("square", 10, MUTED, edge=GAINED, weight=3) | {"sign": "+"}),
        (True, False): ("closes", point_style("square", 10, MUTED, edge=ALERT, weight=3) | {"sign": "×"}),
    }
    features, legend = [], {}
    for site in sites[sites["id"].isin(was | now)].to_dict("records"):
        verb, style = kinds[site["id"] in was, site["id"] in now]
        legend[verb] = (style, f"Plant that {verb}")
        features.append(
            feature(
                points.place(site),
                style | {"fillColor": colours[site["id"]]},
                title=site["name"],
                rows=[("", f"This plant {verb}.")],
                site=site["id"],
                label=site["name"],
                sublabel="" if verb == "stays" else verb,
            )
        )
    return layer("plants", "Plants", features, legend=list(legend.values()))
