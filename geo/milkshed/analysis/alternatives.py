"""How close the race was: the next best sets of sites, and the cost of overruling each site."""

import itertools
import time
from dataclasses import replace

import numpy as np
import pandas as pd

from milkshed.errors import InputError
from milkshed.planning.formulating import make_problem
from milkshed.planning.plan import Plan
from milkshed.planning.solving import make_plan, run_study, status_of
from milkshed.progress import Progress, silent
from milkshed.siting.problem import Problem
from milkshed.siting.ranking import forcing, other_sets
from milkshed.siting.record import Record
from milkshed.siting.solution import Solution, priced
from milkshed.study.study import Study

_UNPROVED = "The time limit cut the ranking short, so a cheaper set of sites may be missing from it."


def next_best(plan: Plan, count: int = 5, *, progress: Progress = silent) -> list[Plan]:
    """The `count` cheapest plans that each open another set of sites than `plan` does, cheapest first.

    If `plan` is not the optimum, the first ones cost less than it. The study's gap and time limit
    apply to each search.

    Args:
        plan: The plan to rank the others against.
        count: How many plans to give, at most.
        progress: Called with the step, the share done and a detail.

    >>> import milkshed
    >>> study = milkshed.copy_example(getfixture("tmp_path"))
    >>> [len(other.sites) for other in milkshed.next_best(milkshed.solve(study), 2)]
    [3, 3]
    """
    if count < 0:
        raise InputError(f"The number of next best plans is {count}. Give 0 or more.")
    if not plan.found:
        return []
    study, problem = _free_choice(plan)
    plans: list[Plan] = []
    searches: list[bool] = []

    def solver(part: Problem) -> Record:
        progress(
            "Ranking sets of sites",
            len(plans) / count,
            f"{len(plans)} of {count}, search {len(searches) + 1}",
        )
        record = run_study(study, part, "prove")
        searches.append(record.proved)
        return record

    started = time.monotonic()
    for found in itertools.islice(other_sets(problem, _solution(plan, problem), solver), count):
        sites = tuple(study.sites["id"].iloc[sorted(found.sites)])
        # Its status speaks of these sites alone, for which split hauls are always the cheapest.
        record = Record(study.settings.plan.gap, best=found, lower_bound=found.total_cost)
        if problem.whole_farms:
            record = run_study(study, problem.with_sites(found.sites), "exact")
            record.offer(found)
        other = make_plan(study.with_settings({"plan.sites": sites}), plan.measured, problem, record, started)
        plans.append(other if all(searches) else replace(other, warnings=(*other.warnings, _UNPROVED)))
        started = time.monotonic()
    return sorted(plans, key=lambda other: other.total_cost or 0)


def site_costs(plan: Plan, *, progress: Progress = silent) -> pd.DataFrame:
    """For each site, the best plan with that site forced the other way: closed if `open`, else open.

    Columns: site, name, open (in `plan`), status, total_cost, extra_cost (over `plan`) and sites.
    The costs are NaN where no such plan was found. A site's own status in the table is overruled too.

    Args:
        plan: The plan to overrule. Costs are per day.
        progress: Called with the step, the share done and a detail.
    """
    columns = ["site", "name", "open", "status", "total_cost", "extra_cost", "sites"]
    if plan.total_cost is None:
        return pd.DataFrame(columns=columns)
    study, problem = _free_choice(plan)
    ids, opened, rows = study.sites["id"].tolist(), set(plan.plants["site"]), []
    for site, name in enumerate(study.sites["name"]):
        progress("Forcing each site", site / len(ids), name)
        is_open = ids[site] in opened
        record = run_study(study, forcing(problem, site, to_open=not is_open), "prove")
        cost = np.nan if record.best is None else record.best_cost
        sites = () if record.best is None else tuple(ids[j] for j in sorted(record.best.sites))
        rows.append((ids[site], name, is_open, status_of(record), cost, cost - plan.total_cost, sites))
    return pd.DataFrame(rows, columns=columns)


def _free_choice(plan: Plan) -> tuple[Study, Problem]:
    study = plan.study.with_settings({"plan.sites": None, "plan.method": "exact"})
    return study, make_problem(study, plan.measured)


def _solution(plan: Plan, problem: Problem) -> Solution:
    farms, sites = pd.Index(plan.study.farms["id"]), pd.Index(plan.study.sites["id"])
    hauls = farms.get_indexer(plan.flows["farm"]), sites.get_indexer(plan.flows["site"])
    return priced(problem, sites.get_indexer(plan.plants["site"]), *hauls, plan.flows["tonnes"].to_numpy())
