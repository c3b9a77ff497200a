"""One answer to the problem: the open sites, and the rounds to them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.rounds.problem import Round, RoundsProblem

Sites = tuple[int, ...]
"""Open sites, in order."""


@dataclass(frozen=True, eq=False)
class Routing:
    sites: Sites
    rounds: tuple[Round, ...]
    round_of: Ints  # this and the next by farm; -1 for one that is not collected
    site_of: Ints
    intake: Floats  # this and the rest by site
    size: Ints  # -1 if closed
    prices: Floats  # what the search adds to a tonne, to steer milk away from a full plant
    haul_cost: float
    cost: float  # inf if it breaks a rule


def routing(
    problem: RoundsProblem, sites: Sites, rounds: Iterable[Round], prices: Floats | None = None
) -> Routing:
    """Add up these rounds, with each open site at its cheapest size."""
    rounds, opened, site_count = tuple(rounds), np.array(sites, dtype=np.intp), problem.eligible.shape[1]
    round_of = np.full(len(problem.load), -1)
    round_of[[farm for each in rounds for farm in each.farms]] = np.repeat(
        np.arange(len(rounds)), [len(each.farms) for each in rounds]
    )
    site_of = np.array([*(each.site for each in rounds), -1])[round_of]
    intake = problem.intake(site_of)
    size = np.full(site_count, -1)
    size[opened], plant_cost = problem.plants.cheapest(opened, intake[opened])
    haul_cost = sum(each.cost for each in rounds)
    cost = float(haul_cost + plant_cost.sum() + problem.cost_if_left[round_of < 0].sum())
    prices = np.zeros(site_count) if prices is None else prices
    return Routing(sites, rounds, round_of, site_of, intake, size, prices, haul_cost, cost)
