"""Raising the Lagrangian bound by the volume algorithm (Barahona and Anbil, 2000).

With each farm's duty to ship replaced by a price, the problem falls apart by site (intake.py) but for one
constraint on their total size (choice.py). Any prices give a lower bound. Each step raises the price of
farms whose milk was left and lowers that of farms whose milk was taken twice, averaged over recent steps.
"""

from typing import NamedTuple

from milkshed.arrays import Floats
from milkshed.siting.exact.lagrangian.choice import Choice
from milkshed.siting.exact.lagrangian.compiled import inner, kernel
from milkshed.siting.exact.lagrangian.dual import CLOSED, FREE, OPEN, Dual
from milkshed.siting.exact.lagrangian.intake import Shortlist, count_unshipped, draw_shortlist, value_options
from milkshed.siting.exact.lagrangian.knapsack import States
from milkshed.siting.exact.lagrangian.problem_data import ROUNDING, ProblemData
from milkshed.siting.exact.lagrangian.sizing import Sizing, choose_options

_LEAST_WEIGHT, _MOST_WEIGHT = 0.02, 0.2  # of the newest step in the running means
_LONGER, _SHORTER = 1.1, 0.96  # the stride after a step that raised the bound, and after one that did not
_PULL = 0.5  # each step starts this far back toward the best prices
_DAMPING = 0.006  # keeps a step finite when the running mean all but vanishes


class Ascent(NamedTuple):
    """The ascent's working arrays, by lot."""

    trial: Floats  # the prices to try next
    unshipped: Floats
    pace: Floats  # how fast this lot's price moves


@kernel
def ascend(
    data: ProblemData,
    dual: Dual,
    ascent: Ascent,
    short: Shortlist,
    sizing: Sizing,
    choice: Choice,
    states: States,
    steps: int,
    best: float,
    cutoff: float,
    target: float,
    stride: float,
    leeway: float,
) -> tuple[float, float, float]:
    """Take some steps, and return the best bound, the stride and the shortlist's leeway to go on with.

    Options are decided on the way: the bound holds for every plan at the node that costs less than `cutoff`.
    """
    draws = 0
    for step in range(steps):
        listed = step > 0
        while not (listed and value_options(data, dual.status, ascent.trial, short, sizing.value)):
            draw_shortlist(data, dual.status, ascent.trial, leeway, short)
            listed, draws = True, draws + 1
        paid = _paid(data, ascent.trial)
        bound = paid + choose_options(data, dual.status, dual.plants, sizing, choice, states)
        if bound >= cutoff:
            return bound, stride, leeway
        _decide_options(dual, sizing, paid, cutoff)
        count_unshipped(data, sizing.chosen, short, ascent.unshipped)
        weight, agrees, length = _turn(data.supply, dual.direction, ascent)
        for j in range(len(dual.status)):
            dual.openness[j] += weight * (sizing.chosen[j] - dual.openness[j])
        if bound > best:
            best, stride = bound, min(stride * _LONGER, 2.0) if agrees else stride
            for i in range(len(dual.prices)):
                dual.prices[i] = ascent.trial[i]
            for j in range(len(dual.chosen)):
                dual.chosen[j] = sizing.chosen[j]
        else:
            stride *= _SHORTER
        if length == 0:
            break
        distance = stride * max(target - best, 0.0) / length
        for i in range(len(dual.prices)):
            ascent.trial[i] += _PULL * (dual.prices[i] - ascent.trial[i])
            ascent.trial[i] += distance * ascent.pace[i] * dual.direction[i]
    return best, stride, leeway * (1.3 if draws > 3 else 0.85)


@inner
def _paid(data: ProblemData, prices: Floats) -> float:
    paid = data.base_cost
    for i in range(len(prices)):
        paid += data.supply[i] * (prices[i] - ROUNDING * abs(prices[i]))
    return paid


@inner
def _decide_options(dual: Dual, sizing: Sizing, paid: float, cutoff: float) -> None:
    """Reduced-cost fixing: an option stays as chosen if every plan that reverses it is too dear."""
    for j in range(len(dual.status)):
        if dual.status[j] == FREE:
            other = 1 - sizing.chosen[j]
            dual.bounds[other, j] = max(dual.bounds[other, j], paid + sizing.if_reversed[j])
            if dual.bounds[0, j] >= cutoff:
                dual.status[j] = OPEN
            elif dual.bounds[1, j] >= cutoff:
                dual.status[j] = CLOSED


@inner
def _turn(supply: Floats, direction: Floats, ascent: Ascent) -> tuple[float, bool, float]:
    """Mix the newest subgradient into the direction, with the weight that makes the direction shortest.

    Returns that weight, whether the two agreed, and the squared length by which to divide the step.
    """
    new, both, old = 0.0, 0.0, 0.0
    for i in range(len(supply)):
        scale = supply[i] * ascent.pace[i]
        new += scale * ascent.unshipped[i] * ascent.unshipped[i]
        both += scale * ascent.unshipped[i] * direction[i]
        old += scale * direction[i] * direction[i]
    weight, apart = 1.0, new - 2 * both + old
    if old > 0:
        weight = min(max((old - both) / apart, _LEAST_WEIGHT), _MOST_WEIGHT) if apart > 0 else _MOST_WEIGHT
    for i in range(len(supply)):
        direction[i] += weight * (ascent.unshipped[i] - direction[i])
    length = old + 2 * weight * (both - old) + weight * weight * apart
    return weight, both >= 0, max(length, 0.0) + _DAMPING * new
