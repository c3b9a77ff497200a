"""Which sites to open, given the value of each: the cheapest set that can hold all the milk."""

from typing import NamedTuple

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.siting.exact.lagrangian.compiled import inner
from milkshed.siting.exact.lagrangian.dual import FREE, OPEN
from milkshed.siting.exact.lagrangian.knapsack import States, min_knapsack
from milkshed.siting.exact.lagrangian.problem_data import ProblemData


class Choice(NamedTuple):
    status: Ints  # this and the next six by site
    value: Floats
    size: Floats
    chosen: Ints
    if_reversed: Floats  # a bound on the total if this free site were chosen the other way
    rank: Floats
    order: Ints  # the free sites by rank, then the rest; kept between steps, so always nearly sorted
    needed: Ints  # this and the next by component: plants still lacking
    trade: Floats


def empty_choice(data: ProblemData) -> Choice:
    sites, components = len(data.component), len(data.fewest_plants)
    return Choice(
        status=np.zeros(sites, np.int8),
        value=np.zeros(sites),
        size=np.zeros(sites),
        chosen=np.zeros(sites, np.int8),
        if_reversed=np.zeros(sites),
        rank=np.zeros(sites),
        order=np.arange(sites, dtype=np.int64),
        needed=np.zeros(components, np.int64),
        trade=np.zeros(components),
    )


@inner
def choose_sites(data: ProblemData, plants: Ints, choice: Choice, states: States) -> float:
    """Fill in `chosen` and `if_reversed`, and return a bound on the total value; inf if no set will do."""
    status = choice.status
    by_count = data.same_size or plants[0] > 0 or plants[1] < len(status)
    decided, milk, count = 0.0, data.milk, 0
    for j in range(len(status)):
        choice.chosen[j], choice.rank[j] = status[j] == OPEN, np.inf
        if status[j] == OPEN:
            decided, milk = decided + choice.value[j], milk - choice.size[j]
        elif status[j] == FREE:
            choice.rank[j] = choice.value[j] if by_count else choice.value[j] / choice.size[j]
            count += 1
    _insertion_sort(choice.order, choice.rank)
    free = choice.order[:count]
    if by_count:
        total, opened = _cheapest_few(data, free, plants, choice)
        _price_trades(data, free, total, opened > plants[0], opened < plants[1], choice)
    else:
        total = min_knapsack(choice.value, choice.size, milk, free, choice.chosen, choice.if_reversed, states)
    for j in free:
        choice.if_reversed[j] += decided
    return decided + total


@inner
def _insertion_sort(order: Ints, rank: Floats) -> None:
    for place in range(1, len(order)):
        j = order[place]
        while place > 0 and rank[order[place - 1]] > rank[j]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = j


@inner
def _cheapest_few(data: ProblemData, free: Ints, plants: Ints, choice: Choice) -> tuple[float, int]:
    """Give each component the plants it needs, then add the cheapest left. Returns total and number."""
    value, chosen, needed, component = choice.value, choice.chosen, choice.needed, data.component
    total, opened = 0.0, 0
    for p in range(len(needed)):
        needed[p] = data.fewest_plants[p]
    for j in range(len(chosen)):
        needed[component[j]] -= chosen[j]
        opened += chosen[j]
    for turn in range(2):
        for j in free:
            welcome = opened < plants[1 if value[j] < 0 else 0]
            if not chosen[j] and (needed[component[j]] > 0 if turn == 0 else welcome):
                chosen[j], total, opened = 1, total + value[j], opened + 1
                needed[component[j]] -= 1
    for p in range(len(needed)):
        if needed[p] > 0:
            total = np.inf
    return total if plants[0] <= opened <= plants[1] else np.inf, opened


@inner
def _price_trades(
    data: ProblemData, free: Ints, total: float, fewer: bool, more: bool, choice: Choice
) -> None:
    """A reversed site trades places with one of its own component, or of any that can spare it."""
    value, chosen, needed, own = choice.value, choice.chosen, choice.needed, choice.trade
    component = data.component
    for closing in range(2):
        sign = 1.0 if closing else -1.0
        # No trade at all, if the number may change.
        anywhere = 0.0 if (fewer if closing else more) else np.inf
        for p in range(len(own)):
            own[p] = np.inf
        for j in free:
            if chosen[j] != closing:
                own[component[j]] = min(own[component[j]], sign * value[j])
                if closing or needed[component[j]] < 0:
                    anywhere = min(anywhere, sign * value[j])
        for j in free:
            if chosen[j] == closing:
                stays_inside = closing == 1 and needed[component[j]] == 0
                trade = own[component[j]] if stays_inside else min(own[component[j]], anywhere)
                choice.if_reversed[j] = total - sign * value[j] + trade
