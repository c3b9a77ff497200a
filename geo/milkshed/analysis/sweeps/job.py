"""All that a worker needs for any case of a sweep. It is sent once, and reads no file."""

import hashlib
import json
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, cast

import numpy as np

from milkshed.analysis.sweeps.cases import Case
from milkshed.arrays import Floats
from milkshed.distances.measurement import Measurement
from milkshed.planning.formulating import make_problem
from milkshed.planning.plan import Plan
from milkshed.planning.solving import make_plan, run_study, solve_among_many, status_of
from milkshed.planning.today.comparing import change_from
from milkshed.planning.today.pricing import todays_network
from milkshed.progress import Progress, silent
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
    wider: "DistanceMatrix | None" = None  # with today's hauls that are beyond the limit

    def widened(self, *, progress: Progress = silent) -> "DistanceMatrix":
        return self.wider or self


@dataclass(frozen=True)
class Outcome:
    status: str
    total_cost: float | None
    lower_bound: float | None
    sites: Sites
    sizes: tuple[str, ...] | None = None  # these four only where the study has what they take
    uncollected: float | None = None
    saving: float | None = None
    payback_years: float | None = None


@dataclass(frozen=True, eq=False)
class Job:
    studies: tuple[Study, ...]
    matrices: tuple[DistanceMatrix | Measurement, ...]  # rounds need the whole measurement
    supply_spread: float
    seed: int
    _digests: dict[tuple[int, int], str] = field(default_factory=dict)

    def study_for(self, case: Case) -> Study:
        study = self.studies[case.tables]
        farms = study.farms
        if case.supply_case:  # the same draw under every setting, so that settings compare fairly
            draw = np.random.default_rng([self.seed, case.supply_case]).uniform(-1, 1, len(farms))
            for column in dict.fromkeys(["supply", *study.season_columns]):
                farms[column] *= 1 + self.supply_spread * draw
        return replace(study, settings=case.settings, farms=farms)

    def key(self, case: Case) -> str:
        """A digest of all that decides the case's outcome, by which a journal knows it again."""
        settings = _deciding(case.settings)
        draw = (self.seed, float(self.supply_spread), case.supply_case) if case.supply_case else None
        return hashlib.sha256(f"{self._digest(case)} {settings} {draw}".encode()).hexdigest()[:32]

    def _digest(self, case: Case) -> str:
        if (known := (case.tables, case.matrix)) not in self._digests:
            study, matrix = self.studies[case.tables], self.matrices[case.matrix]
            frames = (study.farms, study.sites, study.cost_table, study.sizes)
            text = "".join(frame.to_csv(lineterminator="\n") for frame in frames if frame is not None)
            if study.current_sites or study.locked_sites:  # once, such columns were the user's own
                text += "in use"
            if isinstance(matrix, Measurement):
                text += matrix.fingerprint
            spans = b"".join(each.tobytes() for each in (matrix.km, matrix.minutes) if each is not None)
            self._digests[known] = hashlib.sha256(text.encode() + spans).hexdigest()
        return self._digests[known]


def _deciding(settings: Settings) -> str:
    """The settings that decide a case's outcome, as text."""
    others = settings.model_dump(
        include={*_ALWAYS_IN_KEY, "seasons", "tanker"}, exclude=_ALWAYS_IN_KEY, exclude_defaults=True
    )
    others = {section: keys for section, keys in others.items() if keys}
    return settings.model_dump_json(include=_ALWAYS_IN_KEY) + (json.dumps(others) if others else "")


def solve_case(job: Job, case: Case) -> Outcome:
    # Tabulating and checking a plan that was found reads only the distances of a measurement.
    measured = cast(Measurement, job.matrices[case.matrix])
    study, started = job.study_for(case), time.monotonic()
    if study.settings.plan.rounds:
        return _outcome(solve_among_many(study, measured))
    problem = make_problem(study, measured)
    record = run_study(study, problem)
    if record.best is None:
        return Outcome(status_of(record), None, None, ())
    plan, today = make_plan(study, measured, problem, record, started), todays_network(study, measured)
    return _outcome(replace(plan, change=change_from(today, plan)))


def _outcome(plan: Plan) -> Outcome:
    options, plants = plan.study.settings.plan, plan.plants
    may_leave = plan.found and (options.leave_unreachable or options.uncollected_cost_per_t is not None)
    return Outcome(
        plan.status,
        plan.total_cost,
        plan.lower_bound,
        sites=tuple(plants["site"]),
        sizes=tuple(plants["size"]) if "size" in plants else None,
        uncollected=float(plan.uncollected["tonnes"].sum()) if may_leave else None,
        saving=plan.change.saving if plan.change else None,
        payback_years=plan.change.payback_years if plan.change else None,
    )


def price_sets(job: Job, item: tuple[Case, Sequence[Sites]]) -> list[float]:
    """What each set of sites would cost in this case, at its best sizes; inf where no plan is found."""
    case, sets = item
    study, measured = job.study_for(case), job.matrices[case.matrix]
    if isinstance(measured, Measurement):
        named = (study.with_settings({"plan.sites": sites, "plan.plants": None}) for sites in sets)
        costs = (solve_among_many(each, measured).total_cost for each in named)
        return [np.inf if cost is None else cost for cost in costs]
    problem, ids = make_problem(study, measured), study.sites["id"]
    return [run_study(study, problem.with_sites(np.flatnonzero(ids.isin(sites)))).best_cost for sites in sets]
