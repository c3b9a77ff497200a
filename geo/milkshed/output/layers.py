"""A plan as GIS layers, which maps draw and exports write."""

from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from milkshed.arrays import Floats
from milkshed.output.own_columns import with_own_columns
from milkshed.output.palette import site_colours
from milkshed.phrases import counted
from milkshed.planning.plan import Plan
from milkshed.planning.schedule import Rounds
from milkshed.zones.ground import land_near
from milkshed.zones.zoning import plan_zones

WGS84 = "EPSG:4326"
NO_ZONES = (
    "The distances come from a table, which says nothing of the ground between the points. "
    "So there are no catchments or isochrones, and hauls are drawn straight."
)


def plan_layers(plan: Plan) -> dict[str, gpd.GeoDataFrame]:
    """`farms`, `plants`, `sites` and `flows` and, where the plan has them, `rounds`, zones and `land`."""
    study, sites, colours, zones = plan.study, plan.study.sites, site_colours([plan]), plan_zones(plan)
    layers = {
        "farms": _points(plan.farms, study.farms, study.farm_extras),
        "plants": _points(plan.plants, sites.set_index("id").loc[plan.plants["site"]], study.site_extras),
        "flows": haul_lines(plan),
    }
    if plan.rounds is not None:
        layers["rounds"] = _named(_round_lines(plan.rounds), plan)
    if zones:
        season = {"season": plan.fullest.season.name} if plan.fullest.season else {}
        layers |= {"catchments": _named(zones.catchments.assign(**season), plan)}
        layers |= {"isochrones": _named(zones.isochrones, plan)}
        if study.settings.plan.whole_farms:
            layers["farms"]["outside_catchment"] = layers["farms"]["farm"].isin(zones.exceptions)
    layers = {name: _coloured(layer, colours) for name, layer in layers.items()}
    layers["sites"] = _site_points(plan)
    if study.land is not None and study.has_coordinates:
        land = zones.ground if zones else land_near(study)
        layers["land"] = gpd.GeoDataFrame({"name": ["Land"]}, geometry=[land], crs=WGS84)
    return layers


def caveats(plan: Plan) -> list[str]:
    """What a reader of the map should know that it does not show."""
    found = [NO_ZONES] if plan.measured.grid is None else []
    for table, noun in ((plan.study.farms, "farm"), (plan.study.sites, "site")):
        if missing := int(table["lon"].isna().sum()):
            found.append(f"Not drawn, for lack of coordinates: {counted(missing, noun)}.")
    return found


def _site_points(plan: Plan) -> gpd.GeoDataFrame:
    sites = plan.study.sites
    results = sites[["id", "name", "status"]].rename(columns={"id": "site"})
    return _points(results.assign(used=sites["id"].isin(plan.plants["site"])), sites, plan.study.site_extras)


def _round_lines(rounds: Rounds) -> gpd.GeoDataFrame:
    table, course_of = rounds.table, rounds.lines()
    lines = [shapely.LineString(course_of[n]) if len(course_of[n]) > 1 else None for n in table["round"]]
    return gpd.GeoDataFrame(table, geometry=gpd.GeoSeries(lines, index=table.index, crs=WGS84))


def haul_lines(plan: Plan) -> gpd.GeoDataFrame:
    """Each flow from its farm to its plant: along the roads if they are loaded, else straight."""
    flows = plan.flows
    starts = plan.study.farms.set_index("id").loc[flows["farm"], ["lon", "lat"]].to_numpy(dtype=float)
    ends = plan.study.sites.set_index("id").loc[flows["site"], ["lon", "lat"]].to_numpy(dtype=float)
    routes: list[Floats] = [np.empty((0, 2))] * len(flows)
    if plan.measured.has_roads and len(flows):
        routes = plan.measured.routes(list(zip(flows["farm"], flows["site"], strict=True)))
    courses = (np.vstack(course) for course in zip(starts, routes, ends, strict=True))
    lines = [shapely.LineString(course) if np.isfinite(course).all() else None for course in courses]
    return gpd.GeoDataFrame(flows.copy(), geometry=gpd.GeoSeries(lines, crs=WGS84))


def _points(results: pd.DataFrame, table: pd.DataFrame, extras: tuple[str, ...]) -> gpd.GeoDataFrame:
    # GeoPackage takes no two names that differ only in case, and keeps some for itself.
    reserved = ("fid", "geom", "geometry", "colour", "outside_catchment")
    layer = with_own_columns(results, table[list(extras)], reserved=reserved, key=str.casefold)
    positions = table[["lon", "lat"]].to_numpy(dtype=float)
    points = np.where(np.isfinite(positions).all(axis=1), shapely.points(positions), None)  # type: ignore[call-overload]
    return gpd.GeoDataFrame(layer, geometry=gpd.GeoSeries(points, crs=WGS84))


def _named(layer: gpd.GeoDataFrame, plan: Plan) -> gpd.GeoDataFrame:
    """With its plant's name beside the id."""
    layer = layer[[*layer.columns.drop("geometry"), "geometry"]]
    layer.insert(list(layer.columns).index("site") + 1, "name", layer["site"].map(plan.study.names("site")))
    return layer


def _coloured(layer: gpd.GeoDataFrame, colours: Mapping[str, str]) -> gpd.GeoDataFrame:
    layer = layer.copy()
    layer.insert(len(layer.columns) - 1, "colour", layer["site"].map(colours))
    return layer
