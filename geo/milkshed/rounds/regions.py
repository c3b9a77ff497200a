"""Dividing a routing into neighbourhoods of whole rounds, each small enough for one quick search."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.rounds.problem import RoundsProblem
from milkshed.rounds.routing import Routing

_CHOICES_A_FARM = 3
_MOST_SITES = 5


@dataclass(frozen=True, eq=False)
class Region:
    farms: Ints
    sites: Ints
    least: Floats  # this and the next for each of the sites: the tonnes that it may take from this region
    most: Floats
    by_plant: bool  # its farms keep their plant, and none may be left


def regions(
    problem: RoundsProblem,
    routing: Routing,
    size: int,
    rng: np.random.Generator,
    *,
    focus: Bools | None = None,
    by_plant: bool = False,
) -> list[Region]:
    """Regions of about `size` farms that share none, and hold all farms or those of the `focus`.

    With `by_plant`, each has one plant. They share out a plant's spare room, so all may change at once.
    """
    groups = list(_groups(problem, routing, size, rng, focus, by_plant))
    sites = [_sites_for(problem, routing, farms, by_plant) for farms in groups]
    sharing = np.zeros(len(routing.intake))
    for each in sites:
        sharing[each] += 1
    found = []
    for farms, its in zip(groups, sites, strict=True):
        now = problem.intake(routing.site_of, farms)[its]
        least, most = (
            now + (bound[its, routing.size[its]] - routing.intake[its]) / sharing[its]
            for bound in (problem.plants.least, problem.plants.most)
        )
        found += [Region(farms, its, least, most, by_plant)] if len(its) else []
    return found


def _groups(
    problem: RoundsProblem,
    routing: Routing,
    size: int,
    rng: np.random.Generator,
    focus: Bools | None,
    by_plant: bool,
) -> Iterator[Ints]:
    # A farm that is not collected stands as a round of its own.
    own_round = len(routing.rounds) + np.arange(len(problem.load))
    unit = np.where(routing.round_of >= 0, routing.round_of, own_round)
    free = problem.load > 0
    for seed in rng.permutation(np.flatnonzero(free if focus is None else free & focus)).tolist():
        if not free[seed]:
            continue
        allowed = free & (routing.site_of == routing.site_of[seed]) if by_plant else free
        km = np.full(len(free), np.inf)
        for farm in np.flatnonzero(unit == unit[seed]).tolist():
            others, drive = problem.legs.leaving(farm)
            km[others] = np.minimum(km[others], drive)
        km[seed] = -1
        near = np.flatnonzero(allowed & np.isfinite(km))
        if allowed.sum() <= 1.2 * size:
            near = np.flatnonzero(allowed)
        else:
            units = unit[near[np.argsort(km[near], kind="stable")]]
            units = units[np.sort(np.unique(units, return_index=True)[1])]
            enough = np.searchsorted(np.cumsum(np.bincount(unit)[units]), size) + 1
            near = np.flatnonzero(np.isin(unit, units[:enough]))
        free[near] = False
        yield near


def _sites_for(problem: RoundsProblem, routing: Routing, farms: Ints, by_plant: bool) -> Ints:
    """The plants that these farms have, and those that most of them could well go to."""
    own, opened = np.setdiff1d(routing.site_of[farms], [-1]), np.array(routing.sites, dtype=np.intp)
    if by_plant:
        return own
    cost = np.where(problem.eligible[farms][:, opened], problem.back_cost[farms][:, opened], np.inf)
    nearest = np.argsort(cost, axis=1, kind="stable")[:, :_CHOICES_A_FARM]
    weight = np.isfinite(np.take_along_axis(cost, nearest, axis=1)) / (1 + np.arange(nearest.shape[1])) ** 2
    votes = np.bincount(nearest.ravel(), weight.ravel(), len(opened))
    best = np.argsort(-votes, kind="stable")[:_MOST_SITES]
    return np.union1d(own, opened[best[votes[best] > 0]])
