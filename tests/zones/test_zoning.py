"""Zones against the plan, the reference distances, and networks whose answer is known by hand."""

import itertools
import random

import pandas as pd
import pytest
import shapely

import milkshed
from support.maps import SEASONS
from support.roads import Roads, road_study

METRIC = "EPSG:3301"


def points_of(table):
    return dict(zip(table["id"], shapely.points(table[["lon", "lat"]]), strict=True))


def assert_zones_agree_with(plan):
    zones = milkshed.plan_zones(plan)
    catchments, farms = zones.catchments.set_index("site").geometry, points_of(plan.study.farms)
    unsplit = plan.farms[~plan.farms["split"] & plan.farms["site"].notna()]
    assert len(unsplit)
    assert [
        farm.farm for farm in unsplit.itertuples() if not catchments[farm.site].contains(farms[farm.farm])
    ] == []
    assert catchments.is_valid.all()
    for one, other in itertools.combinations([*catchments, zones.unreached], 2):
        assert (one & other).area < 1e-12
    assert shapely.union_all([*catchments, zones.unreached]).area == pytest.approx(
        zones.ground.area, rel=1e-5
    )
    return zones


def isochrone(zones, site, limit):
    return zones.isochrones.set_index(["site", "limit"]).geometry[site, limit]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"max_capacity": 200},
        {"max_capacity": 118},
        {"max_capacity": 60},
        {"limit_km": 26},
        {"limit_minutes": 35},
    ],
    ids=str,
)
def test_every_unsplit_farm_lies_in_its_plants_zone(example, options):
    zones = assert_zones_agree_with(milkshed.solve(example, **options))
    assert zones.exceptions == ()


def test_zones_hold_on_a_whole_country_with_full_plants(shared):
    plan = milkshed.solve(milkshed.load_study(shared / "studies/estonia"), method="drop")
    assert (plan.plants["capacity_price"] > 0).sum() > 3
    assert_zones_agree_with(plan)


@pytest.mark.parametrize("seed", range(6))
def test_zones_hold_on_random_towns_with_crowded_farms(tmp_path, seed):
    chance = random.Random(seed)
    origin = [(175.3, -37.8), (-7.9, 52.4), (25.0, 58.5)][seed % 3]
    farms = {f"F{n}": (chance.uniform(0, 12), chance.uniform(0, 9), chance.randint(1, 9)) for n in range(60)}
    sites = {f"S{n}": (chance.uniform(0, 12), chance.uniform(0, 9)) for n in range(4)}
    capacity = sum(farm[2] for farm in farms.values()) / 3.8
    study = road_study(
        tmp_path, Roads(origin).grid(4, 3, spacing=3), farms=farms, sites=sites, max_capacity=capacity
    )
    assert_zones_agree_with(milkshed.solve(study))


def test_a_full_plant_gives_up_ground(example):
    free, full = (
        milkshed.plan_zones(milkshed.solve(example, sites=["S1", "S2"], max_capacity=size)).catchments
        for size in (400, 236)
    )
    assert full["area_km2"][0] < free["area_km2"][0] - 50
    assert full["area_km2"].sum() == pytest.approx(free["area_km2"].sum(), rel=1e-3)


def test_there_are_no_slivers(example):
    catchments = milkshed.plan_zones(milkshed.solve(example, max_capacity=60)).catchments.to_crs(METRIC)
    assert catchments.explode().area.min() > 50_000


def test_farms_are_on_the_right_side_of_every_isochrone(example, shared):
    expected = pd.read_csv(shared / "studies/saaremaa/expected_km.csv").set_index(["farm", "site"])["km"]
    zones = milkshed.plan_zones(milkshed.solve(example, sites=example.sites["id"]))
    assert sorted(set(zones.isochrones["limit"])) == [15, 30, 45]
    for band, (farm, point) in itertools.product(
        zones.isochrones.itertuples(), points_of(example.farms).items()
    ):
        km = expected.get((farm, band.site), 999)
        if abs(km - band.limit) > 0.1:
            assert band.geometry.contains(point) == (km < band.limit), (farm, band.site, band.limit)
    for site, (inner, outer) in itertools.product(example.sites["id"], [(15, 30), (30, 45)]):
        assert (isochrone(zones, site, inner) - isochrone(zones, site, outer)).area < 1e-6


def test_an_island_without_a_road_to_it_is_unreached(example):
    zones = milkshed.plan_zones(milkshed.solve(example, sites=example.sites["id"]))
    abruka = shapely.Point(22.51, 58.145)
    assert zones.unreached.contains(abruka)
    assert not zones.isochrones.contains(abruka).any()


def test_an_isochrone_ends_partway_along_a_road_and_does_not_jump_a_bay(tmp_path):
    roads = Roads().way((0, 0), (20, 0), (20, 6), (0, 6))
    study = road_study(
        tmp_path, roads, farms={"F": (1, 0), "Idle": (0, 6, 0)}, sites={"S": (0, 0)}, limit_km=12
    )
    reach = isochrone(milkshed.plan_zones(milkshed.solve(study)), "S", 12)
    inside = {
        place: reach.contains(shapely.Point(roads.lon_lat(place)))
        for place in [(11.7, 0), (12.3, 0), (1, 6), (1, 3)]
    }
    assert inside == {(11.7, 0): True, (12.3, 0): False, (1, 6): False, (1, 3): False}


