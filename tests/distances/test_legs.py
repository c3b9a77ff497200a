"""The drives between farms on roads, and the courses of rounds."""

import numpy as np
import pytest

import milkshed
from milkshed.progress import silent
from milkshed.roads.sphere import apart_km
from support.roads import Roads, road_study, two_islands

TANKER = {"tanker.capacity_t": 25, "tanker.cost_per_km": 1, "plan.iterations": 50}


def length_km(line):
    return apart_km(line[:-1], line[1:]).sum()


def test_a_round_follows_a_one_way_ring(tmp_path):
    roads = Roads().way((0, 0), (4, 0), (4, 4), (0, 4), (0, 0), oneway="yes")
    farms = {"North": (2, 4, 5), "South": (3, 0, 5), "East": (4, 2, 5)}
    study = road_study(tmp_path, roads, farms=farms, sites={"Dairy": (1, 0)}).with_settings(TANKER)
    rounds = milkshed.solve(study, rounds=True).rounds
    assert rounds.stops["farm"].tolist() == ["South", "East", "North"]
    assert rounds.stops["km"].tolist() == pytest.approx([2, 5, 9], abs=0.02)
    assert [length_km(leg) for leg in rounds.legs()[1]] == pytest.approx([2, 3, 4, 7], abs=0.02)
    line = rounds.lines()[1]
    assert rounds.on_roads and length_km(line) == pytest.approx(rounds.table["km"][0])
    assert [*line[0], *line[-1]] == pytest.approx([*roads.lon_lat((1, 0))] * 2, abs=1e-4)


@pytest.mark.parametrize("settings", [{}, {"limit_minutes": 90}, {"route": "practical"}])
def test_legs_are_the_routes_between_the_same_points(settings, tmp_path, empty_cache):
    _, study = two_islands(tmp_path, **settings)
    measured, points = milkshed.measure(study), study.farms[["lon", "lat"]].to_numpy()
    for legs in (measured._legs(silent), milkshed.measure(study)._legs(silent)):  # the second from the cache
        routes = [
            measured.route_between(points[a], points[b]) for a, b in zip(legs.start, legs.end, strict=True)
        ]
        assert len(routes) == 6 * 5
        assert legs.km == pytest.approx([route.km for route in routes], abs=1e-4)
        assert legs.minutes == pytest.approx([route.minutes for route in routes], abs=1e-4)


def test_among_many_farms_only_neighbours_are_measured(tmp_path, empty_cache, monkeypatch):
    monkeypatch.setattr("milkshed.distances.legs._MOST_PAIRS", 0)
    monkeypatch.setattr("milkshed.distances.legs._FEWEST_NEIGHBOURS", 4)
    farms = {f"F{row}": (row * 1.01**row, 0, 5) for row in range(1, 31)}
    study = road_study(
        tmp_path, Roads().way((0, 0), (45, 0), pieces=45), farms=farms, sites={"Dairy": (0, 0)}
    )
    plan = milkshed.solve(study.with_settings(TANKER), rounds=True)
    legs, east = plan.measured._legs(silent), np.array([farm[0] for farm in farms.values()])
    pairs = set(zip(legs.start.tolist(), legs.end.tolist(), strict=True))
    assert {(row, row + 1) for row in range(29)} <= pairs == {(b, a) for a, b in pairs}
    assert len(pairs) <= 30 * 6
    assert legs.km == pytest.approx(abs(east[legs.start] - east[legs.end]), abs=0.01)
    assert len(plan.rounds.table) <= 7


def test_with_straight_lines_a_round_is_drawn_straight(tmp_path):
    _, study = two_islands(tmp_path)
    study = study.with_settings(TANKER | {"inputs.roads": None, "roads.straight_lines": 1.3})
    rounds = milkshed.solve(study, rounds=True).rounds
    lengths = [1.3 * length_km(line) for line in rounds.lines().values()]
    assert not rounds.on_roads and lengths == pytest.approx(rounds.table["km"].tolist())
