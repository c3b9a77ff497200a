"""The sets of sites that are one add, drop or swap away, the most promising first."""

from collections.abc import Iterator

import numpy as np

from milkshed.arrays import Bools, Floats
from milkshed.siting.exact.lagrangian.dual import CLOSED, OPEN, Dual
from milkshed.siting.exact.lagrangian.problem_data import ProblemData

_MOVES = 30


def likely_moves(
    data: ProblemData, root: Dual, opened: Bools, site_prices: Floats, cost: float
) -> Iterator[Bools]:
    """`cost` and `site_prices` are those of the plan for `opened`; the other sites' prices are guesses."""
    leaving = np.flatnonzero(opened & (root.status != OPEN))
    entering = np.flatnonzero(~opened & (root.status != CLOSED))
    change = _cost_changes(data, opened, site_prices, cost)
    change = change[np.ix_(np.append(leaving, -1), np.append(entering, -1))]
    size = data.most[opened].sum() - np.append(data.most[leaving], 0)[:, None]
    change[size + np.append(data.most[entering], 0) < data.milk] = np.inf
    change[-1, -1] = np.inf
    if root.plants[0] == root.plants[1]:
        change[-1, :] = change[:, -1] = np.inf
    for move in np.argsort(change, axis=None, kind="stable")[:_MOVES].tolist():
        out, into = divmod(move, change.shape[1])
        if change[out, into] >= 0:
            return
        moved = opened.copy()
        moved[leaving[out : out + 1]], moved[entering[into : into + 1]] = False, True
        yield moved


def _cost_changes(data: ProblemData, opened: Bools, site_prices: Floats, cost: float) -> Floats:
    """A bound on each move's change in cost, site leaving by site entering. The last of each is no site.

    With sizes replaced by their prices, each farm simply takes the cheapest site that is left.
    """
    supply, slots = data.supply, len(opened) + 1
    now = data.cost[:, opened] + site_prices[opened]
    farms, nearest = np.arange(len(now)), now.argmin(axis=1)
    first, serving = now[farms, nearest], np.flatnonzero(opened)[nearest]
    now[farms, nearest] = np.inf
    second = np.minimum(now.min(axis=1), first + cost / supply)  # a stranded farm costs a whole plan

    site = np.repeat(np.arange(len(opened)), np.diff(data.first_arc))
    offered = data.arc_cost + site_prices[site]
    tempting = np.flatnonzero(offered < second[data.arc_farm])
    farm, site, offered = data.arc_farm[tempting], site[tempting], offered[tempting]
    gain = np.bincount(site, supply[farm] * np.maximum(first[farm] - offered, 0), slots)
    loss = np.bincount(serving, supply * (second - first), slots)
    spared = supply[farm] * (second[farm] - np.maximum(offered, first[farm]))
    loss_spared = np.bincount(serving[farm] * slots + site, spared, slots**2).reshape(slots, slots)

    size = np.where(site_prices > 0, data.most, data.least)
    rent = np.append(data.fixed_cost - site_prices * size, 0)
    return (loss - rent)[:, None] + (rent - gain) - loss_spared
