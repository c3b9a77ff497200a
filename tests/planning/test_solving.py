import json
import pickle
import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from milkshed import InputError, load_study, solve
from milkshed.errors import PlanCheckError
from milkshed.planning.audit import check_plan, plan_faults
from support.plans import EXAMPLE, study_of
from support.problems import brute_force, make_problem, random_problem


@pytest.fixture(scope="module")
def example():
    return load_study(EXAMPLE)


@pytest.fixture(scope="module")
def full_plan(example):
    return solve(example, max_capacity=200)


def test_random_studies_get_brute_forces_plan_or_a_reason(tmp_path):
    statuses = set()
    for seed in range(200, 250):
        problem = random_problem(seed, farms=5, sites=3, whole_farms=seed % 5 == 0)
        plan, best = solve(study_of(problem, tmp_path / str(seed))), brute_force(problem)
        statuses.add(plan.status)
        assert plan.total_cost == (None if best is None else pytest.approx(best, rel=2e-6)), seed
        assert plan.found or plan.reason.startswith("No plan exists: ")
        json.dumps(plan.to_dict(), allow_nan=False)
    assert statuses == {"optimal", "infeasible"}


def test_exact_shows_what_it_saved_over_drop(full_plan):
    assert full_plan.drop_cost / full_plan.total_cost == pytest.approx(1.013, abs=5e-4)
    assert [len(step.sites) for step in full_plan.steps] == [9, 8, 7, 6, 5, 4, 3]
    assert full_plan.steps[1].note == "closed Kärla, the least intake"
    assert full_plan.verdict == "Proved: no cheaper plan exists."


def test_only_a_proof_is_called_optimal(example):
    assert (solve(example, method="drop").status, solve(example, method="drop").lower_bound) == (
        "feasible",
        None,
    )
    assert solve(example, method="enumerate").status == "optimal"
    hurried = solve(example, time_limit=0)
    assert (hurried.status, hurried.stopped) == ("feasible", "time_limit")
    assert hurried.lower_bound < 1782.33 < hurried.total_cost
    assert "with these sites" in solve(example, sites=["Pöide", "S1", "S3"]).verdict


def test_a_haul_of_exactly_the_limit_is_allowed(tmp_path):
    study = study_of(make_problem([1], [[45]]), tmp_path)
    assert solve(study, limit_km=45).found
    assert not solve(study, limit_km=44.999).found


def test_a_sites_own_size_wins_over_the_option(tmp_path):
    study = study_of(make_problem([10], [[1, 2]], max_capacity=[8, np.inf]), tmp_path)
    assert solve(study, max_capacity=3).plants["intake"].tolist() == [8, 2]


def test_an_option_replaces_the_studys_choice_of_sites_or_plants(example):
    assert solve(example.with_settings({"plan.plants": 4}), sites=["S1", "S2"]).sites == ("S1", "S2")
    assert len(solve(example.with_settings({"plan.sites": ["S1", "S2"]}), plants=3).sites) == 3
    with pytest.raises(InputError, match="only one"):
        solve(example, plants=3, sites=["S1", "S2"])


def test_an_open_site_pays_even_when_it_takes_nothing(tmp_path):
    plan = solve(study_of(make_problem([2], [[1, 9]], fixed_cost=[3, 7], must_open=True), tmp_path))
    assert plan.plants["intake"].tolist() == [2, 0]
    assert plan.total_cost == 12


def test_no_plan_keeps_its_columns_and_any_plan_pickles(example, full_plan):
    none = solve(example, limit_km=5)
    assert (list(none.plants), list(none.flows)) == (list(full_plan.plants), list(full_plan.flows))
    assert (len(none.plants), len(none.flows), len(none.farms)) == (0, 0, 61)
    assert pickle.loads(pickle.dumps(full_plan)).to_dict() == full_plan.to_dict()


def with_setting(key, value):
    return lambda plan: replace(plan, study=plan.study.with_settings({key: value}))


def with_column(table, column, change):
    def forge(plan):
        frame = getattr(plan, table)
        return replace(plan, **{table: frame.assign(**{column: change(frame[column])})})

    return forge


@pytest.mark.parametrize(
    ("forge", "fault"),
    [
        (with_column("flows", "tonnes", lambda tonnes: tonnes * (1 - 1e-8)), "does not ship its supply"),
        (with_column("flows", "km", lambda km: km / 2), "length is wrong"),
        (with_column("flows", "site", lambda site: "S9"), "not open"),
        (with_column("plants", "capacity_price", lambda price: 0.0), "cheaper plant"),
        (with_column("plants", "capacity_price", lambda price: price + 1), "positive price"),
        (with_column("plants", "capacity_price", lambda price: price - 1), "negative price"),
        (with_column("farms", "marginal_cost", lambda cost: cost - 0.01), "one more tonne"),
        (with_setting("plant.max_capacity", 199.9999), "over its largest"),
        (with_setting("plant.min_capacity", 150), "under its least"),
        (with_setting("plant.fixed_cost", 348.18), "plant cost"),
        (with_setting("haul.cost_per_t", 0.091), "haul cost"),
        (with_setting("haul.limit_km", 30), "beyond the limit"),
        (with_setting("haul.limit_minutes", 20), "beyond the limit"),
        (with_setting("plan.plants", 4), "number of plants"),
        (with_setting("plan.sites", ["S1", "S2", "S3"]), "not those named"),
        (with_setting("plan.whole_farms", True), "splits its milk"),
        (lambda plan: replace(plan, lower_bound=2000), "no proof"),
        (lambda plan: replace(plan, lower_bound=2100), "bound is above"),
    ],
)
def test_the_check_catches_each_kind_of_forged_plan(full_plan, forge, fault):
    assert not plan_faults(full_plan)
    with pytest.raises(PlanCheckError, match=fault):
        check_plan(forge(full_plan))


INTERRUPTED = """
import sys, threading, milkshed
def progress(step, done, detail):
    solving = any(thread.name == "milkshed-highs" for thread in threading.enumerate())
    print("solving" if solving and detail.startswith("best") else step, flush=True)
study = milkshed.load_study(sys.argv[1])
plan = milkshed.solve(study, time_limit=100, gap=0, progress=progress)
print(plan.status, plan.stopped, plan.lower_bound <= plan.total_cost)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_a_real_ctrl_c_inside_the_mip_solver_returns_the_best_plan(tmp_path):
    rng = np.random.default_rng(0)
    supply, haul, fixed = rng.uniform(1, 9, 120), rng.uniform(1, 9, (120, 30)), rng.uniform(200, 260, 30)
    study_of(make_problem(supply, haul, fixed_cost=fixed, max_capacity=60, whole_farms=True), tmp_path)
    with subprocess.Popen(
        [sys.executable, "-c", INTERRUPTED, tmp_path], stdout=subprocess.PIPE, text=True
    ) as child:
        assert "solving\n" in child.stdout
        child.send_signal(signal.SIGINT)
        assert child.stdout.read().splitlines()[-1] == "feasible interrupt True"
    assert child.returncode == 0


def test_editing_a_plans_table_does_not_change_the_plan(example):
    plan = solve(example)
    flows = plan.flows
    flows["tonnes"] = 0.0
    assert plan.flows["tonnes"].sum() == pytest.approx(468)
