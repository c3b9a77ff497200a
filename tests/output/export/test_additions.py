"""What exports hold for a study with today's plants, seasons, rounds, units of its own or rows left out."""

import json
import sqlite3
from contextlib import closing
from hashlib import sha256
from pathlib import Path

import openpyxl
import pandas as pd
import pyogrio
import pytest

import milkshed
from milkshed.output.export.worksheets import own_field
from support.roads import two_islands
from support.studies import DISTANCES, contents, small_study

LITRES_A_YEAR = 1000 / 1.03 * 365


def workbook(plan, folder):
    (path,) = milkshed.export_plan(plan, folder / "plan.xlsx")
    return pd.read_excel(path, sheet_name=None, dtype=object, engine="openpyxl"), openpyxl.load_workbook(path)


def test_the_workbook_of_a_dairy_in_litres_a_year(dairy, tmp_path):
    sheets, book = workbook(dairy, tmp_path)
    summary = {row[0]: row[1:3] for row in book["Summary"].values}
    saving = (dairy.today.total_cost - dairy.total_cost) * 365
    assert summary["Saving"] == (pytest.approx(saving), "rub/year")
    assert summary["Payback"][0] == pytest.approx(50_000 / saving)
    mean = 468 * (165 + 200 * 0.5) / 365
    assert sheets["Plants"]["Intake (l/year)"].iloc[-1] == pytest.approx(mean * LITRES_A_YEAR)
    assert sheets["Plants"]["Size"].dropna().tolist() == dairy.plants["size"].tolist()
    by_season = sheets["Seasons"].groupby("Season")["Intake (l/day)"].sum()
    assert by_season.to_dict() == pytest.approx({"Summer": 468_000 / 1.03, "Winter": 234_000 / 1.03})
    assert sheets["Change"].set_index("Name")["Change"]["Kärla"] == "closed"
    assert set(sheets["Moves"]["From, name"].dropna()) == {"Kärla"}
    farm = sheets["Farms"].iloc[0]
    assert farm["Site name"] == dairy.study.names("site")[farm["Site"]]
    assert [cell.value for cell in book["Farms"][2][-3:]] == [120, "007", 4.15]


@pytest.mark.parametrize(
    ("texts", "cells"),
    [
        (["12", "-0.5", "n/a", ""], [12, -0.5, "n/a", ""]),
        (["1,234", "2,5"], [1.234, 2.5]),
        *((texts, texts) for texts in (["1,234", "12"], ["1", "+3725"], ["1234567890123456", "1"], ["1e5"])),
    ],
)
def test_own_numbers_become_numbers_and_codes_do_not(texts, cells):
    assert list(own_field("own", texts).values) == cells


def test_every_export_says_what_is_estimated_and_left_out(rough, tmp_path):
    sheets, book = workbook(rough, tmp_path)
    assert sheets["Uncollected"].iloc[0][["Name", "Milk (t/day)"]].tolist() == ["Ruhnu", 1.5]
    assert sheets["Left out"]["Id"].tolist() == ["F4"]
    said = [row[0] for row in book["Summary"].values]
    assert rough.warnings and set(rough.warnings) <= set(said)
    assert "kind" in sheets["Farms"] and "phone" not in sheets["Farms"]

    files = {path.stem: path for path in milkshed.export_plan(rough, tmp_path / "plan.csv")}
    (package,) = milkshed.export_plan(rough, tmp_path / "plan.gpkg")
    (collection,) = milkshed.export_plan(rough, tmp_path / "plan.geojson")
    record = json.loads(collection.read_bytes())["milkshed"]
    for left in (
        pd.read_csv(files["plan-uncollected"]),
        pyogrio.read_dataframe(package, layer="uncollected"),
        pd.DataFrame(record["tables"]["uncollected"]),
    ):
        assert left[["farm", "tonnes"]].to_numpy().tolist() == [["F3", 1.5]]
    for about in (pd.read_csv(files["plan-about"]), pyogrio.read_dataframe(package, layer="about")):
        about = dict(about.to_numpy())
        assert (about["estimated"], json.loads(about["warnings"])) == ("true", list(rough.warnings))
    assert (record["estimated"], record["credit"]) == (True, "")
    assert not any(b"555-01" in path.read_bytes() for path in [*files.values(), package, collection])


