"""A plan's zones, as GeoDataFrames in WGS84."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import geopandas as gpd
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from milkshed.planning.plan import Plan
from milkshed.zones.catchments import catchment_areas, unsplit_owners
from milkshed.zones.ground import Ground, study_ground
from milkshed.zones.isochrones import Bands, Drawn, Isochrones, isochrone_bands
from milkshed.zones.partition import ROADLESS, UNREACHED


@dataclass(frozen=True, eq=False)
class Zones:
    """Who serves which ground. Each part is worked out when it is first asked for."""

    _plan: Plan
    _ground: Ground
    _drawn: Drawn
    _bands: Bands

    @cached_property
    def catchments(self) -> gpd.GeoDataFrame:
        """A row for each plant that serves some ground: `site`, `area_km2`."""
        served = [(site, area.area / 1e6, self._ground.in_degrees(area)) for site, area in self._served()]
        return gpd.GeoDataFrame(served, columns=["site", "area_km2", "geometry"], crs="EPSG:4326")

    @cached_property
    def isochrones(self) -> gpd.GeoDataFrame:
        """A row for each plant and band, outermost first: `site`, `limit`, `unit`."""
        unit = self._bands.unit
        rows = [(site, limit, unit, self._ground.in_degrees(area)) for site, limit, area in self._isochrones]
        return gpd.GeoDataFrame(rows, columns=["site", "limit", "unit", "geometry"], crs="EPSG:4326")

    @cached_property
    def unreached(self) -> BaseGeometry:
        """The ground that no plant serves."""
        both = shapely.get_parts([self._areas[UNREACHED], self._areas[ROADLESS]])
        return self._ground.in_degrees(shapely.coverage_union_all(both))

    @cached_property
    def roadless(self) -> BaseGeometry:
        """The part of `unreached` that has no known road near, so that no plan could serve it."""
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

    @cached_property
    def _isochrones(self) -> Isochrones:
        return Isochrones(self._plan, self._ground, self._bands, self._drawn)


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
        return Zones(plan.fullest, like._ground, like._drawn, bands)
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
