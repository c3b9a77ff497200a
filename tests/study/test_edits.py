"""A planner's file stays the source, and no newer value is lost to an edit, a scenario or unsaved work."""

import hashlib
import json
import os

import pytest

import milkshed
from milkshed import ChangedOnDiskError, InputError, load_scenario, load_study, save_scenario, save_study
from support.studies import FARMS, small_study, write_workbook

HEADER = ["id", "name", "lon", "lat", "supply", "kind"]


def register(folder, header=HEADER, **supplies):
    rows = [[key, f"Farm {key}", 22, 58, supply, "dairy"] for key, supply in supplies.items()]
    return write_workbook(folder / "register.xlsx", A=[header, *rows])


def supplies(study):
    return dict(zip(study.farms["id"], study.farms["supply"], strict=True))


def with_supply(study, row, supply):
    farms = study.farms
    farms.loc[row, "supply"] = supply
    return study.with_farms(farms)


def test_later_changes_in_the_workbook_arrive_under_the_edits(tmp_path):
    study = small_study(
        tmp_path, farms=register(tmp_path, A=1, B=2, C=3), toml='[read.farms]\nkeep.kind = "dairy"'
    )
    edited = with_supply(study, 0, 10)
    edited = edited.with_farms(edited.farms.assign(id=["A", "B", "N"], note=["", "x", ""]))
    register(tmp_path, A=1, B=20, C=30, D=4)
    saved = save_study(edited)
    assert supplies(saved) == {"A": 10, "B": 20, "D": 4, "N": 3}
    assert (saved.settings.inputs.farms, saved.farms["note"].tolist()) == ("register.xlsx", ["", "x", "", ""])
    assert supplies(save_study(study.rebased(saved))) == {"A": 1, "B": 20, "C": 30, "D": 4}


def test_an_edit_that_the_workbook_overtakes_is_pointed_out_and_kept(tmp_path):
    study = small_study(tmp_path, farms=register(tmp_path, A=1, B=2, C=3))
    save_study(with_supply(with_supply(study, 0, 10), 1, 20))
    register(tmp_path, A=5, C=3)
    study = load_study(tmp_path)
    assert 'supply of "A" is 10, where the file now has 5' in study.warnings[0]
    assert 'it no longer gives "B"' in study.warnings[1]
    save_study(with_supply(study, 0, 5))
    register(tmp_path, A=6, B=2, C=3)
    assert supplies(load_study(tmp_path)) == {"A": 6, "B": 20, "C": 3}


def test_edits_follow_numbered_rows_that_move(tmp_path):
    header = ["Letter", *HEADER[1:]]
    study = small_study(
        tmp_path, farms=register(tmp_path, header, A=1, B=2), toml='[read.farms]\ncolumns.id = ""'
    )
    save_study(with_supply(study, 1, 20))
    register(tmp_path, header, New=7, A=1, B=2)
    assert load_study(tmp_path).farms["supply"].tolist() == [7, 1, 20]


EDITS_1 = {
    "format": 1,
    "tables": {
        "farms": {"changed": {"F1": {"supply": [5.5, 6]}}, "removed": ["F2"], "names": {"F1": "Mõntu"}}
    },
}


def test_the_first_format_of_edits_stays_readable(tmp_path):
    (tmp_path / "e.json").write_text(json.dumps(EDITS_1))
    assert supplies(small_study(tmp_path, inputs='edits = "e.json"')) == {"F1": 6, "F3": 2.25}
    for text, expected in {json.dumps(EDITS_1 | {"format": 2}): "newer Milkshed", "[]": "damaged"}.items():
        (tmp_path / "e.json").write_text(text)
        with pytest.raises(InputError, match=expected):
            load_study(tmp_path)


def test_a_reading_setting_takes_effect_under_the_edits_or_is_refused(tmp_path):
    study = small_study(
        tmp_path, farms=register(tmp_path, A=1000, B=2000), toml='[read.farms]\nsupply_unit = "l/day"'
    )
    lighter = with_supply(study, 0, 9).with_settings({"read.farms.kg_per_litre": 1})
    assert supplies(lighter) == supplies(save_study(lighter.rebased(study))) == {"A": 9, "B": 2}
    with pytest.raises(InputError, match="would have no effect"):
        with_supply(load_study(tmp_path), 1, 8).with_settings({"read.farms.kg_per_litre": 1.1})


