"""Trying changes to a study that has no plan. The work is bounded by count, so every run gives the same."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from milkshed.distances.measurement import Measurement
from milkshed.errors import RoadsNeededError
from milkshed.planning.remedy import Remedy
from milkshed.progress import Progress
from milkshed.siting.exact.feasibility import PlanFinder
from milkshed.siting.problem import Problem
from milkshed.stopping import Stop, UnsettledError
from milkshed.study.study import Study

Formulate = Callable[[Study, Measurement], Problem]
_MOST_STEPS = 2**50
_MOST_UNSETTLED = 2  # trials that may use up their work before a search makes do with what it has


class Steps(NamedTuple):
    """The round values to try for a setting: each of `counts`, over `per_unit`."""

    counts: range
    per_unit: int


@dataclass
class Trials:
    study: Study
    measured: Measurement
    problem: Problem
    formulate: Formulate  # makes the problem of a changed study
    stop: Stop
    progress: Progress  # hears of any further measuring
    report: Callable[[], None]  # called as the trials go on

    def __post_init__(self) -> None:
        self._finder, self._latest = PlanFinder(self.stop, self.report), self.measured

    @cached_property
    def most_milk(self) -> float:
        return float(self.problem.year.supply.sum(axis=1).max())

    @cached_property
    def widened(self) -> Measurement:
        self._latest = self._latest.widened(progress=self.progress)
        return self._latest

    def after(self, remedy: Remedy) -> "Trials":
        """Trials of further changes, on top of this one."""
        study = remedy.apply(self.study)
        measured = self._distances(study)
        return replace(self, study=study, measured=measured, problem=self.formulate(study, measured))

    def works(self, remedy: Remedy) -> bool | None:
        """Whether the study has a plan with this change; None if that is not settled."""
        self.report()
        self.stop.check()
        study = remedy.apply(self.study)
        try:
            return self._finder.any_plan(self.formulate(study, self._distances(study))) is not None
        except UnsettledError:
            return None

    def first(self, remedies: Sequence[Remedy]) -> Remedy | None:
        """The first of these that works. It is not `smallest` if an earlier one was left unsettled."""
        unsettled = 0
        for remedy in remedies:
            if works := self.works(remedy):
                return replace(remedy, smallest=not unsettled)
            if (unsettled := unsettled + (works is None)) > _MOST_UNSETTLED:
                break
        return None

    def least(self, values: Steps, remedy_for: Callable[[float], Remedy]) -> Remedy | None:
        """The remedy for the first value with a plan, each value being looser than the one before."""
        steps, per_unit = values
        low, high, unsettled = -1, len(steps) - 1, 0
        if not steps or not self.works(remedy_for(steps[high] / per_unit)):
            return None
        proved_low = True
        while high - low > 1 and unsettled <= _MOST_UNSETTLED:
            middle = (low + high) // 2
            if works := self.works(remedy_for(steps[middle] / per_unit)):
                high = middle
            else:
                low, proved_low, unsettled = middle, works is not None, unsettled + (works is None)
        return replace(remedy_for(steps[high] / per_unit), smallest=proved_low and high - low == 1)

    def _distances(self, study: Study) -> Measurement:
        """Roads are searched no further than the trial needs, and a wider search serves later trials."""
        if study.settings.haul == self.study.settings.haul:
            return self.measured
        try:
            self._latest = self._latest.covering(study, progress=self.progress)
        except RoadsNeededError:
            return self.widened
        return self._latest


def values_above(low: float, high: float, *, typical: float) -> Steps:
    per_unit = _steps_per_unit(typical)
    first = math.floor(low * per_unit)
    return Steps(range(first, min(math.ceil(high * per_unit) + 2, first + _MOST_STEPS)), per_unit)


def values_below(high: float) -> Steps:
    per_unit = _steps_per_unit(high)
    return Steps(range(math.floor(high * per_unit), -1, -1), per_unit)


def _steps_per_unit(typical: float) -> int:
    """Tenths, or three figures if that is finer."""
    return int(10 ** max(1, 2 - math.floor(math.log10(typical or 10))))
