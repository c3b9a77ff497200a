"""Sizes, seasons, locks and uncollected milk, freely mixed with the other rules."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from milkshed.errors import InputError
from milkshed.siting.bounds import price_bound
from milkshed.siting.exact.feasibility import PlanFinder
from milkshed.siting.infeasibility import shortages, stranded_farms
from milkshed.siting.methods import run_method
from milkshed.siting.potentials import capacity_prices, marginal_costs
from milkshed.siting.problem import Sizes
from milkshed.siting.ranking import other_sets
from milkshed.siting.transport import transport
from support.mixes import assert_obeys, mixed, separate_optimum
from support.problems import make_problem, random_problem

X = np.inf


@pytest.fixture(scope="module")
def mixes():
    problems = [mixed(random_problem(seed), seed) for seed in range(200)]
    return [(problem, separate_optimum(problem)) for problem in problems]


def test_exact_agrees_with_a_separate_model(mixes):
    assert 20 < sum(optimum is None for _, optimum in mixes) < 90
    for seed, (problem, optimum) in enumerate(mixes):
        record = run_method(problem)
        assert record.proved, seed
        assert record.best_cost == (X if optimum is None else pytest.approx(optimum, rel=3e-6)), seed
        if record.best:
            assert_obeys(problem, record.best)


@pytest.mark.parametrize("method", ["drop", "reprice", "enumerate"])
def test_the_other_methods_keep_to_a_rule_or_refuse_it(mixes, method):
    for seed, (problem, optimum) in enumerate(mixes):
        if (problem.sizes or problem.whole_farms) and not problem.sites_given:
            with pytest.raises(InputError, match=r"(sizes|whole_farms)\. Use the method exact"):
                run_method(problem, method)
            continue
        record = run_method(problem, method)
        assert record.proved or method != "enumerate", seed
        if record.best:
            assert_obeys(problem, record.best)
        if record.proved:
            assert record.best_cost == (X if optimum is None else pytest.approx(optimum, rel=3e-6)), seed


def test_any_plan_finds_one_just_where_one_exists(mixes):
    for seed, (problem, optimum) in enumerate(mixes):
        found = PlanFinder().any_plan(problem)
        assert (found is None) == (optimum is None), seed
        if found:
            assert_obeys(problem, found)


def test_any_prices_give_a_true_bound(mixes):
    for seed, (problem, optimum) in enumerate(mixes):
        if optimum:
            usual = optimum / (problem.supply.sum() or 1)
            prices = usual * np.random.default_rng(seed).uniform(0.5, 1.5, problem.year.supply.shape)
            assert price_bound(problem, prices).of(problem) <= optimum * (1 + 1e-6), seed


def test_other_sets_come_in_order_each_at_its_best_sizes():
    ranked = 0
    for seed in range(20):
        problem = replace(mixed(random_problem(seed, farms=4, sites=3), seed), plants=None)
        if best := run_method(problem).best:
            expected = []
            for chosen in map(np.array, itertools.product([False, True], repeat=3)):
                if set(np.flatnonzero(chosen)) != best.sites:
                    kept, closed = problem.must_open | chosen, problem.must_close | ~chosen
                    expected.append(separate_optimum(replace(problem, must_open=kept, must_close=closed)))
            others = other_sets(problem, best, lambda smaller: run_method(smaller, "prove"))
            costs = sorted(cost for cost in expected if cost is not None)
            assert [each.total_cost for each in others] == pytest.approx(costs, rel=3e-6), seed
            ranked += len(costs)
    assert ranked > 30


def test_each_seasons_prices_are_the_cost_of_a_small_change(mixes):
    priced = 0
    for problem, optimum in mixes[:100]:
        if not optimum or problem.whole_farms or not problem.supply.any():
            continue
        best = run_method(problem).best
        for season, plan in zip(problem.by_season, best.by_season, strict=True):
            step, sized = 1e-5 * problem.supply.max(), season.at_sizes(plan.size)
            about = {"rel": 1e-3, "abs": 1e-3 * optimum / problem.supply.sum()}
            more = transport(
                replace(sized, supply=sized.supply + step * (np.arange(len(sized.supply)) == 0)), plan.sites
            )
            extra = X if more is None else (more.total_cost - plan.total_cost) / step
            assert marginal_costs(season, plan)[0] == pytest.approx(extra, **about)
            for site, price in enumerate(capacity_prices(season, plan)):
                most = sized.max_capacity + step * (np.arange(len(plan.intake)) == site)
                saving = plan.total_cost - transport(replace(sized, max_capacity=most), plan.sites).total_cost
                assert max(price, 0) == pytest.approx(saving / step, **about)
                priced += price > 0
    assert priced > 10


def test_capacity_binds_in_every_season_and_a_least_size_in_the_fullest():
    plain = make_problem([0, 0], [[1, 2], [2, 1]], min_capacity=[0, 4], max_capacity=[5, X], must_open=True)
    problem = plain.with_seasons(np.array([[7.0, 0], [5, 3]]), [100, 300])
    lean, full = run_method(problem).best.seasons
    assert (lean.intake.tolist(), full.intake.tolist()) == ([5, 2], [4, 4])
    assert run_method(problem).best_cost == 0.25 * 9 + 0.75 * 9
    assert run_method(replace(problem, whole_farms=True)).best.intake.tolist() == [0, 7.75]


def test_a_locked_farm_is_collected_however_cheaply_it_could_be_left():
    problem = replace(make_problem([2, 3], [[4, 9], [4, 9]], fixed_cost=1), uncollected_cost=np.ones(2))
    assert run_method(problem).best.sites == set()
    best = run_method(problem.with_locks(np.array([1, -1]))).best
    assert (best.sites, best.uncollected.tolist(), best.total_cost) == ({1}, [0, 3], 1 + 18 + 3)


def test_obstacles_name_their_season_and_spare_milk_that_may_stay():
    problem = make_problem([0, 0], [[1], [X]], max_capacity=5).with_seasons(
        np.array([[4.0, 1], [6, 1]]), [1, 1]
    )
    assert [(each.season, each.supply, each.capacity) for each in shortages(problem)] == [(1, 6, 5)]
    assert stranded_farms(problem).tolist() == [1]
    lenient = replace(problem, uncollected_cost=np.full(2, 8.0))
    assert not shortages(lenient) and not len(stranded_farms(lenient))


def test_a_site_with_no_size_cannot_open():
    nothing = np.zeros((2, 0))
    problem = make_problem([1], [[1, 1]]).with_sizes(Sizes(*[nothing] * 4, nothing > 0))
    assert run_method(problem).impossible
    assert run_method(replace(problem, uncollected_cost=np.full(1, 3.0))).best_cost == 3
