"""The drives that a round needs beyond the hauls: from each site to each farm, and between nearby farms."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.errors import RoadsNeededError
from milkshed.roads.sphere import to_space

_MOST_PAIRS = 250_000
_FEWEST_NEIGHBOURS = 150


@dataclass(frozen=True, eq=False)
class Legs:
    """Farms and sites are in the measurement's order. Minutes are None where the source has no times."""

    out_km: Floats
    """Farm by site: the drive from the site to the farm; inf where there is none."""
    out_minutes: Floats | None
    start: Ints
    """This and the rest have an entry for each known drive between two farms. A round uses no other."""
    end: Ints
    km: Floats
    minutes: Floats | None

    @classmethod
    def from_matrix(
        cls, out_km: Floats, out_minutes: Floats | None, km: Floats, minutes: Floats | None
    ) -> Self:
        """The legs of farm-by-farm squares, read from row to column, with inf for no route."""
        start, end = np.nonzero(np.isfinite(km) & ~np.eye(len(km), dtype=bool))
        known_minutes = None if minutes is None else minutes[start, end]
        return cls(out_km, out_minutes, start, end, km[start, end], known_minutes)

    def between(self, start: Ints, end: Ints) -> tuple[Floats, Floats]:
        """The km and minutes from farms to farms: inf where no drive is known, and else 0 for no times."""
        keys, km, minutes = self._sorted
        wanted = start.astype(np.int64) * len(self.out_km) + end
        found = np.searchsorted(keys[:-1], wanted)
        found = np.where(keys[found] == wanted, found, -1)
        return km[found], minutes[found]

    def leaving(self, farm: int) -> tuple[Ints, Floats]:
        """The farms to which a drive from this one is known, and its km."""
        keys, km, _ = self._sorted
        first = farm * len(self.out_km)
        rows = slice(*np.searchsorted(keys[:-1], [first, first + len(self.out_km)]))
        return keys[rows] - first, km[rows]

    @cached_property
    def _sorted(self) -> tuple[Ints, Floats, Floats]:
        """Keys, km and minutes, each with a last entry that stands for every unknown pair."""
        keys = self.start.astype(np.int64) * len(self.out_km) + self.end
        order = np.argsort(keys, kind="stable")
        km = self.km[order]
        minutes = np.where(np.isfinite(km), 0 if self.minutes is None else self.minutes[order], np.inf)
        return np.append(keys[order], -1), np.append(km, np.inf), np.append(minutes, np.inf)


def nearby_pairs(points: Floats) -> tuple[Ints, Ints]:
    """The pairs of farms worth measuring, both ways round and in order, from rows of lon and lat.

    Up to 500 farms, that is every pair. Beyond, it is each farm with its nearest 150 or more.
    """
    from scipy.spatial import KDTree

    count = len(points)
    nearest = max(_MOST_PAIRS // max(count, 1), _FEWEST_NEIGHBOURS)
    if nearest >= count:
        start, end = np.nonzero(~np.eye(count, dtype=bool))
        return start, end
    space = to_space(points[:, 0], points[:, 1])
    start, end = np.repeat(np.arange(count), nearest), KDTree(space).query(space, nearest)[1].ravel()
    keys = np.sort(np.concatenate([start * count + end, end * count + start]))
    start, end = np.divmod(keys[np.diff(keys, prepend=-1) > 0], count)
    return start[start != end], end[start != end]


def no_legs(source: str) -> RoadsNeededError:
    """The error for a measurement that knows only the hauls. `source` is its sentence about itself."""
    return RoadsNeededError(
        f"Rounds need the distances between farms, and from sites to farms, and these lack them. {source} "
        "Give a road file with --roads FILE, fetch one with --download, name a table of all points (from, "
        "to, km and perhaps minutes) as inputs.distances, or estimate them with roads.straight_lines = 1.3."
    )
