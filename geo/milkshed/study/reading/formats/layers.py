"""GeoJSON, GeoPackage and Shapefile layers.

GeoPackages are read with sqlite3, since GDAL's drivers and views can fetch addresses that a file names.
GDAL picks a driver by a file's content, so it sees only Shapefiles, as checked copies under fixed names in
an empty folder.
"""

import json
import re
import sqlite3
import struct
import tempfile
import warnings
from collections.abc import Callable, Container, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from milkshed.study.paths import write_ahead_log
from milkshed.study.reading.content import damaged, read_content
from milkshed.study.reading.formats.curves import shapes_of_binary
from milkshed.study.reading.formats.source import Source
from milkshed.study.reading.sheet import FEATURE_ID, Sheet, cell_of, choose_sheet

_ENVELOPE_BYTES = (0, 32, 48, 48, 64)
_UNDECLARED_CODE_PAGES = (0, 87)  # in a .dbf header: none, and "whatever this computer uses"


def _layer_sheet(
    header: list[str], records: list[Any], geometries: Any, crs: str | None, ids: list[int] | None = None
) -> Sheet:
    rows = [[cell_of(value) for value in record] for record in (header, *records)]
    names = [0, *(ids or range(1, len(records) + 1))]
    return Sheet(rows, names, fields=True, geometries=list(geometries), crs=crs)


def sheet_of_features(
    records: list[dict[str, Any]], geometries: Any, crs: str, unused: Container[str] = ()
) -> Sheet:
    """Each feature has its own properties, and the sheet has a column for any of them."""
    header = list(dict.fromkeys(key for record in records for key in record if key not in unused))
    return _layer_sheet(header, [[record.get(key) for key in header] for record in records], geometries, crs)


def read_geojson(source: Source, content: bytes) -> Sheet:
    import shapely

    text, findings = source.text(content), source.findings
    malformed = LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError
    try:
        document = json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        raise findings.refusal(
            f"it is cut off, or is not valid GeoJSON ({error}). Export it again."
        ) from None
    try:
        if document["type"] not in ("FeatureCollection", "Feature"):
            document = {"type": "Feature", "geometry": document, "crs": document.get("crs")}
        features = (document["features"] if document["type"] != "Feature" else [document])[: source.most_rows]
        records = [dict(feature.get("properties") or {}) for feature in features]
        if not any(key.lower() == "id" for record in records for key in record):
            # Many programs number features by themselves, so this is the id only if no property is.
            for record, feature in zip(records, features, strict=True):
                record.update({FEATURE_ID: feature["id"]} if "id" in feature else {})
        shapes = [_flat(feature.get("geometry") or {}) for feature in features]
        with warnings.catch_warnings(action="ignore"):
            geometries = [shapely.geometry.shape(shape) if _has_place(shape) else None for shape in shapes]
        declared = document.get("crs")
        crs = _geojson_crs(declared) if declared else None
    except (*malformed, shapely.errors.ShapelyError):
        raise findings.refusal("it is JSON, but not valid GeoJSON. Export it again as GeoJSON.") from None
    if declared and crs is None:
        raise findings.refusal(
            "its coordinate system is a link, which is not followed. Export it in EPSG:4326."
        )
    return sheet_of_features(records, geometries, crs or "")


def _flat(member: Any) -> Any:
    """A geometry whose positions have only their first two numbers. Heights and measures may follow those."""
    if isinstance(member, dict):
        return member | {key: _flat(member[key]) for key in ("coordinates", "geometries") if key in member}
    return [_flat(each) for each in member] if member and isinstance(member[0], list | dict) else member[:2]


def _has_place(shape: dict[str, Any]) -> bool:
    return bool(shape) and None not in shape.get("coordinates", ())


def _geojson_crs(member: Mapping[str, Any]) -> str | None:
    properties = member["properties"]
    if "code" in properties:
        return f"EPSG:{properties['code']}"
    return str(properties["name"]) if "name" in properties else None


def read_geopackage(source: Source, content: bytes) -> Sheet:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy = Path(folder) / "layers.gpkg"
        copy.write_bytes(content)
        if log := write_ahead_log(source.path):
            copy.with_suffix(".gpkg-wal").write_bytes(read_content(log, source.limits))
        try:
            with closing(sqlite3.connect(copy)) as database:
                return _geopackage_layer(source, database)
        except (sqlite3.Error, ValueError, TypeError, LookupError):
            raise damaged(source.findings.label) from None


