"""Cutting the ground into zones that share their borders exactly."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from milkshed.zones.ground import Ground
from milkshed.zones.outlines import polygons_of

UNREACHED = -1
"""The label of ground that no plant reaches. A plant's label is its row in `plan.plants`."""
ROADLESS = -2
"""The label of ground that can join none of the study's roads."""


def partition(
    ground: Ground, claims: Sequence[tuple[int, BaseGeometry]], *, rest: int, smallest: float
) -> dict[int, BaseGeometry]:
    """Give each piece of land to the first label that claims it, and what is left to `rest`.

    A piece smaller than `smallest` that holds no farm goes to its neighbour.
    """
    shapes = np.array([claim for _, claim in claims])
    edges = shapely.geometrycollections(shapely.boundary([ground.land, *shapes]))
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(edges)]))
    inner = shapely.point_on_surface(faces)
    on_land = shapely.contains_xy(ground.land, *shapely.get_coordinates(inner).T)
    faces, inner = faces[on_land], inner[on_land]
    if not len(faces):
        return {}
    claim, face = shapely.STRtree(inner).query(shapes, predicate="contains")
    first = np.full(len(faces), len(claims))
    np.minimum.at(first, face, claim)
    labels = np.array([*(label for label, _ in claims), rest])[first]

    grid, places = ground.grid, shapely.get_coordinates(inner)
    cells = (places - (grid.x0, grid.y0))[:, ::-1] / grid.cell
    on_grid = ((cells >= 0) & (cells < grid.shape)).all(axis=1)  # of roads beyond it nothing is known
    bare = ~shapely.contains_xy(ground.with_roads, *places.T)
    labels[bare] = np.where(on_grid[bare], ROADLESS, UNREACHED)
    return _without_slivers(_dissolved(faces, labels), ground, smallest)


def _without_slivers(
    zones: dict[int, BaseGeometry], ground: Ground, smallest: float
) -> dict[int, BaseGeometry]:
    pieces, zone_of = shapely.get_parts(list(zones.values()), return_index=True)
    labels, areas = np.array(list(zones))[zone_of], shapely.area(pieces)
    settled = areas >= smallest
    small = np.flatnonzero(~settled)
    settled[small[shapely.STRtree(shapely.points(ground.farms)).query(pieces[small], "intersects")[0]]] = True
    borders = _borders(pieces)
    for piece in sorted(np.flatnonzero(~settled).tolist(), key=lambda index: -areas[index]):
        if near := [other for other in borders[piece] if settled[other]]:
            labels[piece] = labels[max(near, key=borders[piece].__getitem__)]
        settled[piece] = True
    return _dissolved(pieces, labels)


def _borders(pieces: np.ndarray) -> dict[int, dict[int, float]]:
    """The length that each piece shares with each neighbour. Both have the very same edges there."""
    rings, piece = shapely.get_rings(pieces, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    start = np.flatnonzero(ring[:-1] == ring[1:])
    middles = (points[start] + points[start + 1]) @ (1, 1j)
    order = np.argsort(middles)
    twins = np.flatnonzero(np.diff(middles[order]) == 0)
    one, other = start[order[twins]], start[order[twins + 1]]
    pairs, pair = np.unique(piece[ring[one]] * len(pieces) + piece[ring[other]], return_inverse=True)
    lengths = np.bincount(pair, np.hypot(*(points[one + 1] - points[one]).T))
    borders: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for key, length in zip(pairs.tolist(), lengths.tolist(), strict=True):
        left, right = divmod(key, len(pieces))
        borders[left][right] += length
        borders[right][left] += length
    return borders


def _dissolved(faces: np.ndarray, labels: np.ndarray) -> dict[int, BaseGeometry]:
    return {
        int(label): polygons_of(shapely.coverage_union_all(faces[labels == label]))
        for label in np.unique(labels)
    }
