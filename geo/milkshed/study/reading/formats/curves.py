"""Shapes from WKB and WKT. shapely has no curves, so GDAL turns those into short straight lines.

GDAL sees only a file that is written here from the bare shapes, never the user's own.
"""

import csv
import tempfile
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np


def shapes_of_binary(blobs: Sequence[bytes | None]) -> list[Any]:
    """None for each that is missing or damaged."""
    import shapely

    return _shapes(blobs, shapely.from_wkb, _write_binary)


def shapes_of_text(texts: Sequence[str | None]) -> list[Any]:
    """None for each that is missing or damaged."""
    import shapely

    return _shapes(texts, shapely.from_wkt, _write_text)


def _shapes(values: Sequence[Any], parse: Any, write: Callable[[Path, list[Any]], Path]) -> list[Any]:
    import shapely

    def is_curved(shapes: Any) -> Any:
        return shapely.get_type_id(shapes) > shapely.GeometryType.GEOMETRYCOLLECTION

    try:
        shapes = parse(np.array(values, dtype=object), on_invalid="ignore")
        if not is_curved(shapes).any():
            return list(shapes)
    except NotImplementedError:
        pass
    shapes, curved = [None] * len(values), []
    for at, value in enumerate(values):
        try:
            shapes[at] = parse(value, on_invalid="ignore")
            curved += [at] if is_curved(shapes[at]) else []
        except NotImplementedError:
            curved.append(at)
    for at, shape in zip(curved, _straightened([values[at] for at in curved], write), strict=True):
        shapes[at] = shape
    return list(shapes)


def _straightened(values: list[Any], write: Callable[[Path, list[Any]], Path]) -> Any:
    import pyogrio
    import shapely

    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        warnings.catch_warnings(action="ignore"),
    ):
        try:
            return shapely.from_wkb(
                pyogrio.raw.read(write(Path(folder), values), force_2d=True)[2], on_invalid="ignore"
            )
        except RuntimeError as error:
            raise ValueError("a curve is damaged") from error


def _write_binary(folder: Path, blobs: list[bytes]) -> Path:
    import pyogrio

    path = folder / "curves.gpkg"
    pyogrio.raw.write(path, np.array(blobs, dtype=object), [], [], geometry_type="Unknown", driver="GPKG")
    return path


def _write_text(folder: Path, texts: list[str]) -> Path:
    with (path := folder / "curves.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("number", "WKT"), *enumerate(texts)])
    return path
