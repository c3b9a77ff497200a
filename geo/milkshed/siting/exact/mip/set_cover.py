"""Whether a given number of plants can reach and hold all the milk, by a model of the sites alone."""

import numpy as np

from milkshed.arrays import Bools, Floats
from milkshed.siting.exact.mip.highs import new_highs, run_highs
from milkshed.siting.infeasibility import shortages
from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.stopping import OutOfTimeError, Stop


def set_cover(problem: Problem, plants: int, stop: Stop) -> list[int] | None:
    """Some such set, or None if there is none. Least sizes and whole farms are left out.

    Each set that falls short shows a group of farms with too little room, and every later set must
    give that group enough. This takes a few solves, where a model with flows can take minutes.
    """
    sites, reach = np.arange(len(problem.must_open)), np.isfinite(problem.haul)
    highs = new_highs()
    highs.addVars(
        len(sites), problem.must_open.astype(float), np.isin(sites, problem.usable_sites).astype(float)
    )
    highs.changeColsIntegrality(len(sites), sites, np.ones(len(sites), dtype=np.uint8))
    highs.addRow(plants, plants, len(sites), sites, np.ones(len(sites)))

    def demand(weights: Floats | Bools) -> None:
        used = np.flatnonzero(weights)
        highs.addRow(1, np.inf, len(used), used, weights[used].astype(float))

    for row in _hardest(reach[problem.must_collect]):
        demand(row)
    while solved := run_highs(highs, stop):
        opened = np.array(highs.getSolution().col_value) > 0.5
        groups = shortages(problem.with_sites(sites[opened]))
        if not groups:
            return sites[opened].tolist()
        for group in groups:
            within_reach = problem.year.supply[group.season or 0, group.farms] @ reach[group.farms]
            demand(np.minimum(problem.max_capacity, within_reach) * (1 + TOLERANCE) / group.supply)
            demand((within_reach > 0) & ~opened)  # rules this set out, however slight its shortage
    if solved is None:
        raise OutOfTimeError
    return None


def _hardest(reach: Bools) -> list[Bools]:
    """The rows that hold no other. Sites that serve these farms serve all."""
    rows, kept = reach[np.argsort(reach.sum(axis=1))], []
    while len(rows):
        kept.append(rows[0].copy())
        rows = rows[~rows[:, rows[0]].all(axis=1)]
    return kept
