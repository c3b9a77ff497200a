"""Measuring every farm against every site, with no more searches than earlier surveys leave to do."""

from collections.abc import Iterable

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.distances.od_matrix import Joins, Searches, Survey
from milkshed.progress import Progress
from milkshed.roads import cache
from milkshed.roads.haul_limits import Lengths, Metric
from milkshed.roads.road_file import RoadFile
from milkshed.roads.shortest_paths import Graph
from milkshed.roads.snapping import Kind

EARLIER_SURVEYS = 3
FURTHEST_REPORTED_KM = 50
DECIMALS = 6  # to the millimetre, so that the order of adding never decides a haul at the limit


def survey_roads(
    roads: RoadFile,
    farms: Floats,
    sites: Floats,
    searches: Searches,
    *,
    known: Survey | None,
    progress: Progress,
) -> Survey:
    """Measure these points. `known` is a survey of the same roads that may spare some of the work."""
    prefix = f"pairs-{roads.fingerprint}"
    name = f"{prefix}-{cache.content_key(farms, sites, searches)}"
    if arrays := cache.load(name):
        return Survey.from_arrays(arrays)
    earlier = [
        Survey.from_arrays(each) for each in map(cache.load, cache.recent(prefix, EARLIER_SURVEYS)) if each
    ]
    earlier += [known] if known else []
    farm_joins = _joins(roads, farms, "farm", (each.farms for each in earlier), progress)
    site_joins = _joins(roads, sites, "site", (each.sites for each in earlier), progress)
    found = {
        metric: _measure(roads, farm_joins, site_joins, metric, bound, earlier, progress)
        for metric, bound in searches.items()
    }
    warnings = earlier[0].warnings if earlier else roads.warnings
    survey = Survey(farm_joins, site_joins, dict(searches), found, warnings)
    cache.store(name, survey.arrays())
    return survey


def _joins(
    roads: RoadFile, points: Floats, kind: Kind, earlier: Iterable[Joins], progress: Progress
) -> Joins:
    for joins in earlier:
        if ((rows := joins.rows_of(points)) >= 0).all():
            return joins.take(rows)
    progress("Reading roads", None, roads.path.name)
    network = roads.network
    progress("Joining points to roads", None, f"{len(points):,} {kind}s")
    lon, lat = points.T
    places = roads.snapper.join(lon, lat, kind)
    on_road = np.where(
        np.isfinite(places.walk)[:, None], network.position(places.chain, places.along), np.nan
    )
    nearest = roads.snapper.nearest(lon, lat, max(FURTHEST_REPORTED_KM, roads.settings.max_snap_km))
    swapped = np.isinf(places.walk) & (abs(lon) <= 90)
    swapped[swapped] = np.isfinite(roads.snapper.join(lat[swapped], lon[swapped], kind).walk)
    return Joins(points, on_road, nearest.walk, swapped, *places)


def _measure(
    roads: RoadFile,
    farms: Joins,
    sites: Joins,
    metric: Metric,
    bound: float,
    earlier: list[Survey],
    progress: Progress,
) -> Lengths:
    shape = (len(farms.points), len(sites.points))
    table = Lengths(np.full(shape, np.inf), np.full(shape, np.inf))
    new_farms, new_sites = _copy_known(table, farms, sites, metric, bound, earlier)
    done, searches = 0, len(new_farms) + len(new_sites)
    for outward, roots, others, rows in ((False, sites, farms, new_sites), (True, farms, sites, new_farms)):
        rows = rows[np.isfinite(roots.walk[rows])]
        if len(rows):
            graph = Graph(roads.network, metric, outward=True) if outward else roads.graph(metric)
        for row in rows.tolist():
            progress("Measuring roads", done / searches, f"search {done + 1:,} of {searches:,}")
            tree = graph.search(roots.chain[row], roots.along[row], bound + 10**-DECIMALS)
            for column, lengths in zip(table, tree.lengths(others.places), strict=True):
                (column if outward else column.T)[row] = np.round(lengths, DECIMALS)
            done += 1
    if done:
        progress("Measuring roads", 1, f"{done:,} searches")
    return table.up_to(metric, bound)


def _copy_known(
    table: Lengths, farms: Joins, sites: Joins, metric: Metric, bound: float, earlier: list[Survey]
) -> tuple[Ints, Ints]:
    """Fill in what the most useful earlier survey knows. Return the farms and sites left to search from."""
    overlaps = [
        (each.farms.rows_of(farms.points), each.sites.rows_of(sites.points), each.found[metric])
        for each in earlier
        if each.reaches({metric: bound})
    ]
    if overlaps:
        rows, columns, known = min(overlaps, key=lambda each: int((each[0] < 0).sum() + (each[1] < 0).sum()))
        new_farms, new_sites = np.flatnonzero(rows < 0), np.flatnonzero(columns < 0)
        if len(new_farms) + len(new_sites) < len(columns):
            for target, source in zip(table, known, strict=True):
                target[np.ix_(rows >= 0, columns >= 0)] = source[
                    np.ix_(rows[rows >= 0], columns[columns >= 0])
                ]
            return new_farms, new_sites
    return np.arange(0), np.arange(len(sites.points))
