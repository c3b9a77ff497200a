"""Sweeps: one study solved under many settings and supplies."""

import math
import os
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from milkshed.analysis.sweeps.cases import Case, list_cases
from milkshed.analysis.sweeps.job import DistanceMatrix, Job, Outcome, Run, price_sets, solve_case
from milkshed.analysis.sweeps.journal import append_outcome, open_journal
from milkshed.analysis.sweeps.local import on_this_machine
from milkshed.analysis.sweeps.summary import MOST_CANDIDATES, chosen_sets, regret_table, site_shares
from milkshed.analysis.sweeps.warning import sweep_warnings
from milkshed.distances.measurement import Measurement
from milkshed.errors import InputError
from milkshed.frozen import immutable
from milkshed.planning.formulating import make_problem, mean_supply
from milkshed.planning.no_plan.diagnosis import find_cause
from milkshed.planning.pins import assumed, count_clauses
from milkshed.planning.solving import measurement_for, solve_among_many
from milkshed.planning.today.pricing import measured_for_today
from milkshed.progress import Progress, silent
from milkshed.study.outputs import check_output
from milkshed.study.study import Study

_OPTIONAL = ("sizes", "uncollected", "saving", "payback_years")


@immutable
@dataclass(frozen=True, eq=False)
class Sweep:
    """What `sweep` returns. Every `sites` cell is a tuple of ids."""

    study: Study
    keys: tuple[str, ...]
    """The settings that were varied."""
    rows: pd.DataFrame
    """A row for each case: the keys, supply_case (if supply was varied), status, total_cost, lower_bound,
    supply, plants, sites and reason. Where the study has them, also sizes (of those sites), uncollected
    (t/day), saving (a day, against today) and payback_years."""
    site_shares: pd.DataFrame
    """site, name, and the share of the cases with a plan in which it opens."""
    regrets: pd.DataFrame
    """A row for each set that some case chose: sites, plants, chosen (cases), failed (cases with a plan
    that this set cannot serve), and max_regret and mean_regret over the rest. Least regret first."""
    resumed: int
    """How many cases came from the journal."""
    warnings: tuple[str, ...] = ()
    """Those of reading and measuring, one for each setting that was varied to no effect, and one case's farms
    out of reach and doubtful roads."""
    measured: Measurement | None = None
    """The distances of the first case."""

    @property
    def assumes(self) -> tuple[str, ...]:
        """The pins, locks and counts that every case rests on, as clauses."""
        varied = count_clauses(self.study) if "plan.plants" in self.keys else []
        return tuple(clause for clause in assumed(self.study) if clause not in varied)


def sweep(
    study: Study,
    vary: Mapping[str, Sequence[object]] | None = None,
    *,
    measured: Measurement | None = None,
    supply_cases: int = 0,
    supply_spread: float = 0.2,
    seed: int = 0,
    scheduler: str | None = None,
    workers: int | None = None,
    journal: str | Path | None = None,
    progress: Progress = silent,
) -> Sweep:
    """Solve a study for every combination of some settings, and for random changes of supply.

    Args:
        study: What to plan.
        vary: The values to try for each dotted setting, in its own unit, as in {"haul.limit_km": [30, 45]}.
        measured: Distances from `measure`, to save measuring again.
        supply_cases: Solve each combination for this many random draws of supply.
        supply_spread: In a draw, each farm's supply changes by up to this share of itself.
        seed: The same seed gives the same draws.
        scheduler: The address of a Dask scheduler, to run on its workers.
        workers: How many processes to use otherwise: one for each core if None, and this one if 1.
        journal: A file to which each case is added as it is solved. A case found there is not solved again.
        progress: Called with the step, the share done and a detail.
    """
    _check_options(supply_cases, supply_spread, seed, workers)
    vary, journal = vary or {}, None if journal is None else Path(journal)
    if journal is not None:
        check_output(study, journal)
    cases, studies = list_cases(study, vary, supply_cases)
    cases, measurements = _measure_cases(studies, cases, measured, progress)
    if study.settings.plan.rounds:
        if scheduler is not None:
            raise InputError(
                "Rounds need the study's files, so they are swept on this machine. Name no scheduler."
            )
        job, workers = Job(tuple(studies), tuple(measurements), supply_spread, seed), 1  # each uses two cores
    else:
        matrices = tuple(_matrix(study, each, progress) for each in measurements)
        job = Job(tuple(replace(each, distances=None) for each in studies), matrices, supply_spread, seed)
    known = {} if journal is None else open_journal(journal)
    outcomes = {index: known[key] for index, key in enumerate(map(job.key, cases)) if key in known}
    resumed = len(outcomes)
    with _runner(job, scheduler, min(workers or _cores(), len(cases)), progress) as run:
        _solve_the_rest(job, cases, outcomes, run, journal, progress)
        solved = [outcomes[index] for index in range(len(cases))]
        regrets = _regrets(cases, solved, run, progress)
    rows = [
        dict(zip(vary, case.values, strict=True)) | _row(job, case, outcome, measurements[case.matrix])
        for case, outcome in zip(cases, solved, strict=True)
    ]
    table, shares = pd.DataFrame(rows), site_shares(study, chosen_sets(solved))
    unused = [column for column in _OPTIONAL if table[column].isna().all()]
    warnings = sweep_warnings(studies, measurements, tuple(vary), cases, solved)
    first = measurements[cases[0].matrix]
    return Sweep(study, tuple(vary), table.drop(columns=unused), shares, regrets, resumed, warnings, first)


