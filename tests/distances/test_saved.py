import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

from milkshed.distances.measuring import measure
from milkshed.errors import InputError, RoadsNeededError
from milkshed.study.load import load_study
from support.roads import CAUSEWAY, Roads, road_study, two_islands

EXAMPLE = Path(__file__).parents[2] / "data" / "saaremaa"
FROZEN = Path(__file__).with_name("format-1.npz")


@pytest.fixture(scope="module")
def on_roads(tmp_path_factory):
    study = two_islands(tmp_path_factory.mktemp("saved"), limit_km=12)[1]
    measure(study).widened().save(study.folder / "all.npz")
    measure(study).save(study.folder / "near.npz")
    return study


def saved(study, name="all.npz"):
    return study.with_settings({"inputs.measurement": str(name)})


def assert_same_surface(found, expected, site):
    assert (found.grid.crs, found.grid.x0, found.grid.y0) == (
        expected.grid.crs,
        expected.grid.x0,
        expected.grid.y0,
    )
    ours, theirs = (each.surface(site).spread(each.grid) for each in (found, expected))
    kept = np.isfinite(found.grid.walk_km)
    np.testing.assert_allclose(ours.km[kept], theirs.km[kept], atol=0.01)
    np.testing.assert_allclose(ours.minutes[kept], theirs.minutes[kept], atol=0.03)
    np.testing.assert_allclose(found.grid.walk_km[kept], expected.grid.walk_km[kept], atol=0.013)


@pytest.mark.parametrize("limits", [{"haul.limit_km": 50}, {"haul.limit_km": None, "haul.limit_minutes": 9}])
def test_it_serves_other_limits_supplies_names_and_rows(on_roads, limits):
    farms = on_roads.farms[::-2].assign(supply=1, name="renamed", id=["x", "y", "z"])
    study = (
        on_roads.with_settings(limits | {"plant.unit_cost": 9})
        .with_farms(farms)
        .with_sites(on_roads.sites[:0:-1])
    )
    expected = measure(study).widened()
    for found in (measure(saved(study)), measure(saved(on_roads)).covering(saved(study))):
        assert found.table().equals(expected.table())
        assert found.snaps.equals(expected.snaps)
        assert (found.has_roads, found.from_osm, found.fingerprint) == (False, True, expected.fingerprint)
        assert_same_surface(found, expected, "East")


def test_removed_rows_can_come_back(on_roads):
    study = saved(on_roads)
    assert measure(study.with_farms(study.farms[:2])).covering(study).table().equals(measure(study).table())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"roads.ferries": True}, "roads.ferries"),
        ({"roads.tracks": True}, "roads.tracks"),
        ({"roads.tanker_weight_t": 20}, "roads.tanker_weight_t"),
        ({"roads.tanker_speed_kmh": 60}, "roads.tanker_speed_kmh"),
        ({"roads.max_snap_km": 1}, "roads.max_snap_km"),
        ({"roads.edits": [Roads().edit("close", CAUSEWAY)]}, "road edits"),
        ({"haul.limit_km": 13}, "only up to 12 km"),
        ({"haul.limit_minutes": 13}, "no quickest routes"),
    ],
)
def test_it_never_serves_what_it_did_not_measure(on_roads, change, message):
    study = saved(on_roads, "near.npz")
    for ask in (measure, measure(study).covering):
        with pytest.raises(RoadsNeededError, match=message):
            ask(study.with_settings(change))


def test_a_moved_point_is_named(on_roads):
    study = saved(on_roads)
    moved = study.with_sites(study.sites.assign(lat=study.sites.lat + np.array([0, 1e-5, 0])))
    for ask in (measure, measure(study).covering):
        with pytest.raises(RoadsNeededError, match="site Middle is new or has moved"):
            ask(moved)


def test_what_needs_roads_says_how_to_get_them(on_roads):
    with pytest.raises(RoadsNeededError, match=r"--roads.*--download"):
        measure(saved(on_roads)).routes([("F1", "West")])


def test_it_remembers_why_a_farm_has_no_route(tmp_path):
    roads = Roads().way((0, 0), (1, 0)).ferry((1, 0), (6, 0)).way((6, 0), (7, 0))
    study = road_study(tmp_path, roads, farms={"F": (7, 0)}, sites={"S": (0, 0)})
    measure(study).save(tmp_path / "all.npz")
    assert "ferries are switched off" in measure(saved(study)).why_no_route("F")


def test_saving_never_overwrites_an_input(on_roads):
    with pytest.raises(InputError, match="one of the study's inputs"):
        measure(on_roads).save(on_roads.input_path("roads"))


def test_the_first_format_can_still_be_read(tmp_path):
    study = road_study(tmp_path, Roads().way((0, 0), (1, 0)), farms={"F": (1, 0)}, sites={"S": (0.25, 0)})
    measured = measure(saved(study, FROZEN))
    assert (measured.km[0, 0], measured.minutes[0, 0]) == pytest.approx((0.75, 1.125), abs=1e-3)
    surface = measured.surface("S").km
    assert surface[np.isfinite(surface)].max() == pytest.approx(0.75, abs=0.01)


def test_a_newer_format_is_refused(on_roads, tmp_path):
    np.savez(tmp_path / "new.npz", header=np.frombuffer(json.dumps({"format": 2}).encode(), dtype=np.uint8))
    with pytest.raises(InputError, match="a newer Milkshed"):
        measure(saved(on_roads, tmp_path / "new.npz"))


def test_other_files_are_refused(on_roads, tmp_path):
    pickled, other = io.BytesIO(), io.BytesIO()
    np.savez(pickled, header=np.array([{"format": 1}]))
    zipfile.ZipFile(other, "w").close()
    for content in (b"", b"farm,site,km", FROZEN.read_bytes()[:-50], pickled.getvalue(), other.getvalue()):
        (tmp_path / "bad.npz").write_bytes(content)
        with pytest.raises(InputError, match="not a saved measurement"):
            measure(saved(on_roads, tmp_path / "bad.npz"))


@pytest.mark.parametrize("key", ["table_mb", "unpacked_mb"])
def test_size_limits(on_roads, key):
    with pytest.raises(InputError, match=f"raise {key}"):
        measure(saved(on_roads).with_settings({f"limits.{key}": 0.01}))


def test_the_bundled_measurement_is_small_and_has_every_pair():
    assert (EXAMPLE / "measurement.npz").stat().st_size < 2_000_000
    measured = measure(load_study(EXAMPLE))
    assert measured.searched_km == np.inf
    assert np.isfinite(measured.km).all()


@pytest.mark.parametrize("limits", [{}, {"haul.limit_km": None, "haul.limit_minutes": 40}])
def test_the_bundled_measurement_matches_a_fresh_one(shared, limits):
    study = load_study(EXAMPLE).with_settings(limits)
    bundled, fresh = measure(study), measure(study, roads=shared / "studies/saaremaa/roads.osm.gz").widened()
    np.testing.assert_allclose([bundled.km, bundled.minutes], [fresh.km, fresh.minutes], atol=1e-5)
    assert np.isfinite(bundled.grid.walk_km).sum() * bundled.grid.cell**2 > 2900e6  # the islands' area
    for site in bundled.site_ids:
        assert_same_surface(bundled, fresh, site)
