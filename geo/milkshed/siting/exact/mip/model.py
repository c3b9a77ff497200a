"""The siting problem as a mixed-integer program for HiGHS.

Columns are a share of a lot for each option that it may go to, then a switch for each option (options.py).
A lot is one farm's milk in one season or, with whole farms, all year.
"""

import highspy
import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.siting.exact.mip.highs import new_highs
from milkshed.siting.options import Options
from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.siting.solution import Solution

Cut = tuple[Ints, Floats, float]  # columns, their weights, and the most that they may add up to

_TYPICAL = 1e5  # the solver's tolerances are absolute, so every plan's cost is brought to about this
_RANGE = 100  # it is trusted on plans that cost this many times more or less
_DEAREST = 1e4  # times the typical cost; a dearer column is cut down to this, which only lowers the bound


class Model:
    def __init__(self, problem: Problem, typical_cost: float) -> None:
        self.problem, self.options, year = problem, Options(problem), problem.year
        options = self.options
        if problem.whole_farms:
            self.lot_farm = np.flatnonzero(problem.supply > 0)
            self.lot_tonnes = year.supply[:, self.lot_farm]  # season by lot
        else:
            season, self.lot_farm = np.nonzero(year.supply > 0)
            self.lot_tonnes = np.zeros((len(year.weights), len(season)))
            self.lot_tonnes[season, np.arange(len(season))] = year.supply[season, self.lot_farm]
        smallest = self.lot_tonnes.max(axis=0)[:, None] if problem.whole_farms else np.finfo(float).tiny
        allowed = np.isfinite(options.cost[self.lot_farm]) & (options.most * (1 + TOLERANCE) >= smallest)
        self.lot, self.option = np.nonzero(allowed)
        self.shares = np.arange(len(self.lot))
        self.switches = len(self.lot) + np.arange(len(options))
        per_tonne = options.cost[self.lot_farm[self.lot], self.option]
        cost = np.concatenate([per_tonne * (year.weights @ self.lot_tonnes)[self.lot], options.fixed_cost])
        self._typical = typical_cost or (np.median(cost[cost > 0]) if cost.any() else 1)
        self.money = self._typical / _TYPICAL
        self.finest = self._typical / _RANGE  # a lower bound from the solver under this may be mere rounding
        self.cost = np.minimum(cost, _DEAREST * self._typical)

    def sees(self, cost: float) -> bool:
        """Whether the solver can tell plans of about this cost apart."""
        return self._typical / _RANGE**0.5 <= cost <= self._typical * _RANGE**0.5

    def build(self, cuts: list[Cut]) -> highspy.Highs:
        highs, columns, none = new_highs(), len(self.cost), np.zeros(0, dtype=np.int32)
        highs.addCols(
            columns, self.cost / self.money, np.zeros(columns), np.ones(columns), 0, none, none, np.zeros(0)
        )
        whole = np.arange(columns) if self.problem.whole_farms else self.switches
        highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))
        self._ship_all_milk(highs)
        self._keep_to_sizes(highs)
        options, ones = self.options, np.ones(len(self.switches))
        _add_rows(highs, len(options.must_open), options.must_open, 1, (options.site, self.switches, ones))
        if options.plants is not None:
            highs.addRow(options.plants, options.plants, len(ones), self.switches, ones)
        for cut_columns, weights, most in cuts:
            highs.addRow(-np.inf, most, len(weights), cut_columns.tolist(), weights.tolist())
        return highs

    def _ship_all_milk(self, highs: highspy.Highs) -> None:
        lots, ones, switch = len(self.lot_farm), np.ones(len(self.shares)), self.switches[self.option]
        _add_rows(highs, lots, 1, 1, (self.lot, self.shares, ones))
        if self.cost.any():
            _add_rows(
                highs, len(ones), -np.inf, 0, (self.shares, self.shares, ones), (self.shares, switch, -ones)
            )
        else:  # with no costs to bound, it is enough, and far quicker, that each farm reaches an open site
            _add_rows(highs, lots, 1, np.inf, (self.lot, switch, ones))

    def _keep_to_sizes(self, highs: highspy.Highs) -> None:
        for season, lot_tonnes in enumerate(self.lot_tonnes):
            tonnes, total = lot_tonnes[self.lot], lot_tonnes.sum()
            within_reach = np.bincount(self.option, weights=tonnes, minlength=len(self.switches))
            most = np.minimum(self.options.most, within_reach) * (1 + TOLERANCE)
            self._limit_intake(highs, tonnes, most, -np.inf, 0)
            if season == self.problem.year.fullest:
                self._limit_intake(highs, tonnes, self.options.least * (1 - TOLERANCE), 0, np.inf)
                if total > 0:
                    highs.addRow(1, np.inf, len(most), self.switches, most / total)

    def _limit_intake(
        self, highs: highspy.Highs, tonnes: Floats, size: Floats, lower: float, upper: float
    ) -> None:
        """For each option, a row for its intake as a share of this size, less its switch."""
        counted, options = (size[self.option] > 0) & (tonnes > 0), np.arange(len(size))
        option = self.option[counted]
        intake = option, self.shares[counted], tonnes[counted] / size[option]
        _add_rows(highs, len(size), lower, upper, intake, (options, self.switches, -1.0 * (size > 0)))

    def values(self, solution: Solution) -> Floats:
        """The columns' values for a solution."""
        taken = self.options.taken(solution.sites, solution.size)
        shipped = np.zeros((len(self.lot_tonnes), len(self.problem.supply), len(self.options.must_open)))
        for tonnes, season in zip(shipped, solution.by_season, strict=True):
            tonnes[season.flow_farm, season.flow_site] = season.flow_tonnes
            if season.uncollected is not None:
                tonnes[:, -1] = season.uncollected
        season_of, whole = self.lot_tonnes.argmax(axis=0)[self.lot], self.lot_tonnes.max(axis=0)[self.lot]
        shares = shipped[season_of, self.lot_farm[self.lot], self.options.site[self.option]] / whole
        return np.concatenate([shares * taken[self.option], taken])

    def solution(self, values: Floats) -> Solution | None:
        """The true solution behind the solver's values; None if only its tolerances let them pass."""
        taken, used = values[self.switches] > 0.5, values[self.shares] > 0.5
        if not self.problem.whole_farms:
            return self.options.transport(taken)
        if not taken[self.option[used]].all() or self._misfits(taken, used):
            return None
        option_by_farm = np.full(len(self.problem.supply), -1)
        option_by_farm[self.lot_farm[self.lot[used]]] = self.option[used]
        return self.options.assigned(taken, option_by_farm)

    def cuts_against(self, values: Floats) -> list[Cut]:
        """Rows that rule out these values, and nothing that could be cheaper than their true solution."""
        on = values > 0.5
        if self.problem.whole_farms and (misfits := self._misfits(on[self.switches], on[self.shares])):
            return misfits
        columns = np.arange(len(values)) if self.problem.whole_farms else self.switches
        return [(columns, np.where(on[columns], 1.0, -1.0), on[columns].sum() - 1.0)]

    def _misfits(self, taken: Bools, used: Bools) -> list[Cut]:
        """For each plant whose whole farms break its sizes, a row that forbids that choice of farms."""
        cuts: list[Cut] = []
        for option in np.flatnonzero(taken):
            own, others = (self.shares[(self.option == option) & chosen] for chosen in (used, ~used))
            intake = self.lot_tonnes[:, self.lot[own]].sum(axis=1)
            if intake.max() > self.options.most[option] * (1 + TOLERANCE):
                cuts.append((own, np.ones(len(own)), len(own) - 1))
            elif intake[self.problem.year.fullest] < self.options.least[option] * (1 - TOLERANCE):
                switch = self.switches[option]
                cuts.append((np.append(others, switch), np.append(-np.ones(len(others)), 1), 0))
        return cuts


def _add_rows(
    highs: highspy.Highs, count: int, lower: float | Bools, upper: float, *terms: tuple[Ints, Ints, Floats]
) -> None:
    """Add `count` rows from terms given as (row, column, weight)."""
    row, column, weight = (np.concatenate(each) for each in zip(*terms, strict=True))
    order = np.argsort(row, kind="stable")
    starts = np.searchsorted(row[order], np.arange(count))
    lowers, uppers = (np.full(count, limit, dtype=float) for limit in (lower, upper))
    highs.addRows(count, lowers, uppers, len(row), starts, column[order], weight[order])
