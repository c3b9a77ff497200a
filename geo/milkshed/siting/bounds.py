"""Quick lower bounds on the cost of any plan."""

from dataclasses import dataclass

import numpy as np

from milkshed.arrays import Floats
from milkshed.siting.problem import TOLERANCE, Problem


@dataclass(frozen=True, eq=False)
class PriceBound:
    """Farms pay a set price to be rid of a tonne, and each site takes the milk on which it gains."""

    paid: float
    net_cost: Floats  # by site: its fixed cost less its gain

    def of(self, problem: Problem) -> float:
        """No plan with this problem's statuses and number of plants costs less."""
        counts, usable = problem.plant_counts, problem.usable_sites
        if not counts or (problem.plants is not None and problem.plants not in counts):
            return np.inf
        optional = usable[~problem.must_open[usable]]
        net_cost = np.sort(self.net_cost[optional])
        added = (counts.start if problem.plants is None else problem.plants) - problem.must_open.sum()
        if problem.plants is None:
            added = max(added, (net_cost < 0).sum())
        return float(self.paid + self.net_cost[problem.must_open].sum() + net_cost[:added].sum())


def price_bound(problem: Problem, farm_prices: Floats | None = None) -> PriceBound:
    """Any prices give a true bound. Without them, each farm pays the cost at its cheapest site."""
    farms = problem.supply > 0
    supply, cost = problem.supply[farms], problem.delivered_cost()[farms]
    if farm_prices is None:
        cheapest = cost[:, problem.usable_sites].min(axis=1, initial=np.inf)
        return PriceBound(float((supply * cheapest).sum()), problem.fixed_cost)
    gain = np.maximum(farm_prices[farms, None] - cost, 0)
    order = np.argsort(-gain, axis=0)
    filled = np.minimum(supply[order].cumsum(axis=0), problem.max_capacity * (1 + TOLERANCE))
    gains = (np.diff(filled, axis=0, prepend=0) * np.take_along_axis(gain, order, axis=0)).sum(axis=0)
    return PriceBound(float((supply * farm_prices[farms]).sum()), problem.fixed_cost - gains)
