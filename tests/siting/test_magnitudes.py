"""No false proof, however far apart the costs and supplies lie. Answers are in exact arithmetic."""

import itertools
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from milkshed.siting.methods import run_method
from milkshed.siting.potentials import capacity_prices
from milkshed.siting.ranking import other_sets
from milkshed.siting.transport import transport
from support.problems import make_problem
from support.regions import prove

_UNIT = 2**200  # every float used here is a whole number of these parts


def whole(value):
    return int(Fraction(value) * _UNIT)


def exact_cost(problem, sites):
    supply, most = problem.supply, np.minimum(problem.max_capacity, 2 * problem.supply.sum())
    if problem.whole_farms:
        choices = np.array(list(itertools.product(sites, repeat=len(supply))))
        fits = np.all([(choices == j) @ supply <= most[j] * (1 + 1e-9) for j in sites], axis=0)
        costs = problem.haul[np.arange(len(supply)), choices[fits]] @ supply
        return costs.min(initial=np.inf) + problem.fixed_cost[sites].sum()
    graph = nx.DiGraph()
    graph.add_node("sink", demand=sum(map(whole, supply)))
    for i, j in itertools.product(range(len(supply)), sites):
        graph.add_node(i, demand=-whole(supply[i]))
        graph.add_edge(i, f"site {j}", weight=whole(problem.haul[i, j]))
        graph.add_edge(f"site {j}", "sink", capacity=whole(most[j]))
    try:
        return nx.min_cost_flow_cost(graph) / _UNIT**2 + problem.fixed_cost[sites].sum()
    except nx.NetworkXUnfeasible:
        return np.inf


def far_apart(seed):
    """Some hauls or sites are prohibitive, or all costs or supplies spread over many orders of magnitude."""
    rng = np.random.default_rng(seed)
    supply, haul, fixed = rng.uniform(1, 9, 6), rng.uniform(1, 9, (6, 4)), rng.uniform(5, 40, 4)
    huge = 10.0 ** rng.choice([6, 9, 12, 15, 15, 18, 30])
    if seed % 4 == 0:
        haul = 10 ** rng.uniform(-6, 15, haul.shape)
    else:
        haul[rng.random(haul.shape) < rng.choice([0.1, 0.3, 0.6])] = huge
    if rng.random() < 0.25:
        fixed[rng.integers(4)] = huge
    if rng.random() < 0.3:
        supply *= 10 ** rng.uniform(-4, 3, 6)
    most = supply.sum() * rng.uniform(0.3, 0.8, 4)
    return make_problem(supply, haul, fixed_cost=fixed, max_capacity=most, whole_farms=rng.random() < 0.2)


@pytest.fixture(scope="module")
def cases():
    sets = [list(sites) for count in (1, 2, 3, 4) for sites in itertools.combinations(range(4), count)]
    problems = map(far_apart, range(120))
    return [(each, {tuple(sites): exact_cost(each, sites) for sites in sets}) for each in problems]


def test_hauls_to_given_sites_are_the_cheapest(cases):
    for seed, (problem, costs) in enumerate(cases):
        for sites, cost in costs.items() if not problem.whole_farms else ():
            plan = transport(problem, sites)
            assert (plan.total_cost if plan else np.inf) == pytest.approx(cost, rel=1e-8), (seed, sites)


@pytest.mark.parametrize("method", ["exact", "prove", "enumerate", "lagrangian"])
def test_a_proof_is_true(cases, method):
    for seed, (problem, costs) in enumerate(cases):
        if not problem.whole_farms or method in ("exact", "prove"):
            record = prove(problem) if method == "lagrangian" else run_method(problem, method)
            assert record.proved, seed
            assert record.best_cost == pytest.approx(min(costs.values()), rel=2e-6), seed
            assert record.lower_bound <= min(costs.values()) * (1 + 1e-8), seed


def test_the_next_best_sets_are_in_order(cases):
    for seed, (problem, costs) in enumerate(cases[:25]):
        if best := run_method(problem).best:
            others = itertools.islice(other_sets(problem, best, lambda each: run_method(each, "prove")), 3)
            expected = [cost for cost in sorted(costs.values())[1:4] if cost < np.inf]
            assert [each.total_cost for each in others] == pytest.approx(expected, rel=2e-6), seed


def test_a_prohibitive_haul_changes_no_price():
    haul = np.array([[1, 2, 1e15], [1e15, 1, 4], [1, 3, 9]])
    problem = make_problem([5, 5, 1], haul, max_capacity=[4, 6, 9])
    barred = replace(problem, haul=np.where(haul < 1e15, haul, np.inf))
    for each in (problem, barred):
        assert capacity_prices(each, transport(each, range(3))).tolist() == [4, 3, 0]
