"""Smooth outlines from fields on the measurement's grid."""

import numpy as np
import shapely
from contourpy import contour_generator
from scipy.ndimage import gaussian_filter
from shapely.geometry.base import BaseGeometry

from milkshed.arrays import Bools, Floats
from milkshed.distances.grid import Grid

BLUR_CELLS = 1.2
"""Enough to round off the grid's stairs while moving an outline by well under a cell."""
LONGEST_EDGE_M = 1000
"""A longer edge that is straight in the projection would bow in degrees."""

Window = tuple[slice, slice]


def window_around(mask: Bools) -> Window:
    """The rows and columns that hold every true cell, with room for blurring."""
    margin = int(4 * BLUR_CELLS) + 1
    rows, cols = np.flatnonzero(mask.any(axis=1)), np.flatnonzero(mask.any(axis=0))
    if not len(rows):
        return slice(0, 0), slice(0, 0)
    return (
        slice(max(rows[0] - margin, 0), rows[-1] + margin + 1),
        slice(max(cols[0] - margin, 0), cols[-1] + margin + 1),
    )


def blurred(mask: Bools) -> Floats:
    """The share of each cell's surroundings that the mask covers."""
    return np.asarray(gaussian_filter(mask.astype(np.float32), BLUR_CELLS, mode="constant"))


def positive_area(field: Floats, grid: Grid, *, row: int, col: int) -> BaseGeometry:
    """Where a field, whose first cell is the grid's [row, col], is above zero."""
    if min(field.shape) < 2:
        return shapely.Polygon()
    x = grid.x0 + grid.cell * (col + np.arange(field.shape[1]))
    y = grid.y0 + grid.cell * (row + np.arange(field.shape[0]))
    points, offsets, *_ = contour_generator(x, y, field, fill_type="OuterOffset").filled(0, np.inf)
    polygons = []
    for ring_points, starts in zip(points, offsets, strict=True):
        shell, *holes = np.split(np.asarray(ring_points), np.asarray(starts)[1:-1])
        polygons.append(shapely.Polygon(shell, holes))
    area = shapely.simplify(shapely.MultiPolygon(polygons), grid.cell / 16, preserve_topology=False)
    return shapely.segmentize(polygonal(area), LONGEST_EDGE_M)


def outline(mask: Bools, grid: Grid, *, row: int = 0, col: int = 0) -> BaseGeometry:
    """The smooth outline of a mask whose first cell is the grid's [row, col]."""
    mask, row, col = np.pad(mask, 2), row - 2, col - 2
    rows, cols = window_around(mask)
    return positive_area(blurred(mask[rows, cols]) - 0.5, grid, row=row + rows.start, col=col + cols.start)


def polygonal(geometry: BaseGeometry) -> BaseGeometry:
    """A valid MultiPolygon, without the points and lines that overlays leave where shapes touch."""
    if not geometry.is_valid:
        geometry = shapely.make_valid(geometry, method="structure", keep_collapsed=False)
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return shapely.MultiPolygon(
        [part for part in parts if isinstance(part, shapely.Polygon) and part.area > 0]
    )


def without_specks(area: BaseGeometry, *, smallest: float) -> BaseGeometry:
    """The area less its parts and holes that are too small to mean anything at the grid's scale."""
    kept = [
        shapely.Polygon(
            part.exterior, [hole for hole in part.interiors if shapely.Polygon(hole).area >= smallest]
        )
        for part in shapely.get_parts(area)
        if part.area >= smallest
    ]
    return polygonal(shapely.MultiPolygon(kept))
