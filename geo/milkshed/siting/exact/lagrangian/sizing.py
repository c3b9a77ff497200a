"""Which options to take, given the value of each: a site stands for its best size in the choice of sites."""

from typing import NamedTuple

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.siting.exact.lagrangian.choice import Choice, choose_sites
from milkshed.siting.exact.lagrangian.compiled import inner
from milkshed.siting.exact.lagrangian.dual import CLOSED, FREE, OPEN
from milkshed.siting.exact.lagrangian.knapsack import States
from milkshed.siting.exact.lagrangian.problem_data import ProblemData


class Sizing(NamedTuple):
    value: Floats  # this and the next two by option
    chosen: Ints
    if_reversed: Floats  # a bound on the total if this free option were chosen the other way
    best: Ints  # this and the next by site: its option of least value, or -1 if none is left
    margin: Floats  # by how much that beats the next best


def empty_sizing(data: ProblemData) -> Sizing:
    options, sites = len(data.site), len(data.component)
    return Sizing(
        value=np.zeros(options),
        chosen=np.zeros(options, np.int8),
        if_reversed=np.zeros(options),
        best=np.zeros(sites, np.int64),
        margin=np.zeros(sites),
    )


@inner
def choose_options(
    data: ProblemData, status: Ints, plants: Ints, sizing: Sizing, choice: Choice, states: States
) -> float:
    """Fill in `chosen` and `if_reversed`, and return a bound on the total value; inf if no set will do."""
    for site in range(len(data.component)):
        if not _sum_up_site(data, site, status, sizing, choice):
            return np.inf
    total = choose_sites(data, plants, choice, states)
    for j in range(len(status)):
        site = data.site[j]
        sizing.chosen[j] = choice.chosen[site] and j == sizing.best[site]
        if status[j] == FREE:
            reversed_site = choice.if_reversed[site] if choice.status[site] == FREE else np.inf
            if sizing.chosen[j]:
                sizing.if_reversed[j] = min(reversed_site, total + sizing.margin[site])
            else:
                if_open = total if choice.chosen[site] else reversed_site
                sizing.if_reversed[j] = if_open + (sizing.value[j] - choice.value[site])
    return total


@inner
def _sum_up_site(data: ProblemData, site: int, status: Ints, sizing: Sizing, choice: Choice) -> bool:
    """Give the site its least value and its largest size. False if its options contradict each other."""
    first, last = data.first_option[site], data.first_option[site + 1]
    opened = 0
    for j in range(first, last):
        opened += status[j] == OPEN
    best, least, second, size = -1, np.inf, np.inf, 0.0
    for j in range(first, last):
        if opened and status[j] == FREE:
            status[j] = CLOSED
        if status[j] != CLOSED:
            second, size = min(second, max(least, sizing.value[j])), max(size, data.size[j])
            if sizing.value[j] < least:
                best, least = j, sizing.value[j]
    sizing.best[site], sizing.margin[site] = best, second - least
    choice.value[site], choice.size[site] = least, size
    needed = opened > 0 or data.must_open[site]
    choice.status[site] = CLOSED if best < 0 else OPEN if needed else FREE
    return opened <= 1 and (best >= 0 or not needed)
