"""A planner's own GIS file as a layer of the map, drawn by the same script as the plan."""

from pathlib import Path
from typing import Any

import milkshed
from milkshed_app.workbench.state.scene_json import LayerJson

COLOURS = ("#6a4c93", "#b5651d", "#2a7f62", "#3d5a80")
ABOVE_ROADS = 3.5
_SHAPES = {"Point": "Point", "LineString": "Line", "Polygon": "Area"}


def overlay_layer(path: Path, key: str, number: int, *, progress: milkshed.Progress) -> LayerJson:
    colour = COLOURS[number % len(COLOURS)]
    styles: dict[str, dict[str, Any]] = {
        "Point": {"shape": "circle", "radius": 4, "fillColor": "#ffffff", "weight": 2},
        "Line": {"shape": "line", "weight": 2, "opacity": 0.9, "fill": False},
        "Area": {"shape": "area", "fillColor": colour, "fillOpacity": 0.08, "weight": 1.5},
    }
    features, used = [], {}
    for feature in milkshed.read_overlay(path)["features"]:
        rows = [
            (str(name), str(cell)) for name, cell in (feature["properties"] or {}).items() if cell is not None
        ]
        title = next((value for name, value in rows if name.lower() == "name"), path.stem)
        for geometry in _parts(feature["geometry"]):
            shape = _SHAPES[geometry["type"].removeprefix("Multi")]
            used[shape] = {"color": colour, **styles[shape]}
            properties = {"style": used[shape], "title": title, "rows": rows}
            features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    if not features:
        raise milkshed.InputError(
            f"{path}: there is nothing in it to draw. Choose a file with points, lines or areas."
        )
    legend = [{"style": style, "text": shape} for shape, style in used.items()]
    return LayerJson.of({"key": key, "order": ABOVE_ROADS, "legend": legend, "features": features})


def _parts(geometry: dict[str, Any] | None) -> list[dict[str, Any]]:
    if geometry is None:
        return []
    if geometry["type"] == "GeometryCollection":
        return [part for member in geometry["geometries"] for part in _parts(member)]
    if geometry["type"] == "MultiPoint":
        return [{"type": "Point", "coordinates": point} for point in geometry["coordinates"]]
    return [geometry]
