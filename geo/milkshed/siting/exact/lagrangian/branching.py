"""Choosing what to branch on."""

from collections.abc import Generator

import numpy as np

from milkshed.arrays import Ints
from milkshed.siting.exact.lagrangian.dual import FREE, Dual, with_options
from milkshed.siting.exact.lagrangian.incumbent import Incumbent
from milkshed.siting.exact.lagrangian.problem_data import ProblemData
from milkshed.siting.exact.lagrangian.relaxation import Relaxation

_CANDIDATES = 3
_PROBE_BATCHES = 3


class Brancher:
    """Ranks options by pseudocosts: how far the bound rose, for each unit of openness moved, on each side."""

    def __init__(self, data: ProblemData, relaxation: Relaxation, best: Incumbent) -> None:
        self._data, self._relaxation, self._best = data, relaxation, best
        self._gained, self._trials = np.zeros((2, 2, len(data.site)))

    def choose(self, dual: Dual, bound: float) -> Generator[None, None, int | None]:
        """A free option, or None for the number of plants. Promising ones with no history are probed."""
        if self._has_fractional_count(dual):
            return None
        ranked, has_probed = self._ranked(dual, bound), False
        for option in ranked[:_CANDIDATES].tolist():
            if self._trials[:, option].all() or self._best.solution is None:
                continue
            has_probed = True
            for side in (0, 1):
                probed = yield from self._relaxation.bound(with_options(dual, option, side), _PROBE_BATCHES)
                dual.bounds[side, option] = max(dual.bounds[side, option], probed)
                self.learn(dual, option, side, bound, probed)
            if dual.bounds[:, option].max() >= self._best.cutoff:
                return int(option)
        return int((self._ranked(dual, bound) if has_probed else ranked)[0])

    def learn(self, parent: Dual, option: int, side: int, before: float, after: float) -> None:
        gain = max(min(after, self._best.cutoff) - before, 0)
        self._gained[side, option] += gain / max(abs(side - parent.openness[option]), 0.05)
        self._trials[side, option] += 1

    def _has_fractional_count(self, dual: Dual) -> bool:
        count, fewest = dual.openness.sum(), max(dual.plants[0], self._data.fewest_plants.sum())
        return bool(self._data.same_size and fewest < count < dual.plants[1] and 0.15 < count % 1 < 0.85)

    def _ranked(self, dual: Dual, bound: float) -> Ints:
        """The free options, first those that are half open and likely to raise both children's bounds."""
        free, room = np.flatnonzero(dual.status == FREE), self._best.cutoff - bound
        trials, openness = self._trials[:, free], dual.openness[free]
        usual = (self._gained.sum(axis=1) + room / 10) / (self._trials.sum(axis=1) + 1)
        rate = np.where(trials > 0, self._gained[:, free] / np.maximum(trials, 1), usual[:, None])
        moved = np.array([openness, 1 - openness])
        gain = np.clip(np.maximum(rate * moved, dual.bounds[:, free] - bound) / room, 1e-6, 1)
        return free[np.argsort(-(gain * (moved + 1e-6)).prod(axis=0), kind="stable")]
