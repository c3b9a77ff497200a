"""The pieces of a scene, which assets/scene.js draws."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

Feature = dict[str, Any]
Layer = dict[str, Any]
Scene = dict[str, Any]
Style = dict[str, Any]
Rows = list[tuple[str, str]]

# From bottom to top.
LAYER_ORDER = (
    "land", "catchments", "isochrones", "roads", "limit", "hauls",
    "snaps", "edits", "farms", "sites", "plants",
)  # fmt: skip
DECIMALS = 5  # of a degree: about a metre


def feature(
    geometry: BaseGeometry | None,
    style: Style,
    *,
    title: str = "",
    rows: Rows | None = None,
    **properties: object,
) -> Feature | None:
    """A GeoJSON feature with its style and, if it has a title, its pop-up. None if it is empty."""
    if geometry is None or geometry.is_empty:
        return None
    popup = {"title": title, "rows": rows or []} if title else {}
    return {
        "type": "Feature",
        "geometry": _as_geojson(geometry),
        "properties": {"style": style, **popup, **properties},
    }


def _as_geojson(geometry: BaseGeometry) -> Any:
    if isinstance(geometry, shapely.Point | shapely.LineString):  # there are thousands, so not by way of text
        rows = shapely.get_coordinates(geometry).round(DECIMALS).tolist()
        return {"type": geometry.geom_type, "coordinates": rows if len(rows) > 1 else rows[0]}
    return json.loads(
        shapely.to_geojson(shapely.transform(geometry, lambda positions: positions.round(DECIMALS)))
    )


def layer(
    key: str,
    title: str,
    features: Iterable[Feature | None],
    *,
    legend: Sequence[tuple[Style, str]] = (),
    visible: bool = True,
) -> Layer:
    return {
        "key": key,
        "title": title,
        "order": LAYER_ORDER.index(key),
        "visible": visible,
        "legend": [{"style": style, "text": text} for style, text in legend],
        "features": list(filter(None, features)),
    }


def area_style(colour: str, opacity: float, *, edge: str = "#ffffff", weight: float = 0) -> Style:
    return {"shape": "area", "fillColor": colour, "fillOpacity": opacity, "color": edge, "weight": weight}


def line_style(colour: str, weight: float, *, opacity: float = 1, dashes: str | None = None) -> Style:
    style = {"shape": "line", "color": colour, "weight": round(weight, 1), "opacity": opacity, "fill": False}
    return style | ({"dashArray": dashes} if dashes else {})


def point_style(shape: str, radius: float, colour: str, *, edge: str = "#ffffff", weight: float = 1) -> Style:
    """`shape` is circle, pie (which needs `slices`), square, diamond or warning."""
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
