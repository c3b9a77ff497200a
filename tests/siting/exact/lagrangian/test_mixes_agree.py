"""The Lagrangian search against the general model, with sizes, seasons, whole farms and the rest."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import milkshed
from milkshed.siting.exact.lagrangian import assignment, branch_and_bound, primal_heuristic, search
from milkshed.siting.exact.mip.search import solve_mip
from milkshed.siting.methods import run_method
from milkshed.siting.record import Record
from support.mixes import assert_obeys, mixed
from support.problems import make_problem, random_problem
from support.regions import prove, random_region


def general_optimum(problem):
    solve_mip(problem, proof := Record(gap=1e-9))
    assert proof.proved
    return proof.best_cost


@pytest.fixture(scope="module")
def mixes():
    problems = [mixed(random_problem(seed), seed, whole_farms=0.4) for seed in range(150)]
    problems += [mixed(random_region(seed, 14, 6), seed, whole_farms=0.4) for seed in range(100)]
    return [(problem, general_optimum(problem)) for problem in problems]


def proves(problem, optimum, note, gap=1e-6):
    """Whether the search ends in a proof. Its plan and its bound must be true in any case."""
    proof = prove(problem, gap=gap)
    assert proof.lower_bound * (1 - 1e-8) <= optimum <= proof.best_cost * (1 + 1e-8), note
    if proof.best:
        assert_obeys(problem, proof.best)
    return proof.proved


@pytest.mark.parametrize("gap", [1e-6, 0.02])
def test_agrees_with_the_general_model(mixes, gap):
    assert 10 < sum(optimum == np.inf for _, optimum in mixes) < 100
    for index, (problem, optimum) in enumerate(mixes):
        assert proves(problem, optimum, index, gap), index


def test_the_tree_and_the_remainder_alone_find_the_optimum(mixes, monkeypatch):
    """The heuristics find most optima at once, which would hide a bound that cuts off too much."""
    monkeypatch.setattr(primal_heuristic.PrimalHeuristic, "round_off", lambda self, dual: iter(()))
    monkeypatch.setattr(assignment, "tabu_search", lambda *_: np.inf)
    monkeypatch.setattr(branch_and_bound, "_MOST_LEAVES", 30)
    given_up = [
        problem for index, (problem, optimum) in enumerate(mixes) if not proves(problem, optimum, index)
    ]
    assert len(given_up) < 30 and all(problem.whole_farms for problem in given_up)


def test_the_general_model_takes_over_where_the_search_gives_up(monkeypatch):
    monkeypatch.setattr(branch_and_bound, "_MOST_LEAVES", 3)
    monkeypatch.setattr(search, "_WORTHWHILE_PAIRS", 0)
    # Split, the milk fits in four plants. Whole, each farm needs its own.
    haul = np.random.default_rng(0).uniform(1, 2, (6, 8))
    problem = make_problem([2] * 6, haul, fixed_cost=50, max_capacity=3, whole_farms=True)
    given_up = prove(problem)
    assert not given_up.proved and given_up.lower_bound < general_optimum(problem)
    record = run_method(problem)
    assert record.proved and record.best_cost == pytest.approx(general_optimum(problem))
    assert run_method(replace(problem, plants=5)).impossible


def test_whole_farms_come_near_a_published_optimum(shared):
    with (shared / "benchmarks" / "best_known.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["flags"] == "--whole-farms"]
    assert len(rows) == 4
    for row in rows:
        study = milkshed.load_study(shared / "benchmarks" / row["study"])
        plan = milkshed.solve(study, whole_farms=True, gap=0.003)
        assert plan.status == "optimal"
        assert plan.lower_bound <= float(row["best_known"]) <= plan.total_cost + 1e-3