def test_a_csv_export_leaves_no_table_of_an_earlier_plan(rough, tmp_path):
    folder = tmp_path / "out"
    milkshed.export_plan(rough, folder / "plan.csv")
    (folder / "plan-seasons.csv").write_text("the planner's own")
    plain = milkshed.solve(small_study(tmp_path, distances=DISTANCES))
    written = milkshed.export_plan(plain, folder / "plan.csv")
    assert set(folder.iterdir()) == {*written, folder / "plan-seasons.csv"}


@pytest.mark.parametrize("held", ["plan.csv", "plan-farms.csv", "plan-about.csv"])
def test_a_csv_file_held_open_changes_none(rough, tmp_path, monkeypatch, held):
    folder, replace = tmp_path / "out", Path.replace
    milkshed.export_plan(rough, folder / "plan.csv")
    before = contents(folder)

    def as_on_windows(source, target):
        if held in (source.name, Path(target).name):
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(milkshed.InputError, match=f"{held}.*[Cc]lose"):
        milkshed.export_plan(milkshed.solve(small_study(tmp_path, distances=DISTANCES)), folder / "plan.csv")
    assert contents(folder) == before


def test_a_geopackage_that_is_open_elsewhere_is_not_replaced(rough, tmp_path):
    (path,) = milkshed.export_plan(rough, tmp_path / "plan.gpkg")
    with closing(sqlite3.connect(path)) as qgis:
        qgis.executescript("PRAGMA journal_mode = WAL; CREATE TABLE mine (note);")
        with pytest.raises(milkshed.InputError, match="has it open"):
            milkshed.export_plan(rough, path)
        assert qgis.execute("SELECT count(*) FROM mine").fetchone() == (0,)
    milkshed.export_plan(rough, path)
    assert len(pyogrio.read_dataframe(path, layer="farms")) == 3


def test_provenance_is_what_the_plan_read(tmp_path):
    _, study = two_islands(tmp_path)
    own, other = study.input_path("roads"), tmp_path / "other" / "newer.osm"
    other.parent.mkdir()
    other.write_bytes(own.read_bytes() + b"\n")
    read = {path.name: sha256(path.read_bytes()).hexdigest() for path in (other, study.input_path("farms"))}
    plan = milkshed.solve(study, milkshed.measure(study, roads=other))
    study.input_path("farms").unlink()
    other.write_bytes(b"changed since")
    about = dict(pd.read_csv(milkshed.export_plan(plan, tmp_path / "plan.csv")[-1]).to_numpy())
    assert {name: about[f"inputs.{name}"] for name in read} == read
    assert own.name not in str(about)


def test_rounds_have_their_stops_and_their_layer(rough, tmp_path):
    tanker = {"tanker.capacity_t": 10, "tanker.cost_per_km": 2, "tanker.every_days": 2, "display.milk": "kg"}
    plan = milkshed.solve(rough.study.with_settings(tanker | {"plan.iterations": 50}), rounds=True)
    sheets, _ = workbook(plan, tmp_path)
    stops, fleet = sheets["Stops"].iloc[:-2], sheets["Fleet"].iloc[-1]
    assert stops.groupby("Name")["Milk (kg)"].sum().to_dict() == {"Ansi": 16_000, "Tornimäe": 4_000}
    assert stops["Aboard (kg)"].max() == 10_000
    assert fleet["Cost"] == pytest.approx(2 * fleet["Distance (km)"]) == pytest.approx(2 * plan.haul_cost)
    (package,) = milkshed.export_plan(plan, tmp_path / "plan.gpkg")
    rounds = pyogrio.read_dataframe(package, layer="rounds")
    assert len(rounds) == fleet["Rounds"] == 3 and rounds.is_closed.all()
