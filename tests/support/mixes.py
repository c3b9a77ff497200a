"""Seeded mixes of sizes, seasons, locks and uncollected milk, and their answers by a model written apart."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import dok_array

from milkshed.siting.problem import Sizes


def mixed(problem, seed, *, sizes=0.5, seasons=0.5, uncollected=0.3, locks=0.25, whole_farms=0.3):
    """The problem with each further rule added by its chance."""
    rng = np.random.default_rng([seed, 14])
    (farms, sites), finite = problem.haul.shape, problem.haul[np.isfinite(problem.haul)]
    money = (finite.mean() if len(finite) else 0) or 1
    share = (problem.supply.sum() or 1) / sites
    if rng.random() < sizes:
        shape = sites, rng.integers(1, 4)
        rows = shape if rng.random() < 0.5 else (1, shape[1])  # each site's own, or one table for all
        capacity = share * rng.uniform(0.7, 5, rows)
        values = (
            capacity,
            money * (capacity * share) ** 0.5 * rng.uniform(0.3, 1, rows),
            money * rng.uniform(0, 0.5, rows),
            capacity * rng.uniform(0, 0.8, rows) * (rng.random() < 0.3),
        )
        offered = rng.random(shape) < rng.choice([0.7, 1])
        problem = problem.with_sizes(Sizes(*(np.broadcast_to(each, shape) for each in values), offered))
    if rng.random() < seasons:
        count = rng.integers(1, 4)
        factor = rng.uniform(0.3, 1.1, (count, 1) if rng.random() < 0.5 else (count, farms))
        factor *= rng.random(factor.shape) < rng.choice([0.8, 1])
        problem = problem.with_seasons(factor * problem.supply, rng.integers(30, 200, count))
    if rng.random() < uncollected:
        problem = replace(problem, uncollected_cost=np.full(farms, money * rng.uniform(0.5, 3)))
    if rng.random() < locks:
        site = np.where(np.isfinite(problem.haul), rng.random((farms, sites)), -1).argmax(axis=1)
        problem = problem.with_locks(np.where(rng.random(farms) < 1.5 / max(farms, 4), site, -1))
    return replace(problem, whole_farms=bool(rng.random() < whole_farms))


def _year(problem):
    supply, weights = (problem.supply[None], [1.0]) if problem.seasons is None else problem.seasons[:2]
    return supply, weights, int(supply.sum(axis=1).argmax())


def _sizes(problem, site):
    """By size's number: capacity, fixed cost, unit cost and least intake."""
    if problem.sizes is None:
        by_site = problem.max_capacity, problem.fixed_cost, problem.unit_cost, problem.min_capacity
        return {None: [each[site] for each in by_site]}
    return {
        k: [each[site, k] for each in problem.sizes[:4]] for k in np.flatnonzero(problem.sizes.offered[site])
    }


def separate_optimum(problem):
    """The least cost or None, by a model in which hauls go to sites and intake is shared among sizes."""
    (supply, weights, fullest), (farms, sites) = _year(problem), problem.haul.shape
    unit = supply.max() or 1
    cost, whole, rows = {}, set(), []
    price = np.full(farms, np.inf) if problem.uncollected_cost is None else problem.uncollected_cost

    def share(season, farm, site):
        return "share", None if problem.whole_farms else season, farm, site

    for s, i in zip(*np.nonzero(supply), strict=True):
        ways = {j: c for j, c in enumerate([*problem.haul[i], price[i]]) if np.isfinite(c)}
        for j, per_tonne in ways.items():
            cost[share(s, i, j)] = cost.get(share(s, i, j), 0) + weights[s] * supply[s, i] * per_tonne
            if j < sites:
                rows.append(({share(s, i, j): 1} | {("open", j, k): -1 for k in _sizes(problem, j)}, -1, 0))
        rows.append(({share(s, i, j): 1 for j in ways}, 1, 1))
    whole |= set(cost) if problem.whole_farms else set()
    for j in range(sites):
        sizes = _sizes(problem, j)
        rows.append(({("open", j, k): 1 for k in sizes}, problem.must_open[j], not problem.must_close[j]))
        for s in range(len(supply)):
            hauled = {share(s, i, j): supply[s, i] / unit for i in range(farms) if share(s, i, j) in cost}
            rows.append((hauled | {("intake", s, j, k): -1 for k in sizes}, 0, 0))
            for k, (most, fixed, per_tonne, least) in sizes.items():
                intake, switch = ("intake", s, j, k), ("open", j, k)
                cost[switch], cost[intake] = fixed, weights[s] * per_tonne * unit
                whole.add(switch)
                rows.append(({intake: 1, switch: -min(most, supply[s].sum()) / unit}, -np.inf, 0))
                rows.append(({intake: 1, switch: -least / unit * (s == fullest)}, 0, np.inf))
    if problem.plants is not None:
        rows.append(({key: 1 for key in cost if key[0] == "open"}, problem.plants, problem.plants))
    return _solve({"unused": 0} | cost, whole, rows)


def _solve(cost, whole, rows):
    column, matrix = dict(zip(cost, itertools.count())), dok_array((len(rows), len(cost)))
    for row, (terms, _, _) in enumerate(rows):
        for key, weight in terms.items():
            matrix[row, column[key]] = weight
    _, lower, upper = zip(*rows, strict=True)
    if any(low > high for low, high in zip(lower, upper, strict=True)):
        return None
    money = (max(cost.values()) or 1) / 1e4
    result = milp(
        np.array(list(cost.values())) / money,
        constraints=LinearConstraint(matrix, np.array(lower, float), np.array(upper, float)),
        integrality=[key in whole for key in cost],
        options={"mip_rel_gap": 1e-9},
    )
    assert result.status in (0, 2)
    return result.fun * money if result.status == 0 else None


def assert_obeys(problem, plan):
    """The plan keeps every rule, and costs what it says."""
    (supply, weights, fullest), (farms, sites) = _year(problem), problem.haul.shape
    opened = np.isin(np.arange(sites), list(plan.sites))
    assert opened[problem.must_open].all() and not opened[problem.must_close].any()
    assert problem.plants in (None, opened.sum())
    most, fixed, per_tonne, least = values = np.zeros((4, sites))
    for j in plan.sites:
        values[:, j] = _sizes(problem, j)[None if problem.sizes is None else plan.size[j]]
    total, mean = fixed.sum(), np.zeros((farms, sites + 1))
    for s, season in enumerate(plan.seasons or [plan]):
        tonnes = np.zeros((farms, sites + 1))
        tonnes[season.flow_farm, season.flow_site] = season.flow_tonnes
        price = np.zeros(farms)
        if problem.uncollected_cost is not None:
            tonnes[:, -1], price = season.uncollected, problem.uncollected_cost
        assert tonnes.sum(axis=1) == pytest.approx(supply[s], rel=1e-9, abs=0)
        intake = tonnes[:, :-1].sum(axis=0)
        assert (intake <= most * (1 + 2e-9)).all()
        assert s != fullest or (intake >= least * (1 - 2e-9)).all()
        total += (
            weights[s] * tonnes[tonnes > 0] @ np.column_stack([problem.haul + per_tonne, price])[tonnes > 0]
        )
        mean += weights[s] * tonnes
    assert plan.total_cost == pytest.approx(total, rel=1e-9, abs=0)
    assert plan.flow_tonnes == pytest.approx(mean[plan.flow_farm, plan.flow_site], rel=1e-9, abs=0)
    assert not problem.whole_farms or ((mean > 0).sum(axis=1) <= 1).all()
