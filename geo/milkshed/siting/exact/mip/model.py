"""The siting problem as a mixed-integer program for HiGHS.

Columns are a share of the farm's milk for each allowed haul, then a switch for each site.
"""

import highspy
import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.siting.exact.mip.highs import new_highs
from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.siting.solution import Solution, priced
from milkshed.siting.transport import transport

Cut = tuple[Ints, Floats, float]  # columns, their weights, and the most that they may add up to


class Model:
    def __init__(self, problem: Problem, typical_cost: float) -> None:
        self.problem = problem
        self.usable = np.isin(np.arange(len(problem.fixed_cost)), problem.usable_sites)
        allowed = np.isfinite(problem.haul) & (problem.supply[:, None] > 0) & self.usable
        allowed &= problem.max_capacity * (1 + TOLERANCE) >= (
            problem.supply[:, None] if problem.whole_farms else np.finfo(float).tiny
        )
        self.farm, self.site = np.nonzero(allowed)
        self.shares = np.arange(len(self.farm))
        self.switches = len(self.farm) + np.arange(len(self.usable))
        per_tonne = problem.delivered_cost()[self.farm, self.site]
        self.cost = np.concatenate([per_tonne * problem.supply[self.farm], problem.fixed_cost])
        # The solver's tolerances are absolute, so every study is brought to one magnitude.
        self.money = (typical_cost or self.cost.max(initial=0) or 1) / 1e5

    def build(self, cuts: list[Cut]) -> highspy.Highs:
        problem, highs = self.problem, new_highs()
        columns, none = len(self.cost), np.zeros(0, dtype=np.int32)
        lower = np.concatenate([np.zeros(len(self.shares)), problem.must_open], dtype=float)
        upper = np.concatenate([np.ones(len(self.shares)), self.usable], dtype=float)
        highs.addCols(columns, self.cost / self.money, lower, upper, 0, none, none, np.zeros(0))
        whole = np.arange(columns) if problem.whole_farms else self.switches
        highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))
        self._ship_all_milk(highs)
        self._keep_to_sizes(highs)
        if problem.plants is not None:
            highs.addRow(
                problem.plants, problem.plants, len(self.switches), self.switches, np.ones(len(self.switches))
            )
        for cut_columns, weights, most in cuts:
            highs.addRow(-np.inf, most, len(weights), cut_columns.tolist(), weights.tolist())
        return highs

    def _ship_all_milk(self, highs: highspy.Highs) -> None:
        supplying = np.flatnonzero(self.problem.supply > 0)
        row, ones = np.searchsorted(supplying, self.farm), np.ones(len(self.shares))
        _add_rows(highs, len(supplying), 1, 1, (row, self.shares, ones))
        switch = self.switches[self.site]
        if self.cost.any():
            _add_rows(
                highs, len(ones), -np.inf, 0, (self.shares, self.shares, ones), (self.shares, switch, -ones)
            )
        else:  # with no costs to bound, it is enough, and far quicker, that each farm reaches an open site
            _add_rows(highs, len(supplying), 1, np.inf, (row, switch, ones))

    def _keep_to_sizes(self, highs: highspy.Highs) -> None:
        problem, sites = self.problem, np.arange(len(self.switches))
        tonnes, total = problem.supply[self.farm], problem.supply.sum()
        within_reach = np.bincount(self.site, weights=tonnes, minlength=len(sites))
        most = np.minimum(problem.max_capacity, within_reach) * (1 + TOLERANCE)
        least = problem.min_capacity * (1 - TOLERANCE)
        for size, lower, upper in ((most, -np.inf, 0), (least, 0, np.inf)):
            sized = size[self.site] > 0
            intake = self.site[sized], self.shares[sized], tonnes[sized] / size[self.site[sized]]
            _add_rows(highs, len(sites), lower, upper, intake, (sites, self.switches, -1.0 * (size > 0)))
        if total > 0:
            highs.addRow(1, np.inf, len(sites), self.switches, most / total)

    def values(self, solution: Solution) -> Floats:
        """The columns' values for a solution."""
        shares = np.zeros(self.problem.haul.shape)
        shares[solution.flow_farm, solution.flow_site] = (
            solution.flow_tonnes / self.problem.supply[solution.flow_farm]
        )
        switches = np.isin(np.arange(len(self.switches)), list(solution.sites))
        return np.concatenate([shares[self.farm, self.site], switches])

    def solution(self, values: Floats) -> Solution | None:
        """The true solution behind the solver's values; None if only its tolerances let them pass."""
        sites = np.flatnonzero(values[self.switches] > 0.5)
        if not self.problem.whole_farms:
            return transport(self.problem, sites)
        farm, site = self.farm[values[self.shares] > 0.5], self.site[values[self.shares] > 0.5]
        found = priced(self.problem, sites, farm, site, self.problem.supply[farm])
        return found if np.isin(site, sites).all() and not self._misfits(values) else None

    def cuts_against(self, values: Floats) -> list[Cut]:
        """Rows that rule out these values, and nothing that could be cheaper than their true solution."""
        if self.problem.whole_farms and (misfits := self._misfits(values)):
            return misfits
        columns = np.arange(len(values)) if self.problem.whole_farms else self.switches
        on = values[columns] > 0.5
        return [(columns, np.where(on, 1.0, -1.0), on.sum() - 1.0)]

    def _misfits(self, values: Floats) -> list[Cut]:
        """For each plant whose whole farms break its sizes, a row that forbids that choice of farms."""
        problem, taken = self.problem, values[self.shares] > 0.5
        cuts: list[Cut] = []
        for site in np.flatnonzero(values[self.switches] > 0.5):
            own, others = (self.shares[(self.site == site) & chosen] for chosen in (taken, ~taken))
            intake = problem.supply[self.farm[own]].sum()
            if intake > problem.max_capacity[site] * (1 + TOLERANCE):
                cuts.append((own, np.ones(len(own)), len(own) - 1))
            elif intake < problem.min_capacity[site] * (1 - TOLERANCE):
                cuts.append((np.append(others, self.switches[site]), np.append(-np.ones(len(others)), 1), 0))
        return cuts


def _add_rows(
    highs: highspy.Highs, count: int, lower: float, upper: float, *terms: tuple[Ints, Ints, Floats]
) -> None:
    """Add `count` rows from terms given as (row, column, weight)."""
    row, column, weight = (np.concatenate(part) for part in zip(*terms, strict=True))
    order = np.argsort(row, kind="stable")
    starts = np.searchsorted(row[order], np.arange(count))
    highs.addRows(
        count, np.full(count, lower), np.full(count, upper), len(row), starts, column[order], weight[order]
    )
