"""What each option would take, and at what cost, if every lot paid a price to be taken.

A tonne's *margin* is its cost at the site less the lot's price. A plant fills up from the lowest margin,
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
    """For each option in each season, the arcs whose margin was within `reach` when the list was drawn.

    Prices move slowly, so a few arcs serve for many steps.
    """

    lot: Ints  # this and the next three by arc
    cost: Floats
    tonnes: Floats
    margin: Floats
    start: Ints  # this and the next five season by option
    end: Ints
    reach: Floats
    threshold: Floats
    last_share: Floats  # how much is taken of the arcs at the threshold
    last_arc: Ints  # one of those, counted from the start: the next step's first guess
    prices: Floats  # by lot, when the list was drawn
    spare: Floats  # working space


def empty_shortlist(data: ProblemData) -> Shortlist:
    shape, seasons = data.most.shape, len(data.most)
    arcs = seasons * len(data.arc_farm)
    return Shortlist(
        lot=np.zeros(arcs, np.uint32),
        cost=np.zeros(arcs),
        tonnes=np.zeros(arcs),
        margin=np.zeros(arcs),
        start=np.arange(seasons, dtype=np.int64)[:, None] * len(data.arc_farm) + data.first_arc[:-1],
        end=np.zeros(shape, np.int64),
        reach=np.zeros(shape),
        threshold=np.zeros(shape),
        last_share=np.zeros(shape),
        last_arc=np.zeros(shape, np.int64),
        prices=np.zeros(len(data.supply)),
        spare=np.zeros(len(data.cost)),
    )


@inner
def draw_shortlist(data: ProblemData, status: Ints, prices: Floats, leeway: float, short: Shortlist) -> None:
    """List the arcs up to `leeway` past each last threshold."""
    for i in range(len(prices)):
        short.prices[i] = prices[i]
    for s in range(len(data.most)):
        first_lot = np.uint64(s * len(data.cost))
        for j in range(len(status)):
            if status[j] == CLOSED:
                continue
            reach = short.threshold[s, j] + leeway
            first, last = np.uint64(data.first_arc[j]), np.uint64(data.first_arc[j + 1])
            end = start = np.uint64(short.start[s, j])
            for arc in range(first, last):
                i, cost = first_lot + data.arc_farm[arc], data.arc_cost[arc]
                tonnes = data.supply[i]
                short.lot[end], short.cost[end], short.tonnes[end] = i, cost, tonnes
                # Written first and kept after: no branch to miss.
                end += np.uint64((cost - prices[i] <= reach) & (tonnes > 0))
            short.end[s, j], short.reach[s, j] = end, reach if end - start < last - first else np.inf


@inner
def value_options(data: ProblemData, status: Ints, prices: Floats, short: Shortlist, value: Floats) -> bool:
    """Set each option's fixed cost plus the margins it takes. False if it might take an unlisted arc."""
    for j in range(len(status)):
        value[j] = data.fixed_cost[j]
    complete, farms = True, len(data.cost)
    for s in range(len(data.most)):
        rise = 0.0
        for i in range(np.uint64(s * farms), np.uint64((s + 1) * farms)):
            rise = max(rise, prices[i] - short.prices[i])
        for j in range(len(status)):
            if status[j] == CLOSED:
                continue
            first, end = np.uint64(short.start[s, j]), np.uint64(short.end[s, j])
            gainful = 0.0
            for arc in range(first, end):
                margin = short.cost[arc] - prices[short.lot[arc]]
                short.margin[arc] = margin
                gainful += short.tonnes[arc] * (margin < 0)
            intake = min(max(gainful, data.least[s, j]), data.most[s, j])
            threshold, share = 0.0, 0.0
            if intake != gainful:
                threshold, share, short.last_arc[s, j] = _fill(
                    short.margin[first:end],
                    short.tonnes[first:end],
                    intake,
                    short.last_arc[s, j],
                    short.spare,
                )
                if share > 1 and short.reach[s, j] < np.inf:  # too few are listed to fill the least size
                    threshold = np.inf
            short.threshold[s, j], short.last_share[s, j] = threshold, share
            if threshold + rise > short.reach[s, j]:
                complete = False
            total = threshold * intake
            for arc in range(first, end):
                below = short.margin[arc] - threshold
                total += short.tonnes[arc] * (below if below < 0 else 0.0)
            value[j] += total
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
    """The share of each lot that the chosen options leave; below zero where several take it."""
    for i in range(len(unshipped)):
        unshipped[i] = 1.0
    for s in range(len(data.most)):
        for j in range(len(chosen)):
            if chosen[j]:
                threshold, share = short.threshold[s, j], short.last_share[s, j]
                for arc in range(np.uint64(short.start[s, j]), np.uint64(short.end[s, j])):
                    margin = short.margin[arc]
                    unshipped[short.lot[arc]] -= (margin < threshold) + share * (margin == threshold)
