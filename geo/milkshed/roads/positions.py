"""Positions on roads."""

from typing import NamedTuple, Self

import numpy as np

from milkshed.arrays import Bools, Floats, Ints


class Positions(NamedTuple):
    """For each position, an edge, km from its tail, and km walked to get there (inf if there is none)."""

    edge: Ints
    along: Floats
    walk: Floats

    @classmethod
    def nowhere(cls, count: int) -> Self:
        return cls(np.zeros(count, dtype=np.int64), np.zeros(count), np.full(count, np.inf))

    def take(self, index: Ints | Bools) -> "Positions":
        return Positions(self.edge[index], self.along[index], self.walk[index])

    def put(self, index: Ints, positions: "Positions") -> None:
        self.edge[index], self.along[index], self.walk[index] = positions
