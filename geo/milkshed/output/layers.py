"""A plan as GIS layers, which maps draw and exports write."""

from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from milkshed.arrays import Floats
from milkshed.output.palette import site_colours
from milkshed.planning.plan import Plan
from milkshed.zones.zoning import plan_zones

WGS84 = "EPSG:4326"
NO_ZONES = (
    "The distances come from a table, which says nothing of the ground between the points. "
    "So there are no catchments or isochrones, and hauls are drawn straight."
)


def plan_layers(plan: Plan) -> dict[str, gpd.GeoDataFrame]:
    """`farms`, `plants`, `flows` and, unless distances came from a table, `catchments` and `isochrones`."""
    colours = site_colours([plan])
    layers = {"farms": farm_points(plan), "plants": plant_points(plan), "flows": haul_lines(plan)}
    if zones := plan_zones(plan):
        layers |= {"catchments": zones.catchments, "isochrones": zones.isochrones}
        if plan.study.settings.plan.whole_farms:
            layers["farms"]["outside_catchment"] = layers["farms"]["farm"].isin(zones.exceptions)
    return {name: _coloured(layer, colours) for name, layer in layers.items()}


def farm_points(plan: Plan) -> gpd.GeoDataFrame:
    study = plan.study
    return _points(plan.farms, study.farms, study.farm_extras)


def plant_points(plan: Plan) -> gpd.GeoDataFrame:
    study = plan.study
    return _points(plan.plants, study.sites.set_index("id").loc[plan.plants["site"]], study.site_extras)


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
    layer = results.reset_index(drop=True)
    # GeoPackage takes no two names that differ only in case, and keeps some for itself.
    taken = {"fid", "geom", "geometry", "colour", "outside_catchment", *layer.columns}
    for column in extras:
        name = column
        while name.casefold() in taken:
            name += "_input"
        taken.add(name.casefold())
        layer[name] = table[column].to_numpy()
    positions = table[["lon", "lat"]].to_numpy(dtype=float)
    points = np.where(np.isfinite(positions).all(axis=1), shapely.points(positions), None)  # type: ignore[call-overload]
    return gpd.GeoDataFrame(layer, geometry=gpd.GeoSeries(points, crs=WGS84))


def _coloured(layer: gpd.GeoDataFrame, colours: Mapping[str, str]) -> gpd.GeoDataFrame:
    layer = layer.copy()
    layer.insert(len(layer.columns) - 1, "colour", layer["site"].map(colours))
    return layer