@pytest.mark.parametrize("records_changes", [True, False])
def test_an_old_scenario_does_not_put_back_old_supplies(tmp_path, records_changes):
    study = small_study(tmp_path)
    save_scenario(study.with_sites(study.sites.assign(status=["open", "closed"])), "West")
    if not records_changes:
        (path,) = (tmp_path / "scenarios").iterdir()
        path.write_text(
            json.dumps({k: v for k, v in json.loads(path.read_bytes()).items() if k != "changes"})
        )
        os.utime(path, (1e9, 1e9))
    assert milkshed.scenario_info(study, "West").outdated == ""
    (tmp_path / "farms.csv").write_text(FARMS.replace("5.5", "7"), encoding="utf-8")
    study = load_study(tmp_path)
    assert "1 farm changed" in milkshed.scenario_info(study, "West").outdated
    old = load_scenario(study, "West")
    assert supplies(old)["F1"] == 5.5
    with pytest.raises(ChangedOnDiskError, match="would put the older values back"):
        save_study(old.with_settings({"haul.limit_km": 9}).rebased(study))
    saved = save_study(load_scenario(study, "West", latest=True))
    assert (supplies(saved)["F1"], saved.sites["status"].tolist()) == (7, ["open", "closed"])
    assert supplies(save_study(old.rebased(saved), overwrite=True))["F1"] == 5.5


def test_discarding_recovered_work_leaves_no_conflict(tmp_path):
    milkshed.write_snapshot(with_supply(small_study(tmp_path), 0, 9), tmp_path / "unsaved.json")
    (tmp_path / "farms.csv").write_text(FARMS.replace(",8\n", ",7\n"), encoding="utf-8")
    study = load_study(tmp_path)
    base = study.rebased(milkshed.read_snapshot(study, tmp_path / "unsaved.json"))
    assert supplies(save_study(with_supply(study, 2, 1).rebased(base))) == {"F1": 5.5, "F2": 7, "F3": 1}


def test_recovered_work_goes_over_a_workbook_that_has_changed(tmp_path):
    study = small_study(tmp_path, farms=register(tmp_path, A=1, B=2))
    milkshed.write_snapshot(with_supply(study, 0, 9), tmp_path / "unsaved.json")
    register(tmp_path, A=1, B=20)
    recovered = milkshed.read_snapshot(load_study(tmp_path), tmp_path / "unsaved.json")
    assert supplies(save_study(recovered)) == {"A": 9, "B": 20}


def test_scenarios_are_renamed_copied_and_noted(tmp_path):
    study = small_study(tmp_path)
    save_scenario(with_supply(study, 0, 9), "A", note="For the board")
    milkshed.change_scenario(study, "A", new_name="B")
    milkshed.change_scenario(study, "B", new_name="C", note="A copy", copy=True)
    save_scenario(study, "B", overwrite=True)
    notes = {name: milkshed.scenario_info(study, name).note for name in milkshed.list_scenarios(study)}
    assert notes == {"B": "For the board", "C": "A copy"}
    assert supplies(load_scenario(study, "C"))["F1"] == 9
    with pytest.raises(InputError, match="already a scenario"):
        milkshed.change_scenario(study, "B", new_name="C")


def test_inputs_are_hashed_when_they_are_read(tmp_path):
    small_study(tmp_path / "other")
    study = small_study(tmp_path).with_settings({"inputs.sites": "other/farms.csv"})
    (tmp_path / "farms.csv").unlink()
    digest = hashlib.sha256(FARMS.encode()).hexdigest()
    assert (study.input_digests["farms.csv"], study.input_digests["farms.csv (2)"]) == (digest, digest)
    assert "farms, as edited" in with_supply(study, 0, 1).input_digests.keys() - study.input_digests.keys()


def test_an_edit_of_a_column_that_the_workbook_spells_its_own_way(tmp_path):
    def book(*sites):
        rows = [[f"F{at}", 22, 58, 1, site] for at, site in enumerate(sites)]
        return write_workbook(tmp_path / "f.xlsx", A=[["id", "lon", "lat", "supply", "Current site"], *rows])

    study = small_study(tmp_path, farms=book("S1", "S1"))
    save_study(study.with_farms(study.farms.assign(current_site=["S2", "S1"])))
    book("S1", "S2")
    assert load_study(tmp_path).current_sites == {"F0": "S2", "F1": "S2"}


def test_edits_of_a_column_that_has_gone_are_pointed_out(tmp_path):
    study = small_study(tmp_path, farms=register(tmp_path, A=1))
    save_study(study.with_farms(study.farms.assign(kind="goats")))
    register(tmp_path, [*HEADER[:-1], "type"], A=1)
    assert 'it no longer has the column "kind"' in load_study(tmp_path).warnings[0]
