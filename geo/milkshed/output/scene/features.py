"""The pieces of a scene, which assets/scene.js and output/pictures draw.

While a scene is made, its geometries are places and shapely's shapes. `encoding` makes it ready for JSON.
"""

import math
from collections.abc import Iterable, Mapping
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

Feature = dict[str, Any]
Layer = dict[str, Any]
Scene = dict[str, Any]
Style = dict[str, Any]
Rows = list[tuple[str, str]]
Place = tuple[float, float]

# From bottom to top.
LAYER_ORDER = (
    "land", "catchments", "isochrones", "roads", "limit", "hauls",
    "snaps", "edits", "farms", "sites", "plants", "doubts",
)  # fmt: skip
LAYER_KEYS = (*LAYER_ORDER, "rounds")
DECIMALS = 5  # of a degree: about a metre


def feature(
    geometry: BaseGeometry | Place | None,
    style: Style,
    *,
    title: str = "",
    rows: Rows | None = None,
    zoom: int = 0,
    **properties: object,
) -> Feature | None:
    """A feature with its style and, if it has a title, its pop-up. A map shows it from `zoom` on."""
    if geometry is None:
        return None
    popup = {"title": title, "rows": rows or []} if title else {}
    shown = {"zoom": zoom} if zoom else {}
    return {
        "type": "Feature",
        "geometry": geometry,
        "properties": {"style": style, **popup, **shown, **properties},
    }


def places(table: pd.DataFrame) -> list[Place | None]:
    """Each row's lon and lat; None where it has none."""
    rows = table[["lon", "lat"]].to_numpy(dtype=float).round(DECIMALS).tolist()
    return [(lon, lat) if math.isfinite(lon + lat) else None for lon, lat in rows]


def layer(
    key: str,
    title: str,
    features: Iterable[Feature | None],
    *,
    legend: Mapping[str, Style] | None = None,
    visible: bool = True,
) -> Layer:
    kept = list(filter(None, features))
    shapes = [each["geometry"] if isinstance(each["geometry"], BaseGeometry) else None for each in kept]
    return {
        "key": key,
        "title": title,
        "order": LAYER_ORDER.index("hauls" if key == "rounds" else key),  # rounds take the hauls' place
        "visible": visible,
        "legend": [{"style": style, "text": text} for text, style in (legend or {}).items()],
        "features": list(compress(kept, ~shapely.is_empty(np.array(shapes, dtype=object)))),
    }


def area_style(colour: str, opacity: float, *, edge: str = "#ffffff", weight: float = 0) -> Style:
    return {"shape": "area", "fillColor": colour, "fillOpacity": opacity, "color": edge, "weight": weight}


def line_style(colour: str, weight: float, *, opacity: float = 1, dashes: str | None = None) -> Style:
    style = {"shape": "line", "color": colour, "weight": round(weight, 1), "opacity": opacity, "fill": False}
    return style | ({"dashArray": dashes} if dashes else {})


def point_style(shape: str, radius: float, colour: str, *, edge: str = "#ffffff", weight: float = 1) -> Style:
    """`shape` is circle, pie (which needs `slices`), square, diamond, hexagon or warning."""
    return {"shape": shape, "radius": round(radius, 1), "fillColor": colour, "color": edge, "weight": weight}


def sized(value: float, largest: float, *, full: float, least: float) -> float:
    """A radius that makes a symbol's area follow its value."""
    return max(least, full * (value / largest) ** 0.5) if largest > 0 else least


def bounds_around(*tables: pd.DataFrame) -> list[list[float]]:
    """South-west and north-east corners around the tables' points; the whole world if they have none."""
    positions = pd.concat([table[["lat", "lon"]].astype(float) for table in tables]).dropna()
    if positions.empty:
        return [[-60, -180], [75, 180]]
    margin = (0.05 * (positions.max() - positions.min())).clip(lower=0.004)
    return [(positions.min() - margin).tolist(), (positions.max() + margin).tolist()]
