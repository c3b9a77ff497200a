"""Prices are tested by what they claim: change the problem a little, and solve it again."""

from dataclasses import replace

import numpy as np
import pytest

from milkshed.siting.potentials import capacity_prices, marginal_costs
from milkshed.siting.transport import transport
from support.problems import cost_of_sites, make_problem

STEP = 0.25  # with whole tonnes, the cost is linear over any part of one


def whole_tonne_problems():
    """Small whole numbers make degenerate plans, whose prices are not unique, the usual case."""
    for seed in range(80):
        rng = np.random.default_rng(seed)
        haul = np.where(rng.random((4, 3)) < 0.15, np.inf, rng.integers(0, 9, (4, 3)))
        most = rng.integers(2, 6, 3)
        least = rng.integers(0, most + 1) * (seed % 2)
        problem = make_problem(
            rng.integers(0, 5, 4), haul, unit_cost=[0, 1, 2], min_capacity=least, max_capacity=most
        )
        if solution := transport(problem, range(3)):
            yield problem, solution


def test_a_price_is_what_one_more_tonne_of_capacity_saves():
    savings = []
    for problem, solution in whole_tonne_problems():
        for site, price in enumerate(capacity_prices(problem, solution)):
            larger = replace(problem, max_capacity=problem.max_capacity + STEP * np.eye(3)[site])
            savings.append((solution.total_cost - cost_of_sites(larger, range(3))) / STEP)
            assert max(price, 0) == pytest.approx(savings[-1], abs=1e-6)
    assert sum(saving > 0.5 for saving in savings) > 20


def test_a_marginal_cost_is_what_one_more_tonne_of_milk_costs():
    for problem, solution in whole_tonne_problems():
        for farm, marginal in enumerate(marginal_costs(problem, solution)):
            cost = cost_of_sites(replace(problem, supply=problem.supply + STEP * np.eye(4)[farm]), range(3))
            assert marginal == (
                np.inf if cost is None else pytest.approx((cost - solution.total_cost) / STEP, abs=1e-6)
            )


def test_a_least_size_that_binds_has_a_negative_price():
    problem = make_problem([10], [[1, 4]], min_capacity=[0, 3])
    assert capacity_prices(problem, transport(problem, [0, 1])).tolist() == [0, -3]
