"""GIS layers that are drawn rather than listed: the land, and a planner's overlays."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from milkshed.study.reading.content import read_content
from milkshed.study.reading.findings import Findings
from milkshed.study.reading.formats.opening import read_sheet
from milkshed.study.reading.formats.source import Source
from milkshed.study.reading.places.crs import crs_of, crs_remedy, is_wgs84, parse_crs, to_wgs84
from milkshed.study.reading.sheet import Sheet
from milkshed.study.settings.inputs import LandOptions, Limits, ReadOptions


def read_shapes(path: Path, options: LandOptions, limits: Limits, findings: Findings) -> Sheet:
    """A layer with its geometries flat and in WGS84."""
    import shapely

    source = Source(path=path, options=ReadOptions(sheet=options.sheet), limits=limits, findings=findings)
    sheet = read_sheet(source, read_content(path, limits))
    if sheet.geometries is None or all(shape is None for shape in sheet.geometries):
        raise findings.refusal("it has no shapes. Name a GeoJSON file, a GeoPackage, KML or a Shapefile.")
    source.check_rows(len(sheet.geometries))
    definition = crs_of(sheet.crs, options.crs, findings)

    def in_degrees(points: Any) -> Any:
        if not is_wgs84(definition):
            lon, lat = to_wgs84(parse_crs(definition, findings), points[:, 0], points[:, 1], findings)
            points = np.column_stack([lon, lat])
        if not (np.abs(points) <= (180.001, 90.001)).all():
            cause = "its places do not fit its coordinate system, as with metres given as degrees."
            raise findings.refusal(f"{cause} {crs_remedy(findings) or 'Correct that.'}")
        return points

    return replace(sheet, geometries=shapely.transform(np.array(sheet.geometries, dtype=object), in_degrees))


def read_land(path: Path, options: LandOptions, limits: Limits, lon_lat: Any) -> Any:
    """The land as one valid geometry. `lon_lat` are the study's points, as rows of lon and lat."""
    import shapely

    findings = Findings(path.name, "land")
    shapes = [shape for shape in read_shapes(path, options, limits, findings).geometries if shape is not None]
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shapes)))
    polygons = parts[(shapely.get_dimensions(parts) == 2) & ~shapely.is_empty(parts)]
    if not len(polygons):
        raise findings.refusal("it has no polygons. Land must be areas, not lines or points.")
    land = shapely.multipolygons(polygons)
    if len(polygons) == 1 or not land.is_valid:  # a union takes twenty times as long as this check
        land = shapely.union_all(polygons)
    if len(lon_lat) and not land.dwithin(shapely.multipoints(lon_lat), 0.5):
        swapped = land.intersects(shapely.multipoints(lon_lat[:, ::-1]))
        cause = "Their latitude and longitude look swapped" if swapped else "Check its coordinate system"
        raise findings.refusal(f"no farm or site is on this land or near it. {cause}.")
    return land
