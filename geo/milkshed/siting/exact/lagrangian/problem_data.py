"""A problem in the form that the compiled loops read."""

from typing import NamedTuple

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.siting.problem import TOLERANCE, Problem

ROUNDING = 1e-14
"""A bound is lowered by this share of the terms it was added up from, so rounding cannot overstate it."""


class ProblemData(NamedTuple):
    """Sizes are widened by the tolerance, so a bound on this holds for every plan that the problem allows."""

    supply: Floats  # by farm, all above zero
    milk: float  # all of it
    cost: Floats  # farm by site: haul and unit cost of a tonne, above the farm's cheapest; inf if barred
    base_cost: float  # of every tonne going where it is cheapest
    first_arc: Ints  # site j has the arcs first_arc[j] to first_arc[j + 1]
    arc_farm: Ints
    arc_cost: Floats
    fixed_cost: Floats  # this and the next three by site
    least: Floats
    most: Floats  # no more than the supply within reach
    component: Ints
    fewest_plants: Ints  # by component: the fewest plants that can hold its milk
    same_size: bool  # then the number of plants says all that their total size would


def problem_data(problem: Problem, site_component: Ints) -> ProblemData:
    """Every farm of `problem` must have milk and a site within reach."""
    supply = np.array(problem.supply, dtype=float)
    cost = np.ascontiguousarray(problem.delivered_cost(), dtype=float)
    cheapest = cost.min(axis=1, initial=np.inf)
    cost -= cheapest[:, None]
    allowed = np.isfinite(cost)
    arc_site, arc_farm = np.nonzero(allowed.T)
    within_reach = np.bincount(arc_site, weights=supply[arc_farm], minlength=len(site_component))
    most = np.minimum(problem.max_capacity, within_reach) * (1 + TOLERANCE)
    component = np.searchsorted(sorted(set(site_component.tolist())), site_component).astype(np.int64)
    component_supply = np.bincount(
        component[cost.argmin(axis=1)], weights=supply, minlength=component.max() + 1
    )
    fewest_plants = [_fewest(most[component == index], milk) for index, milk in enumerate(component_supply)]
    return ProblemData(
        supply=supply,
        milk=float(supply.sum()),
        cost=cost,
        base_cost=float((supply * cheapest).sum()),
        first_arc=np.searchsorted(arc_site, np.arange(len(component) + 1)).astype(np.int64),
        arc_farm=arc_farm.astype(np.uint32),
        arc_cost=cost[arc_farm, arc_site],
        fixed_cost=np.array(problem.fixed_cost, dtype=float),
        least=np.minimum(problem.min_capacity * (1 - TOLERANCE), most).astype(float),
        most=most.astype(float),
        component=component,
        fewest_plants=np.array(fewest_plants, dtype=np.int64),
        same_size=bool((problem.max_capacity == problem.max_capacity[0]).all()),
    )


def _fewest(sizes: Floats, milk: float) -> int:
    held = np.cumsum(np.sort(sizes)[::-1])
    return int(np.searchsorted(held, milk)) + 1 if milk > 0 else 0
