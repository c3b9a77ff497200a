"""Ground takes the distance only of a road that it could join."""

import numpy as np
import pytest
import shapely

import milkshed
from milkshed.distances.grid import Grid
from milkshed.zones.water import _covered
from support.roads import Roads, road_study


def with_land(study, roads, *boxes):
    land = shapely.union_all([shapely.box(*roads.lon_lat(box[:2]), *roads.lon_lat(box[2:])) for box in boxes])
    (study.folder / "land.geojson").write_text(shapely.to_geojson(land))
    return study.with_settings({"inputs.land": "land.geojson"})


def owner(zones, roads, position):
    point = shapely.Point(roads.lon_lat(position))
    if zones.unreached.contains(point):
        return "no road" if zones.roadless.contains(point) else "out of reach"
    return zones.catchments["site"][zones.catchments.contains(point)].item()


def test_a_shore_across_the_sea_is_in_no_zone(shared):
    zones = milkshed.plan_zones(
        milkshed.solve(milkshed.load_study(shared / "cases/roads/shore-across-water"))
    )
    far_shore, near_shore = shapely.Point(-7.956, 52.031), shapely.Point(-7.956, 52.002)
    assert not zones.isochrones.intersects(far_shore).any()
    assert zones.unreached.contains(far_shore)
    assert zones.isochrones.contains(near_shore).all()


def test_a_shore_goes_with_its_own_road_though_another_is_nearer(tmp_path):
    roads = Roads().way((0, 0), (20, 0), (20, 6), (0, 6))
    farms, sites = {"A": (1, 0), "B": (1, 6)}, {"South": (0, 0), "North": (0, 6)}
    study = road_study(tmp_path, roads, farms=farms, sites=sites)
    study = with_land(study, roads, (-1, -2, 22, 0.4), (-1, 1.6, 22, 8), (18, -2, 22, 8))
    zones = milkshed.plan_zones(milkshed.solve(study))
    assert [owner(zones, roads, (5, north)) for north in (0.3, 1.7, 2.5)] == ["South", "North", "North"]


def test_ground_behind_a_pond_keeps_its_plant(tmp_path):
    roads = Roads().way((0, 0), (10, 0))
    study = road_study(tmp_path, roads, farms={"A": (9, 0)}, sites={"S": (0, 0)})
    study = with_land(study, roads, (-1, -1, 11, 1), (-1, 2, 11, 4), (-1, 0, 4.5, 3), (5.5, 0, 11, 3))
    assert owner(milkshed.plan_zones(milkshed.solve(study)), roads, (5, 2.5)) == "S"


def test_ground_without_a_road_is_not_called_out_of_reach(tmp_path):
    roads = Roads().way((0, 0), (8, 0), (8, 6), (0, 6))
    study = road_study(
        tmp_path, roads, farms={"A": (1, 0), "Idle": (1, 6, 0)}, sites={"S": (0, 0)}, limit_km=10
    )
    zones = milkshed.plan_zones(milkshed.solve(with_land(study, roads, (-30, -30, 50, 30))))
    found = [owner(zones, roads, position) for position in [(4, 1), (4, 7), (4, -6), (-20, 20)]]
    assert found == ["S", "out of reach", "no road", "no road"]


@pytest.mark.parametrize("tags", [{"highway": "motorway", "oneway": "no"}, {"tunnel": "yes"}], ids=str)
def test_zones_do_not_spread_beside_a_road_that_cannot_be_joined(tmp_path, tags):
    roads = Roads().way((0, 0), (2, 0)).way((2, 0), (22, 0), **tags).way((22, 0), (24, 0))
    study = road_study(tmp_path, roads, farms={"A": (23, 0)}, sites={"S": (0, 0)}, limit_km=30)
    zones = milkshed.plan_zones(milkshed.solve(with_land(study, roads, (-2, -3, 26, 3))))
    assert [owner(zones, roads, (east, 0.3)) for east in (1, 12, 23)] == ["S", "no road", "S"]
    assert not zones.isochrones.intersects(shapely.Point(roads.lon_lat((12, 0.3)))).any()


def test_the_lands_cells_are_those_that_shapely_finds():
    discs = shapely.buffer(shapely.points(np.random.default_rng(1).uniform(-50, 650, (40, 2))), 47)
    land = shapely.union_all(discs[:30]) - shapely.union_all(discs[30:])
    grid = Grid("", 3.0, 7.0, 10.0, (50, 60), np.zeros((50, 60)))
    x, y = np.meshgrid(3 + 10 * np.arange(60), 7 + 10 * np.arange(50))
    assert (_covered(grid, land) == shapely.contains_xy(land, x, y)).all()
