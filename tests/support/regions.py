"""Seeded siting problems with a geography, large enough that proving them takes a search."""

import numpy as np

from milkshed.progress import silent
from milkshed.siting.exact.lagrangian.search import solve_lagrangian
from milkshed.siting.record import Record
from milkshed.stopping import Stop
from support.problems import make_problem


def prove(problem, *, start=None, gap=1e-6, seconds=None, progress=silent):
    """The record of the Lagrangian search, whatever the problem's size."""
    solve_lagrangian(problem, record := Record(gap, Stop(seconds), progress, start))
    return record


def tight_region(seed, farms, sites, *, spare=3):
    """Sites of many sizes with economies of scale, that together hold `spare` times the milk."""
    rng = np.random.default_rng(seed)
    supply, size = rng.uniform(5, 35, farms), rng.uniform(10, 160, sites)
    haul = 10 * np.linalg.norm(rng.random((farms, 1, 2)) - rng.random((1, sites, 2)), axis=2)
    fixed = rng.uniform(0, 90, sites) + rng.uniform(100, 110, sites) * size**0.5
    return make_problem(supply, haul, fixed_cost=fixed, max_capacity=size * spare * supply.sum() / size.sum())


def random_region(seed, farms=30, sites=12):
    """One to three islands, with a haul limit, pins, least sizes or a set number of plants now and then."""
    rng = np.random.default_rng(seed)
    islands = rng.integers(1, 4)
    apart = np.arange(farms)[:, None] % islands != np.arange(sites) % islands
    haul = 10 * np.linalg.norm(rng.random((farms, 1, 2)) - rng.random((1, sites, 2)), axis=2)
    haul[apart | (haul > max(rng.uniform(4, 12), np.where(apart, 99, haul).min(axis=1).max()))] = np.inf
    supply = rng.lognormal(2, 1, farms)
    share = supply.sum() / sites
    most = share * [np.inf, rng.uniform(2, 5), rng.uniform(1, 6, sites)][rng.integers(3)]
    status = rng.choice(3, sites, p=[0.8, 0.1, 0.1]) * (rng.random() < 0.3)
    return make_problem(
        supply,
        haul,
        fixed_cost=share
        * rng.choice([1, 5, 30])
        * (rng.uniform(0.7, 1.3, sites) if rng.random() < 0.5 else 1),
        unit_cost=rng.uniform(0, 1, sites),
        min_capacity=np.minimum(most, share * rng.uniform(0, 2.5, sites)) * (rng.random() < 0.25),
        max_capacity=most,
        must_open=status == 1,
        must_close=status == 2,
        plants=int(rng.integers(3, 9)) if rng.random() < 0.3 else None,
    )
