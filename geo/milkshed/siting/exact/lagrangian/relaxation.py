"""The Lagrangian relaxation of one component: its working space, and how the ascent is steered."""

from collections.abc import Generator, Iterator

import numpy as np

from milkshed.arrays import Floats
from milkshed.siting.exact.lagrangian.choice import empty_choice
from milkshed.siting.exact.lagrangian.dual import Dual
from milkshed.siting.exact.lagrangian.incumbent import Incumbent
from milkshed.siting.exact.lagrangian.intake import empty_shortlist
from milkshed.siting.exact.lagrangian.knapsack import empty_states
from milkshed.siting.exact.lagrangian.problem_data import ProblemData
from milkshed.siting.exact.lagrangian.sizing import empty_sizing
from milkshed.siting.exact.lagrangian.volume import Ascent, ascend

_BATCH_STEPS = 16  # between returns to Python
_LEAST_BATCHES = 3
_NODE_STALL = 0.15  # branching pays better than a batch that closes less than this share of the gap
_FIRST_STRIDE = 0.1


class Relaxation:
    def __init__(self, data: ProblemData, best: Incumbent) -> None:
        self._data, self._best = data, best
        self._ascent = Ascent(*np.zeros((3, len(data.supply))))
        self._short = empty_shortlist(data)
        self._work = self._ascent, self._short, empty_sizing(data), empty_choice(data), empty_states()
        self._milk = float(data.supply.sum())
        farm_size = np.tile(data.by_season.sum(axis=0), len(data.most))  # by lot
        self._small_first = np.where(data.supply > 0, farm_size, np.inf) ** -0.25
        self._some_price = float(data.arc_cost.max(initial=0)) / 10 or 1.0
        self._stride = self._leeway = 0.0
        self.batches = 0  # a measure of the work done that is the same in every run

    @property
    def site_prices(self) -> Floats:
        """A guess at each option's capacity price in each season, from the latest step."""
        return -self._short.threshold

    def bound(self, dual: Dual, most_batches: int, *, afresh: bool = False) -> Generator[None, None, float]:
        """Climb until the node is cut off or the bound stalls, with a pause after each batch."""
        before = -np.inf
        for done, bound in enumerate(self.climb(dual, afresh=afresh), start=1):
            stalled = done >= _LEAST_BATCHES and self.stalled(before, bound, _NODE_STALL)
            if stalled or bound >= self._best.cutoff or done == most_batches:
                break
            before = bound
            yield
        return bound

    def climb(self, dual: Dual, *, afresh: bool) -> Iterator[float]:
        """Improve `dual` in place without end, and yield its bound after each batch of steps."""
        bound = self._deflate(dual) if afresh else -np.inf
        self._ascent.trial[:], self._stride = dual.prices, _FIRST_STRIDE
        while True:
            bound = self._ascend(dual, bound, _BATCH_STEPS)
            self.batches += 1
            yield bound

    def stalled(self, before: float, bound: float, share: float) -> bool:
        """Whether the bound closed no more than this share of the gap. A gap over 2% is the plan's fault."""
        gap = min(self._best.cutoff - bound, 0.02 * abs(bound - self._data.base_cost))
        return bound - before <= share * gap

    def _deflate(self, dual: Dual) -> float:
        """Halve all prices for as long as that helps.

        When the number of plants is forced, fixed costs stop mattering and the prices must fall a long way
        together, which is the one direction that the ascent is slow to find.
        """
        bound, prices = -np.inf, dual.prices.copy()
        for halvings in range(60):
            self._ascent.trial[:], before = prices * 0.5**halvings, bound
            bound = self._ascend(dual, bound, 1)
            if bound <= before or bound >= self._best.cutoff:
                break
        dual.direction[:] = 0
        return bound

    def _ascend(self, dual: Dual, bound: float, steps: int) -> float:
        data, best = self._data, self._best
        size = np.abs(dual.prices)
        paid = float((size * data.supply).sum())
        usual = paid / self._milk if paid else self._some_price
        # A small, remote farm may have to pay for a whole plant, so a price moves in proportion to its size.
        self._ascent.pace[:] = (size / usual + 0.02) * self._small_first
        target = min(best.cost, max(bound, data.base_cost + paid) + 0.1 * usual * self._milk)
        leeway = min(max(self._leeway, 1e-3 * usual), usual)
        bound, self._stride, self._leeway = ascend(
            data, dual, *self._work, steps, bound, best.cutoff, target, self._stride, leeway
        )
        return bound
