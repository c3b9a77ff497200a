"""The map's own base: land and roads, so that it needs no tiles."""

from collections.abc import Iterator

import shapely

from milkshed.output.palette import ALERT, GAINED, INK
from milkshed.output.scene.features import Layer, area_style, feature, layer, line_style
from milkshed.output.wording import amount
from milkshed.planning.plan import Plan
from milkshed.zones.ground import land_near
from milkshed.zones.zoning import Zones

LAND = area_style("#fbfaf6", 1, edge="#93a3ad", weight=0.8)
ROAD_COLOUR = "#8d8579"
ROAD_WEIGHTS = (1.5, 1.2, 0.8, 0.6, 0.4)  # by rank, from trunk roads to minor ones
FERRY = line_style(GAINED, 1, opacity=0.6, dashes="2 4")
MINOR_ROADS_SPAN = 2.0
"""Minor roads are drawn for a study up to this many degrees across; beyond it they would be a blur."""
EDITS = {
    "close": (line_style(ALERT, 5, dashes="1 7"), "Closed road"),
    "link": (line_style(GAINED, 3.5, dashes="8 6"), "Added link"),
    "speed": (line_style(INK, 3.5, opacity=0.6), "Changed speed"),
}


def land_layer(plan: Plan, zones: Zones | None, *, tolerance: float) -> Layer:
    land = zones.ground if zones else land_near(plan.study)
    title = "Land" if plan.study.land is not None else "Ground near roads"
    return layer("land", title, [feature(land and land.simplify(tolerance / 4), LAND)])


def road_layer(plan: Plan, *, span: float, tolerance: float) -> Layer:
    roads = plan.measured.road_lines(main_only=span > MINOR_ROADS_SPAN)
    points = shapely.multipoints(
        [*plan.study.farms[["lon", "lat"]].values, *plan.study.sites[["lon", "lat"]].values]
    )
    roads = roads[roads.intersects(points.envelope.buffer(max(span, 0.1)))]
    features = []
    for (ferry, rank), group in reversed(list(roads.groupby(["ferry", "rank"]))):
        style = FERRY if ferry else line_style(ROAD_COLOUR, ROAD_WEIGHTS[rank], opacity=0.55)
        lines = shapely.simplify(shapely.get_parts(group.geometry.array), tolerance, preserve_topology=False)
        features.append(feature(shapely.multilinestrings(lines), style))
    legend = [(line_style(ROAD_COLOUR, 1.2, opacity=0.7), "Road")] + [(FERRY, "Ferry")] * bool(
        roads["ferry"].any()
    )
    return layer("roads", "Roads", features, legend=legend)


def edit_layer(plan: Plan) -> Layer:
    edits = list(plan.measured.edit_lines().itertuples())
    features = [
        feature(
            edit.geometry, style, title=edit.name or text, rows=[("Road edit", text)], label=edit.name or text
        )
        for edit in edits
        for style, text in [EDITS[edit.action]]
    ]
    used = {edit.action for edit in edits}
    return layer(
        "edits", "Road edits", features, legend=[EDITS[action] for action in EDITS if action in used]
    )


def snap_layer(plan: Plan) -> Layer:
    """From each farm and site to where it joins the road, so that a wrong join can be seen."""
    style = line_style(INK, 2, dashes="1 4")

    def walks(kind: str) -> Iterator[dict[str, object] | None]:
        table = (plan.study.farms if kind == "farm" else plan.study.sites).set_index("id")
        names, lon, lat = plan.study.names(kind), table["lon"].to_dict(), table["lat"].to_dict()
        snaps = plan.measured.snaps
        assert snaps is not None
        for snap in snaps[snaps["kind"] == kind].dropna().itertuples():
            walk = shapely.LineString([(lon[snap.id], lat[snap.id]), (snap.lon, snap.lat)])
            yield feature(
                walk, style, title=names[snap.id], rows=[("To the road", amount(1000 * snap.km, "m", 0))]
            )

    legend = [(style, "Way to the road (not counted)")]
    return layer("snaps", "Joins to the road", [*walks("farm"), *walks("site")], legend=legend, visible=False)
