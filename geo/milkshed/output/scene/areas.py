"""Catchments, isochrones and the haul limit on the map."""

from collections.abc import Mapping

import shapely

from milkshed.output.palette import INK, MUTED, darker, lightness
from milkshed.output.scene.features import Layer, Style, area_style, feature, layer, line_style
from milkshed.output.scene.popups import plant_rows
from milkshed.output.wording import amount, limit_text
from milkshed.planning.plan import Plan
from milkshed.zones.zoning import Zones

BAND_OPACITY = 0.2
UNREACHED = area_style(MUTED, 1) | {"hatched": True}
MOST_LIMITS_SHOWN = 2
"""With more plants than this, their limits cross each other so often that they start switched off."""


def catchment_layer(plan: Plan, zones: Zones, colours: Mapping[str, str], *, tolerance: float) -> Layer:
    plants = {plant.site: plant for plant in plan.plants.itertuples()}
    features = [
        feature(
            zone.geometry,
            _catchment_style(colours[zone.site]),
            title=f"Catchment of {plants[zone.site].name}",
            rows=[("Area", amount(zone.area_km2, "km²", 0)), *plant_rows(plan, plants[zone.site])[:2]],
            site=zone.site,
        )
        for zone in zones.catchments.itertuples()
    ]
    legend = [(_catchment_style(MUTED), "Catchment, in its plant's colour")]
    if not zones.unreached.is_empty:
        limit = limit_text(plan.study)
        why = f"No road from here leads to a plant{f' within {limit}' if limit else ''}."
        unreached = zones.unreached.simplify(tolerance / 4)
        features.append(feature(unreached, UNREACHED, title="Out of reach", rows=[("", why)]))
        legend.append((UNREACHED, "Out of reach of every plant"))
    return layer("catchments", "Catchments", features, legend=legend)


def isochrone_layer(plan: Plan, zones: Zones, colours: Mapping[str, str], *, tolerance: float) -> Layer:
    names, bands = plan.study.names("site"), zones.isochrones
    features = [
        feature(
            band.geometry.simplify(tolerance),
            area_style(colours[band.site], BAND_OPACITY, edge=darker(colours[band.site]), weight=0.7),
            title=names[band.site],
            rows=[("By road, within", f"{band.limit:g} {band.unit}")],
            site=band.site,
        )
        for band in bands.sort_values("limit", ascending=False).itertuples()
    ]
    limits = bands[["limit", "unit"]].drop_duplicates().sort_values("limit").itertuples()
    depth = bands["limit"].nunique()
    legend = [
        (
            area_style(INK, 1 - (1 - BAND_OPACITY) ** (depth - ring)),
            f"Within {band.limit:g} {band.unit} by road",
        )
        for ring, band in enumerate(limits)
    ]
    return layer("isochrones", "Isochrones", features, legend=legend, visible=not plan.found)


def limit_layer(plan: Plan, zones: Zones, colours: Mapping[str, str], *, tolerance: float) -> Layer:
    """Each plant's outermost isochrone as a line, drawn only where it crosses land."""
    names, limit = plan.study.names("site"), limit_text(plan.study)
    outermost = zones.isochrones.drop_duplicates("site")
    inland = zones.ground.simplify(tolerance / 4).buffer(-tolerance, quad_segs=1)
    features = [
        feature(
            _lines(band.geometry.boundary & inland).simplify(tolerance / 2),
            line_style(darker(colours[band.site]), 1.8, dashes="5 4"),
            title=names[band.site],
            rows=[("Haul limit", f"{limit} by road")],
            site=band.site,
        )
        for band in outermost.itertuples()
    ]
    legend = [(line_style(INK, 1.8, dashes="5 4"), f"{limit} by road from a plant")]
    return layer("limit", "Haul limit", features, legend=legend, visible=len(outermost) <= MOST_LIMITS_SHOWN)


def _catchment_style(colour: str) -> Style:
    opacity = round(
        0.2 + 0.5 * lightness(colour) ** 2, 2
    )  # a pale colour needs more to stand out from the sea
    return area_style(colour, opacity, edge=darker(colour, 0.35), weight=0.8)


def _lines(geometry: shapely.Geometry) -> shapely.Geometry:
    parts = [part for part in shapely.get_parts(geometry) if part.length > 0]
    return shapely.line_merge(shapely.MultiLineString(parts))
