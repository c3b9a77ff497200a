"""A reason why there is no plan, and the words that such reasons share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from milkshed.arrays import Ints
from milkshed.costs.sites import sizes_by_site
from milkshed.distances.measurement import Measurement
from milkshed.phrases import isolated, listed
from milkshed.planning.formulating import site_by_farm
from milkshed.planning.pins import given_that, lock_clauses, pin_clauses
from milkshed.planning.wording import during, milk
from milkshed.siting.problem import Problem
from milkshed.study.study import Study

_MOST_DETAILS = 8


@dataclass(frozen=True)
class Cause:
    headline: str
    details: tuple[str, ...] = ()
    advice: str = ""  # what may help, beside any remedy that is shown to work
    farms: tuple[int, ...] = ()
    sites: tuple[int, ...] = ()  # those that lack room
    contradiction: bool = False  # the settings disagree, so there is no remedy to search for
    limits: Mapping[str, float] = field(default_factory=dict)  # raised so, they lift this cause, if no other


def first_few(items: Sequence[Any], describe: Callable[[Any], str] = str) -> tuple[str, ...]:
    """A detail for each of the first items, and a count of the rest."""
    if (rest := len(items) - _MOST_DETAILS) <= 1:
        return tuple(map(describe, items))
    return (*map(describe, items[:_MOST_DETAILS]), f"{rest:,} more are not listed")


class Facts:
    """A study that has no plan, with the names and phrases in which its causes are put."""

    def __init__(self, study: Study, measured: Measurement, problem: Problem) -> None:
        self.study, self.measured, self.problem = study, measured, problem
        self.farm_names, self.site_names = (
            np.array([isolated(name) for name in table["name"]], dtype=object)
            for table in (study.farms, study.sites)
        )
        self.lock = site_by_farm(study, study.locked_sites)
        self.usable = problem.usable_sites

    def given(self, cause: Cause, *, pinned_open: bool = False) -> Cause:
        """The cause with the pins and locks that it rests on. If it names farms, only theirs count."""
        farms = list(cause.farms) or slice(None)
        closed = (self.study.sites["status"] == "closed").to_numpy()
        rests_on = pin_clauses(self.study, "open") if pinned_open else []
        if np.isfinite(self.problem.haul[farms][:, closed]).any() or not len(self.usable):
            rests_on += pin_clauses(self.study, "closed")
        if (self.lock[farms] >= 0).any():
            rests_on += lock_clauses(self.study)
        return replace(cause, headline=cause.headline + given_that(rests_on))

    def milk(self, tonnes: float) -> str:
        return milk(self.study, tonnes)

    def bare(self, tonnes: float) -> str:
        """An amount in a sentence that has named the unit."""
        return self.milk(tonnes).removesuffix(" t/day")

    def during(self, season: int | None) -> str:
        seasons = self.study.settings.seasons
        return during(seasons[season] if seasons and season is not None else None)

    def at_largest(self, sites: Ints) -> str:
        largest, sizes = self.problem.largest_sizes, self.study.sizes
        if largest is None or sizes is None or not len(sites):
            return ""
        larger = sizes["capacity"].to_numpy() > self.problem.max_capacity[sites, None]
        allowed = " that is allowed" * bool((sizes_by_site(self.study)[sites] & larger).any())
        return f" at the largest size{allowed} ({listed(sizes['size'].iloc[largest[sites]].unique())})"
