"""From a study and its distances to the arrays of a siting problem."""

from typing import Protocol

import numpy as np

from milkshed.arrays import Bools, Floats
from milkshed.costs.curve import fit_cost_curve
from milkshed.errors import InputError
from milkshed.roads.haul_limits import HaulLimits
from milkshed.siting.problem import Problem
from milkshed.study.settings.planning import Haul
from milkshed.study.study import Study

_LARGEST_COST = 1e100


class Distances(Protocol):
    """The part of a Measurement that a problem is made from."""

    @property
    def km(self) -> Floats: ...
    @property
    def minutes(self) -> Floats | None: ...


def make_problem(study: Study, measured: Distances) -> Problem:
    """`measured` must cover the study. A site that is told both to open and to close has no plan."""
    options, status = study.settings.plan, study.sites["status"].to_numpy()
    must_open, must_close = status == "open", status == "closed"
    if options.sites is not None:
        chosen = study.sites["id"].isin(study.site_ids(options.sites)).to_numpy()
        must_open, must_close = must_open | chosen, must_close | ~chosen
    problem = Problem(
        supply=study.farms["supply"].to_numpy(dtype=float),
        haul=haul_costs(study.settings.haul, measured),
        fixed_cost=site_values(study, "fixed_cost"),
        unit_cost=site_values(study, "unit_cost"),
        min_capacity=site_values(study, "min_capacity"),
        max_capacity=site_values(study, "max_capacity"),
        must_open=must_open,
        must_close=must_close,
        plants=options.plants,
        whole_farms=options.whole_farms,
    )
    _check_magnitudes(study, problem)
    return problem


def haul_costs(haul: Haul, measured: Distances) -> Floats:
    allowed = within_limits(haul, measured)
    with np.errstate(over="ignore"):
        cost = haul.cost_per_t + haul.cost_per_t_km * np.where(allowed, measured.km, 0).astype(float)
    return np.where(allowed, np.minimum(cost, _LARGEST_COST), np.inf)


def within_limits(haul: Haul, measured: Distances) -> Bools:
    if haul.limit_minutes is not None and measured.minutes is None:
        raise InputError(
            "limit_minutes is set, but the distances come with no driving times. "
            "Add a minutes column to the table, measure from roads, or use limit_km."
        )
    return HaulLimits.of(haul).allow(measured.km, measured.minutes)


def site_values(study: Study, key: str) -> Floats:
    """A cost or size for every site: its own, else the study's, else the cost table's, else none."""
    own = study.sites[key].to_numpy(dtype=float)
    default = getattr(study.settings.plant, key)
    if default is None and np.isnan(own).any():
        default = np.inf if key == "max_capacity" else _fitted_cost(study, key)
    return np.where(np.isnan(own), default or 0.0, own)


def _fitted_cost(study: Study, key: str) -> float:
    if study.cost_table is None:
        return 0.0
    curve = fit_cost_curve(study.cost_table, capital_charge=study.settings.economics.capital_charge)
    cost: float = getattr(curve, key)
    if cost < 0:
        raise InputError(
            f"{study.settings.inputs.cost_table}: the fitted {key} is {cost:.4g}, and a cost cannot be "
            f"negative. Check that its costs are per tonne and fall with size, or set plant.{key}."
        )
    return cost


def _check_magnitudes(study: Study, problem: Problem) -> None:
    amounts = (problem.supply, problem.haul[np.isfinite(problem.haul)], problem.fixed_cost, problem.unit_cost)
    if max(each.max(initial=0) for each in amounts) >= _LARGEST_COST:
        raise InputError(f"{study.path}: a supply, distance or cost is too large to add up. Check its units.")
