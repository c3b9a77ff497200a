"""Drives, tracks and roads for access only: driven by those who have business there, and by nobody else."""

from itertools import product

import networkx
import numpy as np
import pytest

from milkshed.distances.measuring import measure
from support.roads import EQUATOR, Roads, road_study

OWN = {
    "drive": ({"highway": "service", "access": "private"}, {}),
    "untagged drive": ({"highway": "service", "service": "driveway"}, {}),
    "track": ({"highway": "track"}, {}),
    "gate": ({"highway": "service"}, {"barrier": "gate", "locked": "yes"}),
    "chain": ({"highway": "service"}, {"barrier": "chain"}),
    "gate against motors": ({"highway": "service"}, {"barrier": "gate", "motor_vehicle": "no"}),
    "no motors": ({"motor_vehicle": "no"}, {}),
    "weight, except for access": ({"maxweight": 7.5, "maxweight__conditional": "none @ (delivery)"}, {}),
    "weight, and lorries for access": ({"maxweight": 7.5, "hgv": "destination"}, {}),
    "no lorries, except for access": ({"hgv": "no", "hgv__conditional": "yes @ destination"}, {}),
}


def table(tmp_path, roads, points, **settings):
    points = {f"P{row}": point for row, point in enumerate(points)}
    return measure(road_study(tmp_path, roads, farms=points, sites=points, tanker_weight_t=26, **settings)).km


@pytest.mark.parametrize("kind", OWN)
@pytest.mark.parametrize("route", ["shortest", "practical"])
def test_a_way_between_two_roads_serves_only_the_farm_on_it(tmp_path, kind, route):
    way, gate = OWN[kind]
    roads = Roads(EQUATOR).way((0, 0), (5, 0), (10, 0), (10, 2), (5, 2), (0, 2), highway="secondary")
    roads.way((5, 0), (5, 0.1), (5, 1.5), **way).way((5, 1.5), (5, 1.9), (5, 2), **way)
    roads.tag_node((5, 0.1), **gate).tag_node((5, 1.9), **gate)
    km = table(tmp_path, roads, [(0, 0), (0, 2), (5, 1.6)], route=route)
    np.testing.assert_allclose(km, [[0, 22, 6.6], [22, 0, 5.4], [6.6, 5.4, 0]], atol=0.01)


def test_a_farm_does_not_take_its_neighbours_drive_nor_a_track_that_wanders_by(tmp_path):
    roads = Roads(EQUATOR).way((0, 0), (2, 0), (5, 0), (10, 0), highway="secondary")
    roads.way((2, 0), (2, 1), highway="service", access="private")
    roads.way((5, 0), (5, 2), (8, 2), (8, 0.25), highway="track")
    np.testing.assert_allclose(
        table(tmp_path, roads, [(0, 0), (2.4, 0.5), (8, 0.2)])[0], [0, 2.4, 8], atol=0.01
    )


def test_a_valley_behind_a_road_for_access_only_is_served_by_its_public_roads(tmp_path):
    roads = Roads(EQUATOR).way((-9, 0), (9, 0), pieces=300).way((9, 0), (9, 1), hgv="destination")
    roads.way((9, 1), (9, 4), (6, 4), (6, 1), highway="tertiary").way((9, 1), (6, 1), access="private")
    assert table(tmp_path, roads, [(0, 0), (6, 1)], route="practical")[0, 1] == pytest.approx(19, abs=0.01)


@pytest.mark.parametrize("seed", range(6))
def test_against_a_graph_with_only_the_drives_of_both_ends(tmp_path, seed):
    """A street grid with private yards, each of which has gates onto two or three of its junctions."""
    random, roads, public = np.random.default_rng(seed), Roads(EQUATOR), networkx.Graph()
    roads.grid(4, 4, spacing=2, highway="tertiary")
    public.add_edges_from(
        (tuple(2 * np.array(a)), tuple(2 * np.array(b)), {"km": 2})
        for a, b in networkx.grid_2d_graph(5, 5).edges
    )
    drives = {(0, 0): [], (8, 6): []}
    for x, y in random.permutation(list(product((1, 3, 5, 7), repeat=2)))[:7].tolist():
        gates = random.permutation(list(product((x - 1, x + 1), (y - 1, y + 1))))[: random.integers(2, 4)]
        drives[x, y] = [((x, y), tuple(gate), 2**0.5) for gate in gates.tolist()]
        for start, end, _ in drives[x, y]:
            roads.way(start, end, highway="service", access="private")

    def expected(start, end):
        graph = public.copy()
        graph.add_weighted_edges_from(drives[start] + drives[end], weight="km")
        return networkx.shortest_path_length(graph, start, end, weight="km")

    km = table(tmp_path, roads, drives)
    np.testing.assert_allclose(km, [[expected(start, end) for end in drives] for start in drives], atol=0.01)


def test_a_public_lane_is_not_reached_through_a_farms_drive(tmp_path):
    roads = Roads(EQUATOR).way((0, 0), (5, 0)).way((5, 0), (6, 0), access="private").way((6, 0), (9, 0))
    np.testing.assert_allclose(
        table(tmp_path, roads, [(0, 0), (5.5, 0), (9, 0)])[0], [0, 5.5, np.inf], atol=0.01
    )
