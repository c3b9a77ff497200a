"""Distances estimated from straight lines: for a whole study, or for the points that were never measured."""

import numpy as np
import pandas as pd
import pytest
from pyproj import Geod

import milkshed

SPHERE = Geod(a=6371009, f=0)


@pytest.fixture
def straight(example):
    return example.with_settings({"roads.straight_lines": 1.3, "haul.limit_km": 60})


def with_row(table, **row):
    return pd.concat([table, pd.DataFrame([row])], ignore_index=True)


def test_straight_lines_are_great_circles_times_the_factor(straight):
    measured, site = milkshed.measure(straight), straight.sites.iloc[3]
    lines = [SPHERE.inv(farm.lon, farm.lat, site.lon, site.lat)[2] for farm in straight.farms.itertuples()]
    assert measured.km[:, 3] == pytest.approx(1.3e-3 * np.array(lines), abs=1e-4)
    assert (measured.estimated, measured.from_osm, measured.credit) == (True, False, "")
    assert measured.covering(straight.with_settings({"haul.limit_km": 30})) is measured
    longer = measured.covering(straight.with_settings({"roads.straight_lines": 2.6}))
    assert longer.km == pytest.approx(2 * measured.km)


def test_estimates_and_roads_replace_each_other(example, straight):
    on_roads = milkshed.measure(example)
    assert on_roads.covering(straight).estimated
    back = straight.with_settings({"inputs.measurement": example.settings.inputs.measurement})
    assert not milkshed.measure(straight).covering(back).estimated


def test_a_plan_on_straight_lines_says_so_and_has_catchments(straight):
    plan = milkshed.solve(straight, max_capacity=200)
    assert "estimate" in plan.verdict
    assert any("estimate" in warning for warning in plan.to_dict()["warnings"])
    zones = milkshed.plan_zones(plan)
    assert set(zones.catchments["site"]) == set(plan.sites)
    assert not zones.exceptions
    assert zones.isochrones.empty


def test_added_points_are_estimated_beside_a_saved_measurement(example):
    saved, farm, site = milkshed.measure(example), example.farms.iloc[20], example.sites.iloc[2]
    study = example.with_farms(with_row(example.farms, id="NF", supply=1, lon=farm.lon + 1e-4, lat=farm.lat))
    study = study.with_sites(with_row(example.sites, id="NS", lon=site.lon + 1e-4, lat=site.lat))
    with pytest.raises(milkshed.RoadsNeededError):
        saved.covering(study)
    study = study.with_settings({"roads.estimate_unmeasured": True})
    measured = saved.covering(study)
    assert (measured.estimated, measured.estimated_sites) == (True, ("NS",))
    assert np.array_equal(measured.km[:-1, :-1], saved.km)
    # Each new point stands beside a measured one.
    within = saved.km[20] < 45
    assert measured.km[-1, :-1][within] == pytest.approx(saved.km[20][within], abs=1)
    routed = np.isfinite(saved.km[:, 2]) & (saved.km[:, 2] > 0)
    assert np.median(measured.km[:-1, -1][routed] / saved.km[routed, 2]) == pytest.approx(1, abs=0.1)
    assert measured.covering(study) is measured
    assert not measured.covering(example).estimated
    assert not milkshed.plan_zones(milkshed.solve(study, measured, sites=["S1", "S2", "NS"])).exceptions


def test_every_site_may_be_new(example):
    moved = example.sites.assign(lon=example.sites["lon"] + 0.001)
    study = example.with_sites(moved).with_settings({"roads.estimate_unmeasured": True})
    assert np.isfinite(milkshed.measure(study).km).all()
