"""The sets of sites that are one add, drop or swap away, the most promising first."""

from collections.abc import Iterator

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.siting.fast.dual import CLOSED, OPEN, Dual
from milkshed.siting.fast.market import Market

_MOVES = 30


def likely_moves(market: Market, root: Dual, opened: Bools, site_prices: Floats) -> Iterator[Bools]:
    """`site_prices` are the capacity prices of the plan for `opened`, and guesses for the other sites."""
    leaving = np.flatnonzero(opened & (root.status != OPEN))
    entering = np.flatnonzero(~opened & (root.status != CLOSED))
    change = _cost_changes(market, opened, leaving, entering, site_prices)
    size = market.most[opened].sum() - np.append(market.most[leaving], 0)[:, None]
    change[size + np.append(market.most[entering], 0) < market.milk] = np.inf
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


def _cost_changes(
    market: Market, opened: Bools, leaving: Ints, entering: Ints, site_prices: Floats
) -> Floats:
    """A bound on each move's change in cost, leaving by entering. The last row and column are for no site.

    With sizes replaced by their prices, each farm simply takes the cheapest site that is left.
    """
    rent = market.fixed_cost - site_prices * np.where(site_prices > 0, market.most, market.least)
    now = market.cost[:, opened] + site_prices[opened]
    farms, nearest = np.arange(len(now)), now.argmin(axis=1)
    first, serving = now[farms, nearest], np.flatnonzero(opened)[nearest]
    now[farms, nearest] = np.inf
    second = now.min(axis=1, keepdims=True)
    offered = np.hstack([np.minimum(market.cost[:, entering] + site_prices[entering], second), second])
    extra = (offered - first[:, None]) * market.supply[:, None]
    on_leaving = [np.maximum(extra[serving == site], 0).sum(axis=0) - rent[site] for site in leaving]
    on_entering = np.minimum(extra, 0).sum(axis=0) + np.append(rent[entering], 0)
    return np.vstack([*on_leaving, np.zeros(len(on_entering))]) + on_entering
