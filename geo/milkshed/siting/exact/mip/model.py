"""The siting problem as a mixed-integer program for HiGHS.

Columns are a share of a lot for each site that it may go to, then a switch for each option (options.py).
A lot is one farm's milk in one season or, with whole farms, all year. Shares pay their site's lowest unit
cost. Where its sizes differ in that, further columns say how full each is in each season, and pay the rest.
"""

import highspy
import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.costs.daily import delivered_cost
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
        options, year = Options(problem), problem.year
        self.problem, self.options = problem, options
        self.lot_farm, self.lot_tonnes = _lots(problem)

        largest, unit_cost = np.zeros(len(options.must_open)), np.full(len(options.must_open), np.inf)
        np.maximum.at(largest, options.site, options.most)
        np.minimum.at(unit_cost, options.site, options.unit_cost)
        smallest = self.lot_tonnes.max(axis=0)[:, None] if problem.whole_farms else np.finfo(float).tiny
        allowed = np.isfinite(options.haul[self.lot_farm]) & (largest * (1 + TOLERANCE) >= smallest)
        self.lot, self.site = np.nonzero(allowed)  # by share, as are the next two
        self.farm, self.tonnes = self.lot_farm[self.lot], self.lot_tonnes[:, self.lot]
        within_reach = (self.lot_tonnes @ allowed)[:, options.site]
        self.most = np.minimum(options.most, within_reach) * (1 + TOLERANCE)  # season by option
        surcharge = options.unit_cost - unit_cost[options.site]
        self.rated = np.flatnonzero(np.isin(options.site, options.site[surcharge > 0]))  # options with fills

        # The numbers of the three kinds of column.
        self.shares = np.arange(len(self.lot))
        self.switches = len(self.lot) + np.arange(len(options))
        self.fills = np.arange(self.most[:, self.rated].size).reshape(len(self.most), len(self.rated))
        self.fills += len(self.lot) + len(options)

        per_tonne = delivered_cost(options.haul[self.farm, self.site], unit_cost[self.site])
        when_full = (year.weights[:, None] * self.most * surcharge)[:, self.rated]
        cost = np.concatenate(
            [per_tonne * (year.weights @ self.tonnes), options.fixed_cost, when_full.ravel()]
        )
        self._typical = typical_cost or (np.median(cost[cost > 0]) if cost.any() else 1)
        self.money = self._typical / _TYPICAL
        self.finest = self._typical / _RANGE  # a lower bound from the solver under this may be mere rounding
        self.cost = np.minimum(cost, _DEAREST * self._typical)

    def sees(self, cost: float) -> bool:
        """Whether the solver can tell plans of about this cost apart."""
        return self._typical / _RANGE**0.5 <= cost <= self._typical * _RANGE**0.5

    @property
    def _integers(self) -> Ints:
        return np.append(self.shares, self.switches) if self.problem.whole_farms else self.switches

    def build(self, cuts: list[Cut]) -> highspy.Highs:
        highs, columns, none = new_highs(), len(self.cost), np.zeros(0, dtype=np.int32)
        highs.addCols(
            columns, self.cost / self.money, np.zeros(columns), np.ones(columns), 0, none, none, np.zeros(0)
        )
        whole = self._integers.astype(np.int32)
        highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))
        self._ship_all_milk(highs)
        self._keep_to_sizes(highs)
        self._fill_sizes(highs)
        options, ones = self.options, np.ones(len(self.switches))
        _add_rows(highs, len(options.must_open), options.must_open, 1, (options.site, self.switches, ones))
        if options.plants is not None:
            highs.addRow(options.plants, options.plants, len(ones), self.switches, ones)
        for cut_columns, weights, most in cuts:
            highs.addRow(-np.inf, most, len(weights), cut_columns.tolist(), weights.tolist())
        return highs

    def _ship_all_milk(self, highs: highspy.Highs) -> None:
        lots, sites = len(self.lot_farm), len(self.options.must_open)
        _add_rows(highs, lots, 1, 1, (self.lot, self.shares, np.ones(len(self.shares))))
        if self.cost.any():
            # Only an open site takes milk. Said of the farm's whole year, it bounds as well in fewer rows.
            pairs, pair = np.unique(self.farm * sites + self.site, return_inverse=True)
            of_year = self.problem.year.weights @ self.tonnes / self.problem.supply[self.farm]
            opening = self._opening(np.arange(len(pairs)), pairs % sites)
            _add_rows(highs, len(pairs), 0, np.inf, (pair, self.shares, -of_year), opening)
        else:  # with no costs to bound, it is enough, and far quicker, that each farm reaches an open site
            _add_rows(highs, lots, 1, np.inf, self._opening(self.lot, self.site))

    def _opening(self, row: Ints, site: Ints) -> tuple[Ints, Ints, Floats]:
        """Terms that add 1 to each row if its site is open, at whatever size."""
        first, last = (np.searchsorted(self.options.site, each) for each in (site, site + 1))
        count = last - first
        option = np.arange(count.sum()) + np.repeat(last - count.cumsum(), count)
        return np.repeat(row, count), self.switches[option], np.ones(len(option))

    def _keep_to_sizes(self, highs: highspy.Highs) -> None:
        every, fullest = np.arange(len(self.switches)), self.problem.year.fullest
        for tonnes, most in zip(self.tonnes, self.most, strict=True):
            self._match_intake(highs, tonnes, (every, self.switches, most), -np.inf, 0)
        least = self.options.least * (1 - TOLERANCE)
        self._match_intake(highs, self.tonnes[fullest], (every, self.switches, least), 0, np.inf)
        if (total := self.lot_tonnes[fullest].sum()) > 0:
            highs.addRow(1, np.inf, len(every), self.switches, self.most[fullest] / total)

    def _fill_sizes(self, highs: highspy.Highs) -> None:
        if not len(self.rated):
            return
        rows, ones = np.arange(len(self.rated)), np.ones(len(self.rated))
        if_taken = rows, self.switches[self.rated], -ones
        for tonnes, most, fills in zip(self.tonnes, self.most, self.fills, strict=True):
            self._match_intake(highs, tonnes, (self.rated, fills, most[self.rated]), -np.inf, 0)
            _add_rows(highs, len(rows), -np.inf, 0, (rows, fills, ones), if_taken)

    def _match_intake(
        self,
        highs: highspy.Highs,
        tonnes: Floats,
        sizes: tuple[Ints, Ints, Floats],
        lower: float,
        upper: float,
    ) -> None:
        """For each site, a row for its intake less some sizes, each given as option, column and tonnes."""
        some = sizes[2] > 0
        option, column, size = sizes[0][some], sizes[1][some], sizes[2][some]
        site, scale = self.options.site[option], np.zeros(len(self.options.must_open))
        np.maximum.at(scale, site, size)
        counted = (scale[self.site] > 0) & (tonnes > 0)
        intake = self.site[counted], self.shares[counted], tonnes[counted] / scale[self.site[counted]]
        _add_rows(highs, len(scale), lower, upper, intake, (site, column, -size / scale[site]))

    def values(self, solution: Solution) -> Floats:
        """The columns' values for a solution."""
        taken = self.options.taken(solution.sites, solution.size)
        shipped = np.zeros((len(self.tonnes), *self.options.haul.shape))
        for tonnes, season in zip(shipped, solution.by_season, strict=True):
            tonnes[season.flow_farm, season.flow_site] = season.flow_tonnes
            if season.uncollected is not None:
                tonnes[:, -1] = season.uncollected
        shares = shipped[self.tonnes.argmax(axis=0), self.farm, self.site] / self.tonnes.max(axis=0)
        fills = shipped.sum(axis=1)[:, self.options.site] * taken / np.where(self.most > 0, self.most, 1)
        return np.concatenate([shares, taken, fills[:, self.rated].ravel()])

    def solution(self, values: Floats) -> Solution | None:
        """The true solution behind the solver's values; None if only its tolerances let them pass."""
        taken, used = values[self.switches] > 0.5, values[self.shares] > 0.5
        if not self.problem.whole_farms:
            return self.options.transport(taken)
        if not np.isin(self.site[used], self.options.site[taken]).all() or self._misfits(taken, used):
            return None
        site_by_farm = np.full(len(self.problem.supply), -1)
        site_by_farm[self.farm[used]] = self.site[used]
        return self.options.assigned(taken, site_by_farm)

    def cuts_against(self, values: Floats) -> list[Cut]:
        """Rows that rule out these values, and nothing that could be cheaper than their true solution."""
        on, columns = values > 0.5, self._integers
        if self.problem.whole_farms and (misfits := self._misfits(on[self.switches], on[self.shares])):
            return misfits
        return [(columns, np.where(on[columns], 1.0, -1.0), on[columns].sum() - 1.0)]

    def _misfits(self, taken: Bools, used: Bools) -> list[Cut]:
        """For each plant whose whole farms break its sizes, a row that forbids that choice of farms."""
        cuts: list[Cut] = []
        for option in np.flatnonzero(taken):
            here, switch = self.site == self.options.site[option], self.switches[option]
            own, others = self.shares[here & used], self.shares[here & ~used]
            intake = self.tonnes[:, own].sum(axis=1)
            if intake.max() > self.options.most[option] * (1 + TOLERANCE):
                cuts.append((np.append(own, switch), np.ones(len(own) + 1), len(own)))
            elif intake[self.problem.year.fullest] < self.options.least[option] * (1 - TOLERANCE):
                cuts.append((np.append(others, switch), np.append(-np.ones(len(others)), 1), 0))
        return cuts


def _lots(problem: Problem) -> tuple[Ints, Floats]:
    """Each lot's farm, and its tonnes, season by lot."""
    supply = problem.year.supply
    if problem.whole_farms:
        farm = np.flatnonzero(problem.supply > 0)
        return farm, supply[:, farm]
    season, farm = np.nonzero(supply > 0)
    tonnes = np.zeros((len(supply), len(farm)))
    tonnes[season, np.arange(len(farm))] = supply[season, farm]
    return farm, tonnes


def _add_rows(
    highs: highspy.Highs, count: int, lower: float | Bools, upper: float, *terms: tuple[Ints, Ints, Floats]
) -> None:
    """Add `count` rows from terms given as (row, column, weight)."""
    row, column, weight = (np.concatenate(each) for each in zip(*terms, strict=True))
    order = np.argsort(row, kind="stable")
    starts = np.searchsorted(row[order], np.arange(count))
    lowers, uppers = (np.full(count, limit, dtype=float) for limit in (lower, upper))
    highs.addRows(count, lowers, uppers, len(row), starts, column[order], weight[order])
