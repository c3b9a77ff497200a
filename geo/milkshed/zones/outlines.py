"""Smooth outlines from fields on the measurement's grid."""

import numpy as np
import shapely
from contourpy import contour_generator
from scipy.ndimage import gaussian_filter
from shapely.geometry.base import BaseGeometry

from milkshed.arrays import Floats, Ints
from milkshed.distances.grid import Grid

BLUR_CELLS = 1.2
"""Enough to round off the grid's stairs while moving an outline by well under a cell."""
LONGEST_EDGE_CELLS = 4
"""A longer edge that is straight in the projection would bow in degrees."""
MARGIN_CELLS = 5
"""As far as blurring reaches."""

Cells = tuple[Ints, ...] | Ints
"""Rows, and their columns."""


def blurred(cells: Cells) -> tuple[Floats, int, int]:
    """The share of each cell's surroundings that these cover, and the row and column where it starts."""
    rows, cols = cells
    if not len(rows):
        return np.zeros((0, 0), np.float32), 0, 0
    row, col = rows.min() - MARGIN_CELLS, cols.min() - MARGIN_CELLS
    mask = np.zeros((rows.max() + MARGIN_CELLS + 1 - row, cols.max() + MARGIN_CELLS + 1 - col), np.float32)
    mask[rows - row, cols - col] = 1
    return gaussian_filter(mask, BLUR_CELLS, mode="constant", radius=MARGIN_CELLS - 1), int(row), int(col)


def positive_area(field: Floats, grid: Grid, *, row: int, col: int, smallest: float = 0) -> BaseGeometry:
    """Where a field, whose first cell is the grid's [row, col], is above zero.

    Parts and holes under `smallest` square metres mean nothing at the grid's scale, and are left out.
    """
    if not field.size or field.max() <= 0:
        return shapely.MultiPolygon()
    x = grid.x0 + grid.cell * (col + np.arange(field.shape[1]))
    y = grid.y0 + grid.cell * (row + np.arange(field.shape[0]))
    contours = contour_generator(x, y, field, fill_type="ChunkCombinedOffsetOffset")
    points, ring_starts, part_starts = (np.asarray(chunks[0]) for chunks in contours.filled(0, np.inf))
    rings = shapely.linearrings(points, indices=_owners(ring_starts))
    part, large = _owners(part_starts), shapely.area(shapely.polygons(rings)) >= smallest
    kept = large & large[part_starts[:-1]][part]
    if not kept.any():
        return shapely.MultiPolygon()
    parts = shapely.polygons(rings[kept], indices=np.unique(part[kept], return_inverse=True)[1])
    area = shapely.simplify(shapely.multipolygons(parts), grid.cell / 16, preserve_topology=False)
    return shapely.segmentize(polygonal(area), LONGEST_EDGE_CELLS * grid.cell)


def outline(cells: Cells, grid: Grid, *, smallest: float = 0) -> BaseGeometry:
    """The smooth outline of some of the grid's cells."""
    share, row, col = blurred(cells)
    return positive_area(share - 0.5, grid, row=row, col=col, smallest=smallest)


def polygonal(geometry: BaseGeometry) -> BaseGeometry:
    """A valid MultiPolygon. Only the parts that need it are mended."""
    if geometry.is_valid:
        return polygons_of(geometry)
    parts = shapely.get_parts(geometry)
    broken = ~shapely.is_valid(parts)
    parts[broken] = shapely.make_valid(parts[broken], method="structure", keep_collapsed=False)
    mended = polygons_of(shapely.geometrycollections(parts))
    if mended.is_valid:
        return mended
    return polygons_of(shapely.make_valid(mended, method="structure", keep_collapsed=False))


def polygons_of(geometry: BaseGeometry) -> BaseGeometry:
    """A MultiPolygon, without the points and lines that overlays leave where shapes touch."""
    if isinstance(geometry, shapely.MultiPolygon):
        return geometry
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))


def _owners(starts: Ints) -> Ints:
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))
