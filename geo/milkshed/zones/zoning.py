"""A plan's zones, as GeoDataFrames in WGS84."""

from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd
import shapely
from shapely.geometry.base import BaseGeometry

from milkshed.planning.plan import Plan
from milkshed.roads.haul_limits import HaulLimits
from milkshed.zones.catchments import UNREACHED, catchment_areas, unsplit_owners
from milkshed.zones.ground import Ground, study_ground
from milkshed.zones.isochrones import Bands, isochrone_bands, site_isochrones


@dataclass(frozen=True, eq=False)
class Zones:
    """Who serves which ground. Each part is worked out when it is first asked for."""

    _plan: Plan
    _ground: Ground
    _site_isochrones: dict[tuple[str, Bands, HaulLimits], list[tuple[float, BaseGeometry]]]
    """Each site's isochrones. They do not depend on the other plants, so plans can share them."""

    @cached_property
    def catchments(self) -> gpd.GeoDataFrame:
        """A row for each plant that serves some ground: `site`, `area_km2`."""
        served = [
            (site, area.area / 1e6, self._ground.in_degrees(area))
            for site, area in zip(self._plan.plants["site"], self._areas[0], strict=True)
            if not area.is_empty
        ]
        return gpd.GeoDataFrame(served, columns=["site", "area_km2", "geometry"], crs="EPSG:4326")

    @cached_property
    def isochrones(self) -> gpd.GeoDataFrame:
        """A row for each plant and band, outermost first: `site`, `limit`, `unit`."""
        bands = isochrone_bands(self._plan)
        rows = [
            (site, limit, bands.unit, area)
            for site in self._plan.sites
            for limit, area in self._isochrones_of(site, bands)
        ]
        return gpd.GeoDataFrame(rows, columns=["site", "limit", "unit", "geometry"], crs="EPSG:4326")

    @cached_property
    def unreached(self) -> BaseGeometry:
        """The ground that no plant reaches."""
        return self._ground.in_degrees(self._areas[1])

    @property
    def ground(self) -> BaseGeometry:
        """What the zones are clipped to: the land, or else the neighbourhood of the roads."""
        return self._ground.land_in_degrees

    @cached_property
    def exceptions(self) -> tuple[str, ...]:
        """Farms that ship to one plant and lie outside its catchment, as whole farms may."""
        farms = zip(self._plan.farms["farm"], unsplit_owners(self._plan), self._ground.farms, strict=True)
        return tuple(
            farm
            for farm, plant, (x, y) in farms
            if plant != UNREACHED and not shapely.intersects_xy(self._areas[0][plant], x, y)
        )

    @cached_property
    def _areas(self) -> tuple[list[BaseGeometry], BaseGeometry]:
        if not self._plan.found:
            return [], shapely.MultiPolygon()
        served, unreached = catchment_areas(self._plan, self._ground)
        shapely.prepare(served)
        return served, unreached

    def _isochrones_of(self, site: str, bands: Bands) -> list[tuple[float, BaseGeometry]]:
        key = site, bands, HaulLimits.of(self._plan.study.settings.haul)
        if key not in self._site_isochrones:
            areas = site_isochrones(self._plan, site, self._ground, bands)
            self._site_isochrones[key] = [(limit, self._ground.in_degrees(area)) for limit, area in areas]
        return self._site_isochrones[key]


def plan_zones(plan: Plan, *, like: Zones | None = None) -> Zones | None:
    """The plan's catchments and isochrones, or None if its distances came from a table.

    Args:
        plan: The plan to draw zones for.
        like: Another plan's zones. What the two have in common is not worked out again.

    >>> import milkshed, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     zones = milkshed.plan_zones(milkshed.solve(milkshed.copy_example(folder)))
    >>> zones.catchments["site"].tolist(), sorted(set(zones.isochrones["limit"]))
    (['S1', 'S2'], [15.0, 30.0, 45.0])
    """
    if like is not None and _basis(like._plan) == _basis(plan):
        return Zones(plan, like._ground, like._site_isochrones)
    grid = plan.measured.grid
    return None if grid is None else Zones(plan, study_ground(plan.study, grid), {})


def _basis(plan: Plan) -> tuple[object, ...]:
    return plan.measured, plan.study.input_path("land"), plan.study.settings.read.land
