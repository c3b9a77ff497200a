"""The command line's contract: its output, its exit status, and the files that it writes."""

import csv
import shlex
import sys

import pandas as pd
import pytest

import milkshed
from support.commands import start
from support.overpass import MockOverpass
from support.roads import CAUSEWAY, two_islands


def test_the_demo_solves_and_maps_with_no_network(run, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr("webbrowser.open", opened.append)
    result = run("demo", "--out", tmp_path / "my démo")
    assert result.status == 0
    for expected in ("Kuressaare", "Pöide", "1782.33", "closed Kärla", "measurement.npz", "modelled"):
        assert expected in result.out
    assert opened == [(tmp_path / "my démo/map.html").as_uri()]


def test_the_demo_keeps_a_planners_changes_and_files(run, example, tmp_path):
    example.path.write_text(
        example.path.read_text("utf-8").replace("limit_km = 45", "limit_km = 35"), "utf-8"
    )
    assert "2085.50" in run("demo", "--out", example.folder, "--no-open").out
    (tmp_path / "farms.csv").write_text("mine")
    assert run("demo", "--out", tmp_path, "--no-open").status == 2
    assert (tmp_path / "farms.csv").read_text() == "mine"


def test_the_demo_measures_afresh_on_other_roads(run, shared, tmp_path):
    result = run("demo", "--out", tmp_path, "--no-open", "--roads", shared / "studies/saaremaa/roads.osm.gz")
    assert "were measured on" in result.out
    assert "1782.33" in result.out


def test_saaremaa_gives_every_expected_plan(run, shared):
    with (shared / "studies/expected.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["study"] == "saaremaa"]
    assert len(rows) == 13
    for row in rows:
        plan = run("solve", shared / "studies/saaremaa", "--json", *shlex.split(row["flags"])).json
        assert plan["total_cost"] == pytest.approx(float(row["total_cost"]), rel=5e-4), row
        assert [plant["site"] for plant in plan["plants"]] == row["sites"].split(), row


def test_json_holds_the_contract(run, example):
    plan = run("solve", example.path, "--json").json
    assert (plan["status"], plan["method"]) == ("optimal", "exact")
    assert plan["haul_cost"] + plan["plant_cost"] == pytest.approx(plan["total_cost"]) == plan["lower_bound"]
    assert plan["plants"][0].items() >= {"site": "S1", "intake": pytest.approx(257.1)}.items()
    assert (
        plan["flows"][0].items()
        >= {"farm": "F01", "site": "S2", "tonnes": 5, "km": pytest.approx(7.415, abs=0.01)}.items()
    )
    assert plan["steps"][-1]["sites"] == ["S1", "S2"]
    assert run("solve", example.path, "--json", "--method", "drop").json["lower_bound"] is None


def test_solve_shows_the_saving_the_prices_and_the_alternatives(run, example):
    out = run("solve", example.folder, "--max-capacity", 200, "--hauls", "--alternatives", 2).out
    for expected in (
        "It saves 26.67 rub/day",
        "capacity saves",
        "Allikalahe",
        "2079.80",
        "What forcing a site costs",
    ):
        assert expected in out
    result = run("solve", example.folder, "--alternatives", 2, "--json").json
    assert [len(result["next_best"]), len(result["site_costs"])] == [2, 9]


@pytest.mark.parametrize(
    "command", [["solve"], ["solve", "--json"], ["map"], ["export"], ["report"]], ids=" ".join
)
def test_no_plan_is_status_3_with_the_remedy_and_no_file(run, example, tmp_path, command):
    out = tmp_path / ("plan.gpkg" if command == ["export"] else "plan.html")
    result = run(*command, example.folder, "--limit-km", 25, *["--out", out] * (command[0] != "solve"))
    assert result.status == 3
    assert "Mõntu is 25.11 km from Salme" in result.err
    assert "25.2" in result.err
    assert not out.exists()
    if "--json" in command:
        assert (result.json["status"], result.json["reason"]) == ("infeasible", result.err.strip())


def test_a_stuck_heuristic_is_status_4(run, example):
    assert run("solve", example.folder, "--limit-km", 35, "--plants", 3).status == 0
    result = run("solve", example.folder, "--limit-km", 35, "--plants", 3, "--method", "drop", "--json")
    assert (result.status, result.json["status"]) == (4, "unknown")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve --sites Kuresaare", 'Did you mean "Kuressaare"'),
        ("solve --sites ,", "names no site"),
        ("solve --sites S1,S2 --plants 3", "plants"),
        ("solve --limit-km -1", "limit_km"),
        ("solve --max-capacity nan", "max_capacity"),
        ("solve --method best", "--method"),
        ("solve --method drop --whole-farms", "exact"),
        ("solve --set haul.limit=3", "limit_km"),
        ("solve --set nonsense", "KEY=VALUE"),
        ("solve --roads missing.pbf", "missing.pbf"),
        ("map --out farms.csv", "inputs"),
        ("map --out .", "folder"),
        ("map --out study.toml/map.html", "cannot be written"),
        ("export --out plan.shp", ".gpkg"),
        ("measure --out measurement.npz", "inputs"),
        ("measure --roads a.pbf --download", "not both"),
        ("compare --scenario absent", "absent"),
        ("compare --plants 3", "--plants"),
        ("diff", "nothing to compare"),
        ("diff --close 23.1,58.5", "roads"),
        ("diff --close here", "edits"),
        ("sweep --vary haul.limit_km=40,45 --out cases.xlsx", "Use .csv or .html"),
        ("report --out plan.pdf", "Use .html"),
        ("sweep", "nothing to sweep"),
        ("sweep --vary haul.limit_km=a,b", "limit_km"),
    ],
)
def test_bad_input_is_status_2_and_changes_nothing(run, example, monkeypatch, arguments, message):
    monkeypatch.chdir(example.folder)
    before = {path: path.read_bytes() for path in example.folder.iterdir()}
    command, *options = arguments.split()
    result = run(command, ".", *options)
    assert (result.status, result.out) == (2, "")
    assert message in result.err
    assert {path: path.read_bytes() for path in example.folder.iterdir()} == before


