"""Running any method so that the time limit or Ctrl-C leaves the best plan so far, with a bound."""

import time
from collections.abc import Callable

import numpy as np

from milkshed.errors import InputError
from milkshed.progress import Progress, silent
from milkshed.siting.bounds import relax
from milkshed.siting.exact.enumeration import enumerate_sets
from milkshed.siting.exact.proving import exact, prove
from milkshed.siting.heuristics.drop import drop
from milkshed.siting.heuristics.reprice import reprice
from milkshed.siting.infeasibility import plainly_impossible
from milkshed.siting.problem import Problem
from milkshed.siting.record import Move, Record
from milkshed.siting.transport import transport
from milkshed.stopping import Stop

METHODS: dict[str, Callable[[Problem, Record], None]] = {
    "exact": exact,
    "drop": drop,
    "reprice": reprice,
    "enumerate": enumerate_sets,
    "prove": prove,  # exact without its elimination, for the many related problems of a sensitivity check
}


def run_method(
    problem: Problem,
    method: str = "exact",
    *,
    gap: float = 1e-6,
    time_limit: float | None = None,
    stop: Stop | None = None,
    progress: Progress = silent,
) -> Record:
    sites_given = bool((problem.must_open | problem.must_close).all())
    if problem.whole_farms and method not in ("exact", "prove") and not sites_given:
        raise InputError(
            f"The method {method} lets farms split their milk, so it cannot keep to whole_farms. "
            "Use the method exact, or name the sites."
        )
    stop = stop or Stop(time_limit, catch_interrupt=True)
    record = Record(gap, time.monotonic() + stop.seconds_left, progress)
    with stop.catching():
        if plainly_impossible(problem):
            record.raise_bound(np.inf)
        elif sites_given:
            _haul_to_given_sites(problem, record)
        else:
            METHODS[method](problem, record)
        if not record.proved and method in ("exact", "prove"):
            record.check_time()
    if stop.reason:
        record.stopped = stop.reason
        record.raise_bound(relax(problem).bound(problem))
    return record


def _haul_to_given_sites(problem: Problem, record: Record) -> None:
    if problem.whole_farms:
        exact(problem, record)
    else:
        record.offer(transport(problem, problem.usable_sites))
        record.raise_bound(record.best_cost)
    if record.best is not None:
        record.moves.append(Move(record.best.sites, record.best_cost, "the sites given"))
    if not record.proved:
        record.check_time()
