"""Each compiled piece against a plain answer."""

import itertools

import numpy as np
import pytest

from milkshed.siting.exact.lagrangian import choice, intake, knapsack
from milkshed.siting.exact.lagrangian.components import split
from milkshed.siting.exact.lagrangian.dual import CLOSED, FREE, OPEN
from milkshed.siting.exact.lagrangian.problem_data import problem_data
from milkshed.siting.exact.lagrangian.set_cost import set_cost
from milkshed.siting.transport import transport
from support.problems import make_problem
from support.regions import random_region


def components(count, **size):
    for seed in range(count):
        for component in split(random_region(seed, **size)) or []:
            yield (
                np.random.default_rng(seed),
                component.problem,
                problem_data(component.problem, component.site_component),
            )


def test_set_cost_is_the_min_cost_flows_whatever_prices_it_starts_from():
    feasible = 0
    for rng, problem, data in components(150):
        opened = rng.random(len(data.most)) < 0.8
        plan = transport(problem, np.flatnonzero(opened))
        for spread in (0, 5):
            guess = spread * rng.normal(size=len(opened))
            cost = set_cost(data, opened, guess.copy(), np.inf)
            assert cost == (pytest.approx(plan.total_cost, rel=1e-8) if plan else np.inf)
            if plan:
                assert 0.99 * cost <= set_cost(data, opened, guess, 0.99 * cost) <= cost * (1 + 1e-12)
        feasible += plan is not None
    assert feasible > 100


def plain_value(data, site, prices):
    total, taken = data.fixed_cost[site], 0.0
    for margin, tonnes in sorted(zip(data.cost[:, site] - prices, data.supply, strict=True)):
        room = (data.most if margin < 0 else data.least)[site] - taken
        if room > 0 and margin < np.inf:
            total, taken = total + margin * min(tonnes, room), taken + min(tonnes, room)
    return total


def test_a_shortlist_never_changes_a_sites_value():
    for rng, _, data in components(25):
        short, sites = intake.empty_shortlist(data), len(data.most)
        status, value = np.zeros(sites, np.int8), np.zeros(sites)
        prices = rng.uniform(0, 5, len(data.supply))
        intake.draw_shortlist(data, status, prices, 0.5, short)
        for _ in range(8):
            prices = prices + rng.normal(0, 0.15, len(prices))
            with np.errstate(invalid="ignore"):
                while not intake.value_sites(data, status, prices, short, value):
                    intake.draw_shortlist(data, status, prices, 0.5, short)
            assert value == pytest.approx([plain_value(data, site, prices) for site in range(sites)])


@pytest.mark.parametrize("states", [4000, 5])
def test_the_choice_of_sites_and_its_bounds_against_every_set(monkeypatch, states):
    monkeypatch.setattr(knapsack, "_STATES", states)
    sets = np.array(list(itertools.product([0, 1], repeat=8)))
    for seed in range(300):
        rng = np.random.default_rng(seed)
        by_size, component = seed % 2, np.arange(8) % (1 if seed % 2 else rng.integers(1, 4))
        sizes = rng.choice([2, 3, 3.5, 4.25], 8) if by_size else 4
        haul = np.where(np.arange(3)[:, None] % (component.max() + 1) == component, 1, np.inf)
        data = problem_data(make_problem(rng.uniform(2, 5, 3), haul, max_capacity=sizes), component)
        plants = np.array([0, 8]) if by_size else np.sort(rng.integers(2, 9, 2))
        status = rng.choice([CLOSED, FREE, OPEN], 8, p=[0.1, 0.8, 0.1]).astype(np.int8)
        picked = choice.empty_choice(data)
        picked.value[:] = data.most * rng.normal(rng.choice([0, 1]), 0.3, 8)

        allowed = (sets >= (status == OPEN)).all(axis=1) & (sets <= (status != CLOSED)).all(axis=1)
        allowed &= (plants[0] <= sets.sum(axis=1)) & (sets.sum(axis=1) <= plants[1])
        if by_size:
            allowed &= sets @ data.most >= data.milk
        else:
            allowed &= (sets @ (component[:, None] == np.unique(component)) >= data.fewest_plants).all(axis=1)
        totals = np.where(allowed, sets @ picked.value, np.inf)

        bound = choice.choose_sites(data, status, plants, picked, knapsack.empty_states())
        assert bound <= totals.min() + 1e-9, seed
        if states > 5:
            assert bound == pytest.approx(totals.min()), seed
        if allowed.any():
            assert allowed[(sets == picked.chosen).all(axis=1)], seed
            for site in np.flatnonzero(status == FREE):
                assert (
                    picked.if_reversed[site] <= totals[sets[:, site] != picked.chosen[site]].min() + 1e-9
                ), seed
