"""Where the roads make a plan doubtful, and that each edit on offer mends it."""

import numpy as np
import pytest

import milkshed
from milkshed.planning.doubts import find_doubts
from support.roads import EQUATOR, Roads, add_land, road_study

FARMS, SITES = {"A": (1, 0, 20), "B": (9, 0, 5)}, {"West": (0, 0), "East": (10, 0)}


def main_road(**middle):
    """A primary road from (0, 0) to (10, 0), whose second way is the km in the middle."""
    roads = Roads(EQUATOR).way((0, 0), (4.5, 0), highway="primary")
    if middle:
        roads.way((4.5, 0), (5, 0), (5.5, 0), **{"highway": "primary", **middle})
    return roads.way((5.5, 0), (10, 0), highway="primary")


def solved(tmp_path, roads, farms=FARMS, sites=SITES, **settings):
    return milkshed.solve(road_study(tmp_path, roads, farms=farms, sites=sites, fixed_cost=500, **settings))


def mended(plan, doubt):
    return milkshed.solve(plan.study.with_settings({"roads.edits": [doubt.edit.model_dump()]}))


def gapped(km):
    return Roads(EQUATOR).way((0, 0), (5, 0), highway="primary").way((5 + km, 0), (10, 0), highway="primary")


@pytest.mark.parametrize(
    ("roads", "words", "link"),
    [
        (main_road(hgv="no"), "hgv=no on way 2", "way/2"),
        (main_road(access="private"), "access=private on way 2", "way/2"),
        (main_road(maxweight=3), "maxweight=3 on way 2", "way/2"),
        (main_road(smoothness="impassable"), "smoothness=impassable on way 2", "way/2"),
        (main_road(oneway="reversible"), "oneway=reversible on way 2", "way/2"),
        (main_road(name="x").tag_node((5, 0), barrier="bollard"), "barrier=bollard on node 3", "node/3"),
        (main_road(highway="unclassified", hgv="no"), "hgv=no on way 2", "way/2"),
        (main_road(highway="track"), "highway=track on way 2", "way/2"),
        (main_road(highway="construction"), "highway=construction on way 2", "way/2"),
        (main_road(highway="construction", construction="primary"), "highway=construction on way 2", "way/2"),
        (gapped(0.008), "a gap of 8 m between way 1 and way 2", "way/1"),
        (
            Roads(EQUATOR)
            .way((0, 0), (5, 0), highway="primary")
            .way((5.03, -1), (5.03, 1), (9, 1), (9, 0), (10, 0)),
            "a gap of 30 m",
            "way/1",
        ),
        (gapped(0.2), "a gap of 200 m", "way/1"),
        (gapped(0.02).way((5.02, -2), (5.02, 0), (5.02, 2)), "a gap of 20 m", "way/1"),
    ],
)
@pytest.mark.parametrize("route", ["shortest", "practical"])
def test_a_cut_that_forces_a_second_plant(tmp_path, roads, words, link, route):
    plan = solved(tmp_path, roads, tanker_weight_t=26, route=route)
    [doubt] = find_doubts(plan)
    assert words in doubt.message
    assert "East may be open only for that reason" in doubt.message
    assert doubt.url == f"https://www.openstreetmap.org/{link}"
    assert (doubt.lon, doubt.lat) == pytest.approx(roads.lon_lat((5, 0)), abs=1e-3)
    after = mended(plan, doubt)
    assert (len(plan.sites), after.sites, find_doubts(after)) == (2, ("West",), ())


@pytest.mark.parametrize("middle", [{"motor_vehicle": "no"}, {"oneway": "yes"}])
def test_a_cut_that_forces_a_long_way_round(tmp_path, middle):
    roads = main_road(**middle).way((4.5, 0), (4.5, 9), (5.5, 9), (5.5, 0))
    plan = solved(tmp_path, roads, sites={"West": (0, 0)})
    [doubt] = find_doubts(plan)
    assert "{}={} on way 2".format(*next(iter(middle.items()))) in doubt.message
    assert (plan.longest_km, mended(plan, doubt).longest_km) == pytest.approx((27, 9), abs=0.01)


def test_a_cut_that_leaves_no_plan(tmp_path):
    plan = solved(tmp_path, main_road(hgv="no"), sites={"West": (0, 0)})
    [doubt] = find_doubts(plan)
    assert "keeps B from every plant" in doubt.message
    assert (plan.found, mended(plan, doubt).found) == (False, True)


def test_a_cut_with_a_short_way_round_or_no_haul_over_it_is_no_doubt(tmp_path):
    bypassed = main_road(hgv="no").way((4.5, 0), (5, 0.5), (5.5, 0))
    assert find_doubts(solved(tmp_path / "a", bypassed)) == ()
    assert find_doubts(solved(tmp_path / "b", main_road(hgv="no"), farms={"A": (1, 0)})) == ()


@pytest.mark.parametrize(
    ("link", "words"),
    [
        (None, "a gap of 1,000 m between way 2 and way 1"),
        ({"highway": "footway"}, "a gap of 1,000 m"),
        ({"highway": None, "route": "ferry"}, "ferries are switched off"),
    ],
)
def test_a_plant_that_is_open_because_the_roads_are_split(tmp_path, link, words):
    plan = solved(tmp_path, main_road(**link or {}))
    [doubt] = find_doubts(plan)
    assert doubt.message.startswith("East may be open only because the roads are split")
    assert words in doubt.message
    assert mended(plan, doubt).sites == ("West",)


