"""What one more tonne of capacity saves, and what one more tonne of milk costs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from milkshed.arrays import Floats
from milkshed.siting.potentials import capacity_prices, marginal_costs
from milkshed.siting.problem import Problem
from milkshed.siting.solution import Solution
from milkshed.siting.transport import transport


class Prices(NamedTuple):
    capacity: Floats  # by open site
    gate: Floats  # by open site: the unit cost and the capacity price
    marginal: Floats  # by farm


def prices_of(problem: Problem, solution: Solution) -> Prices:
    """The prices of one season. `problem` is at the solution's sizes."""
    opened = sorted(solution.sites)
    if problem.whole_farms:  # such a plan has no prices; the split plan's come closest
        split = replace(problem, whole_farms=False)
        nearest = transport(split, opened) if opened else None
        unknown = no_prices(problem, solution)
        return unknown if nearest is None else unknown._replace(gate=prices_of(split, nearest).gate)
    capacity = capacity_prices(problem, solution)[opened]
    return Prices(capacity, problem.unit_cost[opened] + capacity, marginal_costs(problem, solution))


def no_prices(problem: Problem, solution: Solution) -> Prices:
    """For hauls that were not chosen by their cost."""
    gate = problem.unit_cost[sorted(solution.sites)]
    return Prices(np.full(len(gate), np.nan), gate, np.full(len(problem.supply), np.nan))


def mean_prices(by_season: Sequence[Prices], weights: Floats) -> Prices:
    """The prices of one more tonne on every day of the year."""
    return Prices(*(weights @ np.array(each) for each in zip(*by_season, strict=True)))
