"""The courses of single routes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.distances.od_matrix import ODMatrix
from milkshed.errors import InputError
from milkshed.frozen import immutable
from milkshed.roads.haul_limits import HaulLimits, Metric
from milkshed.roads.road_file import RoadFile
from milkshed.roads.route_tree import RouteTree, joined, route_tree
from milkshed.roads.shortest_paths import ShortestPathTree

LonLat = tuple[float, float]


@immutable
@dataclass(frozen=True, eq=False)
class Route:
    """A drive by road. `coordinates` has a row of lon and lat for each point on the way."""

    km: float
    minutes: float
    coordinates: Floats


def haul_courses(
    roads: RoadFile, matrix: ODMatrix, limits: HaulLimits, farms: Ints, sites: Ints
) -> list[Floats]:
    """The measured route of each pair of rows."""
    courses: dict[int, Floats] = {}
    for pairs, tree in _searches(roads, matrix, limits, farms, sites):
        found = route_tree(tree, matrix.farms.positions.take(farms[pairs])).courses()
        courses.update(zip(pairs.tolist(), found, strict=True))
    return [courses.get(pair, np.empty((0, 2))) for pair in range(len(farms))]


def haul_tree(roads: RoadFile, matrix: ODMatrix, limits: HaulLimits, farms: Ints, site: int) -> RouteTree:
    """The measured routes from these farms to one site."""
    searches = _searches(roads, matrix, limits, farms, np.full(len(farms), site))
    parts = [(pairs, route_tree(tree, matrix.farms.positions.take(farms[pairs]))) for pairs, tree in searches]
    return joined(parts, len(farms))


def _searches(
    roads: RoadFile, matrix: ODMatrix, limits: HaulLimits, farms: Ints, sites: Ints
) -> Iterator[tuple[Ints, ShortestPathTree]]:
    """One search for each site and kind of route, with the pairs that it answers."""
    edge, along, walk = matrix.sites.positions
    for metric in limits.searches:
        wanted = limits.takes(metric, matrix.found)[farms, sites] & np.isfinite(walk[sites])
        for site in np.unique(sites[wanted]).tolist():
            pairs = np.flatnonzero(wanted & (sites == site))
            furthest = matrix.found[metric].by(metric)[farms[pairs], site].max() + 1e-3
            yield pairs, roads.graph(metric).search(edge[site], along[site], furthest)


def route_between(roads: RoadFile, limits: HaulLimits, start: LonLat, end: LonLat) -> Route | None:
    """The route that would be measured from a farm at `start` to a site at `end`."""
    for lon, lat in (start, end):
        if not (np.isfinite(lon) and abs(lat) <= 90):
            raise InputError(f"[{lon}, {lat}] is no place on Earth. Give [lon, lat] in degrees.")
    origin = roads.snapper.snap(np.array(start[:1]), np.array(start[1:]), "farm", land=roads.shores.land())
    goal = roads.snapper.snap(np.array(end[:1]), np.array(end[1:]), "site", land=roads.shores.land())
    if np.isinf(origin.walk[0] + goal.walk[0]):
        return None
    trees = {
        metric: roads.graph(metric).search(int(goal.edge[0]), float(goal.along[0]), np.inf)
        for metric in limits.searches
    }
    found = {metric: tree.lengths(origin) for metric, tree in trees.items()}
    metric: Metric = "minutes" if limits.takes("minutes", found)[0] else "km"
    km, minutes = (float(values[0]) for values in found[metric])
    return Route(km, minutes, route_tree(trees[metric], origin).courses()[0]) if np.isfinite(km) else None