@pytest.mark.parametrize("highway", ["primary", "unclassified"])
@pytest.mark.parametrize("other", [[(5, 0, "twin"), (10, 0)], [(4, -1), (4, 1), (9, 1), (9, 0), (10, 0)]])
def test_roads_that_touch_or_cross_and_share_no_node_can_be_joined(tmp_path, highway, other):
    roads = (
        Roads(EQUATOR)
        .way((0, 0), (5, 0), highway=highway)
        .way(*(each[:2] for each in other), highway=highway)
    )
    roads.nodes[other[0]] = roads.nodes.get(other[0], 9)
    roads.ways[1][0][0] = other[0]
    plan = solved(tmp_path, roads)
    [doubt] = find_doubts(plan)
    assert mended(plan, doubt).sites == ("West",)


def test_an_island_a_closure_and_a_plant_that_pays_are_no_doubt(tmp_path):
    roads = main_road()
    study = road_study(tmp_path, roads, farms=FARMS, sites=SITES, fixed_cost=500)
    assert find_doubts(milkshed.solve(study.with_settings({"plant.fixed_cost": 1}))) == ()
    assert find_doubts(milkshed.solve(add_land(study, roads, (-1, -1, 4.6, 1), (5.4, -1, 11, 1)))) == ()
    assert find_doubts(solved(tmp_path / "b", main_road(name="x"), edits=[roads.edit("close", (5, 0))])) == ()


@pytest.mark.parametrize(
    ("way", "node", "setting"),
    [
        ({"maxweight": 7.5}, {}, "roads.tanker_weight_t"),
        ({"maxheight": "9'6\""}, {}, "roads.tanker_height_m"),
        ({"name": "x"}, {"maxwidth": 2.1}, "roads.tanker_width_m"),
    ],
)
def test_a_limit_that_the_study_does_not_check(tmp_path, way, node, setting):
    roads = main_road(**way).tag_node((5, 0), **node).way((4.5, 0), (5, 0.5), (5.5, 0))
    plan = solved(tmp_path, roads)
    [doubt] = find_doubts(plan)
    assert setting in doubt.message
    assert "The milk of B passes" in doubt.message
    for after in (milkshed.solve(plan.study.with_settings(doubt.settings)), mended(plan, doubt)):
        assert after.longest_km == pytest.approx(8 + 2**0.5, abs=0.01)
        assert find_doubts(after) == ()
    assert find_doubts(solved(tmp_path / "unused", roads, farms={"A": (1, 0)})) == ()


def test_a_limit_except_for_access_is_a_doubt_only_for_a_haul_that_cuts_through(tmp_path):
    roads = main_road(maxweight=7.5, maxweight__conditional="none @ destination")
    roads.way((4.5, 0), (5, 0.9), (5.5, 0)).way((5, 0), (5, -0.5), highway="track")
    [doubt] = find_doubts(solved(tmp_path / "through", roads))
    assert doubt.settings == {"roads.tanker_weight_t": 26}
    assert find_doubts(solved(tmp_path / "within", roads, farms={"A": (4.8, 0), "B": (5, -0.5)})) == ()


def test_a_detour_unless_water_explains_it(tmp_path):
    roads = Roads(EQUATOR).way((0, 0), (12, 0), (12, 2), (0, 2))
    plan = solved(tmp_path, roads, farms={"A": (0, 2)}, sites={"S": (0, 0)})
    [doubt] = find_doubts(plan)
    assert "A is 2.0 km from S in a straight line, and 26.0 km by road" in doubt.message
    shores = add_land(plan.study, roads, (-1, -1, 13, 0.2), (11, 0, 13, 2), (-1, 1.8, 13, 3))
    assert find_doubts(milkshed.solve(shores)) == ()


@pytest.mark.parametrize("limit", [{"limit_km": 10}, {"limit_minutes": 20}])
def test_a_detour_that_takes_a_haul_past_the_limit(tmp_path, limit):
    roads = Roads(EQUATOR).way((0, 0), (12, 0), (12, 2), (0, 2))
    [doubt] = find_doubts(solved(tmp_path, roads, farms={"A": (0, 2)}, sites={"S": (0, 0)}, **limit))
    assert "A is 2.0 km from S in a straight line, and 26.0 km by road" in doubt.message


def test_a_long_walk(tmp_path):
    plan = solved(tmp_path, main_road(name="x"), farms={"A": (3, 1.6)})
    [doubt] = find_doubts(plan)
    assert "A joins a road 1.6 km away" in doubt.message
    after = mended(plan, doubt)
    assert (after.longest_km, find_doubts(after)) == (pytest.approx(4.6, abs=0.01), ())


def test_several_long_walks_do_not_hide_each_other(tmp_path):
    farms = {f"F{row}": (row / 3, 1.6 if row < 6 else 0.05) for row in range(30)}
    [doubt] = find_doubts(solved(tmp_path, main_road(name="x"), farms=farms))
    assert "the furthest of 6 farms" in doubt.message


def test_doubts_are_few_and_the_weightiest_come_first(tmp_path):
    roads, farms = Roads(EQUATOR).way((0, 0), (0, 80), pieces=8, highway="primary"), {}
    for number in range(1, 9):
        y = 10 * number
        roads.way((0, y), (1, y), highway="primary", hgv="no").way((1, y), (1, y - 4), (0.5, y - 4), (0, y))
        farms[f"F{number}"] = (1, y, number)
    doubts = find_doubts(solved(tmp_path, roads, farms=farms, sites={"S": (0, 80)}))
    assert 0 < len(doubts) <= 5
    assert np.all(np.diff([doubt.lat for doubt in doubts]) < 0)


@pytest.mark.parametrize("name", ["saaremaa", "norway"])
def test_a_sound_study_has_none(shared, name):
    assert find_doubts(milkshed.solve(milkshed.load_study(shared / "studies" / name))) == ()
