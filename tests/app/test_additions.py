"""The command line on a real dairy's studies: today's plants, sizes, seasons, rounds, units and registers."""

import pandas as pd
import pytest

import milkshed
from support.studies import EXAMPLE

TANKER = ["--set", "tanker.capacity_t=25", "--set", "tanker.cost_per_km=0.4", "--set", "plan.iterations=100"]


def test_a_simple_study_shows_none_of_the_additions(run, example):
    out = run("solve", example.folder).out.casefold()
    assert not [word for word in ("today", "size", "season", "round", "uncollected", "full") if word in out]


def test_the_demo_with_todays_plants_leads_with_the_saving(run, tmp_path):
    out = run("demo", "--today", "--no-open", "--out", tmp_path).out
    assert out.index("today") < out.index("\nPlants")
    study = out.rpartition("milkshed open ")[2].strip()
    plans = run("compare", study, "--sites", "S1,S2", "--json").json["plans"]
    assert [plan["method"] for plan in plans] == ["today", "exact"]
    assert "1578.68" in run("sweep", study, "--vary", "plan.supply_factor=1,1.1", "--workers", 1).out


def test_sizes_seasons_and_milk_left_are_printed(run, shared):
    study = shared / "studies/saaremaa-today"
    out = run("solve", study / "sizes-seasons.toml").out
    for expected in ("1503.62", "Size", "Full at peak", "Intake through the year", "Summer"):
        assert expected in out
    out = run("solve", study, "--limit-km", 24, "--set", "plan.leave_unreachable=true").out
    assert "Mõntu" in out.partition("left uncollected")[2]


def test_figures_are_in_the_studys_units_and_json_is_not(run, example):
    units = [
        "--set",
        "display.milk=kg",
        "--set",
        "display.period=year",
        "--set",
        "economics.working_days=300",
    ]
    out = run("solve", example.folder, *units).out
    assert "140 million kg/year" in out  # 468 t on each of 300 days
    assert "t/day" not in out
    assert run("solve", example.folder, *units, "--json").json["total_cost"] == pytest.approx(
        1782.33, abs=0.01
    )


def test_rounds_print_the_fleet_and_the_stops(run, example):
    assert "between farms" in run("solve", example.folder, "--rounds", *TANKER).err
    out = run(
        "solve", example.folder, "--rounds", "--hauls", *TANKER, "--set", "roads.straight_lines=1.2"
    ).out
    for expected in ("Tankers", "Not proved", "Stops", "estimates"):
        assert expected in out


def test_init_does_not_write_over_an_original(run, tmp_path):
    farms = tmp_path / "farms.csv"
    farms.write_bytes(original := (EXAMPLE / "farms.csv").read_bytes())
    result = run(
        "init", tmp_path / "new", "--farms", farms, "--sites", EXAMPLE / "sites.csv", "--left-out", farms
    )
    assert ("Choose another --left-out" in result.err, farms.read_bytes()) == (True, original)


def test_init_needs_only_farms(run, tmp_path):
    farms = pd.read_csv(EXAMPLE / "farms.csv").assign(kind=["goats", *["dairy"] * 60])
    farms.to_csv(tmp_path / "register.csv", index=False)
    start = ["init", tmp_path / "study", "--farms", tmp_path / "register.csv", "--straight-lines", "1,3"]
    assert "--suggest-sites" in run(*start).err
    keep = ["--set", 'read.farms.keep={ kind = ["dairy"] }', "--left-out", tmp_path / "left.csv"]
    result = run(*start, "--suggest-sites", 8, "--limit-km", 30, *keep)
    assert (result.status, "--download" in result.out) == (0, False)
    assert pd.read_csv(tmp_path / "left.csv")["id"].tolist() == ["F01"]
    study = milkshed.load_study(tmp_path / "study")
    assert (study.settings.roads.straight_lines, study.sites["origin"].tolist()) == (1.3, ["suggested"] * 8)
    plan = run("solve", study.folder, "--json").json
    assert plan["longest_km"] <= 30
    assert all(any(word in warning for warning in plan["warnings"]) for word in ("placeholder", "estimate"))


def test_a_sweeps_files_carry_the_saving_and_the_sizes(run, shared, tmp_path):
    study, table, page = (
        shared / "studies/saaremaa-today/sizes-seasons.toml",
        tmp_path / "s.csv",
        tmp_path / "s.html",
    )
    run("sweep", study, "--vary", "plan.supply_factor=1", "--workers", 1, "--out", table, "--page", page)
    [case] = pd.read_csv(table).itertuples()
    assert (case.sites, case.sizes) == ("S1 S2", "Largest; Large")
    assert all(shown in page.read_text("utf-8") for shown in (f"{case.saving:.2f}", "Largest, Large"))


def test_with_seasons_capacity_is_printed_by_the_day(run, shared):
    study = shared / "studies/saaremaa-today/sizes-seasons.toml"
    plants = run("solve", study, "--set", "display.period=year").out.partition("\nPlants\n")[2]
    assert plants.splitlines()[1].split()[4:6] == ["t/year", "t/day"]  # intake, then capacity


def test_numbers_in_flags_are_read_as_in_any_field(run, example, tmp_path):
    assert "2085.50" in run("solve", example.folder, "--limit-km", "35,0").out
    assert "200.000 was read as 200" in run("solve", example.folder, "--max-capacity", "200.000").err
    assert "60.000 was read as 60" in run("solve", example.folder, "--set", "plant.fixed_cost=60.000").err
    table = example.input_path("cost_table")
    assert run("fit", table, "--capital-charge", "0,2").out == run("fit", table, "--capital-charge", 0.2).out
    vary = ["--vary", "haul.cost_per_t_km=0,05", "--workers", 1]
    assert run("sweep", example.folder, *vary, "--out", tmp_path / "s.csv").status == 0
    assert pd.read_csv(tmp_path / "s.csv")["haul.cost_per_t_km"].tolist() == [0.05]
