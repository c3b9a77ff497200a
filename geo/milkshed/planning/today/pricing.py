"""Today's network, priced by the same costs as a plan."""

from dataclasses import replace

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.costs.daily import plant_cost
from milkshed.costs.sites import sizes_by_site
from milkshed.distances.measurement import Measurement
from milkshed.errors import InputError
from milkshed.phrases import listed
from milkshed.planning.assembling import assemble
from milkshed.planning.audit import check_plan
from milkshed.planning.formulating import haul_costs, make_problem, site_by_farm, supplies, within_limits
from milkshed.planning.plan import Plan
from milkshed.planning.today.breaches import breaches
from milkshed.progress import Progress, silent
from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.siting.solution import assigned
from milkshed.study.study import Study


def todays_network(study: Study, measured: Measurement, progress: Progress = silent) -> Plan | None:
    """Each farm's milk hauled straight to its current_site, whatever the rules. None if no farm has one."""
    if not study.current_sites:
        return None
    options = study.settings.plan
    if options.sites is not None or options.plants is not None:
        study = study.with_settings({"plan.sites": None, "plan.plants": None})
    current, supply = site_by_farm(study, study.current_sites), supplies(study)
    in_reach = within_limits(study.settings.haul, measured).any(axis=1)
    problem, measured = make_problem(study, measured), measured_for_today(study, measured, progress)
    unlimited = study.settings.haul.model_copy(update={"limit_km": None, "limit_minutes": None})
    haul = haul_costs(unlimited, measured)
    site = np.where(np.isfinite(haul[np.arange(len(haul)), current]), current, -1)
    # Milk that goes nowhere today is priced as a plan would price it, if a plan would.
    price = np.where(options.leave_unreachable & ~in_reach, 0.0, options.uncollected_cost_per_t or 0.0)
    problem = replace(problem, supply=supply[0], haul=haul, uncollected_cost=price)
    if seasons := study.settings.seasons:
        problem = problem.with_seasons(supply, [season.days for season in seasons])
    opened = np.unique(current[current >= 0])
    size = _cheapest_sizes(study, problem, opened, site, supply)
    problem = replace(problem, sizes=problem.sizes and problem.sizes._replace(offered=sizes_by_site(study)))
    solution = assigned(problem, opened, site, size)
    today = _with_reasons(assemble(study, measured, problem, solution, status="feasible", method="today"))
    check_plan(today)
    return replace(today, breaches=tuple(breaches(today)))


def measured_for_today(study: Study, measured: Measurement, progress: Progress) -> Measurement:
    """Today's hauls may be longer than the limit, at which the search of the roads stopped."""
    current = site_by_farm(study, study.current_sites)
    farms = np.flatnonzero(current >= 0)
    all_known = np.isfinite(measured.km[farms, current[farms]]).all()
    return measured if all_known else measured.widened(progress=progress)


def _cheapest_sizes(study: Study, problem: Problem, opened: Ints, site: Ints, supply: Floats) -> Ints | None:
    """By site, its cheapest size that is large enough (an allowed one, if any is), or else its largest."""
    sizes = problem.sizes
    if sizes is None:
        return None
    own, size = sizes_by_site(study), np.full(len(study.sites), -1)
    if len(without := opened[~own[opened].any(axis=1)]):
        raise InputError(
            f"{study.settings.inputs.sizes or 'The sizes'}: today's plants at "
            f"{listed(study.sites['name'].iloc[without])} have no size to be priced at. "
            "Add a row for each, or rows with no site."
        )
    for j in opened:
        enough = sizes.capacity[j] * (1 + TOLERANCE) >= supply[:, site == j].sum(axis=1).max()
        largest = sizes.capacity[j] == sizes.capacity[j, own[j]].max()
        preferred = (sizes.offered[j] & enough, own[j] & enough, own[j] & largest)
        choices = next(rows for rows in preferred if rows.any())
        cost = plant_cost(sizes.fixed_cost[j], sizes.unit_cost[j], problem.supply[site == j].sum())
        size[j] = np.where(choices, cost, np.inf).argmin()
    return size


def _with_reasons(today: Plan) -> Plan:
    left = today.uncollected
    reason = np.where(left["farm"].isin(today.study.current_sites), "no route", "no current site")
    return replace(
        today,
        uncollected=left.assign(reason=reason),
        seasons=tuple(map(_with_reasons, today.seasons)),
        assumes=(),
    )
