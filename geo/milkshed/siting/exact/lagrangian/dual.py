"""What is known at one node of the search."""

from typing import NamedTuple

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.siting.exact.lagrangian.problem_data import ProblemData

CLOSED, FREE, OPEN = -1, 0, 1


class Dual(NamedTuple):
    """The ascent changes these arrays in place. A node's children start from a copy."""

    prices: Floats  # by lot: those that gave the best bound
    direction: Floats  # by lot: the share of its milk left unshipped, as a running mean
    plants: Ints  # the least and the greatest number of them
    status: Ints  # this and the rest by option: CLOSED, FREE or OPEN
    chosen: Ints  # the options that the best prices choose
    openness: Floats  # how often it was chosen of late: roughly its share in the linear relaxation
    bounds: Floats  # two rows: a bound if it is closed, and one if it is open


def root_dual(data: ProblemData, plants: int | None) -> Dual:
    """Each lot's price starts at the least that a tonne of it could cost in a plant that is well used.

    Plants are built for the peak, so that season bears half of their fixed cost, and the whole year the rest.
    """
    options, year_to_peak = len(data.site), data.supply.sum() / data.milk if data.milk else 1
    overhead = data.fixed_cost / (data.size * year_to_peak)
    likeliest = (data.cost + overhead).argmin(axis=1)
    burden = 0.5 + 0.5 * year_to_peak * (np.arange(len(data.most)) == data.peak)
    prices = data.cost[np.arange(len(likeliest)), likeliest] + burden[:, None] * overhead[likeliest]
    # A site that costs nothing to keep open, and may stay empty, can only help.
    harmless = (data.fixed_cost == 0) & ~data.least.any(axis=0) & (plants is None)
    one_size = (np.diff(data.first_option) == 1)[data.site]
    return Dual(
        prices=prices.ravel(),
        direction=np.zeros(len(data.supply)),
        plants=np.array([0, len(data.must_open)] if plants is None else [plants, plants], dtype=np.int64),
        status=np.where(one_size & (data.must_open[data.site] | harmless), OPEN, FREE).astype(np.int8),
        chosen=np.zeros(options, np.int8),
        openness=np.zeros(options),
        bounds=np.full((2, options), -np.inf),
    )


def with_options(parent: Dual, options: int | Ints, side: int) -> Dual:
    """The child in which these options are closed (side 0) or open (side 1)."""
    child = Dual._make(array.copy() for array in parent)
    child.status[options], child.openness[options] = OPEN if side else CLOSED, side
    return child


def with_count(parent: Dual, side: int) -> Dual:
    """The child with fewer plants (side 0) or more (side 1) than the parent's fractional number."""
    child = Dual._make(array.copy() for array in parent)
    child.plants[1 - side] = int(parent.openness.sum()) + side
    return child
