"""Each compiled piece against a plain answer."""

import itertools

import numpy as np
import pytest

from milkshed.siting.exact.lagrangian import choice, intake, knapsack, sizing
from milkshed.siting.exact.lagrangian.components import split
from milkshed.siting.exact.lagrangian.dual import CLOSED, FREE, OPEN
from milkshed.siting.exact.lagrangian.problem_data import problem_data
from milkshed.siting.exact.lagrangian.set_cost import set_cost
from milkshed.siting.options import Options
from milkshed.siting.problem import Sizes
from support.mixes import mixed
from support.problems import make_problem
from support.regions import random_region


def components(count):
    for seed in range(count):
        for component in split(mixed(random_region(seed), seed, sizes=0.3, whole_farms=0)) or []:
            options = Options(component.problem)
            yield np.random.default_rng(seed), options, problem_data(options, component.site_component)


def test_set_cost_is_the_min_cost_flows_whatever_prices_it_starts_from():
    feasible = 0
    for rng, options, data in components(150):
        opened = np.zeros(len(options), dtype=bool)
        opened[rng.integers(data.first_option[:-1], data.first_option[1:])] = True
        opened &= (rng.random(len(opened)) < 0.8) | data.must_open[data.site]
        plan = options.transport(opened)
        for spread in (0, 5):
            guess = spread * rng.normal(size=data.most.shape)
            cost = set_cost(data, opened, guess.copy(), np.inf)
            assert cost == (pytest.approx(plan.total_cost, rel=1e-8) if plan else np.inf)
            if plan:
                assert 0.99 * cost <= set_cost(data, opened, guess, 0.99 * cost) <= cost * (1 + 1e-12)
        feasible += plan is not None
    assert feasible > 100


def plain_value(data, option, prices):
    total = data.fixed_cost[option]
    for season, price in enumerate(prices.reshape(data.by_season.shape)):
        taken = 0.0
        for margin, tonnes in sorted(zip(data.cost[:, option] - price, data.by_season[season], strict=True)):
            room = (data.most if margin < 0 else data.least)[season, option] - taken
            if room > 0 and margin < np.inf:
                total, taken = total + margin * min(tonnes, room), taken + min(tonnes, room)
    return total


def test_a_shortlist_never_changes_an_options_value():
    for rng, options, data in components(25):
        short, count = intake.empty_shortlist(data), len(options)
        status, value = np.zeros(count, np.int8), np.zeros(count)
        prices = rng.uniform(0, 5, len(data.supply))
        intake.draw_shortlist(data, status, prices, 0.5, short)
        for _ in range(5):
            prices = prices + rng.normal(0, 0.15, len(prices))
            with np.errstate(invalid="ignore"):
                while not intake.value_options(data, status, prices, short, value):
                    intake.draw_shortlist(data, status, prices, 0.5, short)
            assert value == pytest.approx([plain_value(data, option, prices) for option in range(count)])


@pytest.mark.parametrize("states", [4000, 5])
def test_the_choice_of_sites_and_its_bounds_against_every_set(monkeypatch, states):
    monkeypatch.setattr(knapsack, "_STATES", states)
    sets = np.array(list(itertools.product([0, 1], repeat=8)))
    for seed in range(300):
        rng = np.random.default_rng(seed)
        by_size, component = seed % 2, np.arange(8) % (1 if seed % 2 else rng.integers(1, 4))
        sizes = rng.choice([2, 3, 3.5, 4.25], 8) if by_size else 4
        haul = np.where(np.arange(3)[:, None] % (component.max() + 1) == component, 1, np.inf)
        data = problem_data(Options(make_problem(rng.uniform(2, 5, 3), haul, max_capacity=sizes)), component)
        plants = np.array([0, 8]) if by_size else np.sort(rng.integers(2, 9, 2))
        status = rng.choice([CLOSED, FREE, OPEN], 8, p=[0.1, 0.8, 0.1]).astype(np.int8)
        picked = choice.empty_choice(data)
        picked.status[:], picked.size[:] = status, data.size
        picked.value[:] = data.size * rng.normal(rng.choice([0, 1]), 0.3, 8)

        allowed = (sets >= (status == OPEN)).all(axis=1) & (sets <= (status != CLOSED)).all(axis=1)
        allowed &= (plants[0] <= sets.sum(axis=1)) & (sets.sum(axis=1) <= plants[1])
        if by_size:
            allowed &= sets @ data.size >= data.milk
        else:
            allowed &= (sets @ (component[:, None] == np.unique(component)) >= data.fewest_plants).all(axis=1)
        totals = np.where(allowed, sets @ picked.value, np.inf)

        bound = choice.choose_sites(data, plants, picked, knapsack.empty_states())
        assert bound <= totals.min() + 1e-9, seed
        if states > 5:
            assert bound == pytest.approx(totals.min()), seed
        if allowed.any():
            assert allowed[(sets == picked.chosen).all(axis=1)], seed
            for site in np.flatnonzero(status == FREE):
                assert (
                    picked.if_reversed[site] <= totals[sets[:, site] != picked.chosen[site]].min() + 1e-9
                ), seed


def test_the_choice_of_sizes_and_its_bounds_against_every_set():
    sets = np.array(list(itertools.product([0, 1], repeat=9)))
    count = sets.reshape(-1, 3, 3).sum(axis=2)
    for seed in range(200):
        rng = np.random.default_rng(seed)
        capacity = rng.uniform(1, 6, (3, 3)) if seed % 2 else np.tile([2.0, 3, 5], (3, 1))
        problem = make_problem([rng.uniform(2, 9)], [[1, 1, 1]], must_open=rng.random(3) < 0.2)
        problem = problem.with_sizes(Sizes(capacity, *np.zeros((3, 3, 3)), capacity > 0))
        data = problem_data(Options(problem), np.zeros(3, int))
        status = rng.choice([CLOSED, FREE, OPEN], 9, p=[0.2, 0.7, 0.1]).astype(np.int8)
        picked = sizing.empty_sizing(data)
        picked.value[:] = data.size * rng.normal(rng.choice([0, 1]), 0.5, 9)

        allowed = (sets >= (status == OPEN)).all(axis=1) & (sets <= (status != CLOSED)).all(axis=1)
        allowed &= ((problem.must_open <= count) & (count <= 1)).all(axis=1) & (sets @ data.size >= data.milk)
        totals = np.where(allowed, sets @ picked.value, np.inf)

        work = picked, choice.empty_choice(data), knapsack.empty_states()
        with np.errstate(invalid="ignore"):
            bound = sizing.choose_options(data, status, np.array([0, 3]), *work)
        assert bound <= totals.min() + 1e-9, seed
        for option in np.flatnonzero(status == FREE) if allowed.any() else ():
            reverses = sets[:, option] != picked.chosen[option]
            assert picked.if_reversed[option] <= totals[reverses].min() + 1e-9, seed
