"""One run of PyVRP's search on one region."""

import math
from dataclasses import dataclass

import numpy as np
import pyvrp
from pyvrp import search

from milkshed.arrays import Floats
from milkshed.rounds.budget import Budget
from milkshed.rounds.model import WHOLE, Model
from milkshed.rounds.problem import Round, RoundsProblem, Tour
from milkshed.rounds.regions import Region
from milkshed.rounds.routing import Routing
from milkshed.siting.problem import TOLERANCE

_NEIGHBOURS = 20
_MOST_SHAKEN = 30
_FIRST_PENALTY = 3.0
_ITERATIONS_TO_HISTORY = 25
_NEAR = 0.025
_FEASIBLE_SHARE = 0.5
_PENALTY_PERIOD = 40


@dataclass(frozen=True, eq=False)
class Rerouted:
    rounds: list[Round]
    """The region's best rounds: those it had, unless better ones were found."""
    seen: list[tuple[Round, float]]
    """Rounds of other good solutions, each with how much dearer than the best its solution was."""
    overfull: Floats
    """For each of the region's sites, the share of solutions that gave it too much, less too little."""


def reroute(
    problem: RoundsProblem,
    routing: Routing,
    region: Region,
    iterations: int,
    heat: float,
    seed: int,
    budget: Budget,
) -> Rerouted:
    """Search from the region's rounds. On the way, it may accept some that cost the share `heat` more."""
    model = Model(problem, routing, region)
    data = model.data
    neighbours = search.compute_neighbours(data, search.NeighbourhoodParams(num_neighbours=_NEIGHBOURS))
    shaking = search.PerturbationManager(search.PerturbationParams(1, _MOST_SHAKEN))
    local = search.LocalSearch(data, pyvrp.RandomNumberGenerator(seed=seed), neighbours, shaking)
    for operator in search.OPERATORS:
        if operator.supports(data):
            local.add_operator(operator(data))
    # PyVRP warns when a penalty is at its ceiling, so that is out of reach.
    limits = pyvrp.PenaltyParams(
        _PENALTY_PERIOD, 1.3, 0.85, _FEASIBLE_SHARE, min_penalty=0.01, max_penalty=math.inf
    )
    penalties = _Penalties(([_FIRST_PENALTY], _FIRST_PENALTY, 1), limits)
    guard = _Guard(problem, routing, region, model, local)
    start = guard(model.start, pyvrp.CostEvaluator([1e4], 1e4, 0), exhaustive=True)
    goal, left = start.distance() * (1 + heat), iterations
    while heat and left > 0.9 * iterations and start.distance() < goal and not budget.halted:
        left -= 1
        start = shaken if (shaken := guard(start, penalties.cost_evaluator())).is_feasible() else start
    history = pyvrp.IteratedLocalSearchParams(history_length=max(iterations // _ITERATIONS_TO_HISTORY, 1))
    count = iter(range(left, -1, -1))
    pyvrp.IteratedLocalSearch(data, penalties, guard, start, history).run(
        lambda _: not next(count) or budget.halted, collect_stats=False
    )
    return guard.result()


class _Penalties(pyvrp.PenaltyManager):
    def cost_evaluator(self) -> pyvrp.CostEvaluator:
        loads, time, _ = self.penalties()
        return pyvrp.CostEvaluator([min(loads[0], 1e7)], min(time, 1e7), 0)


class _Guard:
    """PyVRP's local search, turning down what would break a plant's size, and noting what it finds."""

    def __init__(
        self,
        problem: RoundsProblem,
        routing: Routing,
        region: Region,
        model: Model,
        local: search.LocalSearch,
    ) -> None:
        self._problem, self._region, self._model, self._local = problem, region, model, local
        self._load = problem.load.tolist()
        self._prices = (routing.prices[region.sites] * model.scale).tolist()
        self._unit_cost = problem.plants.unit_cost[np.arange(len(routing.size)), routing.size]
        total = problem.load[region.farms].sum()
        rounding = TOLERANCE / 10 * total
        self._bounds = list(
            zip((region.least - rounding).tolist(), (region.most + rounding).tolist(), strict=True)
        )
        self._may_bind = bool((region.least > 0).any() or (region.most < total).any() or any(self._prices))
        self._seen: dict[tuple[int, int, int], list] = {}  # type: ignore[type-arg]
        self._bests: list[pyvrp.Solution] = []
        self._best, self._tried, self._overfull = math.inf, 0, [0] * len(region.sites)
        self._margin = 0.0

    def __call__(
        self, solution: pyvrp.Solution, cost_evaluator: pyvrp.CostEvaluator, exhaustive: bool = False
    ) -> pyvrp.Solution:
        found = self._local(solution, cost_evaluator, exhaustive)
        cost = found.distance() + found.uncollected_prizes()
        if not self._may_bind and (cost > self._best + self._margin or not found.is_feasible()):
            return found
        intake, notes = [0.0] * len(self._bounds), []
        for route in found.routes():
            # Reading a route's stops is slow, and a rare mistaken identity costs only a chance.
            key = depot, _, _ = route.vehicle_type(), route.distance(), route.delivery()[0]
            if (note := self._seen.get(key)) is None:
                tour = self._model.tour(route)
                note = self._seen[key] = [tour, sum(self._load[farm] for farm in tour[1]), math.inf]
            intake[depot] += note[1]
            notes.append(note)
        cost -= sum(price * tonnes for price, tonnes in zip(self._prices, intake, strict=True))
        fits = True
        self._tried += 1
        for row, (tonnes, (least, most)) in enumerate(zip(intake, self._bounds, strict=True)):
            if not least <= tonnes <= most:
                fits = False
                self._overfull[row] += 1 if tonnes > most else -1
        if found.is_feasible():
            for note in notes:
                note[2] = min(note[2], cost)
            if fits and cost < self._best:
                self._best, self._margin = cost, _NEAR * min(found.distance(), len(notes) * 3 * WHOLE)
                self._bests = [*self._bests[-4:], found]
        return found if fits else solution

    def result(self) -> Rerouted:
        problem, model = self._problem, self._model
        options = (
            problem.priced([model.tour(route) for route in each.routes()]) for each in self._bests[::-1]
        )
        best = min([model.rounds, *options], key=self._cost)
        good: list[tuple[Tour, float]] = [
            (tour, max(cost - self._best, 0) / model.scale)
            for tour, _, cost in self._seen.values()
            if cost < math.inf and cost <= self._best + self._margin
        ]
        seen = zip(problem.priced([tour for tour, _ in good]), (extra for _, extra in good), strict=True)
        return Rerouted(best, list(seen), np.array(self._overfull) / max(self._tried, 1))

    def _cost(self, rounds: list[Round]) -> tuple[int, float]:
        """How many of them break a rule, and what the others cost."""
        left = np.setdiff1d(self._region.farms, [farm for each in rounds for farm in each.farms])
        costs = [each.cost + self._unit_cost[each.site] * each.intake for each in rounds]
        costs += self._problem.cost_if_left[left].tolist()
        return costs.count(math.inf), sum(cost for cost in costs if cost < math.inf)
