"""The courses of single routes."""

from dataclasses import dataclass

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.distances.od_matrix import ODMatrix
from milkshed.errors import InputError
from milkshed.frozen import immutable
from milkshed.roads.haul_limits import HaulLimits, Metric
from milkshed.roads.road_file import RoadFile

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
    """The measured route of each pair of rows, with one search for each site."""
    courses: dict[int, Floats] = {}
    quickest = limits.takes_quickest(matrix.found)[farms, sites]
    for metric in limits.searches:
        wanted = (quickest == (metric == "minutes")) & np.isfinite(matrix.sites.walk[sites])
        graph = roads.graph(metric)
        for site in np.unique(sites[wanted]).tolist():
            pairs = np.flatnonzero(wanted & (sites == site))
            furthest = matrix.found[metric].by(metric)[farms[pairs], site].max()
            tree = graph.search(matrix.sites.edge[site], matrix.sites.along[site], furthest + 1e-3)
            courses.update(
                zip(pairs.tolist(), tree.courses(matrix.farms.positions.take(farms[pairs])), strict=True)
            )
    return [courses.get(pair, np.empty((0, 2))) for pair in range(len(farms))]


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
    metric: Metric = "minutes" if limits.takes_quickest(found)[0] else "km"
    km, minutes = (float(values[0]) for values in found[metric])
    return Route(km, minutes, trees[metric].courses(origin)[0]) if np.isfinite(km) else None
