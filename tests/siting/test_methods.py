"""Every method against brute force, on seeded problems and on each awkward kind of input."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from milkshed.errors import InputError
from milkshed.siting.bounds import price_bound
from milkshed.siting.methods import run_method
from milkshed.siting.ranking import other_sets
from milkshed.stopping import Stop
from support.problems import brute_force, make_problem, random_problem, ranked_sets, shuffled

X = np.inf
METHODS = ["exact", "enumerate", "drop", "reprice"]
AWKWARD = {
    "one farm": make_problem([5], [[3, 1, 2]], fixed_cost=[0, 20, 1]),
    "one site": make_problem([5, 2], [[3], [1]], fixed_cost=4),
    "no supply at all": make_problem([0, 0], [[X, 1], [X, X]], fixed_cost=[1, 2], must_open=[False, True]),
    "nothing to open for": make_problem([0], [[1, 1]], fixed_cost=1),
    "unreachable farm without milk": make_problem([0, 3], [[X, X], [1, 2]], fixed_cost=1),
    "zero distance and cost": make_problem([1, 2], [[0, 0], [0, 0]]),
    "ties": make_problem([1, 1, 1], [[1, 1, 1]] * 3, fixed_cost=1, max_capacity=2),
    "supply equals capacity": make_problem([0.1, 0.2, 0.3], [[1, 2, 3]] * 3, fixed_cost=9, max_capacity=0.3),
    "a farm larger than any plant": make_problem([10], [[1, 2, 3, 4]], fixed_cost=1, max_capacity=4),
    "thirds": make_problem([1 / 3] * 6, [[1, 2, 3]] * 6, fixed_cost=5, max_capacity=1),
    "a kilogram and a million tonnes": make_problem(
        [0.001, 1e6, 3], [[1, X, 5], [X, 2, 2.00001], [1, 1, 1]], fixed_cost=[7, 30, 1]
    ),
    "missing pairs": make_problem([1, 1], [[1, X, X], [X, X, 1]], fixed_cost=1),
    "more plants than sites": make_problem([1], [[1, 2]], plants=3),
    "no plants": make_problem([1], [[1, 2]], plants=0),
    "least sizes bar opening all": make_problem([4, 4], [[1, 2, 3], [3, 2, 1]], min_capacity=5),
    "least above largest": make_problem([4], [[1, 2]], min_capacity=[9, 0], max_capacity=5),
}


def agrees_with(best, problem, method):
    record = run_method(problem, method)
    if method in ("exact", "enumerate"):
        assert record.proved
        assert record.best_cost == (X if best is None else pytest.approx(best, rel=2e-6))
    elif best is None:
        assert record.best is None
    else:
        assert not record.impossible
        assert record.best_cost >= best * (1 - 1e-8)
        assert not record.proved or record.best_cost == pytest.approx(best, rel=2e-6)
    if record.best is not None:
        opened = np.isin(np.arange(len(problem.must_open)), list(record.best.sites))
        assert opened[problem.must_open].all() and not opened[problem.must_close].any()
        assert problem.plants in (None, opened.sum())


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_problems(name):
    problem = AWKWARD[name]
    for method in METHODS:
        agrees_with(brute_force(problem), problem, method)
    whole = replace(problem, whole_farms=True)
    agrees_with(brute_force(whole), whole, "exact")


@pytest.mark.parametrize("seeds", [range(start, start + 50) for start in (0, 50, 100)])
def test_exact_equals_brute_force_and_no_heuristic_is_below_it(seeds):
    for seed in seeds:
        problem = random_problem(seed)
        best = brute_force(problem)
        for method in METHODS:
            agrees_with(best, problem, method)
        agrees_with(best, shuffled(problem, seed), "exact")


def test_whole_farms_equal_brute_force():
    for seed in range(80):
        problem = random_problem(seed, farms=1 + seed % 6, sites=1 + seed % 4, whole_farms=True)
        agrees_with(brute_force(problem), problem, "exact")


@pytest.mark.parametrize("whole_farms", [False, True])
@pytest.mark.parametrize(("excess", "plants"), [(5e-10, 1), (4e-9, 2), (1e-7, 2)])
def test_the_solvers_tolerance_does_not_decide_what_fits(excess, plants, whole_farms):
    haul = [[1, 2, X], [1, 2, X], [X, X, 1]]
    problem = make_problem(
        [1, 1 + 2 * excess, 1], haul, fixed_cost=50, max_capacity=2, whole_farms=whole_farms
    )
    record = run_method(problem)
    assert record.proved
    assert len(record.best.sites - {2}) == plants


def test_drop_closes_the_least_intake_that_can_go_with_ties_in_table_order():
    haul = [[0, X, X, X], [1, 0, 1, 1], [1, 1, 0, 1], [1, 1, 1, 0]]
    moves = run_method(make_problem([1, 2, 2, 9], haul, fixed_cost=3), "drop").moves
    assert [move.closed for move in moves] == [(), (1,), (2,), (3,)]
    assert "that could go" in moves[1].note


@pytest.mark.parametrize("method", ["drop", "reprice"])
def test_a_heuristic_returns_the_cheapest_plan_that_it_passed(method):
    record = run_method(make_problem([5, 6], [[0, 9], [9, 0]], fixed_cost=1), method)
    assert [move.total_cost for move in record.moves] == [2, 46]
    assert record.best.sites == {0, 1}
    assert not record.proved


def test_reprice_closes_several_at_once_unless_that_is_too_many():
    problem = make_problem([1, 1, 20], [[0, 9, 1], [9, 0, 1], [9, 9, 0]], fixed_cost=10)
    assert [move.closed for move in run_method(problem, "reprice").moves] == [(), (0, 1)]
    last = run_method(replace(problem, plants=2), "reprice").moves[-1]
    assert last.closed == (0,)
    assert "too many" in last.note


def test_enumerate_ranks_every_set_that_works():
    problem = replace(random_problem(5, farms=8, sites=6), plants=4)
    expected = [cost for cost, _ in ranked_sets(problem)]
    assert len(expected) > 3
    assert [move.total_cost for move in run_method(problem, "enumerate").moves] == pytest.approx(expected)


def test_enumerate_refuses_a_hopeless_count():
    problem = make_problem([1] * 13, np.ones((13, 120)), max_capacity=1)
    with pytest.raises(InputError, match="exact"):
        run_method(problem, "enumerate")


@pytest.mark.parametrize("method", ["drop", "reprice", "enumerate"])
def test_whole_farms_need_exact_or_given_sites(method):
    problem = make_problem([2, 2], [[1, 2]] * 2, max_capacity=3, whole_farms=True)
    with pytest.raises(InputError, match="exact"):
        run_method(problem, method)
    assert run_method(problem.with_sites([0, 1]), method).best_cost == 6


def hard_problem(**options):
    rng = np.random.default_rng(1)
    haul, fixed = rng.uniform(1, 9, (30, 11)), rng.uniform(20, 60, 11)
    return make_problem(rng.uniform(1, 9, 30), haul, fixed_cost=fixed, max_capacity=45, **options)


@pytest.fixture(scope="module")
def hard_optimum():
    return run_method(hard_problem()).best_cost


@pytest.mark.parametrize("method", METHODS)
def test_no_time_at_all_leaves_a_true_bound(method, hard_optimum):
    record = run_method(hard_problem(), method, stop=Stop(0))
    assert record.stopped == "time_limit"
    assert 0 < record.lower_bound <= hard_optimum < record.best_cost < X


@pytest.mark.parametrize("method", METHODS)
def test_ctrl_c_at_any_report_leaves_a_plan_and_a_true_bound(method, hard_optimum):
    for last in itertools.count():
        reports = itertools.count()

        def progress(*_, reports=reports, last=last):
            if next(reports) == last:
                raise KeyboardInterrupt

        record = run_method(hard_problem(), method, stop=Stop(catch_interrupt=True), progress=progress)
        if record.stopped is None or last > 10:
            break
        assert record.stopped == "interrupt"
        assert 0 < record.lower_bound <= hard_optimum * (1 + 1e-9) <= record.best_cost * (1 + 2e-6) < X
    assert last > 1


def test_a_wide_gap_is_kept_to(hard_optimum):
    record = run_method(hard_problem(), gap=0.2)
    assert record.proved
    assert 0.8 * record.best_cost <= record.lower_bound <= hard_optimum * (1 + 1e-9)


def test_any_prices_give_a_true_bound():
    for seed in range(40):
        problem = random_problem(seed, sites=3)
        prices = np.random.default_rng(seed).uniform(0, 12, len(problem.supply))
        if (best := brute_force(problem)) is not None:
            assert price_bound(problem, prices).of(problem) <= best * (1 + 1e-8)


@pytest.mark.parametrize("whole_farms", [False, True])
def test_other_sets_come_in_brute_forces_order(whole_farms):
    ranked = 0
    for seed in range(20):
        problem = random_problem(seed, farms=5, sites=4, whole_farms=whole_farms)
        if best := run_method(problem).best:
            others = list(other_sets(problem, best, lambda part: run_method(part, "prove")))
            expected = [cost for cost, sites in ranked_sets(problem) if sites != best.sites]
            assert [each.total_cost for each in others] == pytest.approx(expected, rel=2e-6)
            assert len({each.sites for each in [best, *others]}) == len(others) + 1
            ranked += len(others)
    assert ranked > 30
