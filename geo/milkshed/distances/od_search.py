"""Measuring every farm against every site, with no more searches than earlier matrices leave to do."""

from collections.abc import Iterable

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.distances.od_matrix import ODMatrix, Searches, Snaps
from milkshed.progress import Progress
from milkshed.roads import cache
from milkshed.roads.haul_limits import Lengths, Metric
from milkshed.roads.road_file import RoadFile
from milkshed.roads.snap_classes import Kind

EARLIER_MATRICES = 3
FURTHEST_REPORTED_KM = 50
DECIMALS = 6  # to the millimetre, so that the order of adding never decides a haul at the limit


def measure_matrix(
    roads: RoadFile,
    farms: Floats,
    sites: Floats,
    searches: Searches,
    *,
    known: ODMatrix | None,
    progress: Progress,
) -> ODMatrix:
    """Measure these points. `known` is a matrix of the same roads that may spare some of the work."""
    prefix = f"pairs-{roads.snap_key}"
    name = f"{prefix}-{cache.content_key(farms, sites, searches)}"
    if arrays := cache.load(name):
        return ODMatrix.from_arrays(arrays)
    stored = map(cache.load, cache.recent(prefix, EARLIER_MATRICES))
    earlier = [ODMatrix.from_arrays(each) for each in stored if each]
    earlier += [known] if known else []
    farm_snaps = _snaps(roads, farms, "farm", (each.farms for each in earlier), progress)
    site_snaps = _snaps(roads, sites, "site", (each.sites for each in earlier), progress)
    found = {
        metric: _measure(roads, farm_snaps, site_snaps, metric, bound, earlier, progress)
        for metric, bound in searches.items()
    }
    read = earlier[0] if earlier else roads
    matrix = ODMatrix(farm_snaps, site_snaps, dict(searches), found, read.warnings, read.from_osm)
    cache.store(name, matrix.arrays())
    return matrix


def _snaps(
    roads: RoadFile, points: Floats, kind: Kind, earlier: Iterable[Snaps], progress: Progress
) -> Snaps:
    for snaps in earlier:
        if ((rows := snaps.rows_of(points)) >= 0).all():
            return snaps.take(rows)
    progress("Reading roads", None, roads.source.name)
    network = roads.network
    progress("Joining points to roads", None, f"{len(points):,} {kind}s")
    lon, lat = points.T
    positions = roads.snapper.snap(lon, lat, kind, land=roads.shores.land())
    lost, most_km = np.isinf(positions.walk), roads.settings.max_snap_km
    on_road = np.where(lost[:, None], np.nan, network.lon_lat(positions.edge, positions.along))
    # Of a point that has a road, only a public one that it passed over is worth telling.
    nearest_km = roads.snapper.nearest(lon, lat, most_km, kind).walk
    nearest_km[lost] = roads.snapper.nearest(lon[lost], lat[lost], max(FURTHEST_REPORTED_KM, most_km)).walk
    swapped = lost & (nearest_km > most_km) & (abs(lon) <= 90)
    swapped[swapped] = np.isfinite(roads.snapper.snap(lat[swapped], lon[swapped], kind).walk)
    return Snaps(points, on_road, nearest_km, swapped, *positions)


def _measure(
    roads: RoadFile,
    farms: Snaps,
    sites: Snaps,
    metric: Metric,
    bound: float,
    earlier: list[ODMatrix],
    progress: Progress,
) -> Lengths:
    shape = (len(farms.points), len(sites.points))
    lengths = Lengths(np.full(shape, np.inf), np.full(shape, np.inf))
    new_farms, new_sites = _copy_known(lengths, farms, sites, metric, bound, earlier)
    done, searches = 0, len(new_farms) + len(new_sites)
    for outward, roots, others, rows in ((False, sites, farms, new_sites), (True, farms, sites, new_farms)):
        rows = rows[np.isfinite(roots.walk[rows])]
        for row in rows.tolist():
            progress("Measuring roads", done / searches, f"search {done + 1:,} of {searches:,}")
            graph = roads.graph(metric, outward=outward)
            tree = graph.search(roots.edge[row], roots.along[row], bound + 10**-DECIMALS)
            for column, found in zip(lengths, tree.lengths(others.positions), strict=True):
                (column if outward else column.T)[row] = np.round(found, DECIMALS)
            done += 1
    if done:
        progress("Measuring roads", 1, f"{done:,} searches")
    return lengths.up_to(metric, bound)


def _copy_known(
    lengths: Lengths, farms: Snaps, sites: Snaps, metric: Metric, bound: float, earlier: list[ODMatrix]
) -> tuple[Ints, Ints]:
    """Fill in what the most useful earlier matrix knows. Return the farms and sites left to search from."""
    overlaps = [
        (each.farms.rows_of(farms.points), each.sites.rows_of(sites.points), each.found[metric])
        for each in earlier
        if each.reaches({metric: bound})
    ]
    if overlaps:
        rows, columns, known = min(overlaps, key=lambda each: int((each[0] < 0).sum() + (each[1] < 0).sum()))
        new_farms, new_sites = np.flatnonzero(rows < 0), np.flatnonzero(columns < 0)
        if len(new_farms) + len(new_sites) < len(columns):
            here, there = np.ix_(rows >= 0, columns >= 0), np.ix_(rows[rows >= 0], columns[columns >= 0])
            lengths.km[here], lengths.minutes[here] = known.km[there], known.minutes[there]
            return new_farms, new_sites
    return np.arange(0), np.arange(len(sites.points))
