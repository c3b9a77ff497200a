"""The sets of options that are one add, drop or swap away, the most promising first."""

from collections.abc import Iterator

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.siting.exact.lagrangian.dual import CLOSED, OPEN, Dual
from milkshed.siting.exact.lagrangian.problem_data import ProblemData

_MOVES = 30


def likely_moves(
    data: ProblemData, root: Dual, opened: Bools, site_prices: Floats, cost: float
) -> Iterator[Bools]:
    """`cost` and `site_prices` are those of the plan for `opened`; the other options' prices are guesses."""
    plants = np.flatnonzero(opened)
    leaving = plants[root.status[plants] != OPEN]
    entering = np.flatnonzero(~opened & (root.status != CLOSED))
    by_season = [_cost_changes(data, plants, at, prices, cost) for at, prices in enumerate(site_prices)]
    # The last row is for no plant leaving, and the last column for none entering.
    rows, columns = np.append(np.searchsorted(plants, leaving), -1), np.append(entering, -1)
    change = np.sum(by_season, axis=0)[np.ix_(rows, columns)]
    change += np.append(data.fixed_cost[entering], 0) - np.append(data.fixed_cost[leaving], 0)[:, None]
    size = data.size[opened].sum() - np.append(data.size[leaving], 0)[:, None]
    change[size + np.append(data.size[entering], 0) < data.milk] = np.inf
    # An open site can only change its size, and one that must stay open can do nothing else.
    resizes = np.append(data.site[leaving], -1)[:, None] == np.append(data.site[entering], -2)
    is_open = np.bincount(data.site[plants], minlength=len(data.must_open)) > 0
    bound = np.append(data.must_open[data.site[leaving]], False)[:, None]
    change[~resizes & (bound | np.append(is_open[data.site[entering]], False))] = np.inf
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


def _cost_changes(data: ProblemData, plants: Ints, season: int, prices: Floats, cost: float) -> Floats:
    """A bound on each move's change in a season's hauls, plant leaving by option entering.

    The last of each is none. With sizes replaced by their prices, a farm takes the cheapest plant left.
    """
    supply, rows, columns = data.by_season[season], len(plants) + 1, len(prices) + 1
    now = data.cost[:, plants] + prices[plants]
    farms, serving = np.arange(len(now)), now.argmin(axis=1)
    first = now[farms, serving]
    now[farms, serving] = np.inf
    stranded = first + cost / data.by_season.sum(axis=0)  # a stranded farm costs a whole plan
    second = np.minimum(now.min(axis=1), stranded)

    option = np.repeat(np.arange(len(prices)), np.diff(data.first_arc))
    offered = data.arc_cost + prices[option]
    tempting = np.flatnonzero(offered < second[data.arc_farm])
    farm, option, offered = data.arc_farm[tempting], option[tempting], offered[tempting]
    gain = np.bincount(option, supply[farm] * np.maximum(first[farm] - offered, 0), columns)
    loss = np.bincount(serving, supply * (second - first), rows)
    spared = supply[farm] * (second[farm] - np.maximum(offered, first[farm]))
    loss_spared = np.bincount(serving[farm] * columns + option, spared, rows * columns).reshape(rows, columns)

    rent = np.append(prices * np.where(prices > 0, data.most[season], data.least[season]), 0)
    return (loss + rent[np.append(plants, -1)])[:, None] - (rent + gain) - loss_spared
