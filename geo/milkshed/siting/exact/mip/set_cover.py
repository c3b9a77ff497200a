"""Whether a given number of plants can reach and hold all the milk, by a model of the sites alone.

Each set that falls short shows a group of farms with too little room, and every later set must give that
group enough. This takes a few solves, where a model with flows can take minutes. Least sizes and whole
farms are left out.
"""

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.siting.exact.mip.highs import new_highs, run_highs
from milkshed.siting.infeasibility import shortages
from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.stopping import Stop, UnsettledError

_MOST_SETS = 400  # this and the next are the work allowed for one question
_MOST_NODES = 5000
_SWAPS = 60  # tried before the solver is asked


class SetCover:
    """Keeps its groups and its last set between questions, which must be about the same farms and sites."""

    def __init__(self, stop: Stop) -> None:
        self._stop = stop
        self._groups: list[tuple[int, Ints]] = []  # season and farms
        self._last: Bools | None = None

    def sites(self, problem: Problem, plants: int) -> list[int] | None:
        """Some such set, or None if there is none. Raises UnsettledError once the work allowed is done."""
        reach = np.isfinite(problem.haul)
        rows: list[Floats] = [row.astype(float) for row in _hardest(reach[problem.must_collect])]
        for group in self._groups:
            rows += _room_for(problem, reach, *group)
        opened, nodes = self._last, _MOST_NODES
        for _ in range(_MOST_SETS):
            self._stop.check()
            demands = np.array(rows).reshape(len(rows), reach.shape[1])
            if (opened := _by_swaps(problem, plants, demands, opened)) is None:
                opened, spent = _by_solver(problem, plants, demands, nodes, self._stop)
                nodes -= spent
            if opened is None:
                return None
            self._last, sites = opened, np.flatnonzero(opened).tolist()
            if not (found := shortages(problem.with_sites(sites))):
                return sites
            for shortage in found:
                self._groups.append((shortage.season or 0, shortage.farms))
                rows += _room_for(problem, reach, *self._groups[-1])
                # This rules the set out, however slight its shortage.
                rows.append(1.0 * (reach[shortage.farms].any(axis=0) & ~opened))
        raise UnsettledError


def _room_for(problem: Problem, reach: Bools, season: int, farms: Ints) -> list[Floats]:
    """Rows that every set brings to 1: it has room for this group's milk, and enough plants for that."""
    supply = problem.year.supply[season, farms] * problem.must_collect[farms]
    if not supply.any():
        return []
    room = np.minimum(problem.max_capacity, supply @ reach[farms]) * (1 + TOLERANCE) / supply.sum()
    fewest = np.searchsorted(np.sort(room[problem.usable_sites])[::-1].cumsum(), 1) + 1
    return [room, (room > 0) * (1 + TOLERANCE) / fewest]


def _by_swaps(problem: Problem, plants: int, demands: Floats, start: Bools | None) -> Bools | None:
    """Local search, in which a row weighs more for as long as it goes unmet. None if it finds no set."""
    free = np.isin(np.arange(demands.shape[1]), problem.optional_sites)
    opened = problem.must_open | (free & (False if start is None else start))
    weight, barred = np.ones(len(demands)), np.zeros(len(free))
    for step in range(_SWAPS + abs(plants - int(opened.sum()))):
        lack, surplus = 1 - demands @ opened, opened.sum() - plants
        if surplus == 0 and (lack <= 0).all():
            return opened
        weight += lack > 0
        leaving, entering = (np.flatnonzero(free & side & (barred <= step)) for side in (opened, ~opened))
        if surplus > 0:
            unmet_without = np.maximum(lack[:, None] + demands[:, leaving], 0)
            opened[leaving[(weight @ unmet_without).argmin()]] = False
        elif surplus < 0:
            met_with = np.minimum(np.maximum(lack, 0)[:, None], demands[:, entering])
            opened[entering[(weight @ met_with).argmax()]] = True
        elif len(leaving) and len(entering):
            out, into = _best_swap(lack, weight, demands[:, leaving], demands[:, entering])
            opened[leaving[out]], opened[entering[into]] = False, True
            barred[leaving[out]], barred[entering[into]] = step + 4, step + 2
    return None


def _best_swap(lack: Floats, weight: Floats, losses: Floats, offers: Floats) -> tuple[int, int]:
    """The column of `losses` and that of `offers` whose exchange leaves the least unmet."""
    after = np.empty((losses.shape[1], offers.shape[1]))
    for place, without in enumerate(lack + losses.T):
        unmet = np.flatnonzero(without > 0)
        still = without[unmet, None] - offers[unmet]
        after[place] = weight[unmet] @ (np.maximum(still, 0) + 0.1 * (still > 0))
    return divmod(int(after.argmin()), after.shape[1])


def _by_solver(
    problem: Problem, plants: int, demands: Floats, nodes: int, stop: Stop
) -> tuple[Bools | None, int]:
    """A set that meets the demands, or None if there is none; and the nodes that this took."""
    sites, highs = np.arange(demands.shape[1]), new_highs()
    highs.addVars(
        len(sites), problem.must_open.astype(float), np.isin(sites, problem.usable_sites).astype(float)
    )
    highs.changeColsIntegrality(len(sites), sites, np.ones(len(sites), dtype=np.uint8))
    highs.addRow(plants, plants, len(sites), sites, np.ones(len(sites)))
    for row in demands:
        used = np.flatnonzero(row)
        highs.addRow(1, np.inf, len(used), used, row[used])
    highs.setOptionValue("mip_max_nodes", max(nodes, 0))
    highs.setOptionValue("presolve", "off")  # on a model so small it takes longer than the search
    if (solved := run_highs(highs, stop)) is None:
        stop.check()
        raise UnsettledError
    return np.array(highs.getSolution().col_value) > 0.5 if solved else None, highs.getInfo().mip_node_count


def _hardest(reach: Bools) -> list[Bools]:
    """The rows that hold no other. Sites that serve these farms serve all."""
    rows, kept = reach[np.argsort(reach.sum(axis=1))], []
    while len(rows):
        kept.append(rows[0].copy())
        rows = rows[~rows[:, rows[0]].all(axis=1)]
    return kept
