"""The min-knapsack problem: the sites of least total value that together can hold the milk."""

from typing import NamedTuple

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.siting.exact.lagrangian.compiled import inner

_STATES = 4000  # past this many the answer gains little, and a bound on it will do


class States(NamedTuple):
    """Sets of sites, each made by switching one site of an earlier set in or out."""

    surplus: Floats  # size beyond the milk
    total: Floats
    parent: Ints
    switched: Ints
    front: Ints  # the states still worth extending, by falling surplus
    next_front: Ints


def empty_states() -> States:
    return States(*np.zeros((2, _STATES)), *np.zeros((4, _STATES), np.int64))


@inner
def min_knapsack(
    value: Floats, size: Floats, milk: float, free: Ints, chosen: Ints, if_reversed: Floats, states: States
) -> float:
    """Choose among the `free` sites, which come by rising value per tonne. Returns a bound on their total."""
    total, surplus, taken = 0.0, -milk, 0
    for j in free:
        if surplus >= 0 and value[j] >= 0:
            break
        chosen[j], total, surplus, taken = 1, total + value[j], surplus + size[j], taken + 1
    if surplus < 0:
        return np.inf
    # The linear relaxation takes only a share of the last site, whose value per tonne then prices all size.
    rate = max(value[free[taken - 1]] / size[free[taken - 1]], 0.0) if taken else 0.0
    for j in free:
        if_reversed[j] = total - rate * surplus + abs(value[j] - rate * size[j])
    if rate == 0:
        return total
    states.surplus[0], states.total[0], states.front[0] = surplus, total, 0
    bound, state = _best_switches(value, size, free, taken, if_reversed, states)
    while state > 0:
        j = states.switched[state]
        chosen[j], if_reversed[j] = 1 - chosen[j], bound
        state = states.parent[state]
    return bound


@inner
def _best_switches(
    value: Floats, size: Floats, free: Ints, taken: int, if_switched: Floats, states: States
) -> tuple[float, int]:
    """A bound and the best state, by dynamic programming outward from the last site taken (Pisinger, 1997).

    A state is kept only if no other beats it in both surplus and total, and it could still become the best.
    """
    surplus, total, parent, switched, front, next_front = states
    best, best_state, bound, made, count = total[0], 0, -np.inf, 1, 1
    drop, add, dropping = taken - 1, taken, False
    while count > 0 and (drop >= 0 or add < len(free)):
        dropping = drop >= 0 and (not dropping or add == len(free))
        j, sign = (free[drop], -1.0) if dropping else (free[add], 1.0)
        drop, add = drop - dropping, add + (not dropping)
        if if_switched[j] >= best:
            continue
        if made + count > len(total):
            return min(bound, best), best_state
        drop_rate = max(value[free[drop]] / size[free[drop]], 0.0) if drop >= 0 else 0.0
        add_rate = value[free[add]] / size[free[add]] if add < len(free) else np.inf
        more, dearer = sign * size[j], sign * value[j]
        old, new, kept, cheapest, bound = 0, 0, 0, np.inf, np.inf
        while old < count or new < count:  # merge the states as they are with the same states switched
            is_new = old == count or (new < count and surplus[front[new]] + more > surplus[front[old]])
            state = front[new if is_new else old]
            old, new = old + (not is_new), new + is_new
            its_surplus, its_total = surplus[state] + is_new * more, total[state] + is_new * dearer
            hope = its_total - its_surplus * (drop_rate if its_surplus >= 0 else add_rate)
            beaten, cheapest = its_total >= cheapest, min(cheapest, its_total)
            if beaten or hope >= best:
                continue
            if is_new:
                surplus[made], total[made], parent[made], switched[made] = its_surplus, its_total, state, j
                state, made = made, made + 1
            if its_surplus >= 0 and its_total < best:
                best, best_state = its_total, state
            next_front[kept], kept, bound = state, kept + 1, min(bound, hope)
        front, next_front, count = next_front, front, kept
    return best, best_state
