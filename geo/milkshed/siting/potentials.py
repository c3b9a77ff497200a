"""Kantorovich's potentials, from shortest paths between plants, since the flow solver gives none.

Prices that prove a plan need not be unique. These are the ones that mean what a planner is told:
the least price is what one more tonne of capacity saves, and the greatest is what one more tonne
of milk has to pay.
"""

import numpy as np

from milkshed.arrays import Floats
from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.siting.solution import Solution


def capacity_prices(problem: Problem, solution: Solution) -> Floats:
    """By site: what one more tonne of capacity saves. Negative where a least size binds; 0 if closed."""
    opened = sorted(solution.sites)
    detour, floor, ceiling = _price_limits(problem, solution)
    least = -_greatest(detour.T, -floor)
    prices = np.zeros(len(problem.fixed_cost))
    prices[opened] = np.maximum(_greatest(detour, np.clip(least, 0, ceiling)), floor) + 0.0
    return prices


def marginal_costs(problem: Problem, solution: Solution) -> Floats:
    """By farm: what one more tonne costs, with the same sites open. inf if there is no room for it."""
    opened = sorted(solution.sites)
    detour, floor, ceiling = _price_limits(problem, solution)
    prices = np.maximum(_greatest(detour, ceiling), floor)
    return (problem.delivered_cost(opened) + prices).min(axis=1, initial=np.inf)


def _price_limits(problem: Problem, solution: Solution) -> tuple[Floats, Floats, Floats]:
    """For the open sites: price[j] <= price[k] + detour[j, k], and floor <= price <= ceiling."""
    opened = np.array(sorted(solution.sites), dtype=np.intp)
    cost = problem.delivered_cost(opened)[solution.flow_farm]
    plant = np.searchsorted(opened, solution.flow_site)
    extra = cost - cost[np.arange(len(plant)), plant, None]
    detour = np.full((len(opened), len(opened)), np.inf)
    for j in np.unique(plant):
        detour[j] = extra[plant == j].min(axis=0)
    intake, least = solution.intake[opened], problem.min_capacity[opened]
    full = intake >= problem.max_capacity[opened] * (1 - 2 * TOLERANCE)
    held = (least > 0) & (intake <= least * (1 + 2 * TOLERANCE))
    return detour, np.where(held, -np.inf, 0), np.where(full, np.inf, 0)


def _greatest(detour: Floats, ceiling: Floats) -> Floats:
    """The greatest prices under the ceiling that leave no detour worth taking (Bellman-Ford)."""
    prices = ceiling
    noise = 1e-12 * np.abs(detour[np.isfinite(detour)]).max(initial=0)
    for _ in range(len(prices)):
        offered = (detour + prices).min(axis=1)
        lower = offered < prices - noise
        if not lower.any():
            break
        prices = np.where(lower, offered, prices)
    return prices
