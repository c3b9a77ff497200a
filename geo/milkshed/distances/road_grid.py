"""Laying a grid over the roads, and measuring from its cells."""

from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

import numpy as np
from pyproj import Proj

from milkshed.arrays import Floats, Ints
from milkshed.distances.grid import Grid, Surface
from milkshed.distances.od_matrix import ODMatrix
from milkshed.errors import InputError
from milkshed.roads import cache
from milkshed.roads.haul_limits import Lengths, Metric
from milkshed.roads.positions import Positions
from milkshed.roads.road_file import RoadFile
from milkshed.roads.sphere import degrees_around
from milkshed.study.limits import check_limit

FURTHEST_WALK_KM = 5
CELL_SIZES = (25, 50, 100, 150, 200, 250, 300, 400, 500, 750, 1000)
MARGIN_CELLS = 4
# Searches go on past the limit, so that an outline can be placed between the cells either side of it.
PAST_LIMIT_CELLS = 8
SLOW_KMH = 20
BLOCK_CELLS = 4
CELLS_AT_ONCE = 50_000


class RoadGrid:
    """Cells over the ground that a matrix's sites reach, each with its position on a road."""

    def __init__(self, roads: RoadFile, matrix: ODMatrix) -> None:
        self._roads, self._matrix = roads, matrix
        self._walk_km = max(FURTHEST_WALK_KM, roads.settings.max_snap_km)
        west, south, east, north = self._extent()
        # The centre is rounded so that a moved site keeps the same cells, which are cached.
        centre = f"+lon_0={(west + east) / 2:.1f} +lat_0={(south + north) / 2:.1f}"
        self._crs = f"+proj=laea {centre} +datum=WGS84 +units=m +no_defs"
        self._projection = Proj(self._crs)
        x, y = self._projection(*np.meshgrid(np.linspace(west, east, 21), np.linspace(south, north, 21)))
        self._cell = _cell_size(np.ptp(x) * np.ptp(y) / 1e6)
        margin = 1000 * self._walk_km + (MARGIN_CELLS + PAST_LIMIT_CELLS / 2) * self._cell
        self._x, self._y = (
            self._cell
            * np.arange((axis.min() - margin) // self._cell, (axis.max() + margin) // self._cell + 2)
            for axis in (x, y)
        )
        cells = len(self._x) * len(self._y)
        check_limit(roads.limits, "grid_cells", cells, f"The grid for the zones would have {cells:,} cells")

    def _reach_km(self, metric: Metric, bound: float) -> float:
        """No route within the bound is longer than this."""
        network = self._roads.network
        top_kmh = max(network.forward_kmh.max(), network.backward_kmh.max())
        return bound if metric == "km" else float(bound * top_kmh / 60)

    def _extent(self) -> Floats:
        """West, south, east and north of the points, and of their roads as far as a site can reach."""
        network, matrix, component = self._roads.network, self._matrix, self._roads.snapper.component
        used = [network.tail[snaps.edge[np.isfinite(snaps.walk)]] for snaps in (matrix.farms, matrix.sites)]
        edges = network.is_road & np.isin(component[network.tail], component[np.concatenate(used)])
        roads = np.column_stack([network.lon, network.lat])[np.repeat(edges, np.diff(network.offsets))]
        reach_km = min(self._reach_km(metric, bound) for metric, bound in matrix.searched.items())
        sites = matrix.sites.on_road[np.isfinite(matrix.sites.walk)]
        if np.isfinite(reach_km) and len(sites):
            around = degrees_around(abs(sites[:, 1]).max(), reach_km)
            roads = np.clip(roads, sites.min(axis=0) - around, sites.max(axis=0) + around)
        points = np.vstack([roads, matrix.farms.points, matrix.sites.points])
        low, high = points.min(axis=0), points.max(axis=0)
        margin = degrees_around(max(-low[1], high[1]), self._walk_km)[0]
        if high[0] - low[0] > 180 or max(-low[0], high[0]) + margin > 180:
            raise InputError(
                "The study's roads reach the date line (longitude 180), and zones cannot be drawn across it. "
                "Its distances and plans are right. For maps, use the table from `measure --out` as input."
            )
        return np.concatenate([low, high])

    @cached_property
    def _joined(self) -> tuple[Ints, Positions]:
        """The numbers of the cells that have a road near, and where they join it."""
        name = f"cells-{cache.content_key(self._roads.fingerprint, self._crs, self._x, self._y)}"
        if arrays := cache.load(name):
            return arrays.pop("cells"), Positions(**arrays)
        near, snapper = self._near_roads(), self._roads.snapper
        rows, cols = np.divmod(near, len(self._x))
        lon, lat = self._projection(self._x[cols], self._y[rows], inverse=True)

        def snapped(batch: Ints) -> tuple[Ints, Ints, Floats, Floats]:
            edge, along, walk = snapper.snap(lon[batch], lat[batch], "farm", within_km=self._walk_km)
            kept = np.isfinite(walk)
            return near[batch][kept], edge[kept].astype(np.int32), along[kept], walk[kept].astype(np.float32)

        with ThreadPoolExecutor(2) as pool:  # SciPy and NumPy release the GIL
            parts = list(
                pool.map(snapped, np.array_split(np.arange(len(near)), 1 + len(near) // CELLS_AT_ONCE))
            )
        cells, *columns = map(np.concatenate, zip(*parts, strict=True))
        positions = Positions(*columns)
        cache.store(name, positions._asdict() | {"cells": cells})
        return cells, positions

    def _near_roads(self) -> Ints:
        """The cells that may have a road near, found by blocks: most of a country's grid has none."""
        x, y = (axis[::BLOCK_CELLS] + (BLOCK_CELLS - 1) / 2 * self._cell for axis in (self._x, self._y))
        lon, lat = self._projection(*np.meshgrid(x, y), inverse=True)
        reach_km = self._walk_km + 0.75 * (BLOCK_CELLS - 1) * self._cell / 1000  # to a block's corner
        on_earth = np.isfinite(lon)
        near = np.zeros(lon.shape, dtype=bool)
        near[on_earth] = self._roads.snapper.has_road_within(lon[on_earth], lat[on_earth], reach_km)
        near = near.repeat(BLOCK_CELLS, axis=0).repeat(BLOCK_CELLS, axis=1)
        return np.flatnonzero(near[: len(self._y), : len(self._x)])

    @cached_property
    def grid(self) -> Grid:
        cells, positions = self._joined
        walk_km = np.full((len(self._y), len(self._x)), np.inf, dtype=np.float32)
        walk_km.flat[cells] = positions.walk
        return Grid(self._crs, float(self._x[0]), float(self._y[0]), self._cell, walk_km.shape, walk_km)

    def surface(self, site: int, metric: Metric) -> Surface:
        """The best routes by this metric to the matrix's site in this row."""
        km, minutes = self._lengths(site, metric)
        within = np.flatnonzero(np.isfinite(km))
        rows, cols = np.divmod(self._joined[0][within], len(self._x))
        return Surface.scattered(rows, cols, Lengths(km[within], minutes[within]))

    def from_cells(self, site: int, metric: Metric, cells: Ints) -> Lengths:
        """As `surface`, for some cells. Most of a country's surface is empty, and slow to fill."""
        return Lengths(*self._lengths(site, metric)[:, self._rows[cells]])

    @cached_property
    def _rows(self) -> Ints:
        """Each cell's place among those with a road near; -1 for the others."""
        rows = np.full(len(self._x) * len(self._y), -1, dtype=np.int32)
        rows[self._joined[0]] = np.arange(len(self._joined[0]))
        return rows

    def _lengths(self, site: int, metric: Metric) -> Floats:
        """The km and the minutes from each cell that has a road near, and last from any other."""
        sites, positions = self._matrix.sites, self._joined[1]
        found = np.full((2, len(positions.edge) + 1), np.inf, dtype=np.float32)
        if np.isinf(sites.walk[site]):
            return found
        past_km = PAST_LIMIT_CELLS * self._cell / 1000
        bound = self._matrix.searched[metric] + (past_km if metric == "km" else 60 * past_km / SLOW_KMH)
        tree = self._roads.graph(metric).search(int(sites.edge[site]), float(sites.along[site]), bound)
        near = np.flatnonzero(tree.touches(positions.edge))
        lengths = tree.lengths(positions.take(near))
        within = np.isfinite(lengths.km) & (lengths.by(metric) <= bound)
        for row, values in zip(found, lengths, strict=True):
            row[near] = np.where(within, values, np.inf)
        return found


def _cell_size(area_km2: float) -> float:
    """Finer on a small study, but not in proportion: a large one gets more cells."""
    wanted = 250 * (max(area_km2, 1) / 8000) ** 0.26
    return float(min(CELL_SIZES, key=lambda size: abs(np.log(size / wanted))))
