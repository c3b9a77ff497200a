"""One run of PyVRP's iterated local search on one region."""

import math

import pyvrp
from pyvrp import search

from milkshed.rounds.budget import Budget
from milkshed.rounds.guard import Guard, Rerouted
from milkshed.rounds.model import Model
from milkshed.rounds.problem import RoundsProblem
from milkshed.rounds.regions import Region
from milkshed.rounds.routing import Routing

# PyVRP's defaults suit runs of minutes. These runs take a second, so everything must settle sooner.
_NEIGHBOURS = 20
_MOST_PERTURBED = 30
_ITERATIONS_TO_HISTORY = 25
_FIRST_PENALTY = 3.0  # in usual trips, for a whole tanker too much or the whole time limit over
_FORBIDDING_PENALTY = 1e4
_PENALTIES = pyvrp.PenaltyParams(
    solutions_between_updates=40,
    penalty_increase=1.3,
    penalty_decrease=0.85,
    target_feasible=0.5,
    min_penalty=0.01,
    max_penalty=math.inf,  # PyVRP warns at this ceiling, so `_Penalties` has its own
)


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
    guard = Guard(problem, routing, region, model, _local_search(model.data, seed))
    penalties = _Penalties(([_FIRST_PENALTY], _FIRST_PENALTY, 1), _PENALTIES)
    forbidding = pyvrp.CostEvaluator([_FORBIDDING_PENALTY], _FORBIDDING_PENALTY, 0)
    start = guard(model.start, forbidding, exhaustive=True)
    # PyVRP accepts nothing dearer than where it starts, so it must start a little uphill.
    uphill, left = start.distance() * (1 + heat), iterations
    while left > 0.9 * iterations and start.distance() < uphill and not budget.halted:
        left -= 1
        if (perturbed := guard(start, penalties.cost_evaluator())).is_feasible():
            start = perturbed
    history = pyvrp.IteratedLocalSearchParams(history_length=max(iterations // _ITERATIONS_TO_HISTORY, 1))
    countdown = iter(range(left, -1, -1))
    pyvrp.IteratedLocalSearch(model.data, penalties, guard, start, history).run(
        lambda _: not next(countdown) or budget.halted, collect_stats=False
    )
    return guard.result()


def _local_search(data: pyvrp.ProblemData, seed: int) -> search.LocalSearch:
    local = search.LocalSearch(
        data,
        pyvrp.RandomNumberGenerator(seed=seed),
        search.compute_neighbours(data, search.NeighbourhoodParams(num_neighbours=_NEIGHBOURS)),
        search.PerturbationManager(search.PerturbationParams(1, _MOST_PERTURBED)),
    )
    for operator in search.OPERATORS:
        if operator.supports(data):
            local.add_operator(operator(data))
    return local


class _Penalties(pyvrp.PenaltyManager):
    def cost_evaluator(self) -> pyvrp.CostEvaluator:
        """Capped, so that a penalty cannot overflow."""
        [load], time, _ = self.penalties()
        return pyvrp.CostEvaluator([min(load, 1e7)], min(time, 1e7), 0)
