"""Plans against the shared studies' expected answers and the published optima."""

import pandas as pd
import pytest

from milkshed import load_study, measure, solve
from support.plans import EXAMPLE, options_of, solved_by_flags


def expected_rows(shared, name):
    table = pd.read_csv(shared / "studies" / "expected.csv", keep_default_na=False)
    return list(table[table["study"] == name].itertuples())


def from_table(shared, name):
    return load_study(shared / "studies" / name).with_settings({"inputs.distances": "expected_km.csv"})


@pytest.mark.parametrize("distances", ["bundled", "expected"])
def test_every_saaremaa_row(shared, distances):
    study = load_study(EXAMPLE) if distances == "bundled" else from_table(shared, "saaremaa")
    measured, rows = measure(study), expected_rows(shared, "saaremaa")
    assert len(rows) == 13
    for row in rows:
        plan = solve(study, measured, **options_of(row.flags))
        assert plan.total_cost == pytest.approx(row.total_cost, abs=0.01), row.flags
        assert plan.sites == tuple(row.sites.split()), row.flags
        assert plan.status == ("feasible" if "drop" in row.flags else "optimal")


def test_every_row_with_todays_plants_sizes_and_seasons(shared):
    table = pd.read_csv(shared / "studies" / "expected.csv", keep_default_na=False)
    rows = table[table["study"].str.startswith("saaremaa-today/")]
    assert len(rows) == 11
    for row in rows.itertuples():
        study = load_study(shared / "studies" / row.study)
        study = study.with_settings({"inputs.distances": "../saaremaa/expected_km.csv"})
        plan = solved_by_flags(study, None, row.flags)
        assert (plan.status, plan.sites) == ("optimal", tuple(row.sites.split())), row
        assert plan.total_cost == pytest.approx(row.total_cost, abs=0.01), row


def test_todays_network_costs_what_was_worked_out_apart(shared, run):
    today = run("solve", shared / "studies" / "saaremaa-today", "--json").json["today"]
    costs = [today[key] for key in ("total_cost", "haul_cost", "plant_cost")]
    assert costs == pytest.approx([3361.01, 282.66, 3078.35], abs=0.01)
    assert today["breaches"] == []


def test_estonias_drop_row(shared):
    (row,) = (row for row in expected_rows(shared, "estonia") if "drop" in row.flags)
    assert solve(from_table(shared, "estonia"), method="drop").total_cost == pytest.approx(
        row.total_cost, abs=0.01
    )


def test_estonia_at_45_km_names_the_one_farm_out_of_reach(shared):
    plan = solve(from_table(shared, "estonia"), limit_km=45)
    assert plan.stranded == ("F0302",)
    assert "45.26 km" in plan.reason
    assert "limit_km to 45.3," in plan.reason


@pytest.mark.parametrize(("family", "count"), [(r"cap\d", 12), ("holmberg", 9), ("san_francisco", 1)])
def test_published_optima(shared, family, count):
    optima = pd.read_csv(shared / "benchmarks" / "optima.csv", keep_default_na=False)
    rows = optima[optima["study"].str.match(family)]
    assert len(rows) == count
    for row in rows.itertuples():
        plan = solve(load_study(shared / "benchmarks" / row.study), **options_of(row.flags))
        assert plan.status == "optimal", row.study
        assert plan.total_cost == pytest.approx(row.optimum, rel=1e-6), row.study


def test_norways_real_farms_give_their_row(shared, run):
    (row,) = expected_rows(shared, "norway")
    plan = run("solve", shared / "studies" / "norway", "--json").json
    assert plan["status"] == "optimal"
    assert plan["total_cost"] == pytest.approx(row.total_cost, rel=1e-6)
    assert [plant["site"] for plant in plan["plants"]] == row.sites.split()
