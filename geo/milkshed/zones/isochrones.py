"""The ground from which a plant is within the haul limit by road, in bands."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from milkshed.arrays import Bools, Floats
from milkshed.planning.plan import Plan
from milkshed.roads.haul_limits import HaulLimits
from milkshed.zones.ground import Ground
from milkshed.zones.outlines import outline, polygons_of, sides
from milkshed.zones.patches import patches

SPECK_CELLS = 4
BAND_COUNT = 3

Reach = list[tuple[float, BaseGeometry]]
"""Each band's limit and ground, outermost first. Each holds the nearer ones."""


@dataclass(frozen=True)
class Bands:
    unit: str
    limits: tuple[float, ...]


def isochrone_bands(plans: Sequence[Plan]) -> Bands:
    """Even steps up to the first plan's haul limit or, without one, up to the plans' longest haul."""
    haul = plans[0].study.settings.haul
    if haul.limit_minutes is not None:
        unit, limit = "minutes", haul.limit_minutes
    elif haul.limit_km is not None:
        unit, limit = "km", haul.limit_km
    else:
        unit, limit = "km", max(1, *(math.ceil(plan.longest_km or 0) for plan in plans))
    inner = {float(f"{limit * step / BAND_COUNT:.2g}") for step in range(1, BAND_COUNT)}
    return Bands(unit, tuple(sorted(inner | {float(limit)})))


Drawn = dict[tuple[str, Bands, HaulLimits], Reach]
"""The isochrones of sites. They do not depend on the other plants, so plans can share them."""


class Isochrones:
    """Yields each plant's site, limit and ground for each band, in the grid's projection."""

    def __init__(self, plan: Plan, ground: Ground, bands: Bands, drawn: Drawn) -> None:
        self._task, self._drawn = partial(_task, plan, ground, bands), drawn
        limits = HaulLimits.of(plan.study.settings.haul)
        estimated = plan.measured.estimated_sites  # theirs would be mere circles
        self._keys = {site: (site, bands, limits) for site in plan.sites if site not in estimated}
        self._queued: dict[str, Future[Reach]] = {}

    def __iter__(self) -> Iterator[tuple[str, float, BaseGeometry]]:
        for site, key in self._keys.items():
            if key not in self._drawn:
                self._drawn[key] = self._reach(site)
            yield from ((site, limit, area) for limit, area in self._drawn[key])

    @contextmanager
    def drawing_ahead(self) -> Iterator[None]:
        """Draw them meanwhile on another core: they are half of a map's work, and GEOS frees the GIL."""
        pool = ThreadPoolExecutor(1)
        try:
            for site, key in self._keys.items():
                if key not in self._drawn:
                    self._queued[site] = pool.submit(self._task(site))
            yield
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            self._queued.clear()

    def _reach(self, site: str) -> Reach:
        future = self._queued.pop(site, None)
        if future is None or future.cancel():
            return self._task(site)()
        # Rather than wait for the other thread, take over the last sites, which it has not begun.
        for other in reversed(list(self._queued)):
            if not future.done() and self._queued[other].cancel():
                del self._queued[other]
                self._drawn[self._keys[other]] = self._task(other)()
        return future.result()


def _task(plan: Plan, ground: Ground, bands: Bands, site: str) -> Callable[[], Reach]:
    """The work of drawing a site's bands. It shares nothing that changes, so another thread may do it."""
    measured, grid, limits = plan.measured, ground.grid, HaulLimits.of(plan.study.settings.haul)
    (reached, hauls), column = ground.hauls(measured, site), measured.site_ids.index(site)
    farm_km = measured.km[:, column]
    farm_minutes = None if measured.minutes is None else measured.minutes[:, column]
    land = ground.with_roads_wkb

    def task() -> Reach:
        outer, found = shapely.from_wkb(land), []
        for limit in reversed(bands.limits):
            band = replace(limits, **{bands.unit: limit})
            cells = ground.cells[:, reached[band.allow(*hauls)]]
            area = outline(cells, grid, smallest=SPECK_CELLS * grid.cell**2)
            inside = band.allow(farm_km, farm_minutes)
            unsure = sides(cells, grid, ground.farms) != np.where(inside, 1, -1)
            area = _true_to_farms(area, ground.farms, inside, unsure, grid.cell)
            outer = polygons_of(shapely.intersection([area], outer)[0])  # only for arrays is the GIL freed
            found.append((limit, outer))
        return found

    return task


def _true_to_farms(
    area: BaseGeometry, farms: Floats, inside: Bools, unsure: Bools, cell: float
) -> BaseGeometry:
    if added := patches(farms[inside & unsure], area, others=farms[~inside], cell=cell):
        area = polygons_of(area | shapely.union_all(added))
    removed = patches(farms[~inside & unsure], area, others=farms[inside], cell=cell, outward=True)
    return area - shapely.union_all(removed) if removed else area
