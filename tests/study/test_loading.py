"""study.toml, and changing a study in memory."""

import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from milkshed import InputError, load_study
from support.studies import DISTANCES, FARMS, SITES, refusal, small_study, write_study


def test_every_shared_study_matches_a_plain_reading(shared):
    paths = sorted(shared.glob("*/*/study.toml"))
    paths = [path for path in paths if not path.parent.name.startswith(("norway-as", "prodhon", "tuzun"))]
    assert len(paths) > 30
    for path in paths:
        study = load_study(path)
        assert not [
            each for each in study.warnings if "benchmarks" not in path.parts or "Is the column" not in each
        ]
        for key in ("farms", "sites", "distances"):
            if file := study.input_path(key):
                text = dict.fromkeys(("id", "farm", "site"), str)
                plain = pd.read_csv(file, dtype=text).drop(columns="status", errors="ignore")
                pd.testing.assert_frame_equal(getattr(study, key)[plain.columns], plain, check_dtype=False)


def test_defaults_and_own_columns(tmp_path):
    sites = "ID,Capacity,Owner,status\n007,,NA,OPEN\n060750101.00,12,1.50,\n"
    study = small_study(
        tmp_path, farms="id,supply\nNA,1\n", sites=sites, distances="farm,site,km\nNA,007,1\n"
    )
    assert study.sites["id"].tolist() == study.sites["name"].tolist() == ["007", "060750101.00"]
    assert study.sites["status"].tolist() == ["open", "candidate"]
    np.testing.assert_equal(study.sites["max_capacity"].tolist(), [np.nan, 12])
    assert study.site_extras == ("Owner",)
    assert study.sites["Owner"].tolist() == ["NA", "1.50"]
    assert study.distances.to_numpy().tolist() == [["NA", "007", 1]]
    assert study.warnings == ('The distance table has no row for site "060750101.00".',)
    assert pickle.loads(pickle.dumps(study)).sites.equals(study.sites)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_study_file_from_notepad(tmp_path, encoding):
    folder = write_study(tmp_path / "Pöide piim (uus)")
    (folder / "my data").mkdir()
    (folder / "farms.csv").rename(folder / "my data" / "talud ä.csv")
    text = (folder / "study.toml").read_text().replace('"farms.csv"', "'my data\\talud ä.csv'")
    (folder / "study.toml").write_bytes(f'name = "Pöide"\n{text}'.replace("\n", "\r\n").encode(encoding))
    study = load_study(folder)
    assert (study.name, len(study.farms)) == ("Pöide", 3)


@pytest.mark.parametrize(
    ("toml", "expected"),
    [
        ("limit_kms = 4", "line 10: haul.limit_kms is not a known key. Did you mean haul.limit_km?"),
        ("max_capacity = 4", "Did you mean plant.max_capacity?"),
        ("[raods]\nferries = true", "Did you mean roads.ferries?"),
        ("limit_km = -1", "line 10: haul.limit_km is -1. It must be 0 or more."),
        ("limit_km = true", "haul.limit_km is true. Write a number"),
        ("limit_km = nan", "haul.limit_km is NaN"),
        ('limit_km = "far"', 'haul.limit_km is "far". Write a number'),
        ("limit_km = 4,5", "decimal point"),
        ("limit_km = 45 km", "without its unit"),
        ("[plan]\nmethod = “drop”", "straight quotes"),
        ('[plan]\nmethod = "best"', "Write 'exact', 'drop', 'reprice' or 'enumerate'"),
        ('[read.farms]\nsheet = "C:\\Users"', "Write / between folders"),
        ('[read.farms]\nencoding = "zip"', "Name an encoding"),
        ('[read.farms]\ncolumns.suply = "x"', "Did you mean supply?"),
        ('[[roads.edits]]\naction = "close"', "roads.edits, item 1 cannot be used. Say which road"),
    ],
)
def test_bad_settings_say_where_and_what_to_do(tmp_path, toml, expected):
    assert expected in refusal(tmp_path, toml=toml)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "is empty"),
        ("format = 2\nnovelty = 1", "from a newer Milkshed"),
        ("format = 1", "haul.cost_per_t_km is missing. Add cost_per_t_km under [haul]."),
        ("%PDF-1.4", "this is not a study"),
    ],
)
def test_files_that_are_no_study(tmp_path, text, expected):
    with pytest.raises(InputError, match="there is no study"):
        load_study(tmp_path)
    (tmp_path / "study.toml").write_text(text)
    with pytest.raises(InputError) as caught:
        load_study(tmp_path)
    assert expected in str(caught.value)


