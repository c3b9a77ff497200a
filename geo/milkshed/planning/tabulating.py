"""A solution's arrays as the tables of a Plan."""

import numpy as np
import pandas as pd

from milkshed.arrays import Floats, Ints
from milkshed.costs.daily import plant_cost
from milkshed.distances.measurement import Measurement
from milkshed.planning.plan import OUT_OF_REACH
from milkshed.planning.prices import Prices
from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.siting.solution import Solution
from milkshed.study.study import Study


def flow_table(study: Study, measured: Measurement, problem: Problem, solution: Solution) -> pd.DataFrame:
    pairs = solution.flow_farm, solution.flow_site
    return pd.DataFrame(
        {
            "farm": study.farms["id"].array[solution.flow_farm],
            "site": study.sites["id"].array[solution.flow_site],
            "tonnes": solution.flow_tonnes,
            "km": measured.km[pairs].astype(float),
            "minutes": np.nan if measured.minutes is None else measured.minutes[pairs].astype(float),
            "cost": problem.haul[pairs] * solution.flow_tonnes,
        }
    )


def plant_table(
    study: Study, problem: Problem, solution: Solution, flows: pd.DataFrame, prices: Prices
) -> pd.DataFrame:
    """`problem` is at the solution's sizes."""
    site, sites = solution.flow_site, study.sites
    longest = np.zeros(len(sites))
    np.maximum.at(longest, site, flows["km"].to_numpy())
    opened = sorted(solution.sites)
    intake, fixed, unit = solution.intake[opened], problem.fixed_cost[opened], problem.unit_cost[opened]
    return pd.DataFrame(
        {
            "site": sites["id"].array[opened],
            "name": sites["name"].array[opened],
            "intake": intake,
            "min_capacity": problem.min_capacity[opened],
            "max_capacity": problem.max_capacity[opened],
            "farms": np.bincount(site, minlength=len(sites))[opened],
            "fixed_cost": fixed,
            "unit_cost": unit,
            "plant_cost": plant_cost(fixed, unit, intake),
            "haul_cost": np.bincount(site, flows["cost"], len(sites))[opened].astype(float),
            "longest_km": longest[opened],
            "capacity_price": prices.capacity,
        }
    )


def farm_table(study: Study, supply: Floats, solution: Solution, prices: Prices) -> pd.DataFrame:
    largest_first = np.argsort(-solution.flow_tonnes, kind="stable")
    shipping, first = np.unique(solution.flow_farm[largest_first], return_index=True)
    farms = study.farms
    site = np.full(len(farms), None, dtype=object)
    site[shipping] = study.sites["id"].to_numpy()[solution.flow_site[largest_first[first]]]
    named = {"current_site": study.current_sites, "locked_site": study.locked_sites}
    return pd.DataFrame(
        {
            "farm": farms["id"].array,
            "name": farms["name"].array,
            "supply": supply,
            "site": pd.Series(site, dtype=object),
            "split": np.bincount(solution.flow_farm, minlength=len(site)) > 1,
            "marginal_cost": np.where(np.isfinite(prices.marginal), prices.marginal, np.nan),
            **{
                column: pd.Series([ids.get(farm) for farm in farms["id"].tolist()], dtype=object)
                for column, ids in named.items()
                if ids
            },
        }
    )


def uncollected_table(study: Study, supply: Floats, problem: Problem, solution: Solution) -> pd.DataFrame:
    """A farm that is left out has its `supply` here, and none in the problem."""
    left_out = np.where(problem.supply > 0, 0, supply)
    at_a_price = np.zeros(len(supply)) if solution.uncollected is None else solution.uncollected
    rows = np.flatnonzero((left_out > 0) | (at_a_price > 0))
    price = 0 if problem.uncollected_cost is None else np.where(at_a_price > 0, problem.uncollected_cost, 0)
    farms = study.farms
    return pd.DataFrame(
        {
            "farm": farms["id"].array[rows],
            "name": farms["name"].array[rows],
            "tonnes": (left_out + at_a_price)[rows],
            "cost": (price * at_a_price)[rows],
            "reason": _why_left(problem, solution, rows),
        }
    )


def _why_left(problem: Problem, solution: Solution, farms: Ints) -> np.ndarray:
    opened, reach = sorted(solution.sites), np.isfinite(problem.haul[farms])
    room = problem.max_capacity[opened] - [each.intake[opened] for each in solution.by_season]
    needed = problem.year.supply[:, farms, None] * problem.whole_farms
    slack = TOLERANCE * np.nan_to_num(problem.max_capacity[opened], posinf=0)
    fits = (room[:, None] >= np.maximum(needed - slack, 3 * slack)).all(axis=0) & reach[:, opened]
    return np.select(
        [~reach.any(axis=1), ~reach[:, opened].any(axis=1), ~fits.any(axis=1)],
        [OUT_OF_REACH, "no open plant in reach", "no room at a plant"],
        "not worth collecting",
    )
