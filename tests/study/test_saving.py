"""Saving a study, its scenarios and its unsaved work."""

import errno
import json
from pathlib import Path

import pytest

import milkshed
from milkshed import ChangedOnDiskError, InputError, load_study, save_study
from support.studies import (
    AWKWARD_NAMES,
    DISTANCES,
    FARMS,
    contents,
    small_study,
    write_study,
    write_workbook,
)

EDITS = [
    {"action": "close", "at": [22.5, 58.3]},
    {"action": "link", "name": "Sild", "points": [[22, 58], [22.1, 58]]},
]


def richer(study):
    return study.with_farms(study.farms.assign(supply=[1 / 3, 8, 1.234]))


def changed_files(folder, before):
    return sorted(str(path) for path, content in contents(folder).items() if before.get(path) != content)


def test_only_what_changed_is_written_and_comments_stay(tmp_path):
    study = small_study(tmp_path, toml="# Agreed in May\nlimit_km = 45.0\ncost_per_t = 0")
    before = contents(tmp_path)
    assert save_study(study) is study
    saved = save_study(study.with_settings({"plant.fixed_cost": 2.5}))
    assert changed_files(tmp_path, before) == ["study.toml"]
    assert contents(tmp_path)[Path("study.toml")] == before[Path("study.toml")].replace(
        b"= 1  #", b"= 2.5  #"
    )
    before = contents(tmp_path)
    save_study(richer(saved))
    assert changed_files(tmp_path, before) == ["farms.csv"]
    assert load_study(tmp_path).farms.equals(richer(study).farms)
    assert (tmp_path / "farms.csv").read_text("utf-8-sig").startswith("id,name,lon,lat,supply\n")


def test_settings_can_be_added_changed_and_removed(tmp_path):
    study = small_study(tmp_path)
    for changes in [
        {"name": 'Pöide "2"', "roads.edits": EDITS, "plan.sites": ["S1"], "inputs.roads": "a.osm"},
        {"roads.edits": EDITS[1:], "roads.ferries": True, "plan.sites": [], "read.farms.columns.id": "name"},
        {"roads.edits": EDITS[::-1], "inputs.measurement": "m.npz"},
        {"roads.edits": None, "plan.sites": None, "name": None, "read.farms": None, "plant.fixed_cost": 0},
    ]:
        wanted = study.with_settings(changes)
        study = save_study(wanted)
        assert load_study(tmp_path).settings == wanted.settings


@pytest.mark.parametrize("form", ["workbook", "titled", "outside"])
def test_a_planners_own_file_is_left_alone(tmp_path, form):
    folder = write_study(
        tmp_path / "study", farms=f"Draft\n{FARMS}", toml='[read.farms]\nsupply_unit = "kg/day"'
    )
    study = load_study(folder)
    if form == "workbook":
        book = write_workbook(folder / "f.xlsx", A=[line.split(",") for line in FARMS.splitlines()])
        study = save_study(study.with_settings({"inputs.farms": book}))
    elif form == "outside":
        (tmp_path / "theirs.csv").write_text(FARMS, encoding="utf-8")
        study = save_study(study.with_settings({"inputs.farms": "../theirs.csv", "read.farms": None}))
    before = contents(tmp_path)
    saved = save_study(richer(study))
    assert [Path(name).name for name in changed_files(tmp_path, before)] == ["edits.json", "study.toml"]
    assert saved.farms.equals(richer(study).farms)

    undone = save_study(study.rebased(saved))
    assert undone.farms.equals(study.farms)
    assert undone.settings.inputs.farms == study.settings.inputs.farms


def test_awkward_text_and_new_columns_survive(tmp_path):
    study = small_study(tmp_path)
    sites = study.sites.loc[[0] * len(AWKWARD_NAMES)].assign(id=AWKWARD_NAMES, name=AWKWARD_NAMES[::-1])
    edited = study.with_sites(sites.assign(status="open", max_capacity=1.234, **{"=Owner": "007"}))
    assert save_study(edited).sites.equals(edited.sites)
    assert edited.sites["id"].tolist() == AWKWARD_NAMES


def test_removing_a_farm_keeps_its_distances_on_disk(tmp_path):
    study = small_study(tmp_path, distances=DISTANCES)
    fewer = study.with_farms(study.farms[1:])
    milkshed.save_scenario(study, "all")
    milkshed.save_scenario(fewer, "fewer")
    saved = save_study(fewer)
    assert (tmp_path / "distances.csv").read_text() == DISTANCES
    assert saved.distances.equals(fewer.distances)
    assert milkshed.load_scenario(saved, "all").distances.equals(study.distances)
    assert milkshed.load_scenario(saved, "fewer").distances.equals(fewer.distances)