def test_names_are_printed_as_typed_and_cannot_drive_the_terminal(run, example):
    names = ["[bold]A[/bold] :smile:", "B, the \x1b[2J{{ x }}", *example.sites["name"][2:]]
    milkshed.write_csv(example.sites.assign(name=names), example.folder / "sites.csv")
    result = run("solve", example.folder, "--sites", f'"{names[0]}", S2')
    assert names[0] in result.out
    assert "{{ x }}" in result.out
    assert "\x1b" not in result.out + result.err


def test_a_measured_table_or_file_stands_in_for_the_roads(run, tmp_path):
    two_islands(tmp_path, limit_km=20)
    on_roads = run("solve", tmp_path, "--json").json["total_cost"]
    for key, name in (("distances", "km.csv"), ("measurement", "saved.npz")):
        assert (
            run("measure", tmp_path, "--out", tmp_path / name, "--snaps", tmp_path / "snaps.csv").status == 0
        )
        stood_in = run("solve", tmp_path, "--json", "--set", f"inputs.{key}={name}")
        assert stood_in.json["total_cost"] == pytest.approx(on_roads)
    assert pd.read_csv(tmp_path / "snaps.csv").set_index("id")["km"]["F1"] == pytest.approx(0.1, abs=0.002)


def test_a_table_of_estimates_says_so(run, tmp_path):
    two_islands(tmp_path)
    run("measure", tmp_path, "--set", "roads.straight_lines=1.3", "--out", tmp_path / "km.csv")
    assert pd.read_csv(tmp_path / "km.csv")["note"].str.contains("estimates").all()


def test_a_download_is_named_in_the_study_and_used_afterwards(run, tmp_path):
    roads, _ = two_islands(tmp_path)
    expected = run("solve", tmp_path, "--json").json["total_cost"]
    (tmp_path / "roads.osm").unlink()
    with MockOverpass(roads.overpass_reply()) as server:
        assert run("measure", tmp_path, "--download", "--set", f"roads.overpass_url={server.url}").status == 0
    assert "overpass_url" not in (tmp_path / "study.toml").read_text()
    assert run("solve", tmp_path, "--json").json["total_cost"] == pytest.approx(expected)


