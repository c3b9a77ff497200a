"""Random small networks, against a plain graph in which every node is a vertex."""

from itertools import pairwise

import networkx
import numpy as np
import pyproj
import pytest
import shapely

from milkshed.distances.measuring import measure
from support.roads import Roads, road_study, study_at

SPHERE = pyproj.Geod(a=6371009, b=6371009)
ORIGINS = [(25, 58.5), (175.3, -37.8), (-62.1, -31.2), (-0.02, 0.01)]


def random_roads(random):
    """A ring road, which keeps the network in one piece, crossed by bent and often one-way roads."""
    roads = Roads(ORIGINS[random.integers(len(ORIGINS))])
    junctions = [tuple(each) for each in random.uniform(0, 8, (10, 2)).round(3).tolist()]
    roads.way(*junctions, junctions[0], maxspeed=20, oneway=random.choice(["yes", "no"]))
    for start, end in random.integers(10, size=(14, 2)):  # with loops and parallel roads
        bends = [tuple(each) for each in random.uniform(0, 8, (2, 2)).round(3).tolist()]
        tags = {"maxspeed": random.integers(10, 80), "oneway": random.choice(["yes", "-1", "no"])}
        roads.way(junctions[start], *bends, junctions[end], **tags)
    return roads


def random_points(random, roads, count):
    """Points on the roads, each as (way, segment, share of that segment)."""
    ways = random.integers(len(roads.ways), size=count)
    return [(way, random.integers(len(roads.ways[way][0]) - 1), random.uniform(0.05, 0.95)) for way in ways]


def lon_lat(roads, point):
    way, segment, share = point
    start, end = map(roads.lon_lat, roads.ways[way][0][segment : segment + 2])
    azimuth, _, metres = SPHERE.inv(*start, *end)
    return SPHERE.fwd(*start, azimuth, share * metres)[:2]


def plain_graph(roads, points):
    graph = networkx.MultiDiGraph()
    for way, (course, tags) in enumerate(roads.ways):
        for segment, (start, end) in enumerate(pairwise(course)):
            km = SPHERE.inv(*roads.lon_lat(start), *roads.lon_lat(end))[2] / 1000
            stops = [(0, start), *sorted((p[2], p) for p in points if p[:2] == (way, segment)), (1, end)]
            for (from_share, a), (to_share, b) in pairwise(stops):
                part = km * (to_share - from_share)
                edges = {"yes": [(a, b)], "-1": [(b, a)], "no": [(a, b), (b, a)]}[tags["oneway"]]
                graph.add_edges_from(edges, km=part, minutes=60 * part / int(tags["maxspeed"]))
    return graph


def best_route(graph, farm, site, weight):
    path = networkx.shortest_path(graph, farm, site, weight=weight)
    edges = [min(graph[a][b].values(), key=lambda edge: edge[weight]) for a, b in pairwise(path)]
    return sum(edge["km"] for edge in edges), sum(edge["minutes"] for edge in edges)


def expected_route(graph, farm, site, limit_km=None, limit_minutes=None):
    shortest, quickest = (best_route(graph, farm, site, weight) for weight in ("km", "minutes"))
    if limit_minutes is None:
        return shortest if shortest[0] <= (limit_km or np.inf) else (np.inf, np.inf)
    if limit_km is None:
        return quickest if quickest[1] <= limit_minutes else (np.inf, np.inf)
    if shortest[0] > limit_km:
        return np.inf, np.inf
    rescued = shortest[1] > limit_minutes and quickest[1] <= limit_minutes and quickest[0] <= limit_km
    return quickest if rescued else shortest


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(
    "limits", [{}, {"limit_km": 12}, {"limit_minutes": 25}, {"limit_km": 18, "limit_minutes": 25}]
)
def test_tables_and_routes(tmp_path, seed, limits):
    random = np.random.default_rng(seed)
    roads = random_roads(random)
    farms, sites = random_points(random, roads, 12), random_points(random, roads, 5)
    positions = [
        {f"P{row}": lon_lat(roads, each) for row, each in enumerate(kind)} for kind in (farms, sites)
    ]
    study = study_at(
        tmp_path, roads.save(tmp_path / "r.osm"), farms=positions[0], sites=positions[1], **limits
    )
    # The last farms are added later, so that they are searched from, not to.
    measured = measure(study.with_farms(study.farms[:-2])).covering(study)

    graph = plain_graph(roads, farms + sites)
    expected = np.array([[expected_route(graph, farm, site, **limits) for site in sites] for farm in farms])
    np.testing.assert_allclose(measured.km, expected[..., 0], atol=1e-3)
    np.testing.assert_allclose(measured.minutes, expected[..., 1], atol=1e-2)

    table = measured.table()
    for pair, course in zip(
        table.itertuples(), measured.routes(zip(table.farm, table.site, strict=True)), strict=True
    ):
        assert SPHERE.line_length(*course.T) / 1000 == pytest.approx(pair.km, abs=1e-3)
        assert course[0] == pytest.approx(positions[0][pair.farm], abs=1e-6)
        assert course[-1] == pytest.approx(positions[1][pair.site], abs=1e-6)

    for site, pairs in table.groupby("site"):
        points, ahead, starts = measured._route_tree(site, pairs.farm)
        for start, course in zip(
            starts, measured.routes(zip(pairs.farm, pairs.site, strict=True)), strict=True
        ):
            rows = [start]
            while ahead[rows[-1]] >= 0:
                rows.append(ahead[rows[-1]])
            assert np.array_equal(points[rows], course)


@pytest.mark.parametrize("seed", range(4))
def test_points_join_the_nearest_place_of_all(tmp_path, seed):
    random = np.random.default_rng(seed)
    roads = random_roads(random)
    farms = {f"F{row}": tuple(each) for row, each in enumerate(random.uniform(-2, 10, (200, 2)))}
    snaps = measure(road_study(tmp_path, roads, farms=farms, sites={"S": (4, 4)}, max_snap_km=20)).snaps
    flat = pyproj.Proj(proj="aeqd", lon_0=roads.origin[0], lat_0=roads.origin[1], R=6371009)
    lines = shapely.MultiLineString(
        [[flat(*roads.lon_lat(each)) for each in course] for course, _ in roads.ways]
    )
    points = shapely.points([flat(*roads.lon_lat(farm)) for farm in farms.values()])
    np.testing.assert_allclose(snaps.km[:-1], shapely.distance(points, lines) / 1000, atol=2e-4)
