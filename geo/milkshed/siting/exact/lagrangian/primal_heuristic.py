"""Good plans early: rounding the relaxation, plunging from it, and improving what those find."""

from collections.abc import Iterator

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.siting.exact.lagrangian.dual import CLOSED, FREE, Dual, with_options
from milkshed.siting.exact.lagrangian.incumbent import Incumbent
from milkshed.siting.exact.lagrangian.moves import likely_moves
from milkshed.siting.exact.lagrangian.problem_data import ProblemData
from milkshed.siting.exact.lagrangian.relaxation import Relaxation
from milkshed.siting.exact.lagrangian.set_cost import set_cost

_PLUNGE_SHARE = 0.05  # of all batches
_PLUNGE_BATCHES = 4  # for each site that it opens
_SURE = 0.9  # openness
_DECIDED = 2.0  # stands for the openness of a site that has to open, and below zero of one that cannot


class PrimalHeuristic:
    def __init__(self, data: ProblemData, relaxation: Relaxation, best: Incumbent, root: Dual) -> None:
        self._data, self._relaxation, self._best, self._root = data, relaxation, best, root
        self._reaches = np.ascontiguousarray(np.isfinite(data.cost).T)  # option by farm
        self._tried: set[int] = set()
        self._plunged_batches = 0

    def round_off(self, dual: Dual) -> Iterator[None]:
        """Try the options that the prices choose, and those that the ascent chose most often."""
        order, openness = self._likeliest(dual)
        enough = np.searchsorted(self._data.size[order].cumsum(), self._data.milk) + 1
        count = max(int(enough), round(dual.openness.sum()), (openness >= _DECIDED).sum(), dual.plants[0])
        likeliest = np.zeros(len(dual.status), dtype=bool)
        likeliest[order[: min(count, dual.plants[1])]] = True
        for opened in (dual.chosen > 0, likeliest):
            if self._root.plants[0] < self._root.plants[1]:
                self._reach_every_farm(opened, order)
            site_prices = self._relaxation.site_prices
            if (cost := self._try(opened, site_prices, self._best.cost)) < self._best.cost:
                yield from self._improve(opened, cost, site_prices)

    def plunge(self, dual: Dual) -> Iterator[None]:
        """Open the likeliest sites one by one, rounding after each; unless plunges have had their share."""
        started = self._relaxation.batches
        if self._plunged_batches > _PLUNGE_SHARE * started:
            return
        while (dual.status == FREE).any():
            order, _ = self._likeliest(dual)
            free = order[dual.status[order] == FREE]
            free = free[np.argsort(-dual.openness[free], kind="stable")]
            dual = with_options(dual, free[: (dual.openness[free] > _SURE).sum() + 1], 1)
            if (yield from self._relaxation.bound(dual, _PLUNGE_BATCHES)) >= self._best.cutoff:
                break
            yield from self.round_off(dual)
        self._plunged_batches += self._relaxation.batches - started

    def _likeliest(self, dual: Dual) -> tuple[Ints, Floats]:
        """Each site's likeliest option, the likeliest site first; and that site's openness."""
        data = self._data
        by_option = np.where(dual.status == FREE, dual.openness, _DECIDED * dual.status)
        leading = np.lexsort((-by_option, data.site))[data.first_option[:-1]]
        openness = np.where(data.must_open, _DECIDED, np.bincount(data.site, np.maximum(by_option, 0)))
        openness[dual.status[leading] == CLOSED] = -_DECIDED
        order = np.argsort(-openness, kind="stable")
        return leading[order], openness[order]

    def _improve(self, opened: Bools, cost: float, site_prices: Floats) -> Iterator[None]:
        """Make moves for as long as one pays, then offer the result; also if the search is stopped midway."""
        try:
            moves = likely_moves(self._data, self._root, opened, site_prices, cost)
            while (moved := next(moves, None)) is not None:
                yield
                prices = site_prices.copy()
                if (moved_cost := self._try(moved, prices, cost)) < cost:
                    opened, cost, site_prices = moved, moved_cost, prices
                    moves = likely_moves(self._data, self._root, opened, site_prices, cost)
        finally:
            self._best.offer(opened)

    def _try(self, opened: Bools, site_prices: Floats, cutoff: float) -> float:
        key = hash(opened.tobytes())
        if key in self._tried or not self._best.options.allows(opened):
            return np.inf
        self._tried.add(key)
        return set_cost(self._data, opened, site_prices, cutoff)

    def _reach_every_farm(self, opened: Bools, order: Ints) -> None:
        stranded = np.flatnonzero(~self._reaches[opened].any(axis=0))
        while len(stranded):
            site = order[self._reaches[order, stranded[0]].argmax()]
            opened[site] = True
            stranded = stranded[~self._reaches[site, stranded]]
