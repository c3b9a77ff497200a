"""The smallest changes that give a study a plan. Each is offered only after a plan has been found with it."""

import bisect
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from milkshed.distances.measurement import Measurement
from milkshed.errors import RoadsNeededError
from milkshed.phrases import figure, listed
from milkshed.planning.formulating import haul_costs
from milkshed.siting.exact.feasibility import any_plan
from milkshed.siting.infeasibility import plainly_impossible, shortages, stranded_farms
from milkshed.siting.problem import Problem
from milkshed.siting.transport import transport
from milkshed.stopping import OutOfTimeError, Stop
from milkshed.study.study import Study

RoundValues = tuple[range, int]  # the values to try, as whole steps and the steps in one unit
_MOST_STEPS = 2**50


def find_remedies(study: Study, measured: Measurement, problem: Problem, stop: Stop) -> Iterator[str]:
    """Yield remedies as clauses, any one of which is enough, until it is time to stop."""
    search = _Search(study, measured, problem, stop)
    for remedy in (
        search.plants,
        search.limits,
        search.largest_size,
        search.more_sites,
        search.splitting,
        search.least_size,
    ):
        if not stop.late and (clause := remedy()):
            yield clause


class _Search:
    def __init__(self, study: Study, measured: Measurement, problem: Problem, stop: Stop) -> None:
        self.study, self.measured, self.problem, self.stop = study, measured, problem, stop
        self.in_doubt = False  # some question went unanswered for lack of time

    def works(self, problem: Problem) -> bool:
        try:
            return any_plan(problem, self.stop.stage(share=0.5)) is not None
        except OutOfTimeError:
            self.in_doubt = True
            return False

    def plants(self) -> str | None:
        problem, asked = self.problem, self.problem.plants
        if asked is None or plainly_impossible(replace(problem, plants=None)):
            return None
        counts = [count for count in problem.plant_counts if count != asked]
        least = next((count for count in counts if self.works(replace(problem, plants=count))), None)
        if least is None:
            return None
        if least > asked:
            return f"raise plants to {least}" + ("" if self.in_doubt else " (the least number that can work)")
        fewer = (count for count in reversed(counts) if least < count < asked)
        return f"lower plants to {next((n for n in fewer if self.works(replace(problem, plants=n))), least)}"

    def limits(self) -> str | None:
        haul = self.study.settings.haul
        keys = [key for key in ("limit_km", "limit_minutes") if getattr(haul, key) is not None]
        for key in keys:
            if (limit := self._least_limit(key, {})) is not None:
                return f"raise {key} to {figure(limit)}"
        if len(keys) == 2 and (km := self._least_limit("limit_km", {"limit_minutes": None})) is not None:
            minutes = self._least_limit("limit_minutes", {"limit_km": km})
            return (
                None
                if minutes is None
                else f"raise limit_km to {figure(km)} and limit_minutes to {figure(minutes)}"
            )
        return None

    def _least_limit(self, key: str, others: dict[str, float | None]) -> float | None:
        haul = self.study.settings.haul
        spans = np.asarray(self.measured.km if key == "limit_km" else self.measured.minutes, dtype=float)
        spans = spans[np.ix_(self.problem.supply > 0, self.problem.usable_sites)]
        nearest = spans.min(axis=1, initial=np.inf).max(initial=0)
        if np.isinf(nearest):
            return None
        limit, furthest = getattr(haul, key), spans[np.isfinite(spans)].max(initial=0)
        return self._first_working(
            _values_above(limit, furthest, typical=max(limit, nearest)),
            lambda value: self._with_limits(others | {key: value}),
        )

    def _with_limits(self, limits: dict[str, float | None]) -> Problem:
        haul, measured = self.study.settings.haul.model_copy(update=limits), self.measured
        if haul.limit_km is not None and haul.limit_minutes is not None:  # which route is taken turns on both
            study = replace(self.study, settings=self.study.settings.model_copy(update={"haul": haul}))
            with suppress(RoadsNeededError):
                measured = measured.covering(study)
        return replace(self.problem, haul=haul_costs(haul, measured))

    def largest_size(self) -> str | None:
        problem, size = self.problem, self.study.settings.plant.max_capacity
        by_default = self.study.sites["max_capacity"].isna().to_numpy()
        if size is None or not by_default.any():
            return None
        total = problem.supply.sum()
        least = self._first_working(
            _values_above(size, total, typical=max(size, total / len(by_default))),
            lambda most: replace(problem, max_capacity=np.where(by_default, most, problem.max_capacity)),
        )
        return None if least is None else f"raise max_capacity to {figure(least)}"

    def least_size(self) -> str | None:
        problem, size = self.problem, self.study.settings.plant.min_capacity
        by_default = self.study.sites["min_capacity"].isna().to_numpy()
        if not size or not by_default.any():
            return None
        highest = min(size, problem.supply.sum())
        per_unit = _steps_per_unit(highest)
        most = self._first_working(
            (range(math.floor(highest * per_unit), -1, -1), per_unit),
            lambda least: replace(problem, min_capacity=np.where(by_default, least, problem.min_capacity)),
        )
        return None if most is None else f"lower min_capacity to {figure(most)}"

    def _first_working(self, values: RoundValues, changed: Callable[[float], Problem]) -> float | None:
        """The first value with a plan, each being looser than the one before."""
        steps, per_unit = values

        def works(step: int) -> bool:
            return self.works(changed(step / per_unit))

        if not steps or not works(steps[-1]):
            return None
        return steps[bisect.bisect_left(steps, True, hi=len(steps) - 1, key=works)] / per_unit

    def splitting(self) -> str | None:
        helps = self.problem.whole_farms and self.works(replace(self.problem, whole_farms=False))
        return "let farms split their milk" if helps else None

    def more_sites(self) -> str | None:
        """Closed or unchosen sites to open: the cheapest one that is enough, or else a few, greedily."""
        problem, chosen = self.problem, self.study.settings.plan.sites is not None
        spare = problem.must_close & (problem.min_capacity <= problem.max_capacity)
        if chosen:
            spare &= (self.study.sites["status"] != "closed").to_numpy()

        def opening(sites: list[int]) -> Problem:
            added = np.isin(np.arange(len(spare)), sites)
            return replace(
                problem, must_open=problem.must_open | added, must_close=problem.must_close & ~added
            )

        added: list[int] = []
        left, candidates = _milk_left_over(problem), np.flatnonzero(spare).tolist()
        if not candidates or _milk_left_over(opening(candidates)) > 0:
            return None
        while candidates and (left > 0 or not added):
            scores = {}
            for site in candidates:
                if self.stop.late:
                    return None
                scores[site] = _score(opening([*added, site]))
            site = min(candidates, key=scores.__getitem__)
            added.append(site)
            candidates.remove(site)
            left = scores[site][0]
        names = listed(self.study.sites["name"].iloc[sorted(added)], most=len(added))
        return (
            f"open {names}{' as well' * bool(chosen and problem.must_open.any())}"
            if self.works(opening(added))
            else None
        )


def _score(problem: Problem) -> tuple[float, float]:
    plan = transport(problem.without_least_sizes(), problem.usable_sites)
    return (_milk_left_over(problem), np.inf) if plan is None else (0, plan.total_cost)


def _milk_left_over(problem: Problem) -> float:
    stranded = problem.supply[stranded_farms(problem)].sum()
    return float(stranded + sum(group.supply - group.capacity for group in shortages(problem)))


def _values_above(low: float, high: float, *, typical: float) -> RoundValues:
    per_unit = _steps_per_unit(typical)
    first = math.floor(low * per_unit)
    return range(first, min(math.ceil(high * per_unit) + 2, first + _MOST_STEPS)), per_unit


def _steps_per_unit(typical: float) -> int:
    """Tenths, or three figures if that is finer."""
    return int(10 ** max(1, 2 - math.floor(math.log10(typical or 10))))
