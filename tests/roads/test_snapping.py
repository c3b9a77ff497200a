import numpy as np
import pytest

from milkshed.distances.measuring import measure
from milkshed.errors import InputError
from support.roads import EQUATOR, Roads, add_land, road_study, study_at


def mainland():
    """A road of 300 nodes from (0, 0) to (10, 0)."""
    return Roads(EQUATOR).way((0, 0), (10, 0), pieces=300)


def measured(tmp_path, roads, farm, site, **settings):
    return measure(road_study(tmp_path, roads, farms={"F": farm}, sites={"S": site}, **settings))


def km(*args, **settings):
    return pytest.approx(measured(*args, **settings).km[0, 0], abs=2e-3)


def test_the_walk_is_reported_and_not_counted(tmp_path):
    roads = Roads(EQUATOR).way((0, 0), (10, 0))
    result = measured(tmp_path, roads, (3, 0.4), (7.5, -1.2))
    assert result.km[0, 0] == pytest.approx(4.5, abs=1e-3)
    assert result.snaps.km.tolist() == pytest.approx([0.4, 1.2], abs=1e-3)
    assert result.snaps[["lon", "lat"]].iloc[0].tolist() == pytest.approx(roads.lon_lat((3, 0)), abs=1e-6)


@pytest.mark.parametrize(
    ("farm", "site", "expected"), [((1, 0), (3, 0), 2), ((3, 0), (1, 0), 10), ((2, 0), (2, 0), 0)]
)
def test_two_points_on_one_segment_of_a_one_way_loop(tmp_path, farm, site, expected):
    roads = Roads(EQUATOR).way((0, 0), (4, 0), (4, 2), (0, 2), (0, 0), oneway="yes")
    assert km(tmp_path, roads, farm, site) == expected


def test_a_two_way_loop_is_driven_the_shorter_way_round(tmp_path):
    roads = Roads(EQUATOR).way((0, 0), (4, 0), (4, 2), (0, 2), (0, 0))
    assert km(tmp_path, roads, (1, 0), (0, 1)) == 2


def test_parallel_roads_are_not_added_up(tmp_path):
    roads = (
        Roads(EQUATOR)
        .way((-1, 0), (0, 0), (0, 2), (4, 2), (4, 0), (5, 0))
        .way((0, 0), (4, 0))
        .way((0, 0), (4, 0))
    )
    assert km(tmp_path, roads, (-1, 0), (5, 0)) == 6


def test_a_point_on_a_junction_may_leave_by_any_road(tmp_path):
    roads = Roads(EQUATOR).way((0, 0), (0, 5), (3, 0), oneway="yes").way((0, 0), (3, 0))
    assert km(tmp_path, roads, (0, 0), (3, 0)) == 3


@pytest.mark.parametrize("roads", [mainland, lambda: Roads(EQUATOR).way((0, 0), (5, 0), (10, 0))])
@pytest.mark.parametrize(("oneway", "from_spur", "to_spur"), [("yes", 5.1, 6), ("-1", 6, 5.1)])
def test_a_one_way_dead_end_is_joined_only_where_it_leads_somewhere(
    tmp_path, roads, oneway, from_spur, to_spur
):
    roads = roads().way((5, 0), (5, 1.5), oneway=oneway)
    assert km(tmp_path, roads, (5.1, 1), (0, 0)) == from_spur
    assert km(tmp_path, roads, (0, 0), (5.1, 1)) == to_spur


def test_a_scrap_is_passed_over_with_a_warning(tmp_path):
    result = measured(tmp_path, mainland().way((4, 1.5), (6, 1.5), pieces=100), (5, 1.4), (0, 0))
    assert result.km[0, 0] == pytest.approx(5, abs=1e-3)
    assert "farm F joins a road 1.40 km away" in result.warnings[0]


def test_a_large_part_is_no_scrap_however_near_another_is(tmp_path):
    assert km(tmp_path, mainland().way((4, 1.5), (6, 1.5), pieces=210), (5, 1.4), (0, 0)) == np.inf


def test_a_small_island_keeps_its_own_roads(tmp_path):
    assert km(tmp_path, mainland().way((4, 5), (6, 5), (6, 6)), (4, 5.1), (6.1, 6)) == 3


@pytest.mark.parametrize(
    ("way", "gate"), [({"access": "private"}, {}), ({}, {"barrier": "gate", "access": "private"})]
)
def test_a_farm_up_a_private_drive_leaves_by_it(tmp_path, way, gate):
    roads = mainland().way((5, 0), (5, 0.01), (5, 1), highway="service", **way).tag_node((5, 0.01), **gate)
    assert measured(tmp_path, roads, (5, 1), (0, 0)).km[0, 0] == pytest.approx(6, abs=0.002)


