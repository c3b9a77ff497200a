"""The map's own base of land and roads, and what is marked on the roads: edits, snaps and doubts."""

import numpy as np
import shapely

from milkshed.output.palette import ALERT, GAINED, INK
from milkshed.output.scene.detail import simplified
from milkshed.output.scene.farms import farm_zooms
from milkshed.output.scene.features import Layer, area_style, feature, layer, line_style, point_style
from milkshed.output.scene.popups import walks
from milkshed.planning.plan import Plan
from milkshed.zones.ground import land_near
from milkshed.zones.zoning import Zones

LAND = area_style("#fbfaf6", 1, edge="#93a3ad", weight=0.8)
ROAD_COLOUR = "#8d8579"
ROAD_WEIGHTS = (1.5, 1.2, 0.8, 0.6, 0.4)  # by rank, from trunk roads to minor ones
ROAD_ZOOMS = (6, 6, 7, 7, 8)
FERRY = line_style(GAINED, 1, opacity=0.6, dashes="2 4")
MINOR_ROADS_SPAN = 2.0
"""Minor roads are drawn for a study up to this many degrees across; beyond it they would be a blur."""
DOUBT = point_style("warning", 9, "#e69f00", weight=1.5)
EDITS = {
    "close": (line_style(ALERT, 5, dashes="1 7"), "Closed road"),
    "open": (line_style(GAINED, 5), "Opened road"),
    "link": (line_style(GAINED, 3.5, dashes="8 6"), "Added link"),
    "speed": (line_style(INK, 3.5, opacity=0.6), "Changed speed"),
}


def land_layer(plan: Plan, zones: Zones | None, *, tolerance: float) -> Layer:
    land = zones._ground.drawn_land if zones else land_near(plan.study)
    near = "farms" if plan.measured.snaps is None else "roads"
    title = "Land" if plan.study.land is not None else f"Ground near {near}"
    return layer("land", title, [feature(land and simplified(land, tolerance / 4), LAND)])


def road_layer(plan: Plan, *, span: float, tolerance: float) -> Layer:
    roads = plan.measured.road_lines(main_only=span > MINOR_ROADS_SPAN)
    points = np.vstack([table[["lon", "lat"]] for table in (plan.study.farms, plan.study.sites)])
    margin, (low, high) = max(span, 0.1), np.hsplit(roads.bounds.to_numpy(), 2)
    roads = roads[((high >= points.min(axis=0) - margin) & (low <= points.max(axis=0) + margin)).all(axis=1)]
    features = []
    for (ferry, rank), group in reversed(list(roads.groupby(["ferry", "rank"]))):
        style = FERRY if ferry else line_style(ROAD_COLOUR, ROAD_WEIGHTS[rank], opacity=0.55)
        lines = shapely.simplify(group.geometry.to_numpy(), tolerance, preserve_topology=False)
        zoom = ROAD_ZOOMS[0 if ferry else rank]
        features.append(feature(shapely.multilinestrings(lines), style, zoom=zoom))
    legend = {"Road": line_style(ROAD_COLOUR, 1.2, opacity=0.7)}
    if roads["ferry"].any():
        legend["Ferry"] = FERRY
    return layer("roads", "Roads", features, legend=legend)


def edit_layer(plan: Plan) -> Layer:
    edits, features = plan.measured.edit_lines(), []
    for edit in edits.itertuples():
        style, text = EDITS[edit.action]
        name = edit.name or text
        features.append(feature(edit.geometry, style, title=name, rows=[("Road edit", text)], label=name))
    legend = {text: style for action, (style, text) in EDITS.items() if action in set(edits["action"])}
    return layer("edits", "Road edits", features, legend=legend)


def snap_layer(plan: Plan) -> Layer:
    """From each farm and site to where it joins the road, so that a wrong join can be seen."""
    style, features, snaps = line_style(INK, 2, dashes="1 4"), [], plan.measured.snaps
    assert snaps is not None
    for kind, table, zooms in (("farm", plan.study.farms, farm_zooms(plan)), ("site", plan.study.sites, 0)):
        joined = table[["id", "name", "lon", "lat"]].assign(zoom=zooms)
        joined = joined.merge(snaps[snaps["kind"] == kind].dropna(), on="id", suffixes=("", "_road"))
        ends = joined[["lon", "lat", "lon_road", "lat_road"]].to_numpy(dtype=float).reshape(-1, 2, 2)
        rows, columns = walks(plan, kind), (joined[key].tolist() for key in ("id", "name", "zoom"))
        features += [
            feature(line, style, title=name, rows=rows.get(point), zoom=zoom)
            for line, point, name, zoom in zip(shapely.linestrings(ends), *columns, strict=True)
        ]
    legend = {"Way to the road (not counted)": style}
    return layer("snaps", "Joins to the road", features, legend=legend, visible=False)


def doubt_layer(plan: Plan) -> Layer:
    features = [
        feature(
            (float(doubt.lon), float(doubt.lat)),
            DOUBT,
            title="Check the road here",
            rows=[("", doubt.message)],
            doubt=number,
            url=doubt.url,
        )
        for number, doubt in enumerate(plan.doubts)
    ]
    return layer("doubts", "Doubtful roads", features, legend={"Place where the roads may be wrong": DOUBT})
