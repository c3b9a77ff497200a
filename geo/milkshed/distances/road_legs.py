"""The legs of rounds on roads: one search from each site, and one short search from each farm."""

from dataclasses import asdict

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.distances.legs import Legs, nearby_pairs
from milkshed.distances.od_matrix import ODMatrix
from milkshed.distances.od_search import DECIMALS
from milkshed.distances.routes import haul_courses
from milkshed.progress import Progress, silent
from milkshed.roads import cache
from milkshed.roads.haul_limits import HaulLimits, Lengths
from milkshed.roads.positions import Positions
from milkshed.roads.road_file import RoadFile
from milkshed.roads.route_tree import route_tree
from milkshed.roads.sphere import apart_km

# A search from a farm goes this many times its furthest neighbour's straight line, and this many km more.
_DETOUR, _DETOUR_KM = 2, 15
_SLOW_KMH = 40


class RoadLegs:
    """Legs follow the hauls' rule of route. The last leg of a round is its last farm's haul."""

    def __init__(self, roads: RoadFile, matrix: ODMatrix, limits: HaulLimits) -> None:
        self._roads, self._matrix, self._limits = roads, matrix, limits
        self._metric = limits.metric
        self._legs: Legs | None = None

    def measured(self, progress: Progress = silent) -> Legs:
        if self._legs is None:
            farms, sites = self._matrix.farms.points, self._matrix.sites.points
            name = f"legs-{self._roads.snap_key}-{cache.content_key(farms, sites, self._metric)}"
            if arrays := cache.load(name):
                self._legs = Legs(**arrays)
            else:
                self._legs = self._measure(progress)
                cache.store(name, asdict(self._legs))
        return self._legs

    def _measure(self, progress: Progress) -> Legs:
        farms, sites = self._matrix.farms.positions, self._matrix.sites.positions
        points = self._matrix.farms.points
        count, step = len(points), "Measuring between farms"
        out = np.full((2, count, len(sites.walk)), np.inf)
        for site in np.flatnonzero(np.isfinite(sites.walk)).tolist():
            progress(step, 0, f"site {site + 1:,} of {len(sites.walk):,}")
            out[:, :, site] = self._lengths(sites, site, farms, np.inf)
        start, end = nearby_pairs(points)
        every_pair, rows = len(start) == count * (count - 1), np.searchsorted(start, np.arange(count + 1))
        between = np.full((2, len(start)), np.inf)
        for farm in np.flatnonzero(np.isfinite(farms.walk)).tolist():
            if farm % 20 == 0:
                progress(step, farm / count, f"farm {farm + 1:,} of {count:,}")
            pairs = slice(rows[farm], rows[farm + 1])
            bound = np.inf if every_pair else self._reach(points[farm], points[end[pairs]])
            between[:, pairs] = self._lengths(farms, farm, farms.take(end[pairs]), bound)
        known = np.isfinite(between[0])
        return Legs(out[0], out[1], start[known], end[known], between[0, known], between[1, known])

    def _reach(self, point: Floats, others: Floats) -> float:
        km = _DETOUR * float(apart_km(point, others).max(initial=0)) + _DETOUR_KM
        return km if self._metric == "km" else 60 * km / _SLOW_KMH

    def _lengths(self, roots: Positions, row: int, others: Positions, bound: float) -> Floats:
        tree = self._roads.graph(self._metric, outward=True).search(roots.edge[row], roots.along[row], bound)
        return np.round(tree.lengths(others).up_to(self._metric, bound), DECIMALS)

    def courses(self, starts: Ints, ends: Ints) -> list[Floats]:
        """Each leg as rows of lon and lat. Sites are numbered after the farms."""
        farms, sites, legs = self._matrix.farms.positions, self._matrix.sites.positions, self.measured()
        count, graph = len(farms.walk), self._roads.graph(self._metric, outward=True)
        back = np.flatnonzero(ends >= count)
        hauls = haul_courses(self._roads, self._matrix, self._limits, starts[back], ends[back] - count)
        courses = dict(zip(back.tolist(), hauls, strict=True))
        for start in np.unique(starts[ends < count]).tolist():
            rows = np.flatnonzero((starts == start) & (ends < count))
            if start < count:
                roots, root = farms, start
                furthest = Lengths(*legs.between(starts[rows], ends[rows])).by(self._metric).max()
            else:
                roots, root, furthest = sites, start - count, np.inf
            tree = graph.search(roots.edge[root], roots.along[root], furthest + 1e-3)
            found = route_tree(tree, farms.take(ends[rows])).courses()
            courses.update(zip(rows.tolist(), (course[::-1] for course in found), strict=True))
        return [courses[row] for row in range(len(starts))]
