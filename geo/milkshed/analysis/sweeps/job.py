"""All that a worker needs for any case of a sweep. It is sent once, and reads no file."""

import hashlib
import json
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from milkshed.analysis.sweeps.cases import Case
from milkshed.arrays import Floats
from milkshed.distances.measurement import Measurement
from milkshed.planning.formulating import make_problem
from milkshed.planning.solving import make_plan, run_study, status_of
from milkshed.study.settings import Settings
from milkshed.study.study import Study

Sites = tuple[str, ...]
Task = Callable[["Job", Any], Any]
Results = Iterator[tuple[int, Any]]  # the index of an item and its result, as each is ready
Run = Callable[[Task, Sequence[Any]], Results]

# The settings that every journal's keys hold. Others count only where they are set, so that old keys stay.
_ALWAYS_IN_KEY = {
    "plant": {"fixed_cost", "unit_cost", "min_capacity", "max_capacity"},
    "haul": {"cost_per_t", "cost_per_t_km", "limit_km", "limit_minutes"},
    "plan": {"method", "plants", "sites", "whole_farms", "time_limit", "gap"},
    "economics": {"shifts_per_day", "working_days", "baseline_cost_per_t", "capital_charge"},
}


@dataclass(frozen=True, eq=False)
class DistanceMatrix:
    km: Floats
    minutes: Floats | None

    def to_bytes(self) -> bytes:
        return self.km.tobytes() + (b"" if self.minutes is None else self.minutes.tobytes())


@dataclass(frozen=True)
class Outcome:
    status: str
    total_cost: float | None
    lower_bound: float | None
    sites: Sites


@dataclass(frozen=True, eq=False)
class Job:
    study: Study
    matrices: tuple[DistanceMatrix, ...]
    supply_spread: float
    seed: int

    def study_for(self, case: Case) -> Study:
        farms = self.study.farms
        if case.supply_case:  # the same draw under every setting, so that settings compare fairly
            draw = np.random.default_rng([self.seed, case.supply_case]).uniform(-1, 1, len(farms))
            farms = farms.assign(supply=farms["supply"] * (1 + self.supply_spread * draw))
        return replace(self.study, settings=case.settings, farms=farms)

    def key(self, case: Case) -> str:
        """A digest of all that decides the case's outcome, by which a journal knows it again."""
        settings = _deciding(case.settings)
        draw = (self.seed, float(self.supply_spread), case.supply_case) if case.supply_case else None
        return hashlib.sha256(f"{self._digests[case.matrix]} {settings} {draw}".encode()).hexdigest()[:32]

    @cached_property
    def _digests(self) -> list[str]:
        frames = (self.study.farms, self.study.sites, self.study.cost_table)
        text = "".join(frame.to_csv(lineterminator="\n") for frame in frames if frame is not None).encode()
        return [hashlib.sha256(text + matrix.to_bytes()).hexdigest() for matrix in self.matrices]


def _deciding(settings: Settings) -> str:
    """The settings that decide a case's outcome, as text."""
    others = settings.model_dump(
        include={*_ALWAYS_IN_KEY, "seasons", "tanker"}, exclude=_ALWAYS_IN_KEY, exclude_defaults=True
    )
    others = {section: keys for section, keys in others.items() if keys}
    return settings.model_dump_json(include=_ALWAYS_IN_KEY) + (json.dumps(others) if others else "")


def solve_case(job: Job, case: Case) -> Outcome:
    study, matrix, started = job.study_for(case), job.matrices[case.matrix], time.monotonic()
    problem = make_problem(study, matrix)
    record = run_study(study, problem)
    if record.best is None:
        return Outcome(status_of(record), None, None, ())
    # Tabulating and checking a plan that was found reads only the distances of a measurement.
    plan = make_plan(study, cast(Measurement, matrix), problem, record, started)
    return Outcome(plan.status, plan.total_cost, plan.lower_bound, tuple(plan.plants["site"]))


def price_sets(job: Job, item: tuple[Case, Sequence[Sites]]) -> list[float]:
    """What each set of sites would cost in this case; inf where no plan is found with it."""
    case, sets = item
    study = job.study_for(case)
    problem, ids = make_problem(study, job.matrices[case.matrix]), study.sites["id"]
    return [run_study(study, problem.with_sites(np.flatnonzero(ids.isin(sites)))).best_cost for sites in sets]
