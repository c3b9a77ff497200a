"""The Lagrangian search against brute force, the general model and published optima."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import milkshed
from milkshed.planning import formulating
from milkshed.siting.exact.lagrangian import frontier, knapsack, primal_heuristic
from milkshed.siting.exact.mip.search import solve_mip
from milkshed.siting.record import Record
from support.problems import brute_force, make_problem, random_problem
from support.regions import prove, random_region, tight_region

INF = np.inf


def assert_proves(problem, optimum, *, gap=1e-6, note=None):
    """The search ends with a plan that obeys the problem, within the gap, and with a true bound."""
    proof = prove(problem, gap=gap)
    assert proof.proved, note
    if optimum is None:
        assert (proof.best, proof.lower_bound) == (None, INF), note
        return
    plan, dust = proof.best, 1e-8 * optimum
    assert plan is not None, note
    assert proof.lower_bound - dust <= optimum <= plan.total_cost + dust, note
    assert plan.total_cost - proof.lower_bound <= (gap or 1e-14) * plan.total_cost, note
    opened = np.isin(np.arange(len(plan.intake)), list(plan.sites))
    assert opened[problem.must_open].all() and not opened[problem.must_close].any(), note
    assert problem.plants in (None, opened.sum()), note
    assert (plan.intake <= np.where(opened, problem.max_capacity, 0) * (1 + 2e-9)).all(), note
    assert (plan.intake >= opened * problem.min_capacity * (1 - 2e-9)).all(), note
    shipped = np.bincount(plan.flow_farm, plan.flow_tonnes, len(problem.supply))
    assert shipped == pytest.approx(problem.supply, rel=1e-9), note


def general_optimum(problem):
    solve_mip(problem, proof := Record(gap=1e-9))
    assert proof.proved
    return proof.best and proof.best.total_cost


def test_agrees_with_brute_force_on_awkward_problems():
    for seed in range(300):
        problem = random_problem(seed)
        assert_proves(problem, brute_force(problem), gap=1e-6 if seed % 2 else 0, note=seed)


@pytest.fixture(scope="module")
def regions():
    problems = [random_region(seed) for seed in range(150)]
    problems += [random_problem(seed, farms=15, sites=9) for seed in range(100)]
    problems += [tight_region(seed, 25, 15) for seed in range(10)]
    return [(problem, general_optimum(problem)) for problem in problems]


@pytest.mark.parametrize("gap", [1e-6, 0.03])
def test_agrees_with_the_general_model(regions, gap):
    assert 5 < sum(optimum is None for _, optimum in regions) < len(regions) / 3
    for index, (problem, optimum) in enumerate(regions):
        assert_proves(problem, optimum, gap=gap, note=index)


@pytest.mark.parametrize("starved", [False, True])
def test_the_tree_alone_finds_the_optimum(regions, monkeypatch, starved):
    """The primal heuristic finds most optima at once, which would hide a bound that cuts off too much."""
    monkeypatch.setattr(primal_heuristic.PrimalHeuristic, "round_off", lambda self, dual: iter(()))
    if starved:  # depth first, and with knapsacks that are given up
        monkeypatch.setattr(frontier, "_BYTES", 0)
        monkeypatch.setattr(knapsack, "_STATES", 6)
    for index, (problem, optimum) in enumerate(regions):
        assert_proves(problem, optimum, note=index)


@pytest.mark.parametrize(("tonnes", "money"), [(1e-9, 1e-9), (1e-6, 1e12), (1e12, 1e-12), (1e30, 1e30)])
def test_units_do_not_matter(regions, tonnes, money):
    for index, (problem, optimum) in enumerate(regions[:25]):
        in_tonnes = {
            key: getattr(problem, key) * tonnes for key in ["supply", "min_capacity", "max_capacity"]
        }
        in_money = {key: getattr(problem, key) * money for key in ["haul", "unit_cost"]}
        scaled = replace(problem, fixed_cost=problem.fixed_cost * tonnes * money, **in_tonnes, **in_money)
        assert_proves(scaled, optimum and optimum * tonnes * money, note=index)


def test_a_prohibitive_cost_is_as_good_as_a_ban(regions):
    for index, (problem, optimum) in enumerate(regions[:60]):
        if optimum is not None:
            dear = replace(
                problem,
                haul=np.minimum(problem.haul, 1e7),
                fixed_cost=np.where(problem.must_close, 1e15, problem.fixed_cost),
                must_close=np.zeros_like(problem.must_close),
            )
            assert_proves(dear, optimum, note=index)


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        (make_problem([0, 0], [[1, INF], [INF, INF]], fixed_cost=3), 0),
        (make_problem([0], [[1, 1]], fixed_cost=[3, 2], plants=1), 2),
        (make_problem([1], [[1, INF]], fixed_cost=[3, 2], must_open=[False, True]), 6),
        (make_problem([1], [[1, INF]], fixed_cost=[3, 2], plants=2), 6),
        (make_problem([1], [[1, INF]], min_capacity=[0, 1], plants=2), None),
        (make_problem([1], [[1, 2]], must_open=[True, False], must_close=[True, False]), None),
        (make_problem([1], [[1, 2]], max_capacity=[0, 1]), 2),
        (make_problem([0.1] * 3, [[1, 1]] * 3, fixed_cost=5, max_capacity=0.3), 5.3),
        (make_problem([1 + 5e-10], [[0, 0]], fixed_cost=5, max_capacity=1), 5),
        (make_problem([1 + 5e-9], [[0, 0]], fixed_cost=5, max_capacity=1), 10),
        (make_problem([1 + 5e-9], [[0, 0]], fixed_cost=[5, 7], max_capacity=[1, 0.5]), 12),
        (make_problem([1 - 5e-10], [[0]], fixed_cost=5, min_capacity=1), 5),
        (make_problem([1 - 5e-9], [[0]], fixed_cost=5, min_capacity=1), None),
        (make_problem([1e6, 1e-6], [[1, 2], [INF, 1]], fixed_cost=100), 1e6 + 200),
        (make_problem([1] * 40, np.ones((40, 30)), fixed_cost=2, max_capacity=3), 40 + 14 * 2),
        (make_problem([1] * 40, np.zeros((40, 30)), max_capacity=3, plants=20), 0),
    ],
)
def test_edge_cases(problem, optimum):
    assert_proves(problem, optimum)


def test_a_site_that_costs_nothing_is_not_left_open_and_empty():
    assert prove(make_problem([1, 1], [[1, 5, 2], [2, 5, 1]])).best.sites == {0, 2}


def test_every_shared_optimum_with_split_farms(shared):
    with (shared / "benchmarks" / "optima.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if "--whole-farms" not in row["flags"]]
    assert len(rows) == 19
    for row in rows:
        study = milkshed.load_study(shared / "benchmarks" / row["study"])
        problem = formulating.make_problem(study, milkshed.measure(study))
        proof = prove(replace(problem, plants=int(row["flags"].split()[1]) if row["flags"] else None))
        assert proof.proved, row
        assert proof.best.total_cost == pytest.approx(float(row["optimum"]), rel=1e-6), row


@pytest.mark.parametrize(
    ("size", "gap", "optimum"), [(400, 1e-6, 17968.33), (1000, 1e-6, 17798.24), (200, 1e-4, 20370.25)]
)
def test_estonia(shared, size, gap, optimum):
    study = milkshed.load_study(shared / "studies" / "estonia")
    plan = milkshed.solve(
        study.with_settings({"inputs.distances": "expected_km.csv"}), max_capacity=size, gap=gap
    )
    assert plan.status == "optimal"
    assert plan.total_cost == pytest.approx(optimum, rel=gap)
    assert plan.lower_bound <= optimum + 0.005