def test_missing_files_are_listed_together(tmp_path):
    message = refusal(tmp_path, farms=Path("gone.csv"), inputs='land = "sea.geojson"')
    assert "gone.csv: there is no such file" in message
    assert "sea.geojson: there is no such file" in message


def test_two_sources_of_distance_are_refused(tmp_path):
    assert "both roads and distances" in refusal(tmp_path, distances=DISTANCES, inputs='roads = "r.osm"')


def test_with_settings(tmp_path):
    study = small_study(tmp_path, distances=DISTANCES)
    changed = study.with_settings(
        {"haul.limit_km": "30", "plan.sites": "S1, Pöide", "plan.plants": np.int64(2)}
    )
    assert (changed.settings.haul.limit_km, changed.settings.plan.plants) == (30, 2)
    assert changed.site_ids(changed.settings.plan.sites) == ("S1", "S2")
    assert (
        study.settings.haul.limit_km
        is changed.with_settings({"haul.limit_km": None}).settings.haul.limit_km
        is None
    )
    on_roads = study.with_settings({"inputs.roads": tmp_path / "roads.osm"})
    assert on_roads.distances is on_roads.settings.inputs.distances is None
    in_kg = study.with_settings({"read.farms.supply_unit": "kg per day"})
    assert in_kg.farms["supply"].tolist() == [0.0055, 0.008, 0.00225]


@pytest.mark.parametrize("changes", [{"limit_km": 3}, {"haul.limit": None}, {"haul.cost_per_t_km.x": 1}])
def test_with_settings_names_the_nearest_key(tmp_path, changes):
    with pytest.raises(InputError, match=r"is not a known key. Did you mean"):
        small_study(tmp_path).with_settings(changes)


def test_roads_need_places(tmp_path):
    study = small_study(tmp_path, sites="id\nS1\nS2\n", distances=DISTANCES)
    with pytest.raises(InputError, match="needs a lon and lat"):
        study.with_settings({"inputs.roads": "roads.osm"})


def test_edited_frames_are_checked_like_files(tmp_path):
    study = small_study(tmp_path, distances=DISTANCES)
    with pytest.raises(InputError) as caught:
        study.with_farms(study.farms.assign(id=["F1", "F1", "F3"], supply=[1, "2,5", -3]))
    assert len(caught.value.faults) == 2
    assert 'row 3 (F3): supply is "-3", which is negative' in str(caught.value)
    fewer = study.with_farms(study.farms.iloc[[2, 0]])
    assert fewer.distances["farm"].tolist() == ["F1", "F3"]
    assert fewer.with_farms(study.farms).distances.equals(study.distances)


def test_sites_by_id_or_name(tmp_path):
    study = small_study(tmp_path, sites=SITES + "S3,S1,22.5,58.3\nS4,Kuressaare,22.5,58.3\n")
    assert study.site_ids(["S1", "pöide", "S2"]) == ("S1", "S2")
    with pytest.raises(InputError, match=r'Use an id: S1, S4.\n.*"Poide". Did you mean "Pöide"'):
        study.site_ids(["Kuressaare", "Poide"])


def test_loading_plain_tables_imports_nothing_heavy(tmp_path):
    write_study(tmp_path, farms=FARMS, distances=DISTANCES)
    code = "import sys, milkshed; milkshed.load_study(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code, tmp_path], capture_output=True, text=True, check=True
    )
    assert not {"shapely", "pyproj", "pyogrio", "geopandas", "openpyxl", "tomlkit"} & set(
        loaded.stdout.split()
    )
