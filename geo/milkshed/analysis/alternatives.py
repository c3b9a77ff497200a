"""How close the race was: the next best sets of sites, and the cost of overruling each site."""

import itertools
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from milkshed.costs.sites import sizes_by_site
from milkshed.errors import InputError
from milkshed.planning.formulating import make_problem
from milkshed.planning.plan import Plan, Status
from milkshed.planning.solving import completed, make_plan, run_study, status_of
from milkshed.progress import Progress, silent
from milkshed.siting.methods import run_method
from milkshed.siting.problem import Problem
from milkshed.siting.ranking import Solver, forcing, other_sets
from milkshed.siting.record import Record
from milkshed.siting.solution import Solution, assigned
from milkshed.stopping import Stop
from milkshed.study.study import Study

SITE_COST_COLUMNS = ["site", "name", "open", "status", "total_cost", "extra_cost", "sites"]
UNPROVED = "The time limit cut the ranking short, so a cheaper set of sites may be missing from it."
_BY_SEARCH = "With rounds, the next best sets are found by search, so a cheaper one may be missing."


def next_best(plan: Plan, count: int = 5, *, progress: Progress = silent) -> list[Plan]:
    """The `count` cheapest plans that each open another set of sites than `plan` does, cheapest first.

    If `plan` is not the optimum, the first ones cost less than it. The study's gap and time limit
    apply to each search. With standard sizes, each set of sites stands once, at its best sizes.
    With rounds, twice as many promising sets near the plan's are searched, and the order is not proved.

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
    plan = plan._year or plan
    study, problem = free_choice(plan)
    if plan.rounds is not None:
        return _next_by_rounds(plan, study, count, progress)
    plans: list[Plan] = []
    records: list[Record] = []

    def solver(part: Problem) -> Record:
        detail = f"{len(plans)} of {count}, search {len(records) + 1}"
        progress("Ranking sets of sites", len(plans) / count, detail)
        records.append(run_study(study, part, "prove"))
        return records[-1]

    for found in itertools.islice(ranked_sets(plan, problem, solver), count):
        other = ranked_plan(plan, study, problem, found, Stop(study.settings.plan.time_limit))
        plans.append(other if all(record.proved for record in records) else with_warning(other, UNPROVED))
    return cheapest_first(plans)


def _next_by_rounds(plan: Plan, study: Study, count: int, progress: Progress) -> list[Plan]:
    from milkshed.planning.rounds.searching import promising_sets

    sets, plans = list(itertools.islice(promising_sets(plan, study), 2 * count)), []
    for done, sites in enumerate(sets):
        progress("Ranking sets of sites", done / len(sets), f"search {done + 1} of {len(sets)}")
        other = _by_rounds(plan, study.with_settings({"plan.sites": sites}))
        if other.found:
            plans.append(completed(with_warning(other, _BY_SEARCH), plan.today, doubts=False))
    return cheapest_first(plans)[:count]


def _by_rounds(plan: Plan, study: Study) -> Plan:
    """A variant of a plan by rounds. Today's network is not priced again."""
    from milkshed.planning.rounds.searching import search_rounds

    return search_rounds(study, plan.measured, plan.today, Stop(study.settings.plan.time_limit), silent)[0]


def site_costs(plan: Plan, *, progress: Progress = silent) -> pd.DataFrame:
    """For each site, the best plan with that site forced the other way: closed if `open`, else open.

    Columns: site, name, open (in `plan`), status, total_cost, extra_cost (over `plan`) and sites.
    The costs are NaN where no such plan was found. A site's own status in the table is overruled too.

    Args:
        plan: The plan to overrule. Costs are per day.
        progress: Called with the step, the share done and a detail.
    """
    plan = plan._year or plan
    if plan.total_cost is None:
        return pd.DataFrame(columns=SITE_COST_COLUMNS)
    study, problem = free_choice(plan)
    ids, opened, rows = study.sites["id"].tolist(), set(plan.plants["site"]), []
    for site, name in enumerate(study.sites["name"]):
        progress("Forcing each site", site / len(ids), name)
        is_open = ids[site] in opened
        status, cost, sites = _forced(plan, study, problem, site, to_open=not is_open)
        rows.append((ids[site], name, is_open, status, cost, cost - plan.total_cost, sites))
    return pd.DataFrame(rows, columns=SITE_COST_COLUMNS)


def _forced(
    plan: Plan, study: Study, problem: Problem, site: int, *, to_open: bool
) -> tuple[Status, float, tuple[str, ...]]:
    """The status, cost and sites of the best plan with this site forced open or closed."""
    table = study.sites
    if plan.rounds is not None:
        table.loc[table.index[site], "status"] = "open" if to_open else "closed"
        other = _by_rounds(plan, replace(study, sites=table))
        return other.status, np.nan if other.total_cost is None else other.total_cost, other.sites
    record = run_study(study, forcing(problem, site, to_open=to_open), "prove")
    if record.best is None:
        return status_of(record), np.nan, ()
    return status_of(record), record.best_cost, tuple(table["id"].iloc[sorted(record.best.sites)])


def cheapest_first(plans: Iterable[Plan]) -> list[Plan]:
    return sorted(plans, key=lambda plan: plan.total_cost or 0)


def with_warning(plan: Plan, warning: str) -> Plan:
    return plan if warning in plan.warnings else replace(plan, warnings=(*plan.warnings, warning))


def free_choice(plan: Plan) -> tuple[Study, Problem]:
    study = plan.study.with_settings({"plan.sites": None, "plan.method": "exact"})
    return study, make_problem(study, plan.measured)


def ranked_sets(plan: Plan, problem: Problem, solver: Solver) -> Iterator[Solution]:
    """The best solution for each other set of sites than the plan's, cheapest first."""
    study, plants = plan.study, plan.plants
    opened, size = pd.Index(study.sites["id"]).get_indexer(plants["site"]), None
    if study.sizes is not None:
        size = np.full(len(study.sites), -1)
        named = plants["size"].to_numpy(dtype=object)[:, None] == study.sizes["size"].to_numpy(dtype=object)
        size[opened] = (named & sizes_by_site(study)[opened]).argmax(axis=1)
    return other_sets(problem, assigned(problem, opened, np.full(len(problem.supply), -1), size), solver)


def ranked_plan(plan: Plan, study: Study, problem: Problem, found: Solution, stop: Stop) -> Plan:
    """The plan of a ranked set. Its status speaks of these sites alone, so it needs their own bound."""
    started, gap = time.monotonic(), study.settings.plan.gap
    record = Record(gap, best=found, lower_bound=found.total_cost)
    if problem.whole_farms or problem.sizes is not None:
        record = run_method(problem.with_sites(found.sites), gap=gap, stop=stop.stage())
        record.offer(found)
    named = study.with_settings({"plan.sites": tuple(study.sites["id"].iloc[sorted(found.sites)])})
    return completed(make_plan(named, plan.measured, problem, record, started), plan.today, doubts=False)
