"""Set partitioning on HiGHS: the cheapest rounds that collect each farm once, within the plants' sizes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from milkshed.arrays import Floats, Ints
from milkshed.rounds.budget import Budget
from milkshed.rounds.problem import Round, RoundsProblem
from milkshed.rounds.routing import Sites

_NODES = 100
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_max_nodes": _NODES,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
}
_HEURISTICS = [
    f"mip_heuristic_run_{name}" for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")
]


@dataclass(frozen=True, eq=False)
class Partition:
    rounds: list[Round]
    prices: Floats  # by site, what a tonne of room is worth in the linear relaxation
    easy: bool  # it was settled in a few nodes


def partition(
    problem: RoundsProblem,
    sites: Sites,
    offered: Sequence[Round],
    budget: Budget,
    *,
    start: int = 0,
    spare: int,
    gap: float,
) -> Partition | None:
    """Choose among rounds of these sites, or return None if no choice was found.

    The first `start` rounds are a known choice. Besides those and the relaxation's own, only the `spare`
    that it prices best are tried.
    """
    if not offered:
        return None
    model = _Model(problem, sites, offered, counted=start > 0)
    relaxed = model.solve(np.arange(model.matrix.shape[1]), budget, whole=False)
    if relaxed is None:
        return None
    reduced = np.array(relaxed.col_dual[: len(offered)])
    keep = np.ones(model.matrix.shape[1], dtype=bool)
    keep[start : len(offered)] = np.array(relaxed.col_value[start : len(offered)]) > 1e-9
    rest = np.flatnonzero(~keep)
    keep[rest[np.argsort(reduced[rest], kind="stable")[:spare]]] = True
    columns = np.flatnonzero(keep)
    chosen = model.solve(columns, budget, whole=True, start=start, gap=gap)
    if chosen is None:
        return None
    used = columns[np.array(chosen.col_value) > 0.5]
    rounds = [offered[each] for each in used[used < len(offered)]]
    return Partition(rounds, model.prices(relaxed), easy=model.nodes < _NODES / 4)


class _Model:
    """Columns: the rounds; a farm left; a size taken; that size's intake.

    Rows: a farm is collected once; a plant's intake; its one size; the size's two bounds; enough rounds.
    """

    def __init__(
        self, problem: RoundsProblem, sites: Sites, offered: Sequence[Round], *, counted: bool
    ) -> None:
        plants, self._opened = problem.plants, np.array(sites, dtype=np.intp)
        self._site_count, self._farm_count = len(plants.offered), len(problem.load)
        self._tonne = problem.load[problem.farms].mean()  # amounts near 1 suit HiGHS's tolerances
        plant, size = np.nonzero(plants.offered[self._opened])
        option = self._opened[plant], size
        optional = np.flatnonzero((problem.load > 0) & np.isfinite(problem.cost_if_left))
        farms = [farm for each in offered for farm in each.farms]
        owner = np.repeat(np.arange(len(offered)), [len(each.farms) for each in offered])
        site, cost, intake = np.array([(each.site, each.cost, each.intake) for each in offered]).T

        def block(rows: Any, columns: Any, values: Any, shape: tuple[int, int]) -> Any:
            return sparse.coo_array((np.broadcast_to(values, len(rows)), (rows, columns)), shape=shape)

        rounds, options, total = len(offered), np.arange(len(plant)), problem.load.sum()
        of_plant = block(plant, options, 1.0, (len(sites), len(plant)))
        least, most = (
            np.minimum(each[option], 2 * total) / self._tonne for each in (plants.least, plants.most)
        )
        row = np.searchsorted(sites, site)
        delivered = block(row, np.arange(rounds), intake / self._tonne, (len(sites), rounds))
        collected = block(farms, owner, 1.0, (self._farm_count, rounds))
        left = block(optional, np.arange(len(optional)), 1.0, (self._farm_count, len(optional)))
        same = sparse.eye_array(len(plant))
        self.matrix = sparse.block_array(
            [
                [collected, left, None, None],
                [delivered, None, None, -of_plant],
                [None, None, of_plant, None],
                [None, None, sparse.diags_array(-least), same],
                [None, None, sparse.diags_array(most), -same],
                [sparse.coo_array(np.ones((1, rounds))), None, None, None],
            ],
            format="csc",
        )
        required = problem.call[np.isinf(problem.cost_if_left)].sum()
        fewest = np.ceil(required / problem.capacity - 1e-6) if counted else 0
        equal = np.concatenate([problem.load > 0, np.zeros(len(sites)), np.ones(len(sites))])
        self._lower = np.concatenate([equal, np.zeros(2 * len(plant)), [fewest]])
        self._upper = np.concatenate([equal, np.full(2 * len(plant) + 1, np.inf)])
        fixed, unit = plants.fixed_cost[option], plants.unit_cost[option]
        self._unit_cost = np.where(plants.offered, plants.unit_cost, np.inf).min(axis=1)
        fixed = fixed - np.where(plants.offered, plants.fixed_cost, np.inf).min(axis=1)[option[0]]
        costs = np.concatenate([cost, problem.cost_if_left[optional], fixed, unit * self._tonne])
        self._money = float(np.median(cost[cost > 0])) / 100 if (cost > 0).any() else 1.0
        self._money = max(self._money, problem.cost_if_left[optional].max(initial=0) / 1e9)
        self._cost = np.minimum(costs / self._money, 1e12)
        self._whole = np.arange(len(costs)) < len(costs) - len(plant)
        self._rounds, self.nodes = rounds, 0

    def prices(self, relaxed: Any) -> Floats:
        duals = np.array(relaxed.row_dual[self._farm_count : self._farm_count + len(self._opened)])
        prices = np.zeros(self._site_count)
        prices[self._opened] = -duals * self._money / self._tonne - self._unit_cost[self._opened]
        return np.where(abs(prices) * self._tonne > 1e-6 * self._money, prices, 0)

    def solve(self, columns: Ints, budget: Budget, *, whole: bool, start: int = 0, gap: float = 0) -> Any:
        matrix, highs, lp = self.matrix[:, columns], highspy.Highs(), highspy.HighsLp()
        lp.num_row_, lp.num_col_ = matrix.shape
        lp.col_cost_, lp.col_lower_ = self._cost[columns], np.zeros(len(columns))
        lp.col_upper_ = np.full(len(columns), np.inf)
        lp.row_lower_, lp.row_upper_ = self._lower, self._upper
        lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
        lp.a_matrix_.value_ = matrix.data
        if whole:
            kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
            lp.integrality_ = [kinds[each] for each in self._whole[columns].tolist()]
        limits = {"mip_rel_gap": gap, "time_limit": max(budget.stop.seconds_left, 0)}
        # From a known choice, HiGHS's heuristics take most of its time and find no more.
        for name, value in (_OPTIONS | dict.fromkeys(_HEURISTICS, not start) | limits).items():
            highs.setOptionValue(name, value)
        highs.passModel(lp)
        if start:
            known = np.flatnonzero(columns < self._rounds).astype(np.int32)
            highs.setSolution(len(known), known, (known < start).astype(float))
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt() if budget.halted else None)
        highs.run()
        status, self.nodes = highs.getInfo().primal_solution_status, highs.getInfo().mip_node_count
        solved = whole or highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return highs.getSolution() if solved and status == highspy.kSolutionStatusFeasible else None
