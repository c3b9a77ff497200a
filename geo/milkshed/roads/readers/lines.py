"""Roads from a GIS layer of lines, as national road data is published."""

import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import shapely

from milkshed.errors import InputError
from milkshed.roads.osm.profile import Profile, WayRule
from milkshed.roads.readers.gdal import as_geopackage, needs_gdal
from milkshed.roads.readers.line_junctions import joined_vertices
from milkshed.roads.readers.line_tags import line_tags
from milkshed.roads.readers.ways import Ways
from milkshed.study.reading.findings import Findings
from milkshed.study.reading.shapes import read_shapes
from milkshed.study.reading.sheet import Sheet
from milkshed.study.settings.inputs import Limits, RoadLayerOptions

_OFF_THE_GROUND = {"tunnel", "bridge", "route"}


def read_lines(path: Path, profile: Profile, options: RoadLayerOptions, limits: Limits) -> Ways:
    findings = Findings(path.name, "roads")
    sheet = _layer(path, options, limits, findings)
    tags = line_tags(sheet, options, findings)
    if findings.faults:
        raise InputError(*findings.faults)

    @cache
    def rule_of(pairs: tuple[tuple[str, str], ...]) -> WayRule | None:
        return profile.way_rule(dict(pairs))

    parts, feature = shapely.get_parts(sheet.geometries, return_index=True)
    parts, part = shapely.get_parts(parts, return_index=True)  # a collection may hold multi-lines
    feature = feature[part]
    is_line = (shapely.get_dimensions(parts) == 1) & ~shapely.is_empty(parts)
    if not is_line.any():
        raise findings.refusal("it has no lines. Roads must be lines, not points or areas.")
    rules = [rule_of(tuple(tags[each].items())) for each in feature.tolist()]
    is_road = is_line & np.array([rule is not None for rule in rules])
    if not is_road.any():
        raise findings.refusal("none of its lines is a road. Check keep and classes under [read.roads].")
    on_ground = np.array([not _OFF_THE_GROUND & tags[each].keys() for each in feature[is_road].tolist()])
    line, node, lon_lat = joined_vertices(parts[is_road], on_ground, options.tolerance_m)
    return Ways(
        rules=[rule for rule, kept in zip(rules, is_road, strict=True) if kept and rule],
        sizes=np.bincount(line),
        node=node,
        lon=lon_lat[:, 0].copy(),
        lat=lon_lat[:, 1].copy(),
        barriers={},
        warnings=tuple(findings.warnings),
        from_osm=bool({"osm_id", "osmid"} & set(sheet.rows[0])),
    )


def _layer(path: Path, options: RoadLayerOptions, limits: Limits, findings: Findings) -> Sheet:
    # A road file is bounded by its own limits on size, and by no count of features.
    unbounded = 10**9
    sizes = {"table_mb": limits.road_unpacked_mb, "unpacked_mb": limits.road_unpacked_mb}
    limits = limits.model_copy(update=sizes | {"rows": unbounded, "pairs": unbounded})
    try:
        if not needs_gdal(path):
            return read_shapes(path, options, limits, findings)
        with tempfile.TemporaryDirectory(prefix="milkshed-", ignore_cleanup_errors=True) as folder:
            return read_shapes(as_geopackage(path, Path(folder)), options, limits, findings)
    except InputError as error:
        raise InputError(
            *(fault.replace("raise unpacked_mb", "raise road_unpacked_mb") for fault in error.faults)
        ) from None