def test_a_site_in_a_large_gated_works_is_reached_through_its_gate(tmp_path):
    roads = mainland().way((5, 0), (5, 0.01), (5, 0.5)).grid(10, 10, spacing=0.0625, corner=(5, 0.5))
    roads.tag_node((5, 0.01), barrier="lift_gate", access="private")
    assert km(tmp_path, roads, (0, 0), (5.5, 1)) == 6.5


def test_a_ferry_is_never_joined_midway(tmp_path):
    assert km(tmp_path, mainland().ferry((5, 0), (6, 1.5), (6, 9)), (6, 1.5), (0, 0), ferries=True) == 6


def test_every_point_too_far_from_a_road_is_named(tmp_path):
    study = road_study(
        tmp_path, mainland(), farms={"near": (1, 1), "far": (5, 3.25)}, sites={"lost": (5, 200)}
    )
    with pytest.raises(InputError) as raised:
        measure(study)
    far, lost = raised.value.faults
    assert "farm far is 3.25 km from the nearest road" in far
    assert "raise max_snap_km to 3.3" in far
    assert "site lost has no road anywhere near" in lost


def test_swapped_coordinates_are_recognised(tmp_path):
    roads = Roads().way((0, 0), (5, 0))
    swapped = {"P": roads.lon_lat((1, 0))[::-1]}
    with pytest.raises(InputError, match="look swapped"):
        measure(study_at(tmp_path, roads.save(tmp_path / "roads.osm"), farms=swapped, sites=swapped))


def test_a_farm_with_no_supply_needs_no_road_until_it_has_some(tmp_path):
    study = road_study(tmp_path, mainland(), farms={"A": (1, 0), "dry": (5, 9, 0)}, sites={"S": (0, 0)})
    result = measure(study)
    assert "farm dry" in result.warnings[0]
    assert result.why_no_route("dry") == "no road lies within 2 km of it"
    with pytest.raises(InputError, match="farm dry"):
        result.covering(study.with_farms(study.farms.assign(supply=1)))


@pytest.mark.parametrize(
    ("crossing", "node", "reason"),
    [
        ({"highway": "footway"}, {}, "another island"),
        ({"highway": None, "route": "ferry"}, {}, "ferries are switched off"),
        ({"highway": "track"}, {}, "tracks are switched off"),
        ({"access": "private"}, {}, "private"),
        ({"maxweight": 5}, {}, "weight limit"),
        ({"oneway": "yes"}, {}, "one-way street"),
        ({}, {"barrier": "block"}, "barrier"),
    ],
)
def test_a_farm_with_no_route_says_why(tmp_path, crossing, node, reason):
    roads = (
        mainland()
        .way((0, 9), (5, 9), pieces=250)
        .way((5, 0), (5, 4), (5, 9), **crossing)
        .tag_node((5, 4), **node)
    )
    result = measured(tmp_path, roads, (1, 9), (0, 0), tanker_weight_t=20)
    assert np.isinf(result.km).all()
    assert reason in result.why_no_route("F")


def test_a_route_past_the_limit_is_not_taken_for_no_route(tmp_path):
    result = measured(tmp_path, mainland(), (9, 0), (0, 0), limit_km=5)
    assert (result.km[0, 0], result.searched_km) == (np.inf, 5)
    assert "past the haul limit" in result.why_no_route("F")
    assert (result.widened().km[0, 0], result.widened().searched_km) == (pytest.approx(9, abs=1e-3), np.inf)


def test_a_haul_of_exactly_the_limit_is_found(tmp_path):
    exact = measured(tmp_path, mainland(), (9, 0), (0.3, 0)).km[0, 0]
    assert measured(tmp_path, mainland(), (9, 0), (0.31, 0), limit_km=exact).km[0, 0] < exact
    assert (
        measured(tmp_path, mainland().way((0, 0), (0, 1)), (9, 0), (0.3, 0), limit_km=exact).km[0, 0] == exact
    )


@pytest.mark.parametrize(
    "tags",
    [
        {"highway": "motorway_link"},
        {"tunnel": "yes"},
        {"bridge": "viaduct"},
        {"highway": "trunk", "motorroad": "yes"},
    ],
)
def test_neither_farm_nor_site_joins_a_road_that_has_no_way_on(tmp_path, tags):
    roads = mainland().way((0, 0), (0, 1), (10, 1), (10, 0), **tags)
    assert km(tmp_path, roads, (3, 0.9), (8, 0.9)) == 5


