"""The ground from which a plant is within the haul limit by road, in bands."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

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


def isochrone_task(plan: Plan, site: str, ground: Ground, bands: Bands) -> Callable[[], Reach]:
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
