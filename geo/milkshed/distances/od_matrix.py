"""Road distances between points known only by lon and lat, so that names and row order do not matter."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.roads.haul_limits import METRICS, Lengths, Metric
from milkshed.roads.positions import Positions

Searches = Mapping[Metric, float]
"""How far the search by each metric goes."""
_KINDS = ("farm", "site")


def _key(kind: str, name: str) -> str:
    """A column's name in stored files, which call an edge a chain."""
    return f"{kind}_{'chain' if name == 'edge' else name}"


class Snaps(NamedTuple):
    """Points, and where each joins the roads."""

    points: Floats
    on_road: Floats  # NaN for a point that is too far from any road
    nearest_km: Floats  # to the nearest road, even one that was passed over
    swapped: Bools  # it has no road, but would have one with lon and lat exchanged
    edge: Ints
    along: Floats
    walk: Floats

    @property
    def positions(self) -> Positions:
        return Positions(self.edge, self.along, self.walk)

    def rows_of(self, points: Floats) -> Ints:
        """The row that holds each point, or -1."""
        row_of = {(lon, lat): row for row, (lon, lat) in enumerate(self.points.tolist())}
        return np.array([row_of.get((lon, lat), -1) for lon, lat in points.tolist()], dtype=np.int64)

    def take(self, rows: Ints) -> "Snaps":
        return Snaps._make(column[rows] for column in self)


@dataclass(frozen=True, eq=False)
class ODMatrix:
    """An origin-destination matrix: the routes from each farm to each site."""

    farms: Snaps
    sites: Snaps
    searched: Searches
    found: Mapping[Metric, Lengths]  # for each search, farm by site
    warnings: tuple[str, ...]
    from_osm: bool

    def reaches(self, searches: Searches) -> bool:
        return all(self.searched.get(metric, -1) >= bound for metric, bound in searches.items())

    def select(self, farms: Floats, sites: Floats) -> "ODMatrix | None":
        """The matrix of just these points, if it holds them all."""
        if np.array_equal(farms, self.farms.points) and np.array_equal(sites, self.sites.points):
            return self
        rows, columns = self.farms.rows_of(farms), self.sites.rows_of(sites)
        if (rows < 0).any() or (columns < 0).any():
            return None
        cells = np.ix_(rows, columns)
        found = {metric: Lengths(km[cells], minutes[cells]) for metric, (km, minutes) in self.found.items()}
        return replace(self, farms=self.farms.take(rows), sites=self.sites.take(columns), found=found)

    def arrays(self) -> dict[str, Any]:
        arrays: dict[str, Any] = {"warnings": np.array(self.warnings, dtype=str), "from_osm": self.from_osm}
        for kind, snaps in zip(_KINDS, (self.farms, self.sites), strict=True):
            arrays |= {_key(kind, name): column for name, column in snaps._asdict().items()}
        for metric, lengths in self.found.items():
            arrays |= {f"by_{metric}_searched": self.searched[metric], f"by_{metric}": np.stack(lengths)}
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> Self:
        farms, sites = (Snaps(*(arrays[_key(kind, name)] for name in Snaps._fields)) for kind in _KINDS)
        metrics = [metric for metric in METRICS if f"by_{metric}" in arrays]
        searched = {metric: float(arrays[f"by_{metric}_searched"]) for metric in metrics}
        shape = (2, len(farms.points), len(sites.points))
        found = {metric: Lengths(*arrays[f"by_{metric}"].reshape(shape)) for metric in metrics}
        warnings = tuple(arrays["warnings"].tolist())
        return cls(farms, sites, searched, found, warnings, bool(arrays.get("from_osm", True)))
