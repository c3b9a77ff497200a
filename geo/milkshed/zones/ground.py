"""The ground that zones are drawn on, in the grid's projection."""

from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer
from scipy.ndimage import binary_fill_holes, distance_transform_edt
from shapely.geometry.base import BaseGeometry

from milkshed.arrays import Floats, Ints
from milkshed.distances.grid import Grid
from milkshed.distances.measurement import Measurement
from milkshed.roads.haul_limits import Lengths
from milkshed.study.study import Study
from milkshed.zones.outlines import outline, polygonal, polygons_of
from milkshed.zones.water import NO_ROAD, joining_cells

SHORE_MARGIN_M = 60
"""Land is grown by this much around a point that a coarse coastline leaves out."""
NEIGHBOURHOOD_KM = 0.5
BRIDGED_GAP_KM = 1.5
"""Without land, gaps between roads of up to twice this are taken for fields, and wider ones for water."""
MOST_HAULS_KEPT = 8_000_000
"""From a cell to a site, of 12 bytes each."""


@dataclass(frozen=True, eq=False)
class Ground:
    grid: Grid
    land: BaseGeometry
    with_roads: BaseGeometry  # the land less islands that have no road
    farms: Floats  # x and y, in the study's order
    sites: Floats
    projection: Transformer
    cells: Ints  # rows and columns of the cells that can join a road: few of all, in a wild country
    joins: Ints  # for each of them, the flat index of the cell whose road it takes
    _hauls: dict[str, tuple[Ints, Lengths]] = field(default_factory=dict)

    def hauls(self, measured: Measurement, site: str) -> tuple[Ints, Lengths]:
        """Which of `cells` have a route to the site, and its lengths."""
        kept = self._hauls
        if site not in kept:
            while sum(len(reached) for reached, _ in kept.values()) > MOST_HAULS_KEPT:
                del kept[next(iter(kept))]
            km, minutes = measured._from_cells(site, self.joins)
            found = np.flatnonzero(np.isfinite(km)).astype(np.int32)
            kept[site] = found, Lengths(km[found], minutes[found])
        return kept[site]

    def centres(self, which: Ints) -> Floats:
        """The x and y of some of `cells`."""
        return self.cells[::-1, which].T * self.grid.cell + (self.grid.x0, self.grid.y0)

    def unprojected(self, shape: BaseGeometry) -> BaseGeometry:
        """In degrees, to be drawn. Edges that nearly touched may now cross."""
        inverse = partial(self.projection.transform, direction="INVERSE")
        return shapely.transform(shape, inverse, interleaved=False)

    def in_degrees(self, shape: BaseGeometry) -> BaseGeometry:
        return polygonal(self.unprojected(shape))

    @cached_property
    def land_in_degrees(self) -> BaseGeometry:
        return self.in_degrees(self.land)

    @cached_property
    def with_roads_wkb(self) -> bytes:
        """For other threads: GEOS builds a shape's indexes as it is used, so they may not share one."""
        return self.with_roads.wkb

    @cached_property
    def drawn_land(self) -> BaseGeometry:
        return self.unprojected(self.land)


def study_ground(study: Study, grid: Grid) -> Ground:
    """The study's land, or else the neighbourhood of its roads, grown to hold every farm and site."""
    project = Transformer.from_crs("EPSG:4326", grid.crs, always_xy=True)

    def projected(table: pd.DataFrame) -> Floats:
        return np.column_stack(project.transform(table["lon"].to_numpy(), table["lat"].to_numpy()))

    farms, sites = projected(study.farms), projected(study.sites)
    points = np.vstack([farms, sites])
    near_land = land_near(study)
    if near_land is None:
        land = with_roads = _grown(_road_neighbourhood(grid), points)
        joins = np.flatnonzero(np.isfinite(grid.walk_km))
        cells = np.array(np.divmod(joins, grid.shape[1]))
    else:
        dense = shapely.segmentize(near_land, 0.02)  # a straight edge in degrees is a curve in the projection
        land = _grown(polygonal(shapely.transform(dense, project.transform, interleaved=False)), points)
        with_roads, joined = _with_road_or_point(land, grid, points), joining_cells(grid, land)
        cells = np.array(np.nonzero(joined != NO_ROAD))
        joins = joined[*cells]
    cells, joins = cells.astype(np.int32), joins.astype(np.int32)
    return Ground(grid, land, with_roads, farms, sites, project, cells, joins)


def land_near(study: Study) -> BaseGeometry | None:
    """The study's land in degrees, less what is too far from its points ever to be on the map."""
    if study.land is None:
        return None
    points = pd.concat([study.farms[["lon", "lat"]], study.sites[["lon", "lat"]]])
    (west, south), (east, north) = points.min(), points.max()
    margin = max(east - west, north - south, 0.5)
    frame = shapely.box(west - margin, south - margin, east + margin, north + margin)
    return polygons_of(study.land if frame.contains(study.land.envelope) else study.land & frame)


def _road_neighbourhood(grid: Grid) -> BaseGeometry:
    around = grid.walk_km <= NEIGHBOURHOOD_KM + BRIDGED_GAP_KM
    around = np.pad(binary_fill_holes(around) & np.isfinite(grid.walk_km), 1)  # hills that roads go round
    depth_km = np.asarray(distance_transform_edt(around))[1:-1, 1:-1] * grid.cell / 1000
    return outline(np.nonzero((depth_km > BRIDGED_GAP_KM) | (grid.walk_km <= NEIGHBOURHOOD_KM)), grid)


def _grown(land: BaseGeometry, places: Floats) -> BaseGeometry:
    points, coast = shapely.points(places), land.boundary
    shapely.prepare([land, coast])
    outside = ~shapely.contains_xy(land, *places.T)
    ashore = outside & shapely.dwithin(coast, points, 1000)
    cores = np.array(points)
    cores[~outside & ~shapely.dwithin(coast, points, SHORE_MARGIN_M)] = None
    cores[ashore] = shapely.shortest_line(coast, points[ashore])
    additions = shapely.union_all(shapely.buffer(cores, SHORE_MARGIN_M, quad_segs=4))
    return land if additions.is_empty else polygons_of(land | additions)


def _with_road_or_point(land: BaseGeometry, grid: Grid, places: Floats) -> BaseGeometry:
    rows, cols = np.nonzero(grid.walk_km <= 0.5 * grid.cell / 1000)
    x, y = np.vstack([places, np.column_stack([cols, rows]) * grid.cell + (grid.x0, grid.y0)]).T
    order = np.argsort(x)
    x, y = x[order], y[order]

    def has_one(island: BaseGeometry) -> bool:
        west, south, east, north = island.bounds
        within = slice(*np.searchsorted(x, (west, east)))
        near = (y[within] >= south) & (y[within] <= north)
        xs, ys = x[within][near], y[within][near]
        # A sample settles it for the mainland.
        return any(shapely.contains_xy(island, xs[::step], ys[::step]).any() for step in (500, 1))

    return shapely.MultiPolygon(list(filter(has_one, shapely.get_parts(land))))
