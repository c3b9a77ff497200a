"""The small networks on which other routers' users met a wrong answer, each with its right result."""

import pandas as pd
import pytest
import shapely

import milkshed

CASES = [
    *("motorway-beside-farm", "tunnel-under-farm", "own-drive", "own-gated-drive", "weak-bridge"),
    *("weight-except-for-access", "no-weight-given", "access-hgv-no", "weight-in-words", "ban-on-a-node"),
    *("impassable", "height-bar", "deleted-way", "graphml-all-oneway", "graphml-float-count"),
    *("main-road-cut", "island-farm", "shore-across-water"),
]
NO_PLAN = ("weak-bridge", "island-farm")


@pytest.fixture
def expected(shared):
    rows = pd.read_csv(shared / "cases/expected.csv", index_col="case")
    return rows[rows.index.str.startswith("roads/")].rename(lambda case: case.removeprefix("roads/"))


def test_no_case_is_left_out(expected):
    assert sorted(CASES) == sorted(expected.index)


@pytest.mark.parametrize("route", ["shortest", "practical"])
@pytest.mark.parametrize("case", CASES)
def test_case(shared, expected, case, route):
    row = expected.loc[case]
    plan = milkshed.solve(
        milkshed.load_study(shared / "cases/roads" / case).with_settings({"roads.route": route})
    )
    assert plan.found == (case not in NO_PLAN)
    if pd.notna(row.message_has):
        assert row.message_has in (" ".join(plan.warnings) if plan.found else plan.reason)
    elif pd.notna(row.longest_km_from):
        assert row.longest_km_from <= plan.longest_km <= row.longest_km_to
    else:
        isochrones = milkshed.plan_zones(plan).isochrones
        assert isochrones.contains(shapely.Point(-7.956, 52.001)).any()
        assert not isochrones.contains(shapely.Point(-7.956, 52.031)).any()
