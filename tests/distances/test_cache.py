import os
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from milkshed.distances.measuring import measure
from milkshed.errors import RoadsNeededError
from milkshed.roads import road_file
from milkshed.roads.shortest_paths import Graph
from support.roads import Roads, two_islands

pytestmark = pytest.mark.usefixtures("empty_cache")


@pytest.fixture
def study(tmp_path):
    return two_islands(tmp_path / "study", limit_km=15)[1]


@pytest.fixture
def work(monkeypatch):
    """Called, it tells how many files were read and searches made since it was last called."""
    done = []

    def count(owner, name):
        real = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *args, **more: done.append(name) or real(*args, **more))

    count(road_file, "contract")
    count(Graph, "search")

    def since():
        counts = done.count("contract"), done.count("search")
        done.clear()
        return counts

    return since


def with_row(table, position):
    lon, lat = Roads().lon_lat(position)
    return pd.concat([table[:1].assign(id="new", name="new", lon=lon, lat=lat), table], ignore_index=True)


def fresh_km(study, monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        patch.setenv("MILKSHED_CACHE", str(tmp_path / "another"))
        return measure(study).km


def test_only_what_changed_is_measured_again(study, work, monkeypatch, tmp_path):
    measure(study)
    assert work() == (1, 3)
    measure(study.with_settings({"haul.limit_km": 9, "plant.fixed_cost": 1}).with_farms(study.farms[::-2]))
    assert work() == (0, 0)
    study = study.with_sites(with_row(study.sites, (4.5, 5)))
    measure(study)
    assert work() == (0, 1)
    study = study.with_farms(with_row(study.farms, (3, 1.5)))
    km = measure(study).km
    assert work() == (0, 1)
    assert np.array_equal(km, fresh_km(study, monkeypatch, tmp_path))


def test_roads_are_known_by_content_not_by_name_or_date(study, work):
    path = study.input_path("roads")
    before, status = measure(study), path.stat()
    work()
    (study.folder / "copy.osm").write_bytes(path.read_bytes())
    measure(study, roads=study.folder / "copy.osm")
    assert work() == (0, 0)
    path.write_bytes(path.read_bytes().replace(b"primary", b"footway"))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert np.isinf(measure(study).km).sum() > np.isinf(before.km).sum()


def test_covering_is_itself_until_the_question_changes(study):
    measured = measure(study)
    assert measured.covering(study.with_settings({"haul.limit_km": 10, "haul.cost_per_t": 3})) is measured
    assert measured.covering(study.with_farms(study.farms.assign(supply=2))) is measured
    for change in ({"haul.limit_km": 30}, {"haul.limit_minutes": 12}, {"roads.tanker_speed_kmh": 20}):
        changed = study.with_settings(change)
        assert np.array_equal(measured.covering(changed).minutes, measure(changed).minutes)
        assert (
            not np.array_equal(measured.covering(changed).minutes, measured.minutes)
            or "haul.limit_minutes" in change
        )


def test_covering_follows_the_roads(study):
    other = Roads().way((0, 0), (18, 0)).way((2, 0), (2, 5))
    other.save(study.folder / "other.osm")
    study = study.with_settings({"roads.max_snap_km": 9})
    own, given = measure(study), measure(study, roads=study.folder / "other.osm")
    assert given.covering(study) is given
    assert np.array_equal(own.covering(study.with_settings({"inputs.roads": "other.osm"})).km, given.km)
    other.save(study.input_path("roads"))
    assert np.array_equal(own.covering(study).km, given.km)


def test_a_pickled_measurement_leaves_the_network_behind(study, empty_cache, monkeypatch, tmp_path):
    measured = measure(study)
    size = len(pickle.dumps(measured))
    surface = measured.surface("West")
    assert len(pickle.dumps(measured)) < 1.2 * size
    assert np.array_equal(pickle.loads(pickle.dumps(measured)).surface("West").km, surface.km)
    monkeypatch.setenv("MILKSHED_CACHE", str(tmp_path / "another"))
    Roads().grid(2, 2).save(study.input_path("roads"))
    with pytest.raises(RoadsNeededError, match="changed since it was measured"):
        pickle.loads(pickle.dumps(measured)).road_lines()


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:200] + b"\xff" * 400 + data[600:],
    ],
)
def test_a_damaged_entry_is_rebuilt(study, empty_cache, work, damage):
    before = measure(study)
    surface = before.surface("West")
    for entry in empty_cache.iterdir():
        entry.write_bytes(damage(entry.read_bytes()))
    after = measure(study)
    assert np.array_equal(after.km, before.km)
    assert np.array_equal(after.surface("West").km, surface.km)
    work()
    measure(study)
    assert work() == (0, 0)


def test_a_pickle_in_the_cache_is_never_opened(study, empty_cache, tmp_path):
    class Marker:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "opened"),)

    before = measure(study)
    for entry in empty_cache.iterdir():
        np.savez(entry, seal=np.array([Marker()]))
    assert np.array_equal(measure(study).km, before.km)
    assert not (tmp_path / "opened").exists()


def test_a_cache_that_cannot_be_written_is_no_failure(study, empty_cache, work):
    empty_cache.write_text("a file, where a folder should be")
    measured = measure(study)
    assert np.isfinite(measured.surface("West").km).any()
    work()
    measured.covering(study.with_sites(with_row(study.sites, (4.5, 5))))
    assert work() == (0, 1)


def test_the_cache_is_bounded_and_removes_only_its_own_files(study, empty_cache, monkeypatch, work):
    monkeypatch.setenv("MILKSHED_CACHE_MB", "0.05")
    empty_cache.mkdir()
    (empty_cache / "network-notes.npz").write_bytes(b"")
    abandoned = empty_cache / f"pairs-{'a' * 32}.part"
    abandoned.touch()
    os.utime(abandoned, (0, 0))
    for speed in range(20, 32):
        last = study.with_settings({"roads.tanker_speed_kmh": speed})
        measure(last)
    assert sum(entry.stat().st_size for entry in empty_cache.iterdir()) <= 50_000
    assert (empty_cache / "network-notes.npz").exists()
    assert not abandoned.exists()
    work()
    measure(last)
    assert work() == (0, 0)


def test_two_runs_share_a_cache_that_is_always_full(study, monkeypatch):
    monkeypatch.setenv("MILKSHED_CACHE_MB", "0.04")
    code = (
        "import sys, milkshed; study = milkshed.load_study(sys.argv[1])\n"
        "for speed in [20, 21, 22, 23, 24] * 6:\n"
        "    print(milkshed.measure(study.with_settings({'roads.tanker_speed_kmh': speed})).km.tolist())"
    )
    runs = [
        subprocess.Popen([sys.executable, "-c", code, study.folder], stdout=subprocess.PIPE, text=True)
        for _ in "ab"
    ]
    printed = [line for run in runs for line in run.communicate()[0].splitlines()]
    assert printed == [str(measure(study).km.tolist())] * 60


def test_nothing_is_written_beside_the_study(study):
    before = set(study.folder.iterdir())
    measure(study).surface("West")
    assert set(study.folder.iterdir()) == before
