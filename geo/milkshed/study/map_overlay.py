"""A planner's own GIS layer, to be drawn over a map."""

import json
import math
from pathlib import Path
from typing import Any

from milkshed.study.reading.findings import Findings
from milkshed.study.reading.shapes import read_shapes
from milkshed.study.reading.sheet import Number
from milkshed.study.settings.inputs import LandOptions, Limits
from milkshed.study.study import Study


def read_overlay(path: str | Path, *, layer: str | None = None, study: Study | None = None) -> dict[str, Any]:
    """Read GeoJSON, a GeoPackage or a Shapefile as a GeoJSON FeatureCollection in WGS84.

    Args:
        path: The file.
        layer: Which layer, where the file has several.
        study: The study whose size limits apply, in place of the default ones.
    """
    import shapely

    path, limits = Path(path), study.settings.limits if study else Limits()
    sheet = read_shapes(path, LandOptions(sheet=layer), limits, Findings(path.name, ""))
    header, *rows = sheet.rows
    features = [
        {
            "type": "Feature",
            "properties": {str(name): _value(cell) for name, cell in zip(header, row, strict=True)},
            "geometry": json.loads(shapely.to_geojson(shape)),
        }
        for row, shape in zip(rows, sheet.geometries, strict=True)
        if shape is not None and not shape.is_empty
    ]
    return {"type": "FeatureCollection", "features": features}


def _value(cell: str) -> str | float | None:
    if not isinstance(cell, Number) or not math.isfinite(cell.value):
        return str(cell) or None
    return int(cell) if cell.lstrip("-").isdecimal() else cell.value
