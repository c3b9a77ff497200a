"""From a study and its distances to the arrays of a siting problem."""

from typing import Protocol

import numpy as np

from milkshed.arrays import Bools, Floats
from milkshed.costs.daily import haul_tariff
from milkshed.costs.sites import site_values as site_values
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
        cost = haul_tariff(
            haul.cost_per_t, haul.cost_per_t_km, np.where(allowed, measured.km, 0).astype(float)
        )
    return np.where(allowed, np.minimum(cost, _LARGEST_COST), np.inf)


def within_limits(haul: Haul, measured: Distances) -> Bools:
    if haul.limit_minutes is not None and measured.minutes is None:
        raise InputError(
            "limit_minutes is set, but the distances come with no driving times. "
            "Add a minutes column to the table, measure from roads, or use limit_km."
        )
    return HaulLimits.of(haul).allow(measured.km, measured.minutes)


def _check_magnitudes(study: Study, problem: Problem) -> None:
    amounts = (problem.supply, problem.haul[np.isfinite(problem.haul)], problem.fixed_cost, problem.unit_cost)
    if max(each.max(initial=0) for each in amounts) >= _LARGEST_COST:
        raise InputError(f"{study.path}: a supply, distance or cost is too large to add up. Check its units.")
