"""Bending an outline round a farm that the grid is too coarse to put on its true side."""

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from milkshed.arrays import Floats

CLEARANCE_M = 15
"""A farm this close to an outline could fall across it when coordinates are rounded."""
NEAR_CELLS = 3
"""Blurring and the removal of specks move an outline by less than this."""


def patches(
    farms: Floats, area: BaseGeometry, *, others: Floats, cell: float, outward: bool = False
) -> list[BaseGeometry]:
    """Shapes that extend `area` to every one of `farms` that it misses, and cover none of `others`.

    If `outward`, they extend what lies outside `area` instead.
    """
    if not len(farms):
        return []
    points, edge = shapely.points(farms), area.boundary
    shapely.prepare([area, edge])
    astray = shapely.contains_xy(area, *farms.T) == outward
    missed = astray | shapely.dwithin(edge, points, CLEARANCE_M)
    if not missed.any():
        return []
    cores, astray = points[missed], astray[missed]
    bridges = np.where(astray, shapely.shortest_line(edge, cores), cores)
    short = shapely.length(bridges) < NEAR_CELLS * cell  # NaN when the area is empty
    avoid = KDTree(others, balanced_tree=False)
    nearby = avoid.query_ball_point(farms[missed], (NEAR_CELLS + 1.5) * cell)
    crowds = np.array([shapely.multipoints(others[rows]) for rows in nearby])
    cores = np.where(short & ~shapely.dwithin(bridges, crowds, 3 * CLEARANCE_M), bridges, cores)
    room = np.nan_to_num(shapely.distance(cores, crowds), nan=np.inf)  # NaN when there is nothing to avoid
    found = shapely.buffer(cores, np.minimum(0.6 * cell, 0.45 * room), quad_segs=5)
    return list(found[~shapely.is_empty(found)])
