"""Solving a study."""

import math
import time
from collections.abc import Iterable
from dataclasses import replace

from milkshed.distances.measurement import Measurement
from milkshed.distances.measuring import measure
from milkshed.errors import InputError
from milkshed.phrases import listed
from milkshed.planning.assembling import assemble
from milkshed.planning.audit import check_plan
from milkshed.planning.doubts import find_doubts
from milkshed.planning.formulating import make_problem
from milkshed.planning.locks import check_locks
from milkshed.planning.plan import Plan, Status, Step
from milkshed.planning.today.comparing import change_from
from milkshed.planning.today.pricing import todays_network
from milkshed.planning.warning import plan_warnings
from milkshed.progress import Progress, silent
from milkshed.siting.methods import run_method
from milkshed.siting.problem import Problem
from milkshed.siting.record import Record
from milkshed.stopping import Stop
from milkshed.study.settings.planning import Method
from milkshed.study.study import Study


def solve(
    study: Study,
    measured: Measurement | None = None,
    *,
    method: Method | None = None,
    plants: int | None = None,
    sites: Iterable[str] | None = None,
    max_capacity: float | None = None,
    limit_km: float | None = None,
    limit_minutes: float | None = None,
    whole_farms: bool | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    rounds: bool | None = None,
    seed: int | None = None,
    progress: Progress = silent,
) -> Plan:
    """Choose the plants and the hauls.

    At the time limit or on Ctrl-C, the best plan so far is returned. Where there is none, the Plan's
    `reason` says why.

    Args:
        study: What to plan. Each option below that is not None stands in for its setting of that name.
        measured: Distances from `measure`. The study is measured if they are absent or do not cover it.
        method: "exact", "enumerate", or one of the heuristics "drop" and "reprice".
        plants: Open exactly this many plants.
        sites: Open exactly these sites, by id or name.
        max_capacity: The largest intake of a site that has none of its own, t/day.
        limit_km: The longest haul allowed, km.
        limit_minutes: The longest haul allowed, minutes of driving.
        whole_farms: Whether each farm must send all its milk to one plant.
        time_limit: Seconds of search, not counting the measuring.
        gap: A plan counts as proved when no other can be cheaper by more than this share, such as 0.01.
        rounds: Whether milk is collected in tanker rounds, as [tanker] describes them.
        seed: With rounds, the seed of the search.
        progress: Called with the step, the share done and a detail.

    >>> import milkshed
    >>> study = milkshed.copy_example(getfixture("tmp_path"))
    >>> milkshed.solve(study, max_capacity=200).sites
    ('S1', 'S2', 'S7')
    """
    options: dict[str, object] = {
        "plan.method": method,
        "plant.max_capacity": max_capacity,
        "haul.limit_km": limit_km,
        "haul.limit_minutes": limit_minutes,
        "plan.whole_farms": whole_farms,
        "plan.time_limit": time_limit,
        "plan.gap": gap,
        "plan.rounds": rounds,
        "plan.seed": seed,
    }
    changes = {key: value for key, value in options.items() if value is not None}
    changes |= _choice(study, plants, sites)
    study = study.with_settings(changes) if changes else study
    measured = measurement_for(study, measured, progress)
    check_locks(study, measured, progress)
    return _solve(study, measured, progress, catch_interrupt=True)


def solve_among_many(study: Study, measured: Measurement | None, progress: Progress = silent) -> Plan:
    """Solve a study as it is set. Ctrl-C is meant for all the runs, so it is not caught."""
    return _solve(study, measurement_for(study, measured, progress), progress, catch_interrupt=False)


def _solve(study: Study, measured: Measurement, progress: Progress, *, catch_interrupt: bool) -> Plan:
    today = todays_network(study, measured, progress)
    if study.settings.plan.rounds:
        from milkshed.planning.rounds.solving import solve_rounds

        return completed(*solve_rounds(study, measured, today, progress, catch_interrupt=catch_interrupt))
    started, problem = time.monotonic(), make_problem(study, measured)
    record = run_study(study, problem, progress=progress, catch_interrupt=catch_interrupt)
    return completed(make_plan(study, measured, problem, record, started, progress), today)


def _choice(study: Study, plants: int | None, sites: Iterable[str] | None) -> dict[str, object]:
    """Either option replaces both of the study's settings, since each decides how many plants open."""
    if sites is None:
        return {} if plants is None else {"plan.plants": plants, "plan.sites": None}
    ids = tuple(dict.fromkeys(study.site_ids([sites] if isinstance(sites, str) else sites)))
    if plants not in (None, len(ids)):
        raise InputError(f"plants is {plants}, but sites names {len(ids)}. Give only one of the two.")
    return {"plan.plants": None, "plan.sites": ids}


def measurement_for(study: Study, measured: Measurement | None, progress: Progress) -> Measurement:
    if measured is None:
        return measure(study, progress=progress)
    return measured.covering(study, progress=progress)


def run_study(
    study: Study,
    problem: Problem,
    method: str | None = None,
    *,
    progress: Progress = silent,
    catch_interrupt: bool = False,
) -> Record:
    """Run the study's method, or another, with the study's gap and time limit."""
    options = study.settings.plan
    stop = Stop(options.time_limit, catch_interrupt=catch_interrupt)
    return run_method(problem, method or options.method, gap=options.gap, stop=stop, progress=progress)


def status_of(record: Record) -> Status:
    if record.best is None:
        return "infeasible" if record.impossible else "unknown"
    return "optimal" if record.proved else "feasible"


def make_plan(
    study: Study,
    measured: Measurement,
    problem: Problem,
    record: Record,
    started: float,
    progress: Progress = silent,
) -> Plan:
    """Tabulate and check what a method found, or explain why it found nothing."""
    method, bound = study.settings.plan.method, min(record.lower_bound, record.best_cost)
    plan = assemble(study, measured, problem, record.best, status=status_of(record), method=method)
    if record.best is None:
        from milkshed.planning.no_plan.explaining import explained, remedy_stop, why_not_found

        if record.impossible:
            plan = explained(plan, problem, remedy_stop(study), progress)
        else:
            plan = replace(plan, reason=why_not_found(method, problem, record))
    plan = replace(
        plan,
        lower_bound=float(bound) if math.isfinite(bound) else None,
        drop_cost=record.drop_cost,
        stopped=record.stopped,
        steps=_steps(study, record),
        seconds=time.monotonic() - started,
    )
    if plan.found:
        check_plan(plan)
    return plan


def completed(plan: Plan, today: Plan | None, *, doubts: bool = True) -> Plan:
    """A plan as it is shown: with every warning, and set against today's network. So are its seasons."""
    today = today and completed(today, None, doubts=False)
    plan = replace(plan, doubts=find_doubts(plan)) if doubts else plan
    year = replace(plan, warnings=plan_warnings(plan), change=change_from(today, plan), today=today)
    shared = {name: getattr(year, name) for name in ("warnings", "doubts", "change", "breaches", "stopped")}
    seasons = tuple(
        replace(each, today=today and today.seasons[index], _year=year, **shared)
        for index, each in enumerate(plan.seasons)
    )
    return replace(year, seasons=seasons)


def _steps(study: Study, record: Record) -> tuple[Step, ...]:
    ids, names = study.sites["id"].tolist(), study.sites["name"].tolist()
    return tuple(
        Step(
            tuple(ids[site] for site in sorted(move.sites)),
            move.total_cost,
            move.note.format(closed=listed(names[site] for site in move.closed)),
        )
        for move in record.moves
    )
