"""Whether any plan exists, whatever it costs."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from milkshed.siting.exact.lagrangian.search import solve_lagrangian, suits
from milkshed.siting.heuristics.rounding import in_whole_farms
from milkshed.siting.infeasibility import plainly_impossible
from milkshed.siting.problem import Problem
from milkshed.siting.record import Record
from milkshed.siting.solution import Solution, assigned
from milkshed.siting.transport import transport
from milkshed.stopping import Stop, UnsettledError

if TYPE_CHECKING:
    from milkshed.siting.exact.mip.set_cover import SetCover

_TURNS = 600  # of the Lagrangian search for one question
_WORK = 2e6  # of the general model for one question, in nodes times columns


class PlanFinder:
    """Answers for many variants of one problem, with the same farms and sites, and learns as it goes."""

    def __init__(self, stop: Stop | None = None, report: Callable[[], None] = lambda: None) -> None:
        """`report` is called now and then during a long question, and may raise to end it."""
        self._stop, self._report = stop or Stop(), report

    def any_plan(self, problem: Problem) -> Solution | None:
        """Some plan, not a cheap one; None if none exists.

        Raises UnsettledError if a fixed amount of work does not settle that, and OutOfTimeError at the stop.
        """
        if plainly_impossible(problem):
            return None
        sites = (
            problem.usable_sites.tolist()
            if problem.plants is None
            else self._cover.sites(problem, problem.plants)
        )
        if sites is None:
            return None
        split = transport(problem, sites, problem.largest_sizes)
        found = in_whole_farms(problem, split) if split and problem.whole_farms else split
        return found or self._by_search(problem, split)

    @cached_property
    def _cover(self) -> "SetCover":
        from milkshed.siting.exact.mip.set_cover import SetCover

        return SetCover(self._stop)

    def _by_search(self, problem: Problem, start: Solution | None) -> Solution | None:
        """For least sizes and whole farms, which the covering model leaves out."""
        if large := suits(problem):
            record = self._record(gap=1)
            solve_lagrangian(problem, record, start=start, turns=_TURNS)
            if record.proved:
                return record.best
        if not (large and problem.whole_farms):  # there, the general model's first node can take minutes
            from milkshed.siting.exact.mip.search import solve_mip

            solve_mip(_without_costs(problem), record := self._record(gap=0), work=_WORK)
            if record.proved:
                return record.best and _with_costs(problem, record.best)
        self._stop.check()
        raise UnsettledError

    def _record(self, gap: float) -> Record:
        return Record(gap, self._stop, lambda *_: self._report())


def _without_costs(problem: Problem) -> Problem:
    reach = np.column_stack([np.isfinite(problem.haul), ~problem.must_collect])
    supply = problem.year.supply
    if not problem.whole_farms:  # farms that reach the same sites are as one
        reach, group = np.unique(reach, axis=0, return_inverse=True)
        supply = np.array([np.bincount(group, weights=season) for season in supply], dtype=float)
    free, cost = np.zeros_like(problem.fixed_cost), np.where(reach, 0.0, np.inf)
    sizes = problem.sizes
    if sizes is not None:
        sizes = sizes._replace(
            fixed_cost=np.zeros(sizes.offered.shape), unit_cost=np.zeros(sizes.offered.shape)
        )
    return replace(
        problem,
        supply=problem.year.weights @ supply,
        haul=cost[:, :-1],
        fixed_cost=free,
        unit_cost=free,
        sizes=sizes,
        seasons=problem.seasons and problem.seasons._replace(supply=supply),
        uncollected_cost=None if problem.uncollected_cost is None else cost[:, -1],
    )


def _with_costs(problem: Problem, found: Solution) -> Solution | None:
    if not problem.whole_farms:
        return transport(problem, found.sites, found.size)
    return assigned(problem, found.sites, found.site_by_farm(len(problem.supply)), found.size)