@pytest.mark.parametrize("name", ["study.toml", "farms.csv"])
def test_a_change_on_disk_is_never_overwritten_unasked(tmp_path, name):
    edited = richer(small_study(tmp_path / "study"))
    milkshed.write_snapshot(edited, tmp_path / "unsaved.json")
    with (edited.folder / name).open("a") as file:
        file.write("limit_km = 9\n" if name == "study.toml" else "F4,New,22,58,1\n")
    before = contents(tmp_path)
    for study in (edited, milkshed.read_snapshot(load_study(edited.folder), tmp_path / "unsaved.json")):
        with pytest.raises(ChangedOnDiskError, match=name):
            save_study(study)
    assert contents(tmp_path) == before
    saved = save_study(edited, overwrite=True)
    assert saved.farms.equals(edited.farms)
    assert saved.settings == edited.settings


def test_a_damaged_study_file_can_be_overwritten(tmp_path):
    study = small_study(tmp_path)
    study.path.write_text("[oops")
    assert save_study(study, overwrite=True).settings == study.settings


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, "Full"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_save_changes_no_file(tmp_path, monkeypatch, failure, raised):
    study = richer(small_study(tmp_path)).with_settings({"haul.limit_km": 3})
    before, write = contents(tmp_path), Path.write_bytes

    def fail_in_the_table(path, content):
        write(path, content[:20] if b"supply" in content else content)
        if b"supply" in content:
            raise failure

    monkeypatch.setattr(Path, "write_bytes", fail_in_the_table)
    with pytest.raises(raised):
        save_study(study)
    assert contents(tmp_path) == before


def test_scenarios_keep_the_whole_state_under_any_name(tmp_path):
    study = small_study(tmp_path)
    state = richer(study).with_settings({"roads.edits": EDITS, "plan.sites": ["S2"]})
    names = ["../up", "CON", "con", "Пёйде", "牧場", "<b>"]
    for name in names:
        milkshed.save_scenario(state, name)
    assert sorted(milkshed.list_scenarios(study)) == sorted(names)
    assert len(list((tmp_path / "scenarios").iterdir())) == len(names)
    loaded = milkshed.load_scenario(study, "牧場")
    assert loaded.settings == state.settings
    assert loaded.farms.equals(state.farms)
    assert loaded.sites.equals(state.sites)

    with pytest.raises(InputError, match="already a scenario"):
        milkshed.save_scenario(study, "con")
    milkshed.save_scenario(study, "con", overwrite=True)
    assert milkshed.load_scenario(state, "con").farms.equals(study.farms)
    milkshed.delete_scenario(study, "con")
    with pytest.raises(InputError, match='no scenario "con"'):
        milkshed.load_scenario(study, "con")


FORMAT_1 = """{
 "format": 1,
 "name": "Dry year",
 "settings": {"inputs": {"farms": "a.csv", "sites": "b.csv"},
  "haul": {"cost_per_t_km": 0.5}, "plan": {"sites": ["S"]}},
 "farms": [["id", "name", "supply", "lon", "lat", "Cows"], ["007", "Ansi", 2.5, 22.39, 58.31, "40"]],
 "sites": [["id", "name", "lon", "lat", "max_capacity", "status"], ["S", "Pöide", 23.05, 58.51, null, "open"]]
}"""


def test_the_first_format_stays_readable_and_others_are_refused(tmp_path):
    study = small_study(tmp_path)
    path = tmp_path / "scenarios" / "scenario-x.json"
    path.parent.mkdir()
    path.write_text(FORMAT_1, encoding="utf-8")
    loaded = milkshed.load_scenario(study, "Dry year")
    assert loaded.farms.to_numpy().tolist() == [["007", "Ansi", 2.5, 22.39, 58.31, "40"]]
    assert (loaded.settings.plan.sites, loaded.settings.inputs.farms) == (("S",), "farms.csv")
    for text, expected in {
        FORMAT_1.replace('"format": 1', '"format": 2'): "newer Milkshed",
        FORMAT_1[:99]: "cut off",
        json.dumps(json.loads(FORMAT_1) | {"farms": 5}): "damaged",
    }.items():
        path.write_text(text, encoding="utf-8")
        with pytest.raises(InputError, match=expected):
            milkshed.load_scenario(study, *milkshed.list_scenarios(study))


def test_unsaved_work_can_be_taken_up_and_saved(tmp_path):
    edited = richer(small_study(tmp_path / "study")).with_settings({"haul.limit_km": 30})
    milkshed.write_snapshot(edited, tmp_path / "unsaved.json")
    saved = save_study(milkshed.read_snapshot(load_study(edited.folder), tmp_path / "unsaved.json"))
    assert saved.settings == edited.settings
    assert saved.farms.equals(edited.farms)