def test_compare_takes_site_lists_scenarios_or_neither(run, example, tmp_path):
    milkshed.save_scenario(example.with_settings({"haul.limit_km": 35}), "Short hauls")
    sets = ["--sites", "Kuressaare,Pöide", "--sites", "S1", "--scenario", "Short hauls"]
    plans = run("compare", example.folder, *sets, "--json", "--out", tmp_path / "compared.html").json["plans"]
    assert [plan["status"] for plan in plans] == ["optimal", "infeasible", "optimal"]
    assert (plans[2]["name"], plans[2]["total_cost"]) == ("Short hauls", pytest.approx(2085.50, abs=0.01))
    assert "Short hauls" in (tmp_path / "compared.html").read_text("utf-8")
    by_count = run("compare", example.folder).out
    assert by_count.index("1782.33") < by_count.index("2063.5")
    dearer_first = run(
        "compare", example.folder, "--sites", "Kuressaare,Pöide,Kihelkonna", "--sites", "S1,S2"
    ).out
    assert "+281.21" in dearer_first  # measured from the cheapest


def test_diff_takes_new_roads_a_closure_or_the_studys_edits(run, tmp_path):
    roads, study = two_islands(tmp_path)
    closure = ",".join(map(str, roads.lon_lat(CAUSEWAY)))
    edited = study.with_settings({"roads.edits": [roads.edit("close", CAUSEWAY)]})
    milkshed.save_scenario(edited, "Shut")
    roads.ways.pop()
    new_roads = roads.save(tmp_path / "new.osm")
    changes = [
        run("diff", tmp_path, *options, "--json").json
        for options in (["--roads", new_roads], ["--close", closure], ["--scenario", "Shut"])
    ]
    milkshed.save_study(edited)
    changes.append(run("diff", tmp_path, "--json").json)
    for change in changes:
        assert [plant["site"] for plant in change["before"]["plants"]] == ["Middle"]
        assert "East" in [plant["site"] for plant in change["after"]["plants"]]
        lost = {(pair["farm"], pair["site"]) for pair in change["changed"] if pair["km_after"] is None}
        assert len(lost) == 8  # four farms to East, and two to each of West and Middle
    assert "Cut off from the old plan's plants: F5, F6" in run("diff", tmp_path).out


def test_sweep_writes_a_row_for_every_case_and_a_page(run, example, tmp_path):
    vary = ["--vary", "haul.limit_km=20,45", "--vary", "plant.max_capacity=200,400"]
    result = run(
        "sweep",
        example.folder,
        *vary,
        "--workers",
        1,
        "--out",
        tmp_path / "s.csv",
        "--page",
        tmp_path / "s.html",
    )
    rows = pd.read_csv(tmp_path / "s.csv")
    assert rows["status"].tolist() == ["infeasible", "infeasible", "optimal", "optimal"]
    assert rows["total_cost"][2:].tolist() == pytest.approx([2064.33, 1782.33], abs=0.01)
    assert (rows["haul.limit_km"][3], rows["plant.max_capacity"][3], rows["sites"][3]) == (45, 400, "S1 S2")
    assert "Least regret: Kuressaare, Pöide, Kihelkonna" in result.out
    assert {path.name for path in tmp_path.glob("s*")} == {"s.csv", "s.html", "s-provenance.json"}


def test_fit_gives_the_papers_curve(run, tmp_path):
    (tmp_path / "costs.csv").write_text("capacity,total_per_t\n50,8.27\n100,5.02\n200,3.06\n400,2.19\n")
    curve = run("fit", tmp_path / "costs.csv", "--json").json
    assert [round(curve["unit_cost"], 2), round(curve["fixed_cost"], 2), round(curve["correlation"], 4)] == [
        1.37,
        348.17,
        0.9991,
    ]
    assert "fixed_cost = 348.17" in run("fit", tmp_path / "costs.csv").out


def test_solving_from_a_table_loads_no_gis_and_redirected_names_are_utf8(example, monkeypatch):
    milkshed.write_csv(milkshed.measure(example).table(), example.folder / "km.csv")
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    monkeypatch.setenv("PYTHONIOENCODING", "cp1251")  # as Windows gives a pipe its code page
    process = start("solve", example.folder, "--set", "inputs.distances=km.csv", encoding="utf-8")
    out, imports = process.communicate()
    assert (process.returncode, "Pöide" in out) == (0, True)
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "pandas" in loaded
    assert not loaded & {"geopandas", "osmnx", "folium", "numba", "nicegui", "matplotlib", "openpyxl"}


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar(tmp_path, empty_cache, monkeypatch):
    import os

    two_islands(tmp_path)
    monkeypatch.setenv("TERM", "xterm")
    ours, theirs = os.openpty()
    process = start("measure", tmp_path, stderr=theirs)
    assert b"pairs have a route" in process.communicate()[0]
    assert "━" in os.read(ours, 100_000).decode(errors="ignore")
    os.close(ours), os.close(theirs)
