"""Seeded random siting problems, and their answers by brute force on a linear-programming solver."""

import itertools
from dataclasses import replace

import numpy as np
from scipy.optimize import linprog

from milkshed.siting.problem import Problem


def make_problem(supply, haul, *, plants=None, whole_farms=False, **by_site):
    """A problem from lists. A value by site may be one number for all."""
    haul = np.array(haul, dtype=float)
    defaults = {"fixed_cost": 0.0, "unit_cost": 0.0, "min_capacity": 0.0, "max_capacity": np.inf}
    defaults |= {"must_open": False, "must_close": False}
    columns = {
        name: np.full(haul.shape[1], by_site.pop(name, default), dtype=type(default))
        for name, default in defaults.items()
    }
    assert not by_site
    return Problem(np.array(supply, dtype=float), haul, **columns, plants=plants, whole_farms=whole_farms)


def random_problem(seed, *, farms=None, sites=None, least_sizes=True, whole_farms=False):
    """A small problem that is often awkward, and now and then has no plan."""
    rng = np.random.default_rng(seed)
    n, m = farms or int(rng.integers(1, 9)), sites or int(rng.integers(1, 6))

    def sometimes(chance):
        return rng.random() < chance

    supply = rng.integers(1, 30, n) / rng.choice([1, 3, 10])
    if sometimes(0.3):
        supply[rng.random(n) < 0.3] = 0
    # Few distinct costs give ties and zero distances.
    haul = rng.integers(0, 4, (n, m)).astype(float) if sometimes(0.3) else rng.uniform(0, 10, (n, m))
    if sometimes(0.4):
        haul[rng.random((n, m)) < 0.25] = np.inf
    total = supply.sum()
    most = [
        np.full(m, np.inf),
        np.full(m, total / rng.integers(1, m + 1)),  # some number of plants is exactly full
        np.where(rng.random(m) < 0.15, np.inf, rng.uniform(0.5, 3, m) * total / m),
    ][rng.choice(3, p=[0.2, 0.35, 0.45])]
    least = np.zeros(m)
    if sometimes(0.3) and least_sizes:
        least = np.minimum(most, rng.uniform(0, 1.5, m) * total / m * (rng.random(m) < 0.7))
    status = rng.choice(3, m, p=[0.6, 0.2, 0.2]) if sometimes(0.3) else np.zeros(m)
    tonnes, money = (10.0 ** rng.integers(-2, 5), 10.0 ** rng.integers(-3, 4)) if sometimes(0.4) else (1, 1)
    fixed = rng.uniform(0, 4, m) if sometimes(0.6) else np.full(m, rng.integers(0, 3))
    return make_problem(
        supply * tonnes,
        haul * money,
        fixed_cost=fixed * (total or 1) / m * tonnes * money,
        unit_cost=rng.uniform(0, 3, m) * money if sometimes(0.4) else money,
        min_capacity=least * tonnes,
        max_capacity=most * tonnes,
        must_open=status == 1,
        must_close=status == 2,
        plants=int(rng.integers(1, m + 2)) if sometimes(0.25) else None,
        whole_farms=whole_farms,
    )


def shuffled(problem, seed):
    """The same problem with its farms and sites in another order."""
    rng = np.random.default_rng(seed)
    rows, columns = (rng.permutation(size) for size in problem.haul.shape)
    by_site = ["fixed_cost", "unit_cost", "min_capacity", "max_capacity", "must_open", "must_close"]
    return replace(
        problem,
        supply=problem.supply[rows],
        haul=problem.haul[rows][:, columns],
        **{name: getattr(problem, name)[columns] for name in by_site},
    )


def cost_of_sites(problem, sites):
    """The least total cost with exactly these sites open, or None."""
    sites, farms = sorted(sites), np.flatnonzero(problem.supply > 0)
    supply, least, most = problem.supply[farms], problem.min_capacity[sites], problem.max_capacity[sites]
    cost = problem.haul[farms][:, sites] + problem.unit_cost[sites]
    fixed = problem.fixed_cost[sites].sum()
    if not len(farms):
        return None if least.any() else fixed
    if not np.isfinite(cost).any(axis=1).all() or most.sum() < supply.sum() * (1 - 1e-9):
        return None
    variable = (_whole if problem.whole_farms else _split)(supply, cost, least, most)
    return None if variable is None else fixed + variable


def _split(supply, cost, least, most):
    farm, site = np.nonzero(np.isfinite(cost))
    tonnes, money = supply.mean(), cost[farm, site].max() or 1
    ships = farm == np.arange(len(supply))[:, None]
    takes = (site == np.arange(len(most))[:, None]).astype(float)
    result = linprog(
        cost[farm, site] / money,
        A_ub=np.vstack([takes, -takes]),
        b_ub=np.concatenate([np.minimum(most, 2 * supply.sum()), -least]) / tonnes,
        A_eq=ships,
        b_eq=supply / tonnes,
    )
    return result.fun * tonnes * money if result.status == 0 else None


def _whole(supply, cost, least, most):
    choices = np.array(list(itertools.product(*(np.flatnonzero(np.isfinite(row)) for row in cost))))
    intake = np.stack([(choices == j) @ supply for j in range(len(most))], axis=1)
    fits = ((intake <= most * (1 + 1e-9)) & (intake >= least * (1 - 1e-9))).all(axis=1)
    return (cost[np.arange(len(supply)), choices[fits]] @ supply).min() if fits.any() else None


def ranked_sets(problem):
    """(cost, sites) for every set of sites that has a plan, cheapest first."""
    count = len(problem.fixed_cost)
    ranked = []
    for chosen in map(np.array, itertools.product([False, True], repeat=count)):
        obeys = chosen[problem.must_open].all() and not chosen[problem.must_close].any()
        if obeys and problem.plants in (None, chosen.sum()):
            sites = frozenset(np.flatnonzero(chosen).tolist())
            if (cost := cost_of_sites(problem, sites)) is not None:
                ranked.append((cost, sites))
    return sorted(ranked, key=lambda pair: pair[0])


def brute_force(problem):
    """The least total cost, or None if no plan exists."""
    ranked = ranked_sets(problem)
    return ranked[0][0] if ranked else None
