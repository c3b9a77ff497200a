"""A problem in the form that the compiled loops read.

A *lot* is one farm's milk in one season. Tonnes and sizes are weighted by the season's share of the year,
so that the seasons' costs simply add up. Sites and sizes are chosen as options (siting/options.py).
"""

from typing import NamedTuple

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.siting.options import Options
from milkshed.siting.problem import TOLERANCE, Problem

ROUNDING = 1e-14
"""A bound is lowered by this share of the terms it was added up from, so rounding cannot overstate it."""


class ProblemData(NamedTuple):
    """Sizes are widened by the tolerance, so a bound on this holds for every plan that the problem allows."""

    supply: Floats  # by lot, one season's after another's
    cost: Floats  # farm by option: haul and unit cost of a tonne, above the farm's cheapest; inf if barred
    base_cost: float  # of every tonne going where it is cheapest
    first_arc: Ints  # option j has the arcs first_arc[j] to first_arc[j + 1]
    arc_farm: Ints
    arc_cost: Floats
    fixed_cost: Floats  # by option
    least: Floats  # this and the next season by option
    most: Floats  # no more than the supply within reach
    peak: int  # the season that has most milk a day
    milk: float  # all of it, in that season
    size: Floats  # by option: `most` in that season, but above zero
    site: Ints  # by option
    first_option: Ints  # this and the next two by site
    must_open: Bools
    component: Ints
    fewest_plants: Ints  # by component: the fewest plants that can hold its milk
    same_size: bool  # then the number of plants says all that their total size would

    @property
    def by_season(self) -> Floats:
        """The supply, season by farm."""
        return self.supply.reshape(len(self.most), len(self.cost))


def problem_data(options: Options, site_component: Ints) -> ProblemData:
    """Every farm must have milk and an option within reach, and every site must be usable."""
    problem = options.problem
    supply, weights, fullest = _weighted_seasons(problem)
    cost = np.ascontiguousarray(options.delivered_cost(), dtype=float)
    cheapest = cost.min(axis=1, initial=np.inf)
    cost -= cheapest[:, None]
    allowed = np.isfinite(cost)
    arc_option, arc_farm = np.nonzero(allowed.T)
    within_reach = np.array([np.bincount(arc_option, each[arc_farm], len(options)) for each in supply])
    most = np.minimum(weights[:, None] * options.most, within_reach) * (1 + TOLERANCE)
    least = np.zeros_like(most)
    least[fullest] = np.minimum(weights[fullest] * options.least * (1 - TOLERANCE), most[fullest])
    peak = (supply.sum(axis=1) / weights).argmax()
    milk = float(supply[peak].sum())
    first_option = np.searchsorted(options.site, np.arange(len(options.must_open) + 1)).astype(np.int64)
    component = np.unique(site_component, return_inverse=True)[1].astype(np.int64)
    largest = np.maximum.reduceat(most, first_option[:-1], axis=1)[:, : len(component)]
    fewest_plants = _fewest_plants(problem, supply, largest, component)
    if problem.uncollected_cost is not None:  # leaving milk is a component of its own
        component, fewest_plants = np.append(component, len(fewest_plants)), [*fewest_plants, 1]
    return ProblemData(
        supply=supply.ravel(),
        cost=cost,
        base_cost=float((supply * cheapest).sum()),
        first_arc=np.searchsorted(arc_option, np.arange(len(options) + 1)).astype(np.int64),
        arc_farm=arc_farm.astype(np.uint32),
        arc_cost=cost[arc_farm, arc_option],
        fixed_cost=options.fixed_cost,
        least=least,
        most=most,
        peak=int(peak),
        milk=milk,
        size=np.maximum(most[peak], ROUNDING * (milk or 1)),
        site=options.site.astype(np.int64),
        first_option=first_option,
        must_open=options.must_open,
        component=component,
        fewest_plants=np.array(fewest_plants, dtype=np.int64),
        same_size=bool((problem.max_capacity == problem.max_capacity[0]).all()),
    )


def _weighted_seasons(problem: Problem) -> tuple[Floats, Floats, int]:
    """The weighted supplies, the weights, and the fullest season.

    If whole farms all rise and fall together, only the fullest season can bind, and it stands for the year.
    """
    supply, weights, fullest = problem.year
    if problem.whole_farms and supply[fullest].any():
        share = problem.supply.sum() / supply[fullest].sum()
        levels = supply.sum(axis=1, keepdims=True) / supply[fullest].sum()
        if levels.max() <= 1 and np.allclose(supply, levels * supply[fullest], rtol=1e-13, atol=0):
            return problem.supply[None].astype(float), np.array([share]), 0
    return np.ascontiguousarray(weights[:, None] * supply), weights, fullest


def _fewest_plants(problem: Problem, supply: Floats, largest: Floats, component: Ints) -> list[int]:
    """By component: as many as the milk that must be collected needs, in any season."""
    farm_component = component[problem.haul.argmin(axis=1)]
    fewest = []
    for number in range(component.max() + 1):
        milk = supply[:, problem.must_collect & (farm_component == number)].sum(axis=1, keepdims=True)
        held = np.sort(largest[:, component == number])[:, ::-1].cumsum(axis=1)
        fewest.append(int(((held < milk).sum(axis=1) + (milk[:, 0] > 0)).max()))
    return fewest
