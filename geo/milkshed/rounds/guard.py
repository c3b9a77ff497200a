"""Between PyVRP's search and its local search: the plants' sizes, which it has no word for, and the pool."""

import math
from dataclasses import dataclass

import numpy as np
import pyvrp
from pyvrp.search import LocalSearch

from milkshed.arrays import Floats
from milkshed.rounds.model import WHOLE, Model
from milkshed.rounds.problem import Round, RoundsProblem, Tour
from milkshed.rounds.regions import Region
from milkshed.rounds.routing import Routing
from milkshed.siting.problem import TOLERANCE

_NEAR = 0.025  # a solution's rounds are worth keeping if it is within this share of the best
_BESTS_KEPT = 5  # the very best may be over a limit by less than PyVRP's rounding


@dataclass(frozen=True, eq=False)
class Rerouted:
    rounds: list[Round]
    """The region's best rounds: those it had, unless better ones were found."""
    seen: list[tuple[Round, float]]
    """Rounds of other good solutions, each with how much dearer than the best its solution was."""
    overfull: Floats
    """For each of the region's sites, the share of solutions that gave it too much, less too little."""


@dataclass
class _Seen:
    tour: Tour
    intake: float
    cost: float = math.inf  # of the cheapest solution that had it


class Guard:
    """A local search that turns down what would break a plant's size, and notes the good rounds."""

    def __init__(
        self, problem: RoundsProblem, routing: Routing, region: Region, model: Model, local: LocalSearch
    ) -> None:
        self._problem, self._region, self._model, self._local = problem, region, model, local
        self._load = problem.load.tolist()
        self._prices = (routing.prices[region.sites] * model.scale).tolist()
        self._unit_cost = problem.plants.unit_cost[np.arange(len(routing.size)), routing.size]
        total = problem.load[region.farms].sum()
        rounding = TOLERANCE / 10 * total
        self._bounds = np.column_stack([region.least - rounding, region.most + rounding]).tolist()
        self._may_bind = any(self._prices) or any(least > 0 or most < total for least, most in self._bounds)
        self._seen: dict[tuple[int, int, int], _Seen] = {}
        self._bests: list[pyvrp.Solution] = []
        self._best, self._margin = math.inf, 0.0
        self._tried, self._overfull = 0, [0] * len(region.sites)

    def __call__(
        self, solution: pyvrp.Solution, cost_evaluator: pyvrp.CostEvaluator, exhaustive: bool = False
    ) -> pyvrp.Solution:
        found = self._local(solution, cost_evaluator, exhaustive)
        cost: float = found.distance() + found.uncollected_prizes()
        if not self._may_bind and (cost > self._best + self._margin or not found.is_feasible()):
            return found
        intake, rounds = self._read(found)
        cost -= sum(price * tonnes for price, tonnes in zip(self._prices, intake, strict=True))
        fits = self._fits(intake)
        if found.is_feasible():
            for each in rounds:
                each.cost = min(each.cost, cost)
            if fits and cost < self._best:
                self._best, self._margin = cost, _NEAR * min(found.distance(), 3 * WHOLE * len(rounds))
                self._bests = [found, *self._bests[: _BESTS_KEPT - 1]]
        return found if fits else solution

    def result(self) -> Rerouted:
        problem, model = self._problem, self._model
        bests = (problem.priced([model.tour(route) for route in each.routes()]) for each in self._bests)
        good = [each for each in self._seen.values() if each.cost < self._best + self._margin]
        dearer = (max(each.cost - self._best, 0) / model.scale for each in good)
        return Rerouted(
            rounds=min([model.rounds, *bests], key=self._true_cost),
            seen=list(zip(problem.priced([each.tour for each in good]), dearer, strict=True)),
            overfull=np.array(self._overfull) / max(self._tried, 1),
        )

    def _read(self, solution: pyvrp.Solution) -> tuple[list[float], list[_Seen]]:
        """Its intake at each of the region's sites, and its rounds."""
        intake, rounds = [0.0] * len(self._bounds), []
        for route in solution.routes():
            # Reading a route's stops is slow. A mistaken identity costs only a chance, since all is repriced.
            key = depot, _, _ = route.vehicle_type(), route.distance(), route.delivery()[0]
            if (seen := self._seen.get(key)) is None:
                tour = self._model.tour(route)
                seen = self._seen[key] = _Seen(tour, sum(self._load[farm] for farm in tour[1]))
            intake[depot] += seen.intake
            rounds.append(seen)
        return intake, rounds

    def _fits(self, intake: list[float]) -> bool:
        self._tried, fits = self._tried + 1, True
        for row, (tonnes, (least, most)) in enumerate(zip(intake, self._bounds, strict=True)):
            if not least <= tonnes <= most:
                fits = False
                self._overfull[row] += 1 if tonnes > most else -1
        return fits

    def _true_cost(self, rounds: list[Round]) -> tuple[int, float]:
        """How many of them break a rule, and what the others cost."""
        left = np.setdiff1d(self._region.farms, [farm for each in rounds for farm in each.farms])
        costs = [each.cost + self._unit_cost[each.site] * each.intake for each in rounds]
        costs += self._problem.cost_if_left[left].tolist()
        return costs.count(math.inf), sum(cost for cost in costs if cost < math.inf)
