"""From a file of any supported kind to its cells. The content decides the kind, not the extension."""

import zipfile
from pathlib import PurePosixPath

from milkshed.errors import InputError
from milkshed.study.paths import SHAPEFILE_PARTS, with_parts
from milkshed.study.reading.content import kind_of, open_zip, read_content, unpacked
from milkshed.study.reading.formats.delimited import read_delimited
from milkshed.study.reading.formats.source import Source
from milkshed.study.reading.sheet import Sheet, choose_sheet

_SUPPORTED = "Save it as CSV, a workbook (.xlsx, .xls, .ods), GeoJSON, GeoPackage, KML or a Shapefile."
_EMPTY = "it is empty. It needs a header row, and a row for each entry."
_NEVER_DELIMITED = (".xlsx", ".xlsm", ".gpkg", ".shp", ".zip", ".ods", ".kmz", ".kml", ".geojson", ".json")
_READABLE_MEMBERS = (".shp", ".csv", ".tsv", ".geojson", ".gpkg", ".kml")


def read_sheet(source: Source, content: bytes) -> Sheet:
    findings = source.findings
    content = unpacked(content, findings.label, source.limits)
    if kind_of(content) == "zip":
        with open_zip(content, findings.label, source.limits) as archive:
            sheet = _zipped(source, content, archive)
    else:
        sheet = _by_kind(source, content, source.path.suffix.lower())
    if not sheet.rows:
        raise InputError() if findings.faults else findings.refusal(_EMPTY)
    if len(sheet.rows) >= source.most_rows:
        source.check_rows(len(sheet.rows) - 1, "or more")
    source.check_cells(sheet.width * len(sheet.rows))
    return sheet


def _by_kind(source: Source, content: bytes, extension: str) -> Sheet:
    findings, kind = source.findings, kind_of(content)
    if not content:
        raise findings.refusal(_EMPTY)
    if kind in ("json", "geopackage", "shapefile", "kml"):
        return _layer(source, content, kind)
    if kind == "xls":
        from milkshed.study.reading.formats.workbooks import read_xls_or_ods

        return read_xls_or_ods(source, content)
    if kind != "text":
        raise findings.refusal(f"this is {'another zip' if kind == 'zip' else kind}. {_SUPPORTED}")
    if extension in _NEVER_DELIMITED:
        raise findings.refusal(f"it is named {extension}, but is damaged or is something else. {_SUPPORTED}")
    return read_delimited(source, content)


def _layer(source: Source, content: bytes, kind: str) -> Sheet:
    from milkshed.study.reading.formats import layers

    source.findings.row_word = "feature"
    if kind == "json":
        return layers.read_geojson(source, content)
    if kind == "geopackage":
        return layers.read_geopackage(source, content)
    if kind == "shapefile":
        beside = {
            part.suffix.lower(): read_content(part, source.limits) for part in with_parts(source.path)[1:]
        }
        return layers.read_shapefile(source, {**beside, ".shp": content})
    from milkshed.study.reading.formats.kml import read_kml

    return read_kml(source, content)


def _zipped(source: Source, content: bytes, archive: zipfile.ZipFile) -> Sheet:
    from milkshed.study.reading.formats import layers, workbooks

    if "xl/workbook.xml" in archive.namelist():
        return workbooks.read_xlsx(source, content, archive)
    if "content.xml" in archive.namelist():
        workbooks.check_ods_size(source, archive)
        return workbooks.read_xls_or_ods(source, content)
    # Members are read into memory, so that their names never reach the disk.
    members = {PurePosixPath(name.replace("\\", "/")): name for name in archive.namelist()}
    chosen = _chosen_member(source, archive, members)
    if chosen.suffix.lower() != ".shp":
        return _by_kind(source, archive.read(members[chosen]), chosen.suffix.lower())
    parts = [each for each in members if (each.parent, each.stem) == (chosen.parent, chosen.stem)]
    parts = [each for each in parts if each.suffix.lower() in SHAPEFILE_PARTS]
    source.findings.row_word = "feature"
    return layers.read_shapefile(source, {each.suffix.lower(): archive.read(members[each]) for each in parts})


def _chosen_member(
    source: Source, archive: zipfile.ZipFile, members: dict[PurePosixPath, str]
) -> PurePosixPath:
    readable = [each for each in members if each.suffix.lower() in _READABLE_MEMBERS and each.name[0] != "."]
    if not readable:
        raise source.findings.refusal(f"it is not a workbook, a KMZ file or a zipped Shapefile. {_SUPPORTED}")
    stems_differ = len({each.stem for each in readable}) == len(readable)
    choices = {each.stem if stems_differ else str(each): each for each in readable}
    wanted = source.options.sheet if len(choices) > 1 else None

    def likely(name: str) -> bool:  # a KMZ file's main document may only link to the others
        member = choices[name]
        return member.suffix.lower() != ".kml" or b"Placemark" in archive.read(members[member])

    return choices[choose_sheet(list(choices), wanted, source.findings, word="layer", likely=likely)]
