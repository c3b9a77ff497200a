"""The way that a driver would go."""

from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from milkshed.distances.measuring import measure
from milkshed.errors import RoadsNeededError
from milkshed.study.load import load_study
from support.roads import EQUATOR, Roads, road_study


def haul(tmp_path, roads, route="practical", **settings):
    study = road_study(tmp_path, roads, farms={"F": (0, 0)}, sites={"S": (6, 0)}, route=route, **settings)
    measured = measure(study)
    return measured.km[0, 0], measured.minutes[0, 0]


def lane_and_main_road():
    return (
        Roads(EQUATOR).way((0, 0), (6, 0), maxspeed=80).way((0, 0), (0, 1), (6, 1), (6, 0), highway="primary")
    )


def test_it_prefers_the_main_road_to_a_lane_that_is_shorter_and_as_fast(tmp_path):
    assert haul(tmp_path, lane_and_main_road(), "shortest", limit_minutes=99)[0] == pytest.approx(6, abs=0.01)
    assert haul(tmp_path, lane_and_main_road()) == pytest.approx((8, 8 / 70 * 60), abs=0.02)


@pytest.mark.parametrize(
    ("fast", "other", "km"),
    [
        ({}, {"highway": "primary"}, 7),
        ({"oneway": "yes"}, {"highway": "primary"}, 6),
        ({"highway": "motorway", "oneway": "no"}, {"highway": "primary"}, 6),
        ({}, {"highway": "primary", "maxspeed": 100}, 6),
        ({}, {"maxspeed": 80}, 6),
    ],
)
def test_it_leaves_a_fast_single_carriageway_only_for_a_calmer_main_road(tmp_path, fast, other, km):
    roads = Roads(EQUATOR).way((0, 0), (0.1, 0)).way((5.9, 0), (6, 0))
    roads.way((0.1, 0), (5.9, 0), **{"highway": "primary", "maxspeed": 100, **fast})
    roads.way((0.1, 0), (0.1, 0.5), (5.9, 0.5), (5.9, 0), **other)
    assert haul(tmp_path, roads)[0] == pytest.approx(km, abs=0.01)


def test_both_limits_hold_for_that_one_route(tmp_path):
    for limits in ({"limit_km": 9}, {"limit_minutes": 9}, {"limit_km": 9, "limit_minutes": 9}):
        assert haul(tmp_path, lane_and_main_road(), **limits) == haul(tmp_path, lane_and_main_road())
    for limits in ({"limit_km": 7}, {"limit_minutes": 6.6}, {"limit_km": 7, "limit_minutes": 9}):
        assert haul(tmp_path, lane_and_main_road(), **limits)[0] == np.inf


def test_surface_bends_and_junctions_each_cost_time(tmp_path):
    def kmh(roads):
        km, minutes = haul(tmp_path, roads)
        return 60 * km / minutes

    zigzag = [(step / 25, step % 2 / 40) for step in range(151)]
    crossed = Roads(EQUATOR).way((0, 0), (6, 0), pieces=6, highway="secondary")
    for x in range(1, 6):
        crossed.way((x, -1), (x, 0), (x, 1), highway="primary")
    assert kmh(Roads(EQUATOR).way((0, 0), (6, 0), highway="secondary")) == pytest.approx(60, abs=0.1)
    assert kmh(Roads(EQUATOR).way((0, 0), (6, 0), highway="secondary", surface="gravel")) < 45
    assert kmh(Roads(EQUATOR).way(*zigzag, highway="secondary")) < 45
    assert kmh(crossed) < 55


def test_a_limit_changes_no_route_on_real_roads_and_hides_none(shared):
    study = load_study(shared / "studies/isle-of-man").with_settings({"roads.route": "practical"})
    whole = measure(study.with_settings({"haul.limit_km": None}))
    for metric, limit in (("km", 6), ("minutes", 12)):
        found = measure(study.with_settings({"haul.limit_km": None, f"haul.limit_{metric}": limit}))
        assert np.array_equal(found.km, np.where(getattr(whole, metric) <= limit, whole.km, np.inf))


def test_a_saved_measurement_knows_its_route(tmp_path):
    study = road_study(
        tmp_path, lane_and_main_road(), farms={"F": (0, 0)}, sites={"S": (6, 0)}, route="practical"
    )
    measure(study).save(tmp_path / "m.npz")
    saved = study.with_settings({"inputs.roads": None, "inputs.measurement": "m.npz"})
    assert measure(saved).km[0, 0] == pytest.approx(8, abs=0.01)
    with pytest.raises(RoadsNeededError, match=r"another roads\.route"):
        measure(saved.with_settings({"roads.route": "shortest"}))


def test_it_agrees_with_valhallas_truck_on_the_isle_of_man(shared, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "scripts")
    script = import_module("compare_with_valhalla")
    figures = script.figures(*script.isle_of_man(), "practical")
    assert figures["km_within_10%"] >= 0.9
    assert 0.98 <= figures["minutes_median"] <= 1.15
    assert figures["minutes_5th"] >= 0.85
