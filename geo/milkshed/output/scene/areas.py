"""Catchments, isochrones and the haul limit on the map."""

from collections.abc import Mapping

import shapely

from milkshed.output.palette import INK, MUTED, darker, lightness
from milkshed.output.scene.detail import simplified
from milkshed.output.scene.features import Layer, Style, area_style, feature, layer, line_style
from milkshed.output.scene.popups import plant_rows
from milkshed.output.scene.rounds import MOST_COLOURED
from milkshed.output.wording import limit_text, units_of
from milkshed.phrases import isolated
from milkshed.planning.plan import Plan
from milkshed.study.formatting import Unit
from milkshed.zones.catchments import follows_prices
from milkshed.zones.partition import ROADLESS, UNREACHED
from milkshed.zones.zoning import Zones

BAND_OPACITY = 0.2
HATCHED = area_style(MUTED, 1) | {"hatched": True}
NO_ROAD = area_style("#f0f0ec", 1)
MOST_LIMITS_SHOWN = 2
"""With more plants than this, their limits cross each other so often that they start switched off."""
METRES_IN_DEGREE = 111_000
COUNTRY_TOLERANCE = 0.0007
"""In degrees: that of a study about 600 km across."""


def catchment_layer(plan: Plan, zones: Zones, colours: Mapping[str, str], *, tolerance: float) -> Layer:
    plants, unprojected = {plant.site: plant for plant in plan.plants.itertuples()}, zones._ground.unprojected
    edge = {"weight": 0.35} if tolerance > COUNTRY_TOLERANCE else {}  # or a ragged coast is all outline
    features = [
        feature(
            unprojected(area),
            _catchment_style(colours[site]) | edge,
            title=f"Catchment of {isolated(plants[site].name)}",
            rows=[("Area", Unit("km²").text(area.area / 1e6, 0)), *plant_rows(plan, plants[site])[:2]],
            site=site,
        )
        for site, area in zones._served()
    ]
    text = "Catchment, in its plant's colour" if follows_prices(plan) else "Ground nearest to a plant's farms"
    legend = {text: _catchment_style(MUTED)}
    for label, (style, title, why) in _unserved(plan).items():
        if not zones._areas[label].is_empty:
            area = unprojected(simplified(zones._areas[label], tolerance / 4 * METRES_IN_DEGREE))
            features.insert(0, feature(area, style, title=title, rows=[("", why)]))
            legend[title] = style
    visible = plan.rounds is None or len(plan.rounds.table) > MOST_COLOURED  # or their colours would clash
    return layer("catchments", "Catchments", features, legend=legend, visible=visible)


def _unserved(plan: Plan) -> dict[int, tuple[Style, str, str]]:
    """For each kind of ground that no plant serves: its style, its name and the reason."""
    limit, price = limit_text(plan.study), plan.study.settings.plan.uncollected_cost_per_t
    within = f" within {limit}" if limit else ""
    title, why = "Out of reach of every plant", f"No known road from here leads to a plant{within}."
    if price is not None and follows_prices(plan):
        title = "Out of reach, or not worth collecting"
        why = f"No plant{within} could take milk from here for {units_of(plan).price.text(price)} or less."
    if not plan.measured.has_roads and plan.measured.snaps is None:  # straight lines
        far = NO_ROAD, "Far from every farm", "Distances are estimated only near the farms and sites."
        return {UNREACHED: (HATCHED, title, f"No plant{within} serves this ground."), ROADLESS: far}
    roadless = "The study has no road near here that a tanker could use, so nothing is known of this ground."
    return {UNREACHED: (HATCHED, title, why), ROADLESS: (NO_ROAD, "No known road nearby", roadless)}


def isochrone_layer(plan: Plan, zones: Zones, colours: Mapping[str, str], *, tolerance: float) -> Layer:
    names, bands = plan.study.names("site"), zones._bands
    areas = [
        (site, limit, zones._ground.unprojected(simplified(area, tolerance * METRES_IN_DEGREE)))
        for site, limit, area in zones._isochrones
    ]
    features = [
        feature(
            area,
            area_style(colours[site], BAND_OPACITY, edge=darker(colours[site]), weight=0.7),
            title=names[site],
            rows=[("By road, within", f"{limit:g} {bands.unit}")],
            site=site,
        )
        for site, limit, area in sorted(areas, key=lambda band: -band[1])
    ]
    legend = {
        f"Within {limit:g} {bands.unit} by road": area_style(INK, 1 - (1 - BAND_OPACITY) ** overlaid)
        for limit, overlaid in zip(bands.limits, range(len(bands.limits), 0, -1), strict=True)
    }
    return layer("isochrones", "Isochrones", features, legend=legend, visible=not plan.found)


def limit_layer(plan: Plan, zones: Zones, colours: Mapping[str, str], *, tolerance: float) -> Layer:
    """Each plant's outermost isochrone as a line, drawn only where it crosses land."""
    names, limit, metres = plan.study.names("site"), limit_text(plan.study), tolerance * METRES_IN_DEGREE
    outermost = [(site, area) for site, band, area in zones._isochrones if band == zones._bands.limits[-1]]
    inland = zones._ground.land.simplify(metres / 4).buffer(-metres, quad_segs=1)
    features = [
        feature(
            zones._ground.unprojected(_lines(area.boundary & inland).simplify(metres / 2)),
            line_style(darker(colours[site]), 1.8, dashes="5 4"),
            title=names[site],
            rows=[("Haul limit", f"{limit} by road")],
            site=site,
        )
        for site, area in outermost
    ]
    legend = {f"{limit} by road from a plant": line_style(INK, 1.8, dashes="5 4")}
    visible = len(outermost) <= MOST_LIMITS_SHOWN and plan.rounds is None
    return layer("limit", "Haul limit", features, legend=legend, visible=visible)


def _catchment_style(colour: str) -> Style:
    opacity = 0.26 + 0.5 * lightness(colour) ** 2  # a pale colour needs more to stand out from the sea
    return area_style(colour, round(opacity, 2), edge=darker(colour, 0.35), weight=0.8)


def _lines(geometry: shapely.Geometry) -> shapely.Geometry:
    parts = [part for part in shapely.get_parts(geometry) if part.length > 0]
    return shapely.line_merge(shapely.MultiLineString(parts))