def _geopackage_layer(source: Source, database: sqlite3.Connection) -> Sheet:
    findings, layer = source.findings, source.options.sheet
    # Views and virtual tables are programs, so only stored tables are read.
    stored = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
    tables = {name for (name,) in database.execute(stored)}
    if not {"gpkg_contents", "gpkg_spatial_ref_sys"} <= tables:
        raise findings.refusal("it is a database, but not a GeoPackage. Export the layer as a GeoPackage.")
    listed = "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')"
    names = [name for (name,) in database.execute(listed) if name in tables and name != "layer_styles"]
    shapes = {}
    if "gpkg_geometry_columns" in tables:
        joined = "gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)"
        fields = "table_name, column_name, organization, organization_coordsys_id, definition"
        shapes = {row[0]: row[1:] for row in database.execute(f"SELECT {fields} FROM {joined}")}
    name = choose_sheet(
        names, layer, findings, word="layer", likely=lambda each: each in shapes or not shapes
    )

    escaped = name.replace('"', '""')
    cursor = database.execute(f'SELECT rowid, * FROM "{escaped}" LIMIT ?', (source.most_rows,))
    header = [column[0] for column in cursor.description][1:]
    found = cursor.fetchall()
    ids, records = [row[0] for row in found], [row[1:] for row in found]
    shape_column, authority, code, definition = shapes.get(name, (None, None, None, None))
    geometries = shapes_of_binary(
        [_wkb(row[header.index(shape_column)]) if shape_column else None for row in records]
    )
    if not any(column.lower() == "id" for column in header):
        header = [FEATURE_ID if column == "fid" else column for column in header]
    kept = [index for index, column in enumerate(header) if column not in (shape_column, "fid")]
    crs = f"EPSG:{code}" if str(authority).upper() == "EPSG" else str(definition)
    undefined = shape_column is None or re.match(r'(\w+\[")?undefined|none', crs, re.IGNORECASE)
    records = [[row[index] for index in kept] for row in records]
    return _layer_sheet(
        [header[index] for index in kept], records, geometries, None if undefined else crs, ids
    )


def _wkb(blob: bytes | None) -> bytes | None:
    """A GeoPackage geometry is a short header, an envelope whose size the header gives, and WKB."""
    return None if blob is None else blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :]


def read_shapefile(source: Source, parts: Mapping[str, bytes]) -> Sheet:
    """`parts` are the files' contents by extension."""
    import pyogrio
    import shapely

    findings = source.findings
    if missing := [part for part in (".shx", ".dbf") if part not in parts]:
        raise findings.refusal(
            f"its {' and '.join(missing)} must be beside it. Copy all of the Shapefile's parts."
        )
    if not _whole(parts):
        raise damaged(findings.label)
    declared = ".cpg" in parts or parts[".dbf"][29] not in _UNDECLARED_CODE_PAGES
    declared &= source.options.encoding is None
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for extension in parts.keys() - {".prj"}:
            (Path(folder) / f"layer{extension}").write_bytes(parts[extension])
        try:
            with warnings.catch_warnings(action="ignore"):
                meta, _, shapes, columns = pyogrio.raw.read(
                    Path(folder) / "layer.shp",
                    encoding=None if declared else "ISO-8859-1",
                    # pyogrio makes room for this many, however few there are.
                    max_features=min(source.most_rows, (len(parts[".shx"]) - 100) // 8) or None,
                )
            geometries = shapely.from_wkb(shapes, on_invalid="ignore")
        except (RuntimeError, ValueError, LookupError, TypeError):
            raise damaged(findings.label) from None
    table = [list(meta["fields"]), *([column[row] for column in columns] for row in range(len(geometries)))]
    if not declared:
        table = _decoded(table, source.text)
    crs = parts[".prj"].decode("utf-8-sig", "replace").strip() if ".prj" in parts else None
    return _layer_sheet(table[0], table[1:], geometries, crs or None)


def _whole(parts: Mapping[str, bytes]) -> bool:
    """Each part's header gives its length. GDAL reads a short file as features with no shape."""
    shp, shx, dbf = parts[".shp"], parts[".shx"], parts[".dbf"]
    if min(len(shp), len(shx)) < 100 or len(dbf) < 32:
        return False
    records, header_length, record_length = struct.unpack_from("<IHH", dbf, 4)
    headers = [(struct.unpack_from(">I20xI", part), len(part)) for part in (shp, shx)]
    return (
        all(code == 9994 and 2 * words <= length for (code, words), length in headers)
        and len(dbf) >= header_length + records * record_length
        and records == (len(shx) - 100) // 8
    )


def _decoded(table: list[list[Any]], decode: Callable[[bytes], str]) -> list[list[Any]]:
    """Decode text that was read byte for byte, all at once so that every word is evidence."""
    texts = [value.replace("\n", " ") for row in table for value in row if isinstance(value, str)]
    decoded = iter(decode("\n".join(texts).encode("latin-1", "replace")).split("\n"))
    return [[next(decoded) if isinstance(value, str) else value for value in row] for row in table]