def _matrix(study: Study, measured: Measurement, progress: Progress) -> DistanceMatrix:
    wider = measured_for_today(study, measured, progress)
    for_today = None if wider is measured else DistanceMatrix(wider.km, wider.minutes)
    return DistanceMatrix(measured.km, measured.minutes, for_today)


def _check_options(supply_cases: int, supply_spread: float, seed: int, workers: int | None) -> None:
    for name, value, least in (("supply_cases", supply_cases, 0), ("seed", seed, 0), ("workers", workers, 1)):
        if value is not None and value < least:
            raise InputError(f"{name} is {value}. Give a whole number of {least} or more.")
    if not 0 <= supply_spread <= 1:
        raise InputError(f"supply_spread is {supply_spread}. Give a share from 0 to 1, such as 0.2 for 20%.")


def _measure_cases(
    studies: list[Study], cases: list[Case], measured: Measurement | None, progress: Progress
) -> tuple[list[Case], list[Measurement]]:
    """Measure here, so that workers need no roads; widest first, so that one matrix usually serves all."""

    def needs(case: Case) -> tuple[int, str, float, float]:
        limits = case.settings.haul.limit_km, case.settings.haul.limit_minutes
        km, minutes = (math.inf if limit is None else limit for limit in limits)
        return case.tables, case.settings.roads.model_dump_json(), km, minutes

    measurements: list[Measurement] = []
    matrix_for = {}
    for need, case in sorted({needs(case): case for case in cases}.items(), reverse=True):
        measured = measurement_for(replace(studies[case.tables], settings=case.settings), measured, progress)
        if not measurements or measured is not measurements[-1]:
            measurements.append(measured)
        matrix_for[need] = len(measurements) - 1
    return [replace(case, matrix=matrix_for[needs(case)]) for case in cases], measurements


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _runner(job: Job, scheduler: str | None, workers: int, progress: Progress) -> AbstractContextManager[Run]:
    if scheduler is None:
        return on_this_machine(job, workers)
    from milkshed.analysis.sweeps.cluster import on_cluster

    return on_cluster(job, scheduler, progress)


def _solve_the_rest(
    job: Job,
    cases: list[Case],
    outcomes: dict[int, Outcome],
    run: Run,
    journal: Path | None,
    progress: Progress,
) -> None:
    def report() -> None:
        progress("Solving cases", len(outcomes) / len(cases), f"{len(outcomes):,} of {len(cases):,}")

    left = [index for index in range(len(cases)) if index not in outcomes]
    report()
    for position, outcome in run(solve_case, [cases[index] for index in left]):
        outcomes[left[position]] = outcome
        if journal is not None:
            append_outcome(journal, job.key(cases[left[position]]), outcome)
        report()


def _regrets(cases: list[Case], outcomes: list[Outcome], run: Run, progress: Progress) -> pd.DataFrame:
    candidates = chosen_sets(outcomes).most_common(MOST_CANDIDATES)
    sets = [sites for sites, _ in candidates]
    totals = [each.total_cost for each in outcomes]
    found = [(case, total) for case, total in zip(cases, totals, strict=True) if total is not None]
    costs = {}
    for index, row in run(price_sets, [(case, sets) for case, _ in found]):
        costs[index] = row
        progress("Weighing regret", len(costs) / len(found), f"{len(costs):,} of {len(found):,}")
    return regret_table(candidates, [costs[index] for index in sorted(costs)], [cost for _, cost in found])


def _row(job: Job, case: Case, outcome: Outcome, measured: Measurement) -> dict[str, object]:
    study, reason = job.study_for(case), ""
    if outcome.status == "infeasible" and study.settings.plan.rounds:
        reason = solve_among_many(study, measured).verdict
    elif outcome.status == "infeasible":
        reason = f"No plan exists: {find_cause(study, measured, make_problem(study, measured)).headline}."
    elif outcome.status == "unknown":
        reason = "No plan was found, though one may exist."
    return {
        **({"supply_case": case.supply_case} if case.supply_case else {}),
        "status": outcome.status,
        "total_cost": math.nan if outcome.total_cost is None else outcome.total_cost,
        "lower_bound": math.nan if outcome.lower_bound is None else outcome.lower_bound,
        "supply": math.fsum(mean_supply(study)),
        "plants": len(outcome.sites),
        "sites": outcome.sites,
        **{column: getattr(outcome, column) for column in _OPTIONAL},
        "reason": reason,
    }
