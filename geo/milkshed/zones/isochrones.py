"""The ground from which a plant is within the haul limit by road, in bands."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from milkshed.arrays import Floats
from milkshed.planning.plan import Plan
from milkshed.roads.haul_limits import HaulLimits
from milkshed.zones.ground import Ground
from milkshed.zones.outlines import outline, polygons_of
from milkshed.zones.patches import patches

SPECK_CELLS = 4
BAND_COUNT = 3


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


def site_isochrones(
    plan: Plan, site: str, ground: Ground, bands: Bands
) -> Iterator[tuple[float, BaseGeometry]]:
    """Yield each band's limit and ground, outermost first. Each holds the nearer ones."""
    measured, grid = plan.measured, ground.grid
    (reached, hauls), column = ground.hauls(measured.surface(site)), measured.site_ids.index(site)
    farm_km = measured.km[:, column]
    farm_minutes = None if measured.minutes is None else measured.minutes[:, column]
    outer = ground.with_roads
    for limit in reversed(bands.limits):
        band = replace(HaulLimits.of(plan.study.settings.haul), **{bands.unit: limit})
        area = outline(
            ground.cells[:, reached[band.allow(*hauls)]], grid, smallest=SPECK_CELLS * grid.cell**2
        )
        inside = band.allow(farm_km, farm_minutes)
        area = _true_to_farms(area, ground.farms[inside], ground.farms[~inside], grid.cell)
        outer = polygons_of(area & outer)
        yield limit, outer


def _true_to_farms(area: BaseGeometry, inside: Floats, outside: Floats, cell: float) -> BaseGeometry:
    if added := patches(inside, area, others=outside, cell=cell):
        area = polygons_of(area | shapely.union_all(added))
    removed = patches(outside, area, others=inside, cell=cell, outward=True)
    return area - shapely.union_all(removed) if removed else area
