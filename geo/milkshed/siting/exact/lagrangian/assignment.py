"""Whole farms for a given set of options: the generalised assignment problem.

The capacity prices of the split plan give a bound, and say what each haul would add to it at the least. Most
farms then have one haul that could pay, and only the rest are searched.
"""

from typing import NamedTuple

import numpy as np

from milkshed.arrays import Bools, Ints
from milkshed.siting.exact.lagrangian.problem_data import ROUNDING, ProblemData
from milkshed.siting.exact.lagrangian.set_cost import set_cost
from milkshed.siting.exact.lagrangian.tabu import new_tabu, tabu_search


class Effort(NamedTuple):
    """Both are for each plant."""

    hauls: int  # that the search may try, besides each farm's best
    patience: int  # steps without a better plan


QUICK, THOROUGH = Effort(40, 8), Effort(80, 100)


class Assignment:
    def __init__(self, data: ProblemData, opened: Bools) -> None:
        self._data, self.opened = data, np.flatnonzero(opened)
        prices = np.zeros(data.most.shape)
        self.bound = set_cost(data, opened, prices, np.inf)
        self._prices = prices[:, opened]
        self.extra = np.zeros((len(data.cost), len(self.opened)))  # farm by open option
        if self.bound == np.inf:
            return
        cost = data.cost[:, opened]
        barred = np.isinf(cost)
        for supply, price, most in zip(data.by_season, self._prices, data.most[:, opened], strict=True):
            gate = cost + price
            cheapest = gate.min(axis=1, keepdims=True, initial=np.inf)
            above = gate - cheapest - ROUNDING * np.abs(price).max(initial=0)
            self.extra += supply[:, None] * np.where(barred, 0, np.maximum(above, 0))
            barred |= supply[:, None] > most
        self.extra[barred] = np.inf
        least = self.extra.min(axis=1, keepdims=True, initial=np.inf)
        self.bound += float(least.sum())
        if self.bound < np.inf:
            self.extra -= least

    def search(self, to_beat: float, gap: float, effort: Effort) -> tuple[float, Ints]:
        """The cost of the best plan found, or inf, and each farm's option in it.

        Hauls are left out that could be in no plan cheaper than `to_beat`.
        """
        if self.bound >= to_beat:
            return np.inf, self.opened[:0]
        data, opened, plants = self._data, self.opened, len(self.opened)
        if not len(data.cost):
            return self.bound, opened[:0]
        hauls = len(data.cost) + effort.hauls * plants
        limit = np.partition(self.extra, hauls, axis=None)[hauls] if hauls < self.extra.size else np.inf
        worth_trying = (self.extra < to_beat - self.bound) & (self.extra <= limit)
        plant, movable = self.extra.argmin(axis=1), worth_trying.sum(axis=1) > 1
        cost = np.where(worth_trying, data.by_season.sum(axis=0)[:, None] * data.cost[:, opened], np.inf)
        load = np.array([np.bincount(plant, supply, plants) for supply in data.by_season], dtype=float)
        tabu = new_tabu(
            cost[movable],
            data.by_season[:, movable],
            plant[movable],
            (data.least[:, opened], load, data.most[:, opened]),
            self._prices,
        )
        start = data.base_cost + data.fixed_cost[opened].sum() + cost[np.arange(len(plant)), plant].sum()
        found = tabu_search(tabu, effort.patience * plants, self.bound * (1 + gap / 4) - start)
        plant[movable] = tabu.best
        return start + found, opened[plant]
