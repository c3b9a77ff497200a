"""The ground that zones are drawn on, in the grid's projection."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer
from scipy.ndimage import binary_fill_holes, distance_transform_edt
from shapely.geometry.base import BaseGeometry

from milkshed.arrays import Floats
from milkshed.distances.grid import Grid
from milkshed.study.study import Study
from milkshed.zones.outlines import outline, polygonal

SHORE_MARGIN_M = 60
"""Land is grown by this much around a point that a coarse coastline leaves out."""
NEIGHBOURHOOD_KM = 0.5
BRIDGED_GAP_KM = 1.5
"""Without land, gaps between roads of up to twice this are taken for fields, and wider ones for water."""


@dataclass(frozen=True, eq=False)
class Ground:
    grid: Grid
    land: BaseGeometry
    with_roads: BaseGeometry  # the land less islands that have no road
    farms: Floats  # x and y, in the study's order
    sites: Floats
    projection: Transformer

    def in_degrees(self, shape: BaseGeometry) -> BaseGeometry:
        inverse = partial(self.projection.transform, direction="INVERSE")
        return polygonal(shapely.transform(shape, inverse, interleaved=False))

    @cached_property
    def land_in_degrees(self) -> BaseGeometry:
        return self.in_degrees(self.land)


def study_ground(study: Study, grid: Grid) -> Ground:
    """The study's land, or else the neighbourhood of its roads, grown to hold every farm and site."""
    project = Transformer.from_crs("EPSG:4326", grid.crs, always_xy=True)

    def projected(table: pd.DataFrame) -> Floats:
        return np.column_stack(project.transform(table["lon"].to_numpy(), table["lat"].to_numpy()))

    farms, sites = projected(study.farms), projected(study.sites)
    points = np.vstack([farms, sites])
    near_land = land_near(study)
    if near_land is None:
        land = _grown(_road_neighbourhood(grid), points)
        return Ground(grid, land, land, farms, sites, project)
    # A long straight edge in degrees is a curve in the projection.
    dense = shapely.segmentize(near_land, 0.02)
    land = _grown(polygonal(shapely.transform(dense, project.transform, interleaved=False)), points)
    with_roads = [part for part in shapely.get_parts(land) if _has_road_or_point(part, grid, points)]
    return Ground(grid, land, shapely.MultiPolygon(with_roads), farms, sites, project)


def land_near(study: Study) -> BaseGeometry | None:
    """The study's land in degrees, less what is too far from its points ever to be on the map."""
    if study.land is None:
        return None
    points = pd.concat([study.farms[["lon", "lat"]], study.sites[["lon", "lat"]]])
    (west, south), (east, north) = points.min(), points.max()
    margin = max(east - west, north - south, 0.5)
    return polygonal(study.land & shapely.box(west - margin, south - margin, east + margin, north + margin))


def _road_neighbourhood(grid: Grid) -> BaseGeometry:
    around = grid.walk_km <= NEIGHBOURHOOD_KM + BRIDGED_GAP_KM
    around = np.pad(binary_fill_holes(around) & np.isfinite(grid.walk_km), 1)  # hills that roads go round
    depth_km = np.asarray(distance_transform_edt(around))[1:-1, 1:-1] * grid.cell / 1000
    return outline((depth_km > BRIDGED_GAP_KM) | (grid.walk_km <= NEIGHBOURHOOD_KM), grid)


def _grown(land: BaseGeometry, points: Floats) -> BaseGeometry:
    shapely.prepare(land)
    discs = shapely.buffer(shapely.points(points), SHORE_MARGIN_M, quad_segs=4)
    additions = []
    for disc in discs[~shapely.contains(land, discs)]:
        bridge = shapely.shortest_line(disc.centroid, land)
        near = bridge is not None and bridge.length < 1000
        additions.append(bridge.buffer(SHORE_MARGIN_M, quad_segs=4) if near else disc)
    return polygonal(shapely.union_all([land, *additions])) if additions else land


def _has_road_or_point(island: BaseGeometry, grid: Grid, points: Floats) -> bool:
    shapely.prepare(island)
    if shapely.contains_xy(island, *points.T).any():
        return True
    origin = np.array([grid.x0, grid.y0] * 2)
    west, south, east, north = np.maximum(np.ceil((island.bounds - origin) / grid.cell), 0).astype(int)
    rows, cols = np.nonzero(grid.walk_km[south:north, west:east] <= 0.5 * grid.cell / 1000)
    x, y = grid.x0 + (cols + west) * grid.cell, grid.y0 + (rows + south) * grid.cell
    return bool(shapely.contains_xy(island, x, y).any())
