"""Smooth outlines from fields on the measurement's grid."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import shapely
from contourpy import contour_generator
from scipy.ndimage import gaussian_filter
from shapely.geometry.base import BaseGeometry

from milkshed.arrays import Bools, Floats, Ints
from milkshed.distances.grid import Grid

BLUR_CELLS = 1.2
"""Enough to round off the grid's stairs while moving an outline by well under a cell."""
LONGEST_EDGE_CELLS = 4
"""A longer edge that is straight in the projection would bow in degrees."""
MARGIN_CELLS = 5
"""As far as blurring reaches."""
TILE_CELLS = 200

Cells = tuple[Ints, ...] | Ints
"""Rows, and their columns."""


def blurred(cells: Cells) -> tuple[Floats, int, int]:
    """The share of each cell's surroundings that these cover, and the row and column where it starts."""
    mask, row, col = _mask(cells, MARGIN_CELLS)
    return _blur(mask), row, col


def outline(cells: Cells, grid: Grid, *, smallest: float = 0) -> BaseGeometry:
    """The smooth outline of some of the grid's cells, as `positive_area` gives it."""
    mask, row, col = _mask(cells, 2 * MARGIN_CELLS)
    lines, inner = [], np.s_[MARGIN_CELLS:-MARGIN_CELLS, MARGIN_CELLS:-MARGIN_CELLS]
    for top, left, tile in _tiles(mask, MARGIN_CELLS):
        if tile.any() and not tile.all():
            lines += _contours(_blur(tile)[inner] - 0.5, row + top, col + left)
    return _enclosed(lines, grid, smallest)


def sides(cells: Cells, grid: Grid, places: Floats) -> Ints:
    """For each x and y: 1 if it lies well inside the cells' outline, -1 if well outside, and else 0."""
    mask, row, col = _mask(cells, 1)
    if not mask.size:
        return np.full(len(places), -1)
    cols, rows = (np.rint((places - (grid.x0, grid.y0)) / grid.cell).astype(int) - (col, row)).T
    steps = np.arange(-2, 3)
    rows = (rows[:, None, None] + steps[:, None]).clip(0, mask.shape[0] - 1)
    around = mask[rows, (cols[:, None, None] + steps).clip(0, mask.shape[1] - 1)]
    return np.asarray(around.all(axis=(1, 2)).astype(int) - ~around.any(axis=(1, 2)))


def positive_area(field: Floats, grid: Grid, *, row: int, col: int, smallest: float = 0) -> BaseGeometry:
    """Where a field, whose first cell is the grid's [row, col], is above zero. At its border it must not be.

    Parts and holes under `smallest` square metres mean nothing at the grid's scale, and are left out.
    """
    lines = [line for top, left, tile in _tiles(field) for line in _contours(tile, row + top, col + left)]
    return _enclosed(lines, grid, smallest)


def _mask(cells: Cells, margin: int) -> tuple[Bools, int, int]:
    rows, cols = cells
    if not len(rows):
        return np.zeros((0, 0), bool), 0, 0
    row, col = int(rows.min()) - margin, int(cols.min()) - margin
    mask = np.zeros((rows.max() + margin + 1 - row, cols.max() + margin + 1 - col), bool)
    mask[rows - row, cols - col] = True
    return mask, row, col


def _blur(mask: Bools) -> Floats:
    return np.asarray(
        gaussian_filter(mask.astype(np.float32), BLUR_CELLS, mode="constant", radius=MARGIN_CELLS - 1)
    )


def _tiles(values: np.ndarray, margin: int = 0) -> Iterator[tuple[int, int, np.ndarray]]:
    """Most of a country's tiles hold no outline. Each shares its last row and column with the next."""
    reach = TILE_CELLS + margin + 1
    for row, col in product(*(range(margin, size - margin - 1, TILE_CELLS) for size in values.shape)):
        yield row, col, values[row - margin : row + reach, col - margin : col + reach]


def _contours(tile: Floats, row: int, col: int) -> list[shapely.LineString]:
    """The lines where a field is zero, in the grid's columns and rows."""
    if not tile.max() > 0 >= tile.min():
        return []
    # Kept clear of the cells' centres and rounded, lines meet only where a tile's border cut them.
    tile = np.where(tile > 0, np.maximum(tile, 2e-3), np.minimum(tile, -2e-3))
    found = contour_generator(z=tile, line_type="ChunkCombinedOffset").lines(0)
    points, starts = (np.asarray(chunks[0]) for chunks in found)
    owners = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    return list(shapely.linestrings((points + np.array([col, row])).round(4), indices=owners))


def _enclosed(contours: list[shapely.LineString], grid: Grid, smallest: float) -> BaseGeometry:
    lines = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(contours), directed=True))
    lines = shapely.simplify(lines, 1 / 16, preserve_topology=False)
    lines = shapely.segmentize(lines[shapely.get_num_points(lines) > 3], LONGEST_EDGE_CELLS)
    if not len(lines):
        return shapely.MultiPolygon()
    points, line = shapely.get_coordinates(lines, return_index=True)
    rings = shapely.linearrings(points * grid.cell + (grid.x0, grid.y0), indices=line)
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