@pytest.mark.parametrize(
    ("way", "node", "reason"),
    [
        ({"maxweight": 3, "bridge": "yes"}, {}, "roads.tanker_weight_t (maxweight=3 on way 3)"),
        ({"maxheight": 3}, {}, "roads.tanker_height_m"),
        ({}, {"maxwidth": 2}, "roads.tanker_width_m (maxwidth=2 on node"),
        ({}, {"barrier": "bollard"}, "barrier"),
        ({"hgv": "no"}, {}, "barred to lorries"),
        ({"motor_vehicle": "no"}, {}, "closed to motor traffic"),
    ],
)
def test_a_point_does_not_walk_past_an_obstacle(tmp_path, way, node, reason):
    roads = mainland().way((5, 0), (5, 0.2)).way((5, 0.2), (5, 0.25), (5, 0.3), **way).way((5, 0.3), (5, 1.5))
    roads.tag_node((5, 0.25), **node)
    sizes = {"tanker_weight_t": 26, "tanker_height_m": 3.8, "tanker_width_m": 2.55}
    for ends in [((5, 1.2), (0, 0)), ((0, 0), (5, 1.2))]:
        result = measured(tmp_path, roads, *ends, **sizes)
        assert np.isinf(result.km).all()
        assert reason in result.why_no_route("F")


@pytest.mark.parametrize("lane", [{}, {"highway": "track"}, {"highway": "service", "access": "private"}])
def test_a_farm_on_a_lane_that_is_too_weak_has_no_route_unless_a_good_road_is_at_hand(tmp_path, lane):
    roads = mainland().way((5, 0), (5, 1.5), maxweight=3, **lane)
    assert "weight limit" in measured(tmp_path, roads, (5, 1), (0, 0), tanker_weight_t=26).why_no_route("F")
    assert km(tmp_path, roads, (5, 0.2), (0, 0), tanker_weight_t=26) == 5


@pytest.mark.parametrize("coast", [0.3, -0.05])
def test_a_walk_does_not_cross_the_sea(tmp_path, coast):
    roads = mainland()
    study = road_study(tmp_path, roads, farms={"F": (5, 1.5)}, sites={"S": (0, 0)})
    joined = measure(study)
    assert joined.km[0, 0] == pytest.approx(5, abs=1e-3)
    island = joined.covering(add_land(study, roads, (-1, -1, 11, coast), (4, 1, 6, 3)))
    assert np.isinf(island.km).all()
    assert (
        "water lies between it and every road near it, and ferries are switched off"
        in island.why_no_route("F")
    )


def test_a_farm_on_a_fjord_joins_the_road_on_its_own_shore(tmp_path):
    roads = mainland().way((10, 0), (10, 3), (0, 3))
    study = road_study(tmp_path, roads, farms={"F": (5, 1.2)}, sites={"S": (0, 0)})
    fjord = add_land(study, roads, (-1, -1, 11, 0.3), (9, 0, 11, 2), (-1, 1, 11, 4))
    assert measure(fjord).km[0, 0] == pytest.approx(18, abs=0.08)


def test_many_points_far_from_a_road_are_one_line_or_may_be_left(tmp_path):
    farms = {f"f{number}": (number, 3 + number / 2) for number in range(9)}
    study = road_study(tmp_path, mainland(), farms=farms | {"near": (1, 0)}, sites={"S": (0, 0)})
    with pytest.raises(InputError) as raised:
        measure(study)
    [line] = raised.value.faults
    assert "9 farms are over 2 km from a road" in line
    assert "farm f8 is 7.00 km" in line
    assert measure(study.with_settings({"plan.leave_unreachable": True})).warnings == (line,)


@pytest.mark.parametrize("tags", [{"highway": "service"}, {"highway": "primary_link", "oneway": "yes"}])
def test_a_motorways_lay_by_or_ramp_is_not_joined_whatever_its_class(tmp_path, tags):
    roads = Roads(EQUATOR).way((1, 1), (0, 1), (0, 0), (10, 0), (10, 1), (9, 1), highway="primary")
    roads.way((1, 1), (2, 1), (4, 1), (9, 1), highway="motorway").way((2, 1), (3, 0.9), (4, 1), **tags)
    study = road_study(tmp_path, roads, farms={"F": (3, 0.7)}, sites={"S": (7, 0)})
    assert measure(study).km[0, 0] == pytest.approx(4, abs=0.01)


@pytest.mark.parametrize(("pier", "tags"), [(1, {"motor_vehicle": "no"}), (0.9, {})])
def test_a_passenger_boat_or_a_ferry_from_a_pier_tells_an_island_from_a_scrap(tmp_path, pier, tags):
    roads = Roads(EQUATOR).way((0, 0), (9, 0), pieces=9).way((3, 1), (4, 1)).ferry((3, pier), (3, 0), **tags)
    measured = measure(road_study(tmp_path, roads, farms={"F": (4, 1)}, sites={"S": (7, 0)}))
    assert measured.km[0, 0] == np.inf
    assert "ferr" in measured.why_no_route("F")
