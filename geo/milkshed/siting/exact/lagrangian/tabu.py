"""Tabu search among whole farms, by moving one farm or swapping two.

A plant may be over or under its size on the way, at a penalty for each tonne. The penalty rises while the
plant stays so, and all fall whenever every plant fits, which keeps the search along the edge of what fits.
While some plant does not fit, only moves to or from such plants are tried.
"""

from typing import Any, NamedTuple

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.siting.exact.lagrangian.compiled import inner, kernel

_NONE: Any = np.int64(-1)  # no farm; a plain -1 would have each call compiled apart
_RISE, _EASE, _FALL = 1.2, 0.99, 0.7  # of a penalty: if its plant does not fit, if it does, and if all do
_LONGEST_TENURE = 5  # steps for which a farm may not return to the plant that it left


class Tabu(NamedTuple):
    cost: Floats  # farm by plant, of all its milk; inf if that haul is not tried
    tonnes: Floats  # farm by season
    plant: Ints  # this and the next two by farm
    best: Ints
    next_farm: Ints  # at the same plant, or -1
    first_farm: Ints  # this and the next two by plant
    penalty: Floats  # on top of the capacity price
    charge: Floats  # what it now pays for not fitting
    least: Floats  # this and the next three plant by season
    load: Floats
    most: Floats
    price: Floats
    barred_until: Ints  # farm by plant
    step: Ints  # this and the next two hold one number each, so that the search can change it
    random: Ints
    change: Floats  # in cost since the start
    usual_penalty: float


def new_tabu(
    cost: Floats, tonnes: Floats, plant: Ints, sizes: tuple[Floats, Floats, Floats], prices: Floats
) -> Tabu:
    """`sizes` are the least load, the present one and the most. All but `cost` have a row for each season."""
    farms, plants = cost.shape
    least, load, most, price, by_farm = (
        np.array(each.T, dtype=float, order="C") for each in (*sizes, np.abs(prices), tonnes)
    )
    gate = cost / by_farm.sum(axis=1, keepdims=True) + prices.mean(axis=0)
    detours = (gate - gate.min(axis=1, keepdims=True))[np.isfinite(gate)]
    usual = float(np.median(detours[detours > 0])) if detours.any() else 1.0
    return Tabu(
        cost=np.ascontiguousarray(cost),
        tonnes=by_farm,
        plant=plant.astype(np.int64),
        best=plant.astype(np.int64),
        next_farm=np.zeros(farms, np.int64),
        first_farm=np.zeros(plants, np.int64),
        penalty=np.full(plants, usual / 4),
        charge=np.zeros(plants),
        least=least,
        load=load,
        most=most,
        price=price,
        barred_until=np.zeros((farms, plants), np.int64),
        step=np.zeros(1, np.int64),
        random=np.ones(1, np.int64),
        change=np.zeros(1),
        usual_penalty=usual,
    )


@kernel
def tabu_search(tabu: Tabu, patience: int, enough: float) -> float:
    """Go on until the cost has changed by `enough`, or nothing better comes. Returns the best change."""
    best, waited = np.inf, 0
    while True:
        all_fit = _adapt_penalties(tabu)
        if all_fit and tabu.change[0] < best - 1e-9 * abs(tabu.change[0]):
            best, waited = tabu.change[0], 0
            for i in range(len(tabu.plant)):
                tabu.best[i] = tabu.plant[i]
        if best <= enough or waited >= patience:
            return best
        waited, tabu.step[0] = waited + 1, tabu.step[0] + 1
        farm, target, other = _best_move(tabu, all_fit)
        if other >= 0:
            _move(tabu, other, tabu.plant[farm])
        if farm >= 0:
            _move(tabu, farm, target)


@inner
def _adapt_penalties(tabu: Tabu) -> bool:
    """Also returns whether every plant fits."""
    all_fit, usual = True, tabu.usual_penalty
    for p in range(len(tabu.penalty)):
        tabu.charge[p] = _charge(tabu, p, _NONE, _NONE)
        all_fit = all_fit and tabu.charge[p] == 0
    for p in range(len(tabu.penalty)):
        factor = _FALL if all_fit else _RISE if tabu.charge[p] > 0 else _EASE
        tabu.penalty[p] = min(max(tabu.penalty[p] * factor, 1e-3 * usual), 1e9 * usual)
        tabu.charge[p] = _charge(tabu, p, _NONE, _NONE)
    return all_fit


@inner
def _charge(tabu: Tabu, p: int, coming: int, going: int) -> float:
    """What the plant would pay for not fitting, if one farm came and one went. Either may be -1 for none."""
    charge = 0.0
    for s in range(tabu.load.shape[1]):
        gained = tabu.tonnes[coming, s] if coming >= 0 else 0.0
        lost = tabu.tonnes[going, s] if going >= 0 else 0.0
        load = tabu.load[p, s] + (gained - lost)
        misfit = max(load - tabu.most[p, s], tabu.least[p, s] - load if tabu.least[p, s] > 0 else 0.0, 0.0)
        charge += (tabu.price[p, s] + tabu.penalty[p]) * misfit
    return charge


@inner
def _best_move(tabu: Tabu, all_fit: bool) -> tuple[int, int, int]:
    """A farm, its new plant, and the farm that it swaps with. -1 stands for no farm."""
    cost, plant, step = tabu.cost, tabu.plant, tabu.step[0]
    for p in range(len(tabu.first_farm)):
        tabu.first_farm[p] = -1
    for i in range(len(plant)):
        tabu.next_farm[i], tabu.first_farm[plant[i]] = tabu.first_farm[plant[i]], i
    least, farm, target, other = np.inf, -1, -1, -1
    for i in range(len(plant)):
        a = plant[i]
        for b in range(len(tabu.first_farm)):
            if cost[i, b] == np.inf or b == a or tabu.barred_until[i, b] > step:
                continue
            if not all_fit and tabu.charge[a] + tabu.charge[b] == 0:
                continue
            moved = cost[i, b] - cost[i, a] - tabu.charge[a] - tabu.charge[b]
            if moved < least:
                total = moved + _charge(tabu, a, _NONE, i) + _charge(tabu, b, i, _NONE)
                if total < least:
                    least, farm, target, other = total, i, b, -1
            k = tabu.first_farm[b]
            while k > i:
                swapped = moved + cost[k, a] - cost[k, b]
                if swapped < least and tabu.barred_until[k, a] <= step:
                    total = swapped + _charge(tabu, a, k, i) + _charge(tabu, b, i, k)
                    if total < least:
                        least, farm, target, other = total, i, b, k
                k = tabu.next_farm[k]
    return farm, target, other


@inner
def _move(tabu: Tabu, farm: int, target: int) -> None:
    source = tabu.plant[farm]
    for s in range(tabu.load.shape[1]):
        tabu.load[source, s] -= tabu.tonnes[farm, s]
        tabu.load[target, s] += tabu.tonnes[farm, s]
    tabu.change[0] += tabu.cost[farm, target] - tabu.cost[farm, source]
    tabu.plant[farm] = target
    tabu.random[0] = tabu.random[0] * 48271 % 2147483647  # Lehmer's generator
    tabu.barred_until[farm, source] = tabu.step[0] + 1 + tabu.random[0] % _LONGEST_TENURE
