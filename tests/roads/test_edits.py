import numpy as np
import pytest

from milkshed.distances.measuring import measure
from milkshed.errors import InputError
from support.roads import CAUSEWAY, EQUATOR, Roads, road_study, two_islands

ENDS = {"west": (0, 0), "east": (8, 0)}


def edited(tmp_path, roads, *edits, farms=ENDS, sites=ENDS, **settings):
    return measure(road_study(tmp_path, roads, farms=farms, sites=sites, edits=list(edits), **settings))


def way_round():
    return Roads(EQUATOR).way((0, 0), (0, 3), (8, 3), (8, 0))


def test_closing_a_causeway_cuts_the_island_off_and_says_so(tmp_path):
    roads, study = two_islands(tmp_path)
    before = measure(study)
    after = before.covering(study.with_settings({"roads.edits": [roads.edit("close", CAUSEWAY, name="Dam")]}))
    on_island = np.array([False] * 4 + [True] * 2)[:, None] != np.array([False, False, True])
    assert np.array_equal(after.km, np.where(on_island, np.inf, before.km))
    assert 'a closed road (road edit 1, "Dam")' in after.why_no_route("F5")
    assert after.fingerprint != before.fingerprint
    [line] = after.edit_lines().itertuples()
    assert (line.action, line.name) == ("close", "Dam")
    assert line.geometry.bounds == pytest.approx((*roads.lon_lat((8, 3)), *roads.lon_lat((14, 3))))
    assert before.edit_lines().empty


def test_farms_on_a_closed_road_leave_by_their_own_side(tmp_path):
    roads = way_round().way((0, 0), (8, 0))
    result = edited(tmp_path, roads, roads.edit("close", (4, 0.05)), farms={"a": (3, 0), "b": (5, 0)})
    np.testing.assert_allclose(result.km, [[3, 17], [17, 3]], atol=0.01)


def test_a_farm_cut_off_does_not_slip_across_to_another_road(tmp_path):
    roads = Roads(EQUATOR).way((0, 0), (8, 0), pieces=400).way((4, 0), (4, 1))
    assert np.isinf(edited(tmp_path, roads, roads.edit("close", (4, 0.5)), farms={"F": (4, 1)}).km).all()


@pytest.mark.parametrize("at", [(4, 0.02), (3, -0.03), (5, 0)])
@pytest.mark.parametrize("pieces", [1, 6])
def test_both_carriageways_are_closed(tmp_path, at, pieces):
    roads = way_round().way((0, 0), (1, 0)).way((7, 0), (8, 0))
    roads.way((1, 0), (2, -0.01), (6, -0.01), (7, 0), oneway="yes", pieces=pieces)
    roads.way((1, 0), (2, 0.02), (4, 0.02), oneway="-1").way((7, 0), (6, 0.02), (4, 0.02), oneway="yes")
    result = edited(tmp_path, roads, roads.edit("close", at))
    np.testing.assert_allclose(result.km, [[0, 14], [14, 0]], atol=0.01)


def test_a_road_beside_or_over_the_closed_one_stays_open(tmp_path):
    roads = way_round().way((0, 0), (8, 0), oneway="yes").way((8, 0), (4, 0.2), (0, 0), oneway="yes")
    roads.way((4.01, -2), (4.01, 2), oneway="yes")
    np.testing.assert_allclose(
        edited(tmp_path, roads, roads.edit("close", (4, 0))).km, [[0, 14], [8, 0]], atol=0.02
    )


def test_closing_a_switched_off_track_spares_the_road_beside_it(tmp_path):
    roads = way_round().way((0, 0), (8, 0)).way((0, 0), (4, 0.06), (8, 0), highway="track")
    assert edited(tmp_path, roads, roads.edit("close", (4, 0.06))).km[0, 1] == pytest.approx(8, abs=0.01)


def test_a_ferry_can_be_closed(tmp_path):
    roads = way_round().ferry((0, 0), (8, 0))
    assert edited(tmp_path, roads, roads.edit("close", (4, 0)), ferries=True).km[0, 1] == pytest.approx(
        14, abs=0.01
    )


def test_a_link_joins_each_road_partway_and_can_be_closed_again(tmp_path):
    roads = way_round()
    link = roads.edit("link", (0.2, 1), (4, 1), (7.9, 1), speed_kmh=20)
    result = edited(tmp_path, roads, link)
    np.testing.assert_allclose(result.km, [[0, 10], [10, 0]], atol=0.01)
    assert result.minutes[0, 1] == pytest.approx(2 / 40 * 60 + 8 / 20 * 60, abs=0.01)
    assert edited(tmp_path, roads, link, roads.edit("close", (3, 1))).km[0, 1] == pytest.approx(14, abs=0.01)


def test_a_speed_covers_the_stretch_between_junctions_however_it_was_drawn(tmp_path):
    roads = Roads(EQUATOR).way((0, 0), (2, 0), (3, 0)).way((3, 0), (6, 0), (8, 0)).way((2, 0), (2, 1))
    roads.way((6, 0), (6, 1))
    result = edited(tmp_path, roads, roads.edit("speed", (2.5, 0), speed_kmh=10))
    assert result.minutes[0, 1] == pytest.approx(4 / 40 * 60 + 4 / 10 * 60, abs=0.01)
    result = edited(tmp_path, roads, roads.edit("speed", (2.5, 0), speed_kmh=200))
    assert result.minutes[0, 1] == pytest.approx(4 / 40 * 60 + 4 / 80 * 60, abs=0.01)


def test_every_edit_that_matches_no_road_is_named(tmp_path):
    roads = way_round()
    with pytest.raises(InputError) as raised:
        edited(
            tmp_path,
            roads,
            roads.edit("close", (4, 2.8), name="Old bridge"),
            roads.edit("link", (0, 0), (4, -9)),
        )
    bridge, link = raised.value.faults
    assert 'road edit 1, "Old bridge" (close): no road lies within 100 m' in bridge
    assert "road edit 2 (link): no road lies within 2,000 m" in link
