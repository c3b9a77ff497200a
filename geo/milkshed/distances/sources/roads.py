"""A measurement with its roads at hand, which can draw routes and measure more."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from milkshed.arrays import Floats, Ints
from milkshed.distances.grid import Grid, Surface
from milkshed.distances.inspection import Inspection
from milkshed.distances.legs import Legs
from milkshed.distances.measurement import (
    GETTING_ROADS,
    Measure,
    Measurement,
    study_points,
)
from milkshed.distances.od_matrix import ODMatrix, Searches
from milkshed.distances.od_measurement import ODMeasurement
from milkshed.distances.od_search import measure_matrix
from milkshed.distances.road_legs import RoadLegs
from milkshed.distances.routes import Route, haul_courses, haul_tree, route_between
from milkshed.distances.snap_checks import check_coordinates
from milkshed.errors import InputError, RoadsNeededError
from milkshed.progress import Progress, silent
from milkshed.roads.haul_limits import METRICS, HaulLimits, Lengths, Metric
from milkshed.roads.identity import file_digest
from milkshed.roads.obstacles import Obstacles
from milkshed.roads.restrictions import ANOTHER_ISLAND
from milkshed.roads.road_file import RoadFile
from milkshed.roads.route_tree import RouteTree
from milkshed.roads.source import FileSource, GraphSource
from milkshed.roads.water import Shores
from milkshed.study.limits import check_limit
from milkshed.study.study import Study

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

    from milkshed.distances.road_grid import RoadGrid

ROUTES_KEPT = 3
"""For each farm. One plan has most of its hauls in common with the last."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RoadMeasurement(ODMeasurement):
    _roads: RoadFile

    @classmethod
    def _of(cls, study: Study, given: Any, measure: Measure, progress: Progress) -> Self:
        settings = study.settings
        if isinstance(given, Path) and not given.exists():
            raise RoadsNeededError(f"{given}: there is no such road file. {GETTING_ROADS}")
        source = FileSource.at(given, settings) if isinstance(given, Path) else GraphSource.of(given)
        roads = RoadFile(source, settings.roads, settings.limits, _shores(study))
        return cls._measured(study, roads, measure, progress)

    @classmethod
    def _measured(
        cls,
        study: Study,
        roads: RoadFile,
        measure: Measure,
        progress: Progress,
        *,
        known: ODMatrix | None = None,
        searches: Searches | None = None,
    ) -> Self:
        check_coordinates(study)
        farms, sites = study_points(study)
        pairs = len(farms) * len(sites)
        check_limit(study.settings.limits, "pairs", pairs, f"There are {pairs:,} pairs of a farm and a site")
        searches = searches or HaulLimits.of(study.settings.haul).searches
        matrix = known.select(farms, sites) if known and known.reaches(searches) else None
        matrix = matrix or measure_matrix(roads, farms, sites, searches, known=known, progress=progress)
        fields = cls._fields_of(study, matrix)
        return cls(
            **fields,
            source=f"Distances were measured on {roads.description(from_osm=fields['from_osm'])}.",
            input_digests={roads.source.name: roads.source.digest},
            fingerprint=roads.fingerprint,
            has_roads=True,
            _roads=roads,
            _measure=measure,
        )

    def _covering(self, study: Study, progress: Progress) -> Measurement:
        roads, settings = self._roads, study.settings
        source, shores = roads.source.current(settings), _shores(study)
        wanted = (source, settings.roads, settings.limits, shores.key)
        if wanted != (roads.source, roads.settings, roads.limits, roads.shores.key):
            roads = RoadFile(source, settings.roads, settings.limits, shores)
        elif self._serves(study):
            return self
        known = self._matrix if roads.snap_key == self._roads.snap_key else None
        return self._measured(study, roads, self._measure, progress, known=known)

    def widened(self, *, progress: Progress = silent) -> Measurement:
        return self._searched(dict.fromkeys(self._limits.searches, inf), progress)

    def _to_save(self) -> Self:
        """A measurement of every pair is saved with both kinds of route, so that it serves any limits."""
        every_pair = self.searched_km == self.searched_minutes == inf
        return self._searched(dict.fromkeys(METRICS, inf), silent) if every_pair else self

    def _searched(self, searches: Searches, progress: Progress) -> Self:
        if self._matrix.reaches(searches):
            return self
        return self._measured(
            self._study, self._roads, self._measure, progress, known=self._matrix, searches=searches
        )

    @property
    def _origin(self) -> str:
        return self._roads.description(from_osm=self.from_osm)

    @cached_property
    def _road_grid(self) -> "RoadGrid":
        from milkshed.distances.road_grid import RoadGrid

        return RoadGrid(self._roads, self._matrix)

    @property
    def grid(self) -> Grid:
        return self._road_grid.grid

    def _surface_by(self, site: int, metric: Metric) -> Surface:
        return self._road_grid.surface(site, metric)

    def _from_cells(self, site_id: str, cells: Ints) -> Lengths:
        if min(self._limits.searches.values()) < inf:  # a limit makes surfaces small enough to be kept
            return super()._from_cells(site_id, cells)
        return self._road_grid.from_cells(self._site_row(site_id), "km", cells)

    @cached_property
    def _inspection(self) -> Inspection:
        return Inspection(self._roads, self._matrix, self._limits)

    @cached_property
    def _obstacles(self) -> dict[bytes, Obstacles]:
        return {}

    def _obstacle(self, farm: int, sites: Ints) -> str | None:
        if not len(sites):
            return None
        if (key := sites.tobytes()) not in self._obstacles:  # stranded farms mostly lack the same sites
            self._obstacles.clear()
            self._obstacles[key] = Obstacles(self._roads, self._matrix.sites.positions.take(sites))
        clause = self._obstacles[key].explain(int(self._matrix.farms.edge[farm]))
        if clause == ANOTHER_ISLAND and not self._roads.settings.ferries:
            return f"{clause} (ferries are switched off, but none in these roads would help)"
        return clause

    def routes(self, pairs: Iterable[tuple[str, str]]) -> list[Floats]:
        pairs, kept = [(farm, site) for farm, site in pairs], self._routes
        if len(kept) > ROUTES_KEPT * len(self.farm_ids):
            kept.clear()
        new = [pair for pair in pairs if pair not in kept]
        farms, sites = self._farm_rows(farm for farm, _ in new), self._site_rows(site for _, site in new)
        courses = haul_courses(self._roads, self._matrix, self._limits, farms, sites)
        kept.update(zip(new, courses, strict=True))
        return [kept[pair].copy() for pair in pairs]

    @cached_property
    def _routes(self) -> dict[tuple[str, str], Floats]:
        return {}

    def _legs(self, progress: Progress) -> Legs:
        return self._road_legs.measured(progress)

    def _leg_courses(self, starts: Ints, ends: Ints) -> list[Floats]:
        return self._road_legs.courses(starts, ends)

    @cached_property
    def _road_legs(self) -> RoadLegs:
        return RoadLegs(self._roads, self._matrix, self._limits)

    def _route_tree(self, site_id: str, farm_ids: Iterable[str]) -> RouteTree:
        site, farms = self._site_row(site_id), self._farm_rows(farm_ids)
        kept, key = self._route_trees, (site, farms.tobytes())
        if key not in kept:
            if sum(len(tree.starts) for tree in kept.values()) > ROUTES_KEPT * len(self.farm_ids):
                kept.clear()
            kept[key] = haul_tree(self._roads, self._matrix, self._limits, farms, site)
        return kept[key]

    @cached_property
    def _route_trees(self) -> dict[tuple[int, bytes], RouteTree]:
        return {}

    def route_between(self, start: tuple[float, float], end: tuple[float, float]) -> Route | None:
        return route_between(self._roads, self._limits, start, end)

    def road_lines(self, *, main_only: bool = False) -> "GeoDataFrame":
        from milkshed.roads.lines import road_lines

        return road_lines(self._roads.network, main_only=main_only)

    def edit_lines(self) -> "GeoDataFrame":
        from milkshed.roads.lines import edit_lines

        return edit_lines(self._roads.touched if self._roads.settings.edits else [])


def _shores(study: Study) -> Shores:
    path = study.input_path("land")
    if path is not None and path.is_file():
        key = file_digest(path) + study.settings.read.land.model_dump_json()
    else:
        key = getattr(_land(study), "wkb_hex", "")
    return Shores(key, partial(_land, study))


def _land(study: Study) -> Any:
    """Distances can do without land that cannot be read. A map cannot, and says what is wrong with it."""
    try:
        return study.land
    except InputError:
        return None
