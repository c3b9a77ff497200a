"""Which route is measured: the shortest, the quickest, or whichever of them keeps within the limits."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Literal, NamedTuple, Self

import numpy as np

from milkshed.arrays import Bools, Floats
from milkshed.study.settings.planning import Haul

Metric = Literal["km", "minutes"]
"""What a search makes least."""
METRICS: tuple[Metric, ...] = ("km", "minutes")


class Lengths(NamedTuple):
    """The km and the minutes of the same routes; inf where there is none."""

    km: Floats
    minutes: Floats

    def by(self, metric: Metric) -> Floats:
        return self.km if metric == "km" else self.minutes

    def unless(self, condition: Bools, other: "Lengths") -> "Lengths":
        return Lengths(*(np.where(condition, theirs, ours) for ours, theirs in zip(self, other, strict=True)))

    def up_to(self, metric: Metric, bound: float) -> "Lengths":
        return self.unless(self.by(metric) > bound, Lengths(np.array(inf), np.array(inf)))


@dataclass(frozen=True)
class HaulLimits:
    km: float = inf
    minutes: float = inf

    @classmethod
    def of(cls, haul: Haul) -> Self:
        return cls(*(inf if limit is None else limit for limit in (haul.limit_km, haul.limit_minutes)))

    def allow(self, km: Floats, minutes: Floats | None) -> Bools:
        """Where a route exists and keeps the limits."""
        allowed = np.isfinite(km) & (km <= self.km)
        return allowed if minutes is None or self.minutes == inf else allowed & (minutes <= self.minutes)

    @property
    def searches(self) -> dict[Metric, float]:
        """The searches that these limits need, and how far each must go."""
        if self.minutes == inf:
            return {"km": self.km}
        return {"minutes": self.minutes} if self.km == inf else {"km": self.km, "minutes": self.minutes}

    @property
    def metric(self) -> Metric:
        """That of the first search, for where only one is made."""
        return next(iter(self.searches))

    def chooses_like(self, other: "HaulLimits") -> bool:
        """Whether both measure the same route between any two positions."""
        return self == other or (len(self.searches) == 1 and self.searches.keys() == other.searches.keys())

    def takes(self, metric: Metric, found: Mapping[Metric, Lengths]) -> Bools:
        """Where the route to measure is the one that the search by this metric found."""
        if len(self.searches) == 1:
            return np.full(found[self.metric].km.shape, metric == self.metric)
        quickest = (found["km"].minutes > self.minutes) & self.allow(*found["minutes"])
        return quickest if metric == "minutes" else ~quickest

    def choose(self, found: Mapping[Metric, Lengths]) -> Lengths:
        if len(self.searches) == 1:
            return found[self.metric]
        return found["km"].unless(self.takes("minutes", found), found["minutes"])
