"""Every remedy is applied: it must work, and a little less must not."""

import re
from dataclasses import replace

import numpy as np
import pytest

from milkshed import load_study, solve
from milkshed.siting.exact.feasibility import PlanFinder
from support.dairies import Dairy
from support.plans import EXAMPLE, study_of
from support.problems import brute_force, make_problem, random_problem
from support.roads import two_islands

X = np.inf
SECTIONS = {
    "limit_km": "haul",
    "limit_minutes": "haul",
    "max_capacity": "plant",
    "min_capacity": "plant",
    "plants": "plan",
}


@pytest.fixture(scope="module")
def example():
    return load_study(EXAMPLE)


def test_farms_out_of_reach_are_named_with_the_limit_that_would_do(example):
    plan = solve(example, limit_km=25)
    assert plan.status == "infeasible"
    assert plan.reason == (
        "No plan exists: 2 farms are more than 25 km from every site.\n"
        "  Mõntu is 25.11 km from Salme; Ohessaare is 25.10 km from Salme.\n"
        "  Raise limit_km to 25.2, or set plan.leave_unreachable = true to plan without 2 farms (11 t/day), "
        "or add a site near them."
    )
    assert set(plan.farms.set_index("farm")["name"][list(plan.stranded)]) == {"Mõntu", "Ohessaare"}


@pytest.mark.parametrize(
    ("settings", "keys"),
    [
        ({"haul.limit_km": 20, "plant.max_capacity": 52.5}, ["limit_km"]),
        ({"haul.limit_minutes": 15}, ["limit_minutes"]),
        ({"plant.max_capacity": 40}, ["max_capacity"]),
        ({"plant.min_capacity": 250}, ["min_capacity"]),
        ({"plan.plants": 1}, ["plants"]),
        ({"plan.plants": 12}, ["plants"]),
        ({"plan.plants": 2, "haul.limit_km": 30}, ["plants", "limit_km"]),
        ({"plan.plants": 3, "plant.max_capacity": 150}, ["plants", "max_capacity"]),
    ],
)
def test_each_remedy_works_and_is_the_smallest(example, settings, keys):
    study = example.with_settings(settings)
    remedies = re.findall(r"(?i)(raise|lower) (\w+) to (\d+(?:\.\d+)?)", solve(study).reason)
    assert [key for _, key, _ in remedies] == keys
    for direction, key, value in remedies:
        back = (1 if key == "plants" else 0.1) * (-1 if direction.lower() == "raise" else 1)
        assert solve(study.with_settings({f"{SECTIONS[key]}.{key}": value})).found
        assert not solve(study.with_settings({f"{SECTIONS[key]}.{key}": f"{float(value) + back:g}"})).found


def test_both_limits_are_raised_where_one_is_not_enough(example):
    reason = solve(example, limit_km=20, limit_minutes=15).reason
    km, minutes = map(float, re.search(r"limit_km to (\S+) and limit_minutes to (\S+),", reason).groups())
    assert solve(example, limit_km=km, limit_minutes=minutes).found


def test_the_search_widens_to_find_how_far_a_farm_is(tmp_path):
    _, study = two_islands(tmp_path, limit_km=0.5)
    limit = float(re.search(r"limit_km to ([\d.]+),", solve(study).reason)[1])
    assert solve(study, limit_km=limit).found
    assert not solve(study, limit_km=limit - 0.1).found


def test_chosen_sites_that_fail_are_told_which_site_to_add(example):
    assert "Open Pöide as well" in solve(example, sites=["Kuressaare"]).reason
    assert "open Kihelkonna as well" in solve(example, sites=["S1", "S2"], max_capacity=200).reason


def test_chosen_sites_that_no_other_can_help_are_told_to_leave_the_choice_free(example):
    plan = solve(example.with_settings({"plant.min_capacity": 170}), sites=["S1", "S2", "S3"])
    assert {"plan.sites": None} in [remedy.settings for remedy in plan.remedies]


