"""Cutting the ground into zones that share their borders exactly."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from milkshed.arrays import Floats
from milkshed.zones.ground import Ground
from milkshed.zones.outlines import polygonal


def partition(
    ground: Ground, claims: Sequence[tuple[int, BaseGeometry]], *, rest: int, anchors: Floats, smallest: float
) -> dict[int, BaseGeometry]:
    """Give each piece of land to the first label that claims it, and what is left to `rest`.

    A piece smaller than `smallest` that holds none of the `anchors` goes to its neighbour.
    """
    edges = [shape.boundary for shape in (ground.land, *(claim for _, claim in claims)) if not shape.is_empty]
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(edges)]))
    x, y = shapely.get_coordinates(shapely.point_on_surface(faces)).T
    labels = np.full(len(faces), rest)
    for label, claim in reversed(claims):
        labels[shapely.contains_xy(claim, x, y)] = label
    labels[~shapely.contains_xy(ground.with_roads, x, y)] = rest
    on_land = shapely.contains_xy(ground.land, x, y)
    zones = _dissolved(faces[on_land], labels[on_land])
    if not zones:
        return zones

    pieces, zone_of = shapely.get_parts(list(zones.values()), return_index=True)
    labels = np.array(list(zones))[zone_of]
    settled = shapely.area(pieces) >= smallest
    tree = shapely.STRtree(pieces)
    settled[tree.query(shapely.points(anchors), predicate="intersects")[1]] = True
    for piece in sorted(np.flatnonzero(~settled), key=lambda index: -pieces[index].area):
        near = [other for other in tree.query(pieces[piece]) if settled[other]]
        borders = shapely.length(shapely.intersection(pieces[piece].boundary, shapely.boundary(pieces[near])))
        if borders.any():
            labels[piece] = labels[near[borders.argmax()]]
        settled[piece] = True
    return _dissolved(pieces, labels)


def _dissolved(faces: np.ndarray, labels: np.ndarray) -> dict[int, BaseGeometry]:
    return {
        int(label): polygonal(shapely.coverage_union_all(faces[labels == label]))
        for label in np.unique(labels)
    }
