"""Quick lower bounds on the cost of any plan."""

from dataclasses import dataclass

import numpy as np

from milkshed.arrays import Floats
from milkshed.siting.problem import TOLERANCE, Problem

_ROUNDING = 1e-14  # of the prices paid, which the gains may all but cancel


@dataclass(frozen=True, eq=False)
class PriceBound:
    """Farms pay a set price to be rid of a tonne, and each site takes the milk on which it gains."""

    paid: float
    net_cost: Floats  # by site: its fixed cost less its gain

    def of(self, problem: Problem) -> float:
        """No plan with this problem's statuses and number of plants costs less."""
        if not problem.allows_its_count:
            return np.inf
        net_cost, kept = np.sort(self.net_cost[problem.optional_sites]), problem.must_open.sum()
        if problem.plants is None:
            added = max(problem.plant_counts.start - kept, (net_cost < 0).sum())
        else:
            added = problem.plants - kept
        return float(self.paid + self.net_cost[problem.must_open].sum() + net_cost[:added].sum())


def price_bound(problem: Problem, farm_prices: Floats | None = None) -> PriceBound:
    """Any prices, by farm or season by farm, give a true bound. Without them a farm pays its least cost."""
    if farm_prices is None:
        farms = problem.supply > 0
        cheapest = problem.outlets(problem.usable_sites)[0][farms].min(axis=1, initial=np.inf)
        return PriceBound(float((problem.supply[farms] * cheapest).sum()), problem.fixed_cost)
    year = problem.year
    prices = np.where(year.supply > 0, farm_prices, 0)
    if problem.uncollected_cost is not None:
        prices = np.minimum(prices, problem.uncollected_cost)
    paid = year.weights @ (year.supply * (prices - _ROUNDING * np.abs(prices))).sum(axis=1)
    sites = len(problem.must_open)
    net_cost = np.full(sites, np.inf)
    for size, offered in enumerate(problem.sizes_or_own.offered.T):
        sized = problem.at_sizes(np.full(sites, size))
        gains = [_gains(sized, *season) for season in zip(year.supply, prices, strict=True)]
        net_cost = np.minimum(net_cost, np.where(offered, sized.fixed_cost - year.weights @ gains, np.inf))
    return PriceBound(float(paid), net_cost)


def _gains(problem: Problem, supply: Floats, prices: Floats) -> Floats:
    """By site: the most that it can gain by filling up with milk at these prices."""
    gain = np.maximum(prices[:, None] - problem.delivered_cost(), 0)
    order = np.argsort(-gain, axis=0)
    tonnes = supply[order]
    before = np.cumsum(np.vstack([np.zeros(tonnes.shape[1]), tonnes[:-1]]), axis=0)
    taken = np.clip(problem.max_capacity * (1 + TOLERANCE) - before, 0, tonnes)
    return (taken * np.take_along_axis(gain, order, axis=0)).sum(axis=0)
