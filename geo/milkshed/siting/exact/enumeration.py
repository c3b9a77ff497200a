"""The paper's third method: solve every set of sites that could win, and rank them."""

import bisect
import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from milkshed.errors import InputError
from milkshed.siting.bounds import price_bound
from milkshed.siting.heuristics.drop import drop_steps
from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.siting.record import Move, Record
from milkshed.siting.rules import BASIC, Rules
from milkshed.siting.transport import transport

RULES: Rules = {**BASIC, "whole_farms": False, "sizes": False}

MOST_SETS = 200_000  # with up to 100 farms; fewer in proportion with more
MOST_RANKED = 1000


def enumerate_sets(problem: Problem, record: Record) -> None:
    """Try the fewest plants, then each larger number whose bound is under the best cost."""
    quick_bound = price_bound(problem)
    counts = list(problem.plant_counts) if problem.plants is None else [problem.plants]
    bounds = {count: quick_bound.of(replace(problem, plants=count)) for count in counts}

    def could_win(count: int) -> bool:
        return bounds[count] <= record.best_cost * (1 + TOLERANCE)

    _count_sets(problem, counts[:1])
    for plan, _ in drop_steps(problem, record.stop):  # its cost shows how many plants are too many
        if len(plan.sites) in bounds:
            record.offer(plan)
    total, tried = _count_sets(problem, list(filter(could_win, counts))), 0
    ranking: list[Move] = []
    try:
        for count in itertools.takewhile(could_win, counts):
            record.raise_bound(min(bounds[count], record.best_cost))
            for sites in _sets(problem, count):
                record.stop.check()
                if found := transport(problem, sites):
                    _rank(ranking, Move(found.sites, found.total_cost, ""))
                    if ranking[0].sites == found.sites:
                        record.offer(found)
                if (tried := tried + 1) % 50 == 1:
                    record.progress("Trying every set", tried / total, f"{tried:,} of at most {total:,}")
        record.raise_bound(record.best_cost)
    finally:
        note = f"of {tried:,} {'set' if tried == 1 else 'sets'} tried"
        record.moves = [replace(move, note=f"rank {n} {note}") for n, move in enumerate(ranking, 1)]


def _rank(ranking: list[Move], move: Move) -> None:
    bisect.insort(ranking, move, key=lambda ranked: ranked.total_cost)
    del ranking[MOST_RANKED:]


def _sets(problem: Problem, count: int) -> Iterator[tuple[int, ...]]:
    kept, optional = np.flatnonzero(problem.must_open).tolist(), problem.optional_sites.tolist()
    return ((*kept, *added) for added in itertools.combinations(optional, count - len(kept)))


def _count_sets(problem: Problem, counts: list[int]) -> int:
    """How many sets have these numbers of plants. Refuses a hopeless count."""
    kept = int(problem.must_open.sum())
    sets = sum(math.comb(len(problem.usable_sites) - kept, count - kept) for count in counts)
    allowed = max(MOST_SETS * 100 // max(len(problem.supply), 100), 1000)
    if sets > allowed:
        many = f"{sets:,}" if sets < 10**12 else f"over 10^{int(math.log10(sets))}"
        raise InputError(
            f"enumerate would have to try {many} sets of sites, and takes on {allowed:,} at most for a study "
            "of this size. Use the method exact, which proves the optimum without trying them all."
        )
    return sets