@pytest.mark.parametrize(
    ("dairy", "remedy"),
    [
        (Dairy([6, 7], [[1, X], [X, 1]], sites={"max_capacity": [5, 5]}), "enlarge S0 and S1 to 7 t/day"),
        (Dairy([6], [[1]], sites={"min_capacity": [9]}), "lower the sites' own min_capacity to 6 t/day"),
        (
            Dairy([6, 2], [[1], [12.34]], settings={"haul.limit_km": 5, "plant.max_capacity": 5}),
            "raise limit_km to 12.4, and with that raise max_capacity to 8",
        ),
    ],
)
def test_a_remedy_is_tried_for_the_sites_own_sizes_and_for_two_faults(tmp_path, dairy, remedy):
    study = dairy.study(tmp_path)
    [found] = solve(study).remedies
    assert found.text == remedy and solve(found.apply(study)).found


def test_only_the_group_that_lacks_room_is_blamed(tmp_path):
    haul = [[1, X, X], [1, 1, X], [1, 1, 1], [X, X, 1]]
    plan = solve(study_of(make_problem([6, 6.5, 3, 3], haul, max_capacity=[5, 5, 100]), tmp_path))
    assert plan.stranded == ("F0", "F1")
    assert "2.5 t/day of capacity is lacking" in plan.reason
    assert "F0 and F1 supply 12.5 t/day, and can reach only S0 and S1, with room for 10" in plan.reason


@pytest.mark.parametrize(
    ("problem", "options", "words"),
    [
        (make_problem([1, 1], [[1], [X]]), {}, ["1 farm has no route", "F1: it is absent from the distance"]),
        (make_problem([1], [[X, 1]], must_close=[False, True]), {}, ["site that may open", "Open S1"]),
        (
            make_problem([9], [[1, 1]], max_capacity=5),
            {"whole_farms": True},
            ["F0 supplies 9", "split their"],
        ),
        (make_problem([2] * 3, [[1, 1]] * 3, max_capacity=3), {"whole_farms": True}, ["every farm whole"]),
        (make_problem([2], [[1]], min_capacity=3, must_open=True), {}, ["S0 needs 3 t/day, and only 2"]),
        (make_problem([4], [[1, 1]], min_capacity=3, must_open=True), {}, ["need 6 t/day", "by 2 t/day"]),
        (
            make_problem([1], [[1, 1]], must_open=True),
            {"plants": 1},
            ["2 sites must stay open", "plants to 2"],
        ),
        (make_problem([1], [[1, 1]], must_open=[True, False]), {"sites": ["S1"]}, ["S0 must stay open"]),
        (make_problem([1], [[1, 1]], must_close=[True, False]), {"sites": ["S0"]}, ["S0 is marked closed"]),
        (make_problem([1], [[1]]), {"sites": []}, ["no site can open", "Open S0"]),
    ],
)
def test_each_cause_has_its_own_words(tmp_path, problem, options, words):
    plan = solve(study_of(problem, tmp_path), **options)
    assert plan.status == "infeasible"
    assert [phrase for phrase in words if phrase not in plan.reason] == []


@pytest.mark.parametrize("method", ["drop", "reprice"])
def test_a_stuck_heuristic_never_claims_that_no_plan_exists(example, method):
    stuck = solve(example, method=method, plants=4, limit_km=30)
    assert stuck.status == "unknown"
    assert "one may exist" in stuck.reason
    assert solve(example, plants=4, limit_km=30).found


def test_whether_a_plan_exists_agrees_with_brute_force():
    answers = []
    for seed in range(300, 360):
        problem = random_problem(seed, farms=5, sites=4, whole_farms=seed % 3 == 0)
        problem = replace(problem, plants=1 + seed % 4)
        answers.append(brute_force(problem) is not None)
        assert (PlanFinder().any_plan(problem) is not None) == answers[-1], seed
    assert 10 < sum(answers) < 50
