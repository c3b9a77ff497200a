"""A plan's zones, as GeoDataFrames in WGS84."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property

import geopandas as gpd
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from milkshed.planning.plan import Plan
from milkshed.roads.haul_limits import HaulLimits
from milkshed.zones.catchments import catchment_areas, unsplit_owners
from milkshed.zones.ground import Ground, study_ground
from milkshed.zones.isochrones import Bands, Reach, isochrone_bands, isochrone_task
from milkshed.zones.partition import ROADLESS, UNREACHED


@dataclass(frozen=True, eq=False)
class Zones:
    """Who serves which ground. Each part is worked out when it is first asked for."""

    _plan: Plan
    _ground: Ground
    _site_isochrones: dict[tuple[str, Bands, HaulLimits], Reach]
    """Each site's isochrones. They do not depend on the other plants, so plans can share them."""
    _bands: Bands
    _started: dict[str, Future[Reach]] = field(default_factory=dict)

    @cached_property
    def catchments(self) -> gpd.GeoDataFrame:
        """A row for each plant that serves some ground: `site`, `area_km2`."""
        served = [(site, area.area / 1e6, self._ground.in_degrees(area)) for site, area in self._served()]
        return gpd.GeoDataFrame(served, columns=["site", "area_km2", "geometry"], crs="EPSG:4326")

    @cached_property
    def isochrones(self) -> gpd.GeoDataFrame:
        """A row for each plant and band, outermost first: `site`, `limit`, `unit`."""
        unit = self._bands.unit
        rows = [(site, limit, unit, self._ground.in_degrees(area)) for site, limit, area in self._reaches()]
        return gpd.GeoDataFrame(rows, columns=["site", "limit", "unit", "geometry"], crs="EPSG:4326")

    @cached_property
    def unreached(self) -> BaseGeometry:
        """The ground that no plant serves."""
        both = shapely.get_parts([self._areas[UNREACHED], self._areas[ROADLESS]])
        return self._ground.in_degrees(shapely.coverage_union_all(both))

    @cached_property
    def roadless(self) -> BaseGeometry:
        """The part of `unreached` that has no loaded road near, so that no plan could serve it."""
        return self._ground.in_degrees(self._areas[ROADLESS])

    @property
    def ground(self) -> BaseGeometry:
        """What the zones are clipped to: the land, or else the neighbourhood of the roads."""
        return self._ground.land_in_degrees

    @cached_property
    def exceptions(self) -> tuple[str, ...]:
        """Farms that ship to one plant and lie outside its catchment, as whole or locked farms may."""
        owners = unsplit_owners(self._plan)
        outside = np.zeros(len(owners), dtype=bool)
        for plant in range(len(self._plan.plants)):
            own = owners == plant
            outside[own] = ~shapely.intersects_xy(self._areas[plant], *self._ground.farms[own].T)
        return tuple(self._plan.farms["farm"][outside])

    @cached_property
    def _areas(self) -> dict[int, BaseGeometry]:
        """By a plant's row, UNREACHED and ROADLESS, in the grid's projection."""
        if not self._plan.found:
            return dict.fromkeys((UNREACHED, ROADLESS), shapely.MultiPolygon())
        return catchment_areas(self._plan, self._ground)

    def _served(self) -> list[tuple[str, BaseGeometry]]:
        areas = [(site, self._areas[row]) for row, site in enumerate(self._plan.plants["site"])]
        return [(site, area) for site, area in areas if not area.is_empty]

    def _reaches(self) -> Iterator[tuple[str, float, BaseGeometry]]:
        """Each plant's bands, in the grid's projection."""
        keys, known, started = self._isochrone_keys(), self._site_isochrones, self._started
        for site, key in keys.items():
            while key not in known:
                # Rather than wait for the other thread, take over the last site that it has not begun.
                own = site
                if site in started:
                    waiting = () if started[site].done() else reversed(started)
                    own = next((other for other in waiting if started[other].cancel()), site)
                future = started.pop(own, None)
                if future is None or future.cancelled():
                    known[keys[own]] = isochrone_task(self._plan, own, self._ground, self._bands)()
                else:
                    known[key] = future.result()
            yield from ((site, limit, area) for limit, area in known[key])

    @contextmanager
    def _drawing_isochrones(self) -> Iterator[None]:
        """Work them out meanwhile on another core: they are half of the work, and GEOS frees the GIL."""
        pool = ThreadPoolExecutor(1)
        try:
            for site, key in self._isochrone_keys().items():
                if key not in self._site_isochrones:
                    self._started[site] = pool.submit(
                        isochrone_task(self._plan, site, self._ground, self._bands)
                    )
            yield
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            self._started.clear()

    def _isochrone_keys(self) -> dict[str, tuple[str, Bands, HaulLimits]]:
        """A site whose distances are estimated has none, since they would be mere circles."""
        plan, limits = self._plan, HaulLimits.of(self._plan.study.settings.haul)
        return {
            site: (site, self._bands, limits)
            for site in plan.sites
            if site not in plan.measured.estimated_sites
        }


def plan_zones(plan: Plan, *, like: Zones | None = None) -> Zones | None:
    """The plan's catchments and isochrones, or None if its distances came from a table.

    Args:
        plan: The plan to draw zones for. Catchments hold for one season: a year's plan gets its fullest's.
        like: Another plan's zones. What the two have in common is not worked out again.

    >>> import milkshed, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     zones = milkshed.plan_zones(milkshed.solve(milkshed.copy_example(folder)))
    >>> zones.catchments["site"].tolist(), sorted(set(zones.isochrones["limit"]))
    (['S1', 'S2'], [15.0, 30.0, 45.0])
    """
    bands = isochrone_bands([plan, *plan.seasons])
    if like is not None and _basis(like._plan) == _basis(plan):
        return Zones(plan.fullest, like._ground, like._site_isochrones, bands)
    grid = plan.measured.grid
    return None if grid is None else Zones(plan.fullest, study_ground(plan.study, grid), {}, bands)


def zones_alike(plans: Sequence[Plan]) -> Iterator[Zones | None]:
    """The zones of plans that are shown together: with the same bands wherever the limits are the same."""
    zones = None
    for plan in plans:
        haul = plan.study.settings.haul
        peers = [other for other in plans if other.study.settings.haul == haul]
        zones = plan_zones(plan, like=zones)
        yield zones and replace(zones, _bands=isochrone_bands(peers))


def _basis(plan: Plan) -> tuple[object, ...]:
    return plan.measured, plan.study.input_path("land"), plan.study.settings.read.land
