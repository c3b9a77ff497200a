"""Smooth outlines from fields on the measurement's grid."""

from itertools import product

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
TILE_CELLS = 128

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
    """Where a field, whose first cell is the grid's [row, col], is above zero. At its border it must not be.

    Parts and holes under `smallest` square metres mean nothing at the grid's scale, and are left out.
    """
    lines = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(_contours(field)), directed=True))
    lines = shapely.simplify(lines, 1 / 16, preserve_topology=False)
    lines = shapely.segmentize(lines[shapely.get_num_points(lines) > 3], LONGEST_EDGE_CELLS)
    if not len(lines):
        return shapely.MultiPolygon()
    points, line = shapely.get_coordinates(lines, return_index=True)
    rings = shapely.linearrings(
        (points + np.array([col, row])) * grid.cell + (grid.x0, grid.y0), indices=line
    )
    discs = shapely.polygons(rings)
    order = np.argsort(shapely.area(discs))
    order = order[shapely.area(discs[order]) >= smallest]
    is_shell = shapely.is_ccw(rings[order])  # contours keep the higher ground on their left
    shells, holes = order[is_shell], order[~is_shell]
    if not len(shells):
        return shapely.MultiPolygon()
    around, hole = shapely.STRtree(shapely.get_point(rings[holes], 0)).query(discs[shells], "intersects")
    hole, smallest_around = np.unique(hole, return_index=True)
    part = np.concatenate([np.arange(len(shells)), around[smallest_around]])
    by_part = np.argsort(part, kind="stable")
    parts = shapely.polygons(rings[np.concatenate([shells, holes[hole]])][by_part], indices=part[by_part])
    return polygonal(shapely.multipolygons(parts))


def _contours(field: Floats) -> list[shapely.LineString]:
    """The lines where the field is zero, in columns and rows. Tile by tile, since most tiles have none."""
    lines: list[shapely.LineString] = []
    for row, col in product(*(range(0, size - 1, TILE_CELLS) for size in field.shape)):
        tile = field[row : row + TILE_CELLS + 1, col : col + TILE_CELLS + 1]
        if tile.max() > 0 >= tile.min():
            # Kept clear of the cells' centres and rounded, lines meet only where a tile's border cut them.
            tile = np.where(tile > 0, np.maximum(tile, 2e-3), np.minimum(tile, -2e-3))
            found = contour_generator(z=tile, line_type="ChunkCombinedOffset").lines(0)
            points, starts = (np.asarray(chunks[0]) for chunks in found)
            owners = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
            lines += list(shapely.linestrings((points + np.array([col, row])).round(4), indices=owners))
    return lines


def outline(cells: Cells, grid: Grid, *, smallest: float = 0) -> BaseGeometry:
    """The smooth outline of some of the grid's cells."""
    share, row, col = blurred(cells)
    share -= 0.5
    return positive_area(share, grid, row=row, col=col, smallest=smallest)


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
