"""A solution's arrays as the tables of a Plan."""

from dataclasses import replace

import numpy as np
import pandas as pd

from milkshed.arrays import Floats
from milkshed.costs.daily import plant_cost
from milkshed.distances.measurement import Measurement
from milkshed.siting.potentials import capacity_prices, marginal_costs
from milkshed.siting.problem import Problem
from milkshed.siting.solution import Solution
from milkshed.siting.transport import transport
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


def plant_table(study: Study, problem: Problem, solution: Solution, flows: pd.DataFrame) -> pd.DataFrame:
    site, count = solution.flow_site, len(study.sites)
    longest = np.zeros(count)
    np.maximum.at(longest, site, flows["km"].to_numpy())
    every_site = pd.DataFrame(
        {
            "site": study.sites["id"].array,
            "name": study.sites["name"].array,
            "intake": solution.intake,
            "min_capacity": problem.min_capacity,
            "max_capacity": problem.max_capacity,
            "farms": np.bincount(site, minlength=count),
            "fixed_cost": problem.fixed_cost,
            "unit_cost": problem.unit_cost,
            "plant_cost": plant_cost(problem.fixed_cost, problem.unit_cost, solution.intake),
            "haul_cost": np.bincount(site, weights=flows["cost"], minlength=count).astype(float),
            "longest_km": longest,
            "capacity_price": np.nan if problem.whole_farms else capacity_prices(problem, solution),
        }
    )
    return every_site.iloc[sorted(solution.sites)].reset_index(drop=True)


def gate_costs(problem: Problem, solution: Solution) -> Floats:
    """By open site: the unit cost and the capacity price."""
    opened = sorted(solution.sites)
    if problem.whole_farms and opened:  # such a plan has no prices; the split plan's come closest
        problem = replace(problem, whole_farms=False)
        solution = transport(problem, opened) or solution
    return (problem.unit_cost + capacity_prices(problem, solution))[opened]


def farm_table(study: Study, problem: Problem, solution: Solution) -> pd.DataFrame:
    largest_first = np.argsort(-solution.flow_tonnes, kind="stable")
    shipping, first = np.unique(solution.flow_farm[largest_first], return_index=True)
    site = np.full(len(study.farms), None, dtype=object)
    site[shipping] = study.sites["id"].to_numpy()[solution.flow_site[largest_first[first]]]
    marginal = np.full(len(site), np.nan) if problem.whole_farms else marginal_costs(problem, solution)
    return pd.DataFrame(
        {
            "farm": study.farms["id"].array,
            "name": study.farms["name"].array,
            "supply": problem.supply,
            "site": pd.Series(site, dtype=object),
            "split": np.bincount(solution.flow_farm, minlength=len(site)) > 1,
            "marginal_cost": np.where(np.isfinite(marginal), marginal, np.nan),
        }
    )
