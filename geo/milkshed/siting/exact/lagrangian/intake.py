"""What each site would take, and at what cost, if every farm paid a price to be rid of its milk.

A tonne's *margin* is its cost at the site less the farm's price. A site fills up from the lowest margin,
which is a continuous knapsack, and its *threshold* is the margin at which it stops. Arcs are counted in
unsigned integers, which spares numba a test for negative indices in every inner loop.
"""

from typing import NamedTuple

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.siting.exact.lagrangian.compiled import inner
from milkshed.siting.exact.lagrangian.dual import CLOSED
from milkshed.siting.exact.lagrangian.problem_data import ProblemData


class Shortlist(NamedTuple):
    """For each site, the arcs whose margin was within its `reach` when the list was drawn.

    Prices move slowly, so a few arcs serve for many steps. Site j has those from first_arc[j] to end[j].
    """

    farm: Ints  # this and the next three by arc
    cost: Floats
    tonnes: Floats
    margin: Floats
    end: Ints  # this and the next four by site
    reach: Floats
    threshold: Floats
    last_share: Floats  # how much is taken of the arcs at the threshold
    last_arc: Ints  # one of those, counted from the site's first: the next step's first guess
    prices: Floats  # by farm, when the list was drawn
    spare: Floats  # working space


def empty_shortlist(data: ProblemData) -> Shortlist:
    arcs, (farms, sites) = len(data.arc_farm), data.cost.shape
    return Shortlist(
        farm=np.zeros(arcs, np.uint32),
        cost=np.zeros(arcs),
        tonnes=np.zeros(arcs),
        margin=np.zeros(arcs),
        end=np.zeros(sites, np.int64),
        reach=np.zeros(sites),
        threshold=np.zeros(sites),
        last_share=np.zeros(sites),
        last_arc=np.zeros(sites, np.int64),
        prices=np.zeros(farms),
        spare=np.zeros(farms),
    )


@inner
def draw_shortlist(data: ProblemData, status: Ints, prices: Floats, leeway: float, short: Shortlist) -> None:
    """List the arcs up to `leeway` past each site's last threshold."""
    for i in range(len(prices)):
        short.prices[i] = prices[i]
    for j in range(len(status)):
        if status[j] == CLOSED:
            continue
        reach = short.threshold[j] + leeway
        first, last = np.uint64(data.first_arc[j]), np.uint64(data.first_arc[j + 1])
        end = first
        for arc in range(first, last):
            i, cost = data.arc_farm[arc], data.arc_cost[arc]
            short.farm[end], short.cost[end], short.tonnes[end] = i, cost, data.supply[i]
            end += np.uint64(cost - prices[i] <= reach)  # written first and kept after: no branch to miss
        short.end[j], short.reach[j] = end, reach if end < last else np.inf


@inner
def value_sites(data: ProblemData, status: Ints, prices: Floats, short: Shortlist, value: Floats) -> bool:
    """Set each site's fixed cost plus the margins it takes. False if an unlisted arc might be among them."""
    rise = 0.0
    for i in range(len(prices)):
        rise = max(rise, prices[i] - short.prices[i])
    complete = True
    for j in range(len(status)):
        if status[j] == CLOSED:
            continue
        first, end = np.uint64(data.first_arc[j]), np.uint64(short.end[j])
        gainful = 0.0
        for arc in range(first, end):
            margin = short.cost[arc] - prices[short.farm[arc]]
            short.margin[arc] = margin
            gainful += short.tonnes[arc] * (margin < 0)
        intake = min(max(gainful, data.least[j]), data.most[j])
        threshold, share = 0.0, 0.0
        if intake != gainful:
            threshold, share, short.last_arc[j] = _fill(
                short.margin[first:end], short.tonnes[first:end], intake, short.last_arc[j], short.spare
            )
            if share > 1 and short.reach[j] < np.inf:  # too few are listed to fill the least size
                threshold = np.inf
        short.threshold[j], short.last_share[j] = threshold, share
        if threshold + rise > short.reach[j]:
            complete = False
        total = threshold * intake
        for arc in range(first, end):
            below = short.margin[arc] - threshold
            total += short.tonnes[arc] * (below if below < 0 else 0.0)
        value[j] = data.fixed_cost[j] + total
    return complete


@inner
def _fill(
    margin: Floats, tonnes: Floats, intake: float, guess: int, left: Floats
) -> tuple[float, float, int]:
    """The threshold at which `intake` is reached, the share taken there, and its arc.

    Quickselect, but the guessed arc and its two nearest are tried first: it is nearly always one of them.
    """
    count = len(margin)
    if count == 0:
        return np.inf, 0.0, 0
    pivot, source, remaining, attempt = margin[min(guess, count - 1)], margin, count, 0
    while True:
        below, level = 0.0, 0.0
        for k in range(count):
            below += tonnes[k] * (margin[k] < pivot)
            level += tonnes[k] * (margin[k] == pivot)
        if below <= intake <= below + level:
            break
        side, kept = 1.0 if below < intake else -1.0, np.uint64(0)
        for k in range(remaining):
            candidate = source[k]
            left[kept] = candidate
            kept += np.uint64(side * candidate > side * pivot)
        if kept == 0:
            break
        source, remaining, attempt = left, int(np.int64(kept)), attempt + 1
        pivot = left[remaining // 2]
        if attempt <= 2:
            pivot *= side
            for k in range(remaining):
                pivot = min(pivot, side * left[k])
            pivot *= side
    if attempt > 0:
        for k in range(count):
            guess = k if margin[k] == pivot else guess
    return pivot, (intake - below) / level, guess


@inner
def count_unshipped(data: ProblemData, chosen: Ints, short: Shortlist, unshipped: Floats) -> None:
    """The share of each farm's milk that the chosen sites leave; below zero where several take it."""
    for i in range(len(unshipped)):
        unshipped[i] = 1.0
    for j in range(len(chosen)):
        if chosen[j]:
            threshold, share = short.threshold[j], short.last_share[j]
            for arc in range(np.uint64(data.first_arc[j]), np.uint64(short.end[j])):
                margin = short.margin[arc]
                unshipped[short.farm[arc]] -= (margin < threshold) + share * (margin == threshold)
