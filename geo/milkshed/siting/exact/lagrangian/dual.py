"""What is known at one node of the search."""

from typing import NamedTuple

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.siting.exact.lagrangian.problem_data import ProblemData
from milkshed.siting.problem import Problem

CLOSED, FREE, OPEN = -1, 0, 1


class Dual(NamedTuple):
    """The ascent changes these arrays in place. A node's children start from a copy."""

    prices: Floats  # by farm: those that gave the best bound
    direction: Floats  # by farm: the share of its milk left unshipped, as a running mean
    plants: Ints  # the least and the greatest number of them
    status: Ints  # this and the rest by site: CLOSED, FREE or OPEN
    chosen: Ints  # the sites that the best prices choose
    openness: Floats  # how often the site was chosen of late: roughly its share in the linear relaxation
    bounds: Floats  # two rows: a bound if the site is closed, and one if it is open


def root_dual(problem: Problem, data: ProblemData) -> Dual:
    """Each farm's price starts at the least that a tonne of its milk could cost in a full plant."""
    sites, plants = len(data.most), problem.plants
    overhead = np.divide(data.fixed_cost, data.most, out=np.zeros(sites), where=data.most > 0)
    # A site that costs nothing to keep open, and may stay empty, can only help.
    harmless = (data.fixed_cost == 0) & (data.least == 0) & (plants is None)
    return Dual(
        prices=(data.cost + overhead).min(axis=1),
        direction=np.zeros(len(data.supply)),
        plants=np.array([0, sites] if plants is None else [plants, plants], dtype=np.int64),
        status=np.where(problem.must_open | harmless, OPEN, FREE).astype(np.int8),
        chosen=np.zeros(sites, np.int8),
        openness=np.zeros(sites),
        bounds=np.full((2, sites), -np.inf),
    )


def with_sites(parent: Dual, sites: int | Ints, side: int) -> Dual:
    """The child in which these sites are closed (side 0) or open (side 1)."""
    child = Dual._make(array.copy() for array in parent)
    child.status[sites], child.openness[sites] = OPEN if side else CLOSED, side
    return child


def with_count(parent: Dual, side: int) -> Dual:
    """The child with fewer plants (side 0) or more (side 1) than the parent's fractional number."""
    child = Dual._make(array.copy() for array in parent)
    child.plants[1 - side] = int(parent.openness.sum()) + side
    return child
