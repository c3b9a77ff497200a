"""A scene made ready for JSON: as plain GeoJSON, or with its lines and areas encoded."""

import json
from typing import Any

import numpy as np
import shapely

from milkshed.arrays import Floats, Ints
from milkshed.output.scene.features import DECIMALS, Layer, Scene

COARSE_DEGREES = 0.05
"""A shape wider than this, whose points are further apart than a hundredth of it, is kept to about 10 m."""


def encoded(scene: Scene, *, compact: bool) -> Scene:
    """If `compact`, a line or area has `path` and `decimals` in place of `coordinates`.

    `path` is its lines or rings in Google's encoded polyline format, with spaces between them.
    """
    return scene | {"layers": [_encoded_layer(layer, compact) for layer in scene["layers"]]}


def _encoded_layer(layer: Layer, compact: bool) -> Layer:
    geometries = [each["geometry"] for each in layer["features"]]
    shapes = np.array([shape for shape in geometries if not isinstance(shape, tuple)], dtype=object)
    written = iter(_as_paths(shapes) if compact and len(shapes) else map(_as_geojson, shapes))
    features = [
        each
        | {"geometry": {"type": "Point", "coordinates": list(at)} if isinstance(at, tuple) else next(written)}
        for each, at in zip(layer["features"], geometries, strict=True)
    ]
    return layer | {"features": features}


def _as_geojson(shape: shapely.Geometry) -> Any:
    if isinstance(shape, shapely.LineString):  # there are thousands, so not by way of text
        return {"type": "LineString", "coordinates": shapely.get_coordinates(shape).round(DECIMALS).tolist()}
    return json.loads(shapely.to_geojson(shapely.transform(shape, lambda points: points.round(DECIMALS))))


def strokes(shapes: np.ndarray) -> tuple[Floats, Ints, Ints]:
    """All the points of the shapes' lines and rings, each point's line, and each line's shape."""
    outlines = np.where(shapely.get_dimensions(shapes) == 2, shapely.boundary(shapes), shapes)
    lines, shape = shapely.get_parts(outlines, return_index=True)
    return *shapely.get_coordinates(lines, return_index=True), shape


def _as_paths(shapes: np.ndarray) -> list[dict[str, Any]]:
    points, line, shape = strokes(shapes)
    west, _, east, _ = shapely.bounds(shapes).T
    spacing = shapely.length(shapes) / shapely.get_num_coordinates(shapes)
    decimals = DECIMALS - ((east - west > COARSE_DEGREES) & (spacing > COARSE_DEGREES / 100))
    whole = np.rint(points[:, ::-1] * 10.0 ** decimals[shape[line], None]).astype(np.int32)
    first = np.diff(line, prepend=-1) != 0
    steps = np.where(first[:, None], whole, whole - np.roll(whole, 1, axis=0)).ravel()
    rest = (steps << 1) ^ (steps >> 31)

    letters = np.zeros((len(rest), 7), np.uint8)  # a row for each number: a separator, then its letters
    letters[::2, 0][first] = np.where(np.diff(shape[line[first]], prepend=-1) != 0, ord("\n"), ord(" "))
    rows = np.arange(len(rest))
    for column in range(1, 7):
        more = rest > 31
        letters[rows, column] = (rest & 31) + 32 * more + 63
        rows, rest = rows[more], rest[more] >> 5
    paths = letters[letters != 0].tobytes().decode().split("\n")[1:]
    kinds = np.where(shapely.get_dimensions(shapes) == 2, "Polygon", "MultiLineString").tolist()
    return [
        {"type": kind, "path": path, "decimals": places}
        for kind, path, places in zip(kinds, paths, decimals.tolist(), strict=True)
    ]
