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
    """By site: what one more tonne of capacity saves. Negative where a least size binds; 0 if closed.

    Prices belong to one season: give that season's problem and solution.
    """
    opened = sorted(solution.sites)
    _, detour, floor, ceiling = _price_limits(problem, solution)
    least = -_greatest(detour.T, -floor)
    prices = np.zeros(len(problem.fixed_cost))
    prices[opened] = np.maximum(_greatest(detour, np.clip(least, 0, ceiling)), floor)[: len(opened)] + 0.0
    return prices


def marginal_costs(problem: Problem, solution: Solution) -> Floats:
    """By farm: what one more tonne costs, with the same sites open. inf if there is no room for it."""
    cost, detour, floor, ceiling = _price_limits(problem, solution)
    prices = np.maximum(_greatest(detour, ceiling), floor)
    return (cost + prices).min(axis=1, initial=np.inf)


def _price_limits(problem: Problem, solution: Solution) -> tuple[Floats, Floats, Floats, Floats]:
    """Costs to the outlets; and price[j] <= price[k] + detour[j, k], and floor <= price <= ceiling."""
    if problem.seasons is not None:
        raise ValueError("Each season has its own prices.")
    opened = np.array(sorted(solution.sites), dtype=np.intp)
    cost, least, most = problem.at_sizes(solution.size).outlets(opened)
    farm, outlet = solution.flow_farm, np.searchsorted(opened, solution.flow_site)
    intake = problem.by_outlet(solution.intake, opened)
    if solution.uncollected is not None:
        left = np.flatnonzero(solution.uncollected)
        farm, outlet = np.append(farm, left), np.append(outlet, np.full(len(left), len(opened)))
    extra = cost[farm] - cost[farm, outlet, None]
    detour = np.full((len(most), len(most)), np.inf)
    for j in np.unique(outlet):
        detour[j] = extra[outlet == j].min(axis=0)
    full = intake >= most * (1 - 2 * TOLERANCE)
    held = (least > 0) & (intake <= least * (1 + 2 * TOLERANCE))
    return cost, detour, np.where(held, -np.inf, 0), np.where(full, np.inf, 0)


def _greatest(detour: Floats, ceiling: Floats) -> Floats:
    """The greatest prices under the ceiling that leave no detour worth taking (Bellman-Ford)."""
    prices = ceiling
    # Rounding is judged by the usual detour and each price's own size, so that one huge cost hides nothing.
    sizes = np.sort(np.abs(detour[np.isfinite(detour) & (detour != 0)]))
    usual = sizes[len(sizes) // 10] if len(sizes) else 0
    for _ in range(len(prices)):
        offered = (detour + prices).min(axis=1)
        noise = 1e-11 * (usual + np.abs(np.nan_to_num(offered, posinf=0, neginf=0)))
        lower = offered < prices - noise
        if not lower.any():
            break
        prices = np.where(lower, offered, prices)
    return prices
