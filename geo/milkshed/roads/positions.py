"""Places on roads."""

from typing import NamedTuple, Self

import numpy as np

from milkshed.arrays import Bools, Floats, Ints


class Places(NamedTuple):
    """For each place, a chain, km from its tail, and km walked to get there (inf if there is no place)."""

    chain: Ints
    along: Floats
    walk: Floats

    @classmethod
    def nowhere(cls, count: int) -> Self:
        return cls(np.zeros(count, dtype=np.int64), np.zeros(count), np.full(count, np.inf))

    def take(self, index: Ints | Bools) -> "Places":
        return Places(self.chain[index], self.along[index], self.walk[index])

    def put(self, index: Ints, places: "Places") -> None:
        self.chain[index], self.along[index], self.walk[index] = places
