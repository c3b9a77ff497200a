"""What later steps know of the roads: a farm-by-site table, and the haul to each site from anywhere."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from milkshed.arrays import Floats, Ints
from milkshed.distances.grid import Grid, Surface
from milkshed.distances.legs import Legs, no_legs
from milkshed.errors import InputError, RoadsNeededError
from milkshed.frozen import immutable
from milkshed.progress import Progress, silent
from milkshed.roads.haul_limits import Lengths
from milkshed.study.settings.inputs import DISTANCE_SOURCES
from milkshed.study.study import Study

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

    from milkshed.distances.routes import Route
    from milkshed.roads.route_tree import RouteTree

GETTING_ROADS = "Give a road file with --roads FILE or inputs.roads, or fetch one with --download."
OSM_CREDIT = "Map data © OpenStreetMap contributors, ODbL"

Measure = Callable[..., "Measurement"]
"""The function `measure`, which knows every source. A measurement knows only its own."""


@immutable
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Measurement(ABC):
    """Distances from a study's farms to its sites. Make one with `measure`."""

    farm_ids: tuple[str, ...]
    site_ids: tuple[str, ...]
    km: Floats
    """Farm by site; inf where no route was found."""
    minutes: Floats | None
    """The driving time of the same routes, if it is known."""
    searched_km: float = inf
    """Routes longer than this may exist where `km` is inf."""
    searched_minutes: float = inf
    """Routes slower than this may exist where `km` is inf."""
    source: str
    """Where the distances came from, in a sentence."""
    fingerprint: str
    """It changes when the roads or the road settings do."""
    warnings: tuple[str, ...] = ()
    has_roads: bool = False
    """Whether roads are at hand, to draw routes and to measure more."""
    from_osm: bool = False
    """Whether maps made from it must credit OpenStreetMap."""
    estimated: bool = False
    """Whether any of the distances are estimates from straight lines."""
    estimated_sites: tuple[str, ...] = ()
    """The sites whose surfaces are straight lines, and which so have no isochrones."""
    input_digests: Mapping[str, str] = field(default_factory=dict)
    """The name of the road file or saved measurement that was read, and its SHA-256 at the time."""
    _study: Study
    _measure: Measure

    @classmethod
    @abstractmethod
    def _of(cls, study: Study, path: Any, /, measure: Measure, progress: Progress) -> "Measurement":
        """Measure the study from this source's file, or for roads from a graph."""

    def __repr__(self) -> str:
        return f"<Measurement of {len(self.farm_ids):,} farms by {len(self.site_ids):,} sites. {self.source}>"

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def table(self) -> pd.DataFrame:
        """A row of farm, site, km and minutes for each pair with a route."""
        farms, sites = np.nonzero(np.isfinite(self.km))
        return pd.DataFrame(
            {
                "farm": pd.Index(self.farm_ids, dtype=str)[farms],
                "site": pd.Index(self.site_ids, dtype=str)[sites],
                "km": self.km[farms, sites],
                "minutes": np.nan if self.minutes is None else self.minutes[farms, sites],
            }
        )

    @property
    def credit(self) -> str:
        """Whose roads were used, as maps must say: `roads.credit`, or else OpenStreetMap's, or nothing."""
        return self._study.settings.roads.credit or (OSM_CREDIT if self.from_osm else "")

    @property
    def snaps(self) -> pd.DataFrame | None:
        """Where each point joins a road, as kind, id, lon, lat and km walked. None from a table."""
        return None

    @property
    def grid(self) -> Grid | None:
        """The cells that surfaces lie on. None from a table."""
        return None

    def covering(self, study: Study, *, progress: Progress = silent) -> "Measurement":
        """A measurement that is right for this study's points, limits and road settings: itself, if it is.

        Args:
            study: The study to serve. Only what this measurement lacks is measured anew.
            progress: Called as the work goes on.
        """
        if named_input(study) not in (None, named_input(self._study)):
            return self._measure(study, progress=progress)
        return self._covering(study, progress)

    @abstractmethod
    def _covering(self, study: Study, progress: Progress) -> "Measurement":
        """As `covering`, from this measurement's own source."""

    def widened(self, *, progress: Progress = silent) -> "Measurement":
        """The measurement of every pair that has a route, or itself if no more can be known.

        Args:
            progress: Called as the work goes on.
        """
        return self

    @abstractmethod
    def why_no_route(self, farm_id: str, *, sites: Iterable[str] | None = None) -> str:
        """A clause that says why the farm cannot reach some sites.

        Args:
            farm_id: The farm's id.
            sites: The ids of the sites; by default, all that it has no route to.
        """

    def surface(self, site_id: str) -> Surface:
        """The haul to this site from each cell of the grid, in km and minutes.

        Args:
            site_id: The site's id.
        """
        raise self._needs_roads("Zones")

    def _from_cells(self, site_id: str, cells: Ints) -> Lengths:
        """The surface's values at these flat indexes of the grid."""
        surface, grid = self.surface(site_id), self.grid
        assert grid is not None
        return surface.at(*np.divmod(cells, grid.shape[1]))

    def routes(self, pairs: Iterable[tuple[str, str]]) -> list[Floats]:
        """Each pair's route, as rows of lon and lat; no rows if there is none.

        Args:
            pairs: A farm's id and a site's id for each route.
        """
        raise self._needs_roads("Routes")

    def _route_tree(self, site_id: str, farm_ids: Iterable[str]) -> "RouteTree":
        """The routes of these farms to one site, with the roads that they share held once."""
        raise self._needs_roads("Routes")

    def route_between(self, start: tuple[float, float], end: tuple[float, float]) -> "Route | None":
        """The drive between two points; None if there is none.

        Args:
            start: Where it begins, as lon and lat in degrees.
            end: Where it ends, as lon and lat in degrees.
        """
        raise self._needs_roads("Routes")

    def road_lines(self, *, main_only: bool = False) -> "GeoDataFrame":
        """The tanker's roads, with `rank` from 0 (motorway or trunk) to 4 (minor) and `ferry`.

        Args:
            main_only: Leave out the minor roads.
        """
        raise self._needs_roads("Road lines")

    def edit_lines(self) -> "GeoDataFrame":
        """The roads that each road edit touched, with its `action` and `name`."""
        raise self._needs_roads("Road edits")

    def save(self, path: str | Path) -> None:
        """Write the file that `inputs.measurement` names. It holds distances and no roads.

        Args:
            path: The file to write, by custom measurement.npz.
        """
        raise self._needs_roads("Saved measurements")

    def _legs(self, progress: Progress) -> Legs:
        """The other drives that rounds need: from sites to farms, and between farms."""
        raise no_legs(self.source)

    def _leg_courses(self, starts: Ints, ends: Ints) -> list[Floats] | None:
        """Those drives as rows of lon and lat, or None without roads. Sites are numbered after the farms."""
        return None

    def _needs_roads(self, what: str) -> RoadsNeededError:
        return RoadsNeededError(f"{what} need roads, and none are loaded. {GETTING_ROADS}")

    def _has_ids_of(self, study: Study) -> bool:
        return self.farm_ids == tuple(study.farms["id"]) and self.site_ids == tuple(study.sites["id"])

    def _has_points_of(self, study: Study) -> bool:
        """Whether the study has the same farms and sites, in the same places."""
        return self._has_ids_of(study) and all(map(np.array_equal, self._points, study_points(study)))

    @cached_property
    def _points(self) -> tuple[Floats, Floats]:
        return study_points(self._study)

    def _farm_rows(self, ids: Iterable[str]) -> Ints:
        return _rows(self._row_of[0], ids, "farm")

    def _site_rows(self, ids: Iterable[str]) -> Ints:
        return _rows(self._row_of[1], ids, "site")

    def _site_row(self, site_id: str) -> int:
        return int(self._site_rows([site_id])[0])

    @cached_property
    def _row_of(self) -> list[dict[str, int]]:
        return [{id_: row for row, id_ in enumerate(ids)} for ids in (self.farm_ids, self.site_ids)]


def points_of(table: pd.DataFrame) -> Floats:
    """Rows of lon and lat, to the centimetre, so that a trip through a spreadsheet moves nothing."""
    return np.round(np.column_stack([table["lon"], table["lat"]]).astype(float), 7) + 0.0


def study_points(study: Study) -> tuple[Floats, Floats]:
    return points_of(study.farms), points_of(study.sites)


def refuse_road_edits(study: Study, distances: str) -> None:
    if study.settings.roads.edits:
        raise RoadsNeededError(
            f"{study.path.name}: road edits cannot change the distances {distances}. "
            f"Remove the edits, or use roads. {GETTING_ROADS}"
        )


def named_input(study: Study) -> tuple[str, Any] | None:
    """The setting that gives this study its distances, and its file or its factor."""
    if factor := study.settings.roads.straight_lines:
        return "straight_lines", factor
    return next(((key, path) for key in DISTANCE_SOURCES if (path := study.input_path(key))), None)


def _rows(row_of: dict[str, int], ids: Iterable[str], kind: str) -> Ints:
    try:
        return np.array([row_of[id_] for id_ in ids], dtype=np.int64)
    except KeyError as error:
        raise InputError(f"No {kind} that was measured has the id {error}.") from None
