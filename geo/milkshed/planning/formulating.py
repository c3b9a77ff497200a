"""From a study and its distances to the arrays of a siting problem."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Protocol

import numpy as np
import pandas as pd

from milkshed.arrays import Bools, Floats, Ints
from milkshed.costs.daily import haul_tariff
from milkshed.costs.sites import site_values, sizes_by_site
from milkshed.errors import InputError
from milkshed.roads.haul_limits import HaulLimits
from milkshed.siting.problem import Problem, Sizes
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
    if study.faults:
        raise InputError(*study.faults)
    options, (must_open, must_close) = study.settings.plan, settled_sites(study)
    haul, supply = haul_costs(study.settings.haul, measured), supplies(study)
    if options.leave_unreachable:
        supply = supply * np.isfinite(haul).any(axis=1)
    problem = Problem(
        supply=supply[0],
        haul=haul,
        fixed_cost=site_values(study, "fixed_cost"),
        unit_cost=site_values(study, "unit_cost"),
        min_capacity=site_values(study, "min_capacity"),
        max_capacity=site_values(study, "max_capacity"),
        must_open=must_open,
        must_close=must_close,
        plants=options.plants,
        whole_farms=options.whole_farms,
    )
    if (sizes := study.sizes) is not None:
        problem = problem.with_sizes(_sizes(study, sizes, problem))
    if seasons := study.settings.seasons:
        problem = problem.with_seasons(supply, [season.days for season in seasons])
    if options.uncollected_cost_per_t is not None:
        problem = replace(problem, uncollected_cost=np.full(len(haul), float(options.uncollected_cost_per_t)))
    if study.locked_sites:
        problem = problem.with_locks(site_by_farm(study, study.locked_sites))
    _check_magnitudes(study, problem)
    return problem


def settled_sites(study: Study) -> tuple[Bools, Bools]:
    """By site, whether it must open and whether it must close, by its status or the choice of sites."""
    sites, named = study.sites, study.settings.plan.sites
    must_open, must_close = sites["status"].to_numpy() == "open", sites["status"].to_numpy() == "closed"
    if named is None:
        return must_open, must_close
    chosen = sites["id"].isin(study.site_ids(named)).to_numpy()
    return must_open | chosen, must_close | ~chosen


def supplies(study: Study) -> Floats:
    """Season by farm, t/day, with the supply factor. A study without seasons has one row."""
    by_season = study.season_supplies
    supply = study.farms["supply"].to_numpy(dtype=float)[None] if by_season is None else by_season
    return np.asarray(supply * study.settings.plan.supply_factor, dtype=float)


def mean_supply(study: Study) -> Floats:
    """By farm, t/day over the year."""
    days = np.array([season.days for season in study.settings.seasons] or [1.0])
    return days / days.sum() @ supplies(study)


def site_by_farm(study: Study, site_ids: Mapping[str, str]) -> Ints:
    """By farm, the row of the site that it names; -1 if it names none."""
    rows = {site: row for row, site in enumerate(study.sites["id"].tolist())}
    return np.array([rows.get(site_ids.get(farm), -1) for farm in study.farms["id"].tolist()], dtype=np.intp)


def _sizes(study: Study, table: pd.DataFrame, problem: Problem) -> Sizes:
    """A size's number is its row. A site's least size adds to each size's own."""
    listed = sizes_by_site(study)
    capacity, fixed_cost, unit_cost, least = (
        np.tile(table[column].to_numpy(dtype=float), (len(listed), 1))
        for column in ("capacity", "fixed_cost", "unit_cost", "min_capacity")
    )
    least = np.maximum(least, problem.min_capacity[:, None])
    offered = listed & (capacity <= problem.max_capacity[:, None]) & (least <= capacity)
    return Sizes(capacity, fixed_cost, unit_cost, least, offered)


def haul_costs(haul: Haul, measured: Distances) -> Floats:
    allowed = within_limits(haul, measured)
    km = np.where(allowed, measured.km, 0).astype(float)
    with np.errstate(over="ignore"):
        cost = haul_tariff(haul.cost_per_t, haul.cost_per_t_km, km)
    return np.where(allowed, np.minimum(cost, _LARGEST_COST), np.inf)


def within_limits(haul: Haul, measured: Distances) -> Bools:
    if haul.limit_minutes is not None and measured.minutes is None:
        raise InputError(
            "limit_minutes is set, but the distances come with no driving times. "
            "Add a minutes column to the table, measure from roads, or use limit_km."
        )
    return HaulLimits.of(haul).allow(measured.km, measured.minutes)


def haul_limits(haul: Haul, measured: Distances) -> list[tuple[str, float, Floats]]:
    """The unit and the value of each limit that is set, and the hauls' lengths in that unit."""
    both = (("km", haul.limit_km, measured.km), ("minutes", haul.limit_minutes, measured.minutes))
    return [(unit, limit, spans) for unit, limit, spans in both if limit is not None and spans is not None]


def _check_magnitudes(study: Study, problem: Problem) -> None:
    amounts = (problem.supply, problem.haul[np.isfinite(problem.haul)], problem.fixed_cost, problem.unit_cost)
    if max(each[np.isfinite(each)].max(initial=0) for each in amounts) >= _LARGEST_COST:
        raise InputError(f"{study.path}: a supply, distance or cost is too large to add up. Check its units.")
