"""Plans set against one another: by number of plants, by rank, by forced site, and by roads."""

import json
from dataclasses import replace

import numpy as np
import pytest

from milkshed import best_by_count, diff_roads, load_study, next_best, plan_difference, site_costs, solve
from support.plans import EXAMPLE, study_of
from support.problems import brute_force, make_problem, ranked_sets
from support.roads import CAUSEWAY, MUHU_CAUSEWAY, two_islands

PROBLEM = make_problem(
    [4, 3, 5, 2],
    [[1, 4, 6, 2.5], [5, 1, 3, 2.25], [7, 2, 1, 9], [2, np.inf, np.inf, np.inf]],
    fixed_cost=[9, 11, 7, 3],
    max_capacity=8,
)


def test_best_by_count_starts_at_the_fewest_plants_that_work():
    plans = best_by_count(load_study(EXAMPLE))
    assert [len(plan.sites) for plan in plans] == [2, 3, 4, 5]
    assert [plan.total_cost for plan in plans[:2]] == pytest.approx([1782.33, 2063.54], abs=0.01)
    assert {plan.status for plan in plans} == {"optimal"}


def test_best_by_count_gives_the_reason_when_no_number_works():
    (plan,) = best_by_count(load_study(EXAMPLE).with_settings({"haul.limit_km": 25}))
    assert "Mõntu" in plan.reason


def test_plan_difference(tmp_path):
    study = study_of(PROBLEM, tmp_path)
    difference = plan_difference(solve(study, sites=["S0", "S2"]), solve(study, sites=["S0", "S1"]))
    assert (difference.opened, difference.closed) == (("S1",), ("S2",))
    assert difference.moved.to_numpy().tolist() == [["F1", "S2", "S1"], ["F2", "S2", "S1"]]


@pytest.mark.parametrize("whole_farms", [False, True])
def test_next_best_follows_brute_force_and_ends_with_the_last_set(tmp_path, whole_farms):
    problem = replace(PROBLEM, whole_farms=whole_farms)
    others = next_best(solve(study_of(problem, tmp_path)), 99)
    assert [plan.total_cost for plan in others] == pytest.approx(
        [cost for cost, _ in ranked_sets(problem)[1:]]
    )


def test_next_best_after_a_heuristic_starts_with_the_optimum():
    first, second = next_best(solve(load_study(EXAMPLE), method="drop", max_capacity=150), 2)
    assert first.sites == ("S2", "S3", "S4", "S8")
    assert first.total_cost < 2368.03 < 2368.05 < second.total_cost


def test_site_costs_follow_brute_force(tmp_path):
    plan = solve(study_of(PROBLEM, tmp_path))
    table = site_costs(plan)
    assert table["status"].tolist() == ["infeasible", "optimal", "optimal", "optimal"]
    for site, row in enumerate(table.itertuples()):
        forced = replace(PROBLEM, **{"must_close" if row.open else "must_open": np.arange(4) == site})
        assert row.extra_cost == pytest.approx((brute_force(forced) or np.nan) - plan.total_cost, nan_ok=True)


def test_closing_a_causeway(tmp_path):
    roads, study = two_islands(tmp_path)
    change = diff_roads(study, study.with_settings({"roads.edits": [roads.edit("close", CAUSEWAY)]}))
    assert change.cut_off == ("F5", "F6")
    assert change.kept.stranded == ("F5", "F6")
    assert "closed road" in change.kept.reason
    assert "East" in change.difference.opened
    assert change.changed["km_after"].isna().all()
    assert {
        row["km_after"] for row in json.loads(json.dumps(change.to_dict(), allow_nan=False))["changed"]
    } == {None}


def test_the_same_roads_change_nothing(tmp_path):
    _, study = two_islands(tmp_path)
    change = diff_roads(study, study)
    assert (len(change.changed), len(change.crossed), len(change.difference.moved), change.cut_off) == (
        0,
        0,
        0,
        (),
    )
    assert change.kept.total_cost == pytest.approx(change.before.total_cost)


def test_a_haul_that_grows_past_the_limit_keeps_its_distance(tmp_path):
    before, after = (
        study_of(make_problem([1, 1], haul, fixed_cost=9), tmp_path / name).with_settings(
            {"haul.limit_km": 10}
        )
        for name, haul in (("before", [[1, 8], [5, 3]]), ("after", [[1, 8], [12, 3]]))
    )
    change = diff_roads(before, after)
    assert change.changed.iloc[:, :4].to_numpy().tolist() == [["F1", "S0", 5, 12]]
    assert change.crossed["allowed"].tolist() == [False]
    assert (change.before.sites, change.after.sites, change.kept.found) == (("S0",), ("S1",), False)


def test_with_the_causeway_closed_muhu_is_cut_off_and_gets_a_plant_at_liiva(shared):
    study = load_study(shared / "studies" / "saaremaa")
    change = diff_roads(study, study.with_settings({"roads.edits": [MUHU_CAUSEWAY]}))
    assert change.cut_off == ("F28", "F39", "F44", "F60")
    assert "Liiva" in change.after.plants["name"].tolist()
    assert "Open Liiva as well" in change.kept.reason