def test_the_border_lies_where_costs_are_equal(tmp_path):
    roads = Roads().way((0, 0), (20, 0))
    study = road_study(
        tmp_path, roads, farms={"A": (1, 0), "B": (19, 0)}, sites={"West": (0, 0), "East": (20, 0)}
    )
    study = study.with_sites(study.sites.assign(unit_cost=[0, 4]))  # x = 4 + (20 - x) at x = 12
    west = milkshed.plan_zones(milkshed.solve(study)).catchments.geometry[0]
    assert west.contains(shapely.Point(roads.lon_lat((11.7, 0))))
    assert not west.contains(shapely.Point(roads.lon_lat((12.3, 0))))


def test_a_limit_in_minutes_gives_isochrones_in_minutes(tmp_path):
    roads = Roads().way((-20, 0), (0, 0), maxspeed=30).way((0, 0), (20, 0), highway="primary", maxspeed=60)
    farms = {"F": (1, 0), "Slow": (-19, 0, 0), "Fast": (19, 0, 0)}
    plan = milkshed.solve(road_study(tmp_path, roads, farms=farms, sites={"S": (0, 0)}, limit_minutes=12))
    zones = milkshed.plan_zones(plan)
    assert set(zones.isochrones["unit"]) == {"minutes"}
    west, _, east, _ = isochrone(zones, "S", 12).bounds
    for edge, minutes in zip((west, east), plan.measured.widened().minutes[1:, 0], strict=True):
        km = abs(edge - roads.origin[0]) / (roads.lon_lat((1, 0))[0] - roads.origin[0])
        assert km == pytest.approx(12 * 19 / minutes, abs=0.3)


def test_whole_farms_outside_their_zone_are_named(tmp_path):
    farms = {"Big": (3, 0, 8), "Odd": (1, 0, 3), "Far": (19, 0, 4)}
    study = road_study(
        tmp_path, Roads().way((0, 0), (20, 0)), farms=farms, sites={"W": (0, 0), "E": (20, 0)}, max_capacity=9
    )
    plan = milkshed.solve(study, whole_farms=True)
    assert plan.farms["site"].tolist() == ["W", "E", "E"]
    assert "Odd" in milkshed.plan_zones(plan).exceptions


def test_each_season_has_its_own_catchments(example):
    plan = milkshed.solve(example.with_settings({"seasons": SEASONS}), sites=["S1", "S2"], max_capacity=236)
    summer, winter = (assert_zones_agree_with(season).catchments for season in plan.seasons)
    assert summer["area_km2"][0] < winter["area_km2"][0] - 50
    assert milkshed.plan_zones(plan).catchments.equals(summer)


def test_ground_that_is_not_worth_collecting_has_no_plant(tmp_path):
    roads = Roads().way((0, 0), (20, 0))
    study = road_study(tmp_path, roads, farms={"A": (1, 0), "B": (19, 0)}, sites={"S": (0, 0)}, cost_per_t=2)
    plan = milkshed.solve(study.with_settings({"plan.uncollected_cost_per_t": 12}))
    served = assert_zones_agree_with(plan).catchments.geometry[0]
    assert [served.contains(shapely.Point(roads.lon_lat((east, 0)))) for east in (9.7, 10.3)] == [True, False]


def test_a_locked_farm_does_not_bend_its_plants_zone(tmp_path):
    farms, sites = {"A": (1, 0), "Locked": (3, 0), "B": (19, 0)}, {"W": (0, 0), "E": (20, 0)}
    study = road_study(tmp_path, Roads().way((0, 0), (20, 0)), farms=farms, sites=sites)
    plan = milkshed.solve(study.with_farms(study.farms.assign(locked_site=["", "E", ""])))
    assert milkshed.plan_zones(plan).exceptions == ("Locked",)


def test_todays_zones_follow_its_farms(tmp_path):
    assert_zones_agree_with(milkshed.solve(milkshed.copy_example(tmp_path, today=True)).today)


def test_straight_lines_give_catchments_and_no_circles(example):
    study = example.with_settings({"inputs.measurement": None, "roads.straight_lines": 1.3})
    assert assert_zones_agree_with(milkshed.solve(study)).isochrones.empty


def test_land_grows_to_hold_a_farm_that_the_coast_leaves_out(tmp_path):
    roads = Roads().way((0, 0), (10, 0))
    study = road_study(tmp_path, roads, farms={"Shore": (5, 0.6)}, sites={"S": (0, 0)})
    (tmp_path / "land.geojson").write_text(
        shapely.to_geojson(shapely.box(*roads.lon_lat((-1, -1)), *roads.lon_lat((11, 0.3))))
    )
    zones = assert_zones_agree_with(milkshed.solve(study.with_settings({"inputs.land": "land.geojson"})))
    assert not zones.ground.contains(shapely.Point(roads.lon_lat((8, 0.6))))


@pytest.mark.parametrize("change", [{}, {"haul.limit_km": 40}, {"inputs.land": None}])
def test_zones_like_another_plans_equal_fresh_ones(example, change):
    first = milkshed.solve(example)
    earlier = milkshed.plan_zones(first)
    assert len(earlier.isochrones) == 6
    plan = milkshed.solve(example.with_settings(change), first.measured, max_capacity=200)
    taken_over, fresh = milkshed.plan_zones(plan, like=earlier), milkshed.plan_zones(plan)
    assert taken_over.catchments.equals(fresh.catchments)
    assert taken_over.isochrones.equals(fresh.isochrones)
