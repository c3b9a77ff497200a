"""A Plan from a solution, with a Plan for each of its seasons."""

from dataclasses import replace

import numpy as np

from milkshed.arrays import Floats
from milkshed.distances.measurement import Measurement
from milkshed.planning.formulating import mean_supply, supplies
from milkshed.planning.pins import assumed
from milkshed.planning.plan import Plan, Status
from milkshed.planning.prices import Prices, mean_prices, no_prices, prices_of
from milkshed.planning.tabulating import farm_table, flow_table, plant_table, uncollected_table
from milkshed.siting.problem import Problem
from milkshed.siting.solution import Solution
from milkshed.study.study import Study


def assemble(
    study: Study,
    measured: Measurement,
    problem: Problem,
    solution: Solution | None,
    *,
    status: Status,
    method: str,
) -> Plan:
    """The tables of a solution, or empty ones if there is none. They are not yet checked."""
    found, assumes, nothing = solution is not None, assumed(study), np.zeros(0, dtype=np.intp)
    if solution is None:
        solution = Solution(frozenset(), nothing, nothing, np.zeros(0), np.zeros(len(study.sites)), 0, 0)
    else:
        problem = problem.at_sizes(solution.size)
    pricing = prices_of if found and method != "today" else no_prices
    opened = sorted(solution.sites)
    peak = np.max([each.intake[opened] for each in solution.seasons or [solution]], axis=0)
    sizes = nothing if solution.size is None else solution.size[opened]

    def period(part: Problem, hauls: Solution, supply: Floats, prices: Prices, fullest: Floats) -> Plan:
        flows = flow_table(study, measured, part, hauls)
        plants = plant_table(study, part, hauls, flows, prices)
        if study.sizes is not None:
            plants.insert(2, "size", study.sizes["size"].array[sizes])
            plants["fullness"] = fullest / np.where(plants["max_capacity"] > 0, plants["max_capacity"], 1)
        if study.settings.seasons:
            plants["peak_intake"] = peak
        return Plan(
            study=study,
            measured=measured,
            status=status,
            method=method,
            reason=None,
            haul_cost=hauls.haul_cost if found else None,
            plant_cost=hauls.plant_cost if found else None,
            lower_bound=None,
            drop_cost=None,
            stopped=None,
            seconds=0.0,
            warnings=(),
            stranded=(),
            plants=plants,
            flows=flows,
            farms=farm_table(study, supply, hauls, prices),
            steps=(),
            gate_costs=tuple(prices.gate.tolist()),
            uncollected=uncollected_table(study, supply, part, hauls),
            assumes=assumes,
        )

    if problem.seasons is None or not found:
        return period(problem, solution, mean_supply(study), pricing(problem, solution), peak)
    parts = list(zip(problem.by_season, solution.seasons, strict=True))
    prices = [pricing(part, hauls) for part, hauls in parts]
    seasons = tuple(
        replace(period(part, hauls, supply, its_prices, hauls.intake[opened]), season=season)
        for (part, hauls), supply, its_prices, season in zip(
            parts, supplies(study), prices, study.settings.seasons, strict=True
        )
    )
    year = period(problem, solution, mean_supply(study), mean_prices(prices, problem.seasons.weights), peak)
    return replace(year, seasons=seasons)
