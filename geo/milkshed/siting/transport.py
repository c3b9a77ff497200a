"""The transportation problem: the cheapest hauls to a given set of sites."""

from collections.abc import Iterable

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.siting.flow import cheapest_flow
from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.siting.rules import BASIC, Rules
from milkshed.siting.solution import Solution, over_seasons, priced

RULES: Rules = {**BASIC, "whole_farms": False, "sizes": False}  # it is given sizes, and chooses none

Hauls = tuple[Ints, Ints, Floats]  # farm, site, tonnes

_CROWDED = 0.85  # past this share of all capacity, nearly every size binds


def transport(
    problem: Problem, sites: Iterable[int], size: Ints | None = None, *, like: Solution | None = None
) -> Solution | None:
    """The cheapest plan with exactly these sites open and farms free to split, or None if there is none.

    With standard sizes, `size` gives each site's. Site statuses and the number of plants are the caller's
    concern. `like`, the solution for a similar set, only saves time.
    """
    if size is None and problem.sizes is not None:
        raise ValueError("A problem with standard sizes needs the size of each site.")
    opened = np.array(sorted(set(sites)), dtype=np.intp)
    seasons = []
    for number, season in enumerate(problem.at_sizes(size).by_season):
        hauls = _hauls_in_season(season, opened, like.by_season[number] if like else None)
        if hauls is None:
            return None
        seasons.append(priced(season, opened, *hauls, size))
    return over_seasons(problem, seasons)


def _hauls_in_season(problem: Problem, opened: Ints, like: Solution | None) -> Hauls | None:
    farms = np.flatnonzero(problem.supply > 0)
    supply, (cost, least, most) = problem.supply[farms], problem.outlets(opened)
    total = supply.sum()
    if total > most.sum() * (1 + TOLERANCE) or total < least.sum() * (1 - TOLERANCE) or (least > most).any():
        return None
    if not len(farms):
        return farms, farms, supply
    if len(farms) < len(cost):
        cost = cost[farms]
    binding = np.zeros(len(most), dtype=bool)
    if like is not None:
        intake = problem.by_outlet(like.intake, opened)
        binding = _outside(intake, least * (1 + 2 * TOLERANCE), most * (1 - 2 * TOLERANCE))
    if (hauls := _cheapest_hauls(supply, cost, least, most, binding)) is None:
        return None
    farm, outlet, tonnes = hauls
    collected = outlet < len(opened)
    return farms[farm[collected]], opened[outlet[collected]], tonnes[collected]


def _cheapest_hauls(
    supply: Floats, cost: Floats, least: Floats, most: Floats, binding: Bools
) -> Hauls | None:
    """Ignore sizes at first, and enforce more of them until none is broken. Most never bind."""
    farms, nearest = np.arange(len(supply)), cost.argmin(axis=1)
    if np.isinf(cost[farms, nearest]).any():
        return None
    hauls: Hauls | None = farms, nearest, supply
    enforced = np.zeros_like(binding)
    while hauls is not None:
        intake = np.bincount(hauls[1], weights=hauls[2], minlength=len(most)).astype(float)
        broken = _outside(intake, least * (1 - TOLERANCE), most * (1 + TOLERANCE)) & ~enforced
        if not broken.any():
            break
        # Take in the nearly full too, since the overflow would only break them next.
        enforced |= binding | broken | (intake > _CROWDED * most)
        if supply.sum() > _CROWDED * most.sum():
            enforced[:] = True
        hauls = _within_sizes(supply, cost, least, most, nearest, enforced)
    return hauls


def _outside(intake: Floats, least: Floats, most: Floats) -> Bools:
    return (intake < least) | (intake > most)


def _within_sizes(
    supply: Floats, cost: Floats, least: Floats, most: Floats, nearest: Ints, enforced: Bools
) -> Hauls | None:
    """The cheapest hauls when only the `enforced` sites have sizes.

    The other sites then act as one, each farm's cheapest among them. A farm needs an arc to a sized site
    only if that is cheaper still, or may have to be filled to a least size.
    """
    sized, barred = np.flatnonzero(enforced), np.where(enforced, np.inf, 0)
    fallback, displaced = nearest.copy(), enforced[nearest]
    fallback[displaced] = (cost[displaced] + barred).argmin(axis=1)
    fallback_cost = cost[np.arange(len(supply)), fallback] + barred[fallback]
    near = cost.take(sized, axis=1)
    useful = near < np.where(least[sized] > 0, np.inf, fallback_cost[:, None])
    has_choice = useful.any(axis=1)
    contested, settled = np.flatnonzero(has_choice), np.flatnonzero(~has_choice)
    if not len(contested):
        return None if least[sized].any() else (settled, fallback, supply)

    options = np.column_stack(
        [np.where(useful[contested], near[contested], np.inf), fallback_cost[contested]]
    )
    cheapest = options.min(axis=1)
    options -= cheapest[:, None]
    row, column = np.nonzero(np.isfinite(options))
    sizes = np.append(least[sized], 0), np.append(most[sized], np.inf)
    tonnes = cheapest_flow(
        supply[contested], row, column, options[row, column], *sizes, TOLERANCE * cheapest.min()
    )
    if tonnes is None:
        return None
    used = tonnes > 0
    farm, column = contested[row[used]], column[used]
    site = np.where(column < len(sized), sized.take(column, mode="clip"), fallback[farm])
    return (
        np.concatenate([settled, farm]),
        np.concatenate([fallback[settled], site]),
        np.concatenate([supply[settled], tonnes[used]]),
    )
