"""Bending an outline round a farm that the grid is too coarse to put on its true side."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from milkshed.arrays import Floats

CLEARANCE_M = 15
"""A farm this close to an outline could fall across it when coordinates are rounded."""
NEAR_CELLS = 3
"""Blurring and the removal of specks move an outline by less than this."""


def patches(farms: Floats, area: BaseGeometry, *, others: Floats, cell: float) -> list[BaseGeometry]:
    """Shapes that extend `area` to every one of `farms` that it misses, and cover none of `others`."""
    points = shapely.points(farms)
    edge = area.boundary
    shapely.prepare([area, edge])
    missed = ~shapely.contains(area, points) | shapely.dwithin(edge, points, CLEARANCE_M)
    if not missed.any():
        return []
    avoid = shapely.multipoints(others)
    found = (_patch(farm, area, avoid, cell) for farm in points[missed])
    return [patch for patch in found if not patch.is_empty]


def _patch(farm: shapely.Point, area: BaseGeometry, avoid: BaseGeometry, cell: float) -> BaseGeometry:
    def widened(core: BaseGeometry) -> BaseGeometry:
        room = np.nan_to_num(core.distance(avoid), nan=np.inf)  # NaN when there is nothing to avoid
        return core.buffer(min(0.6 * cell, 0.45 * room), quad_segs=5)

    bridge = shapely.shortest_line(farm, area)
    if (
        bridge is not None
        and bridge.length < NEAR_CELLS * cell
        and not bridge.dwithin(avoid, 3 * CLEARANCE_M)
    ):
        return widened(bridge)
    return widened(farm)
