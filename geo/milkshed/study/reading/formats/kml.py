"""KML placemarks. They are read here, since GDAL's reader can follow a file's network links."""

import html
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree

from milkshed.study.reading.content import damaged
from milkshed.study.reading.formats.layers import sheet_of_features
from milkshed.study.reading.formats.source import Source
from milkshed.study.reading.matching import header_key
from milkshed.study.reading.sheet import FEATURE_ID, Sheet

# ArcGIS puts a feature's fields into its description, as a table of two columns.
_FIELD = re.compile(
    r"<tr[^<>]*>\s*<t[dh][^<>]*>([^<]*)</t[dh]>\s*<td[^<>]*>([^<]*)</td>\s*</tr>", re.IGNORECASE
)
# People and other programs write a line for each: "supply: 4".
_LINE = re.compile(r"^([^:=<>\n]{1,60})[:=] +([^<>\n]*)$", re.MULTILINE)
_BREAK = re.compile(r"<br ?/?>", re.IGNORECASE)
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["'](iso-8859-\d+|windows-125\d)""", re.IGNORECASE)
_LINKS = "its network links are not followed. Save their contents from Google Earth as a file of their own."


def read_kml(source: Source, content: bytes) -> Sheet:
    import shapely

    text, findings = _text(source, content), source.findings
    if "<!ENTITY" in text:
        raise findings.refusal("it defines entities, which KML has no use for. Export it again.")
    text = re.sub(r'\sxsi:schemaLocation="[^"]*"', "", text)  # ArcMap does not declare the prefix
    records, shapes, links = list[dict[str, str]](), [], 0
    try:
        for element, folder in _placemarks_and_links(text):
            if element.tag == "NetworkLink":
                links += 1
            elif len(records) < source.most_rows:
                records.append(_fields(element) | {"folder": folder})
                shapes.append(_shape(element))
    except (ElementTree.ParseError, ValueError, shapely.errors.ShapelyError):
        raise damaged(findings.label) from None
    if links:
        if not records:
            raise findings.refusal(_LINKS)
        findings.warn(_LINKS)
    unused = {"folder"} if len({record["folder"] for record in records}) < 2 else set()
    unused |= {FEATURE_ID} if "id" in map(header_key, set().union(*records)) else set()
    return sheet_of_features(records, shapes, "EPSG:4326", unused)


def _text(source: Source, content: bytes) -> str:
    declared = _DECLARED_ENCODING.match(content[:200])
    if declared and not source.options.encoding:
        with suppress(LookupError, ValueError):
            return content.decode(declared[1].decode())
    return source.text(content)


def _placemarks_and_links(text: str) -> Iterator[tuple[ElementTree.Element, str]]:
    """Each with the name of its folder. Tags lose their namespaces, which differ between versions."""
    around: list[ElementTree.Element] = []
    for event, element in ElementTree.iterparse(io.StringIO(text.lstrip()), ("start", "end")):
        if event == "start":
            element.tag = element.tag.rpartition("}")[2]
            around.append(element)
            continue
        around.pop()
        if element.tag in ("Placemark", "NetworkLink"):
            folders = (each.findtext("name", "") for each in around[::-1] if each.tag == "Folder")
            yield element, next(folders, "")
            element.clear()


def _fields(placemark: ElementTree.Element) -> dict[str, str]:
    data = {each.get("name", ""): each.text or "" for each in placemark.iter("SimpleData")}
    data |= {each.get("name", ""): each.findtext("value", "") for each in placemark.iter("Data")}
    description = placemark.findtext("description", "")
    if not data:
        pairs = _FIELD.findall(description) or _LINE.findall(_BREAK.sub("\n", description))
        cells = (map(html.unescape, pair) for pair in pairs)
        data = {key.strip(): "" if value.strip() == "<Null>" else value for key, value in cells}
    own = {
        FEATURE_ID: placemark.get("id", ""),
        "name": placemark.findtext("name", ""),
        "description": "" if "<" in description else description,
    }
    given = {header_key(key): key for key in data}
    return data | {
        given.get(key, key): value
        for key, value in own.items()
        if value.strip() and not data.get(given.get(key, key))
    }


def _shape(placemark: ElementTree.Element) -> Any:
    """Beside a polygon or a line, a point only carries the label."""
    import shapely

    polygons = [
        shapely.Polygon(rings[0], rings[1:])
        for each in placemark.iter("Polygon")
        if (rings := _coordinates(each, "outerBoundaryIs//") + _coordinates(each, "innerBoundaryIs//"))
    ]
    lines = [shapely.LineString(each) for each in _coordinates(placemark, ".//LineString/")]
    points = [shapely.Point(each[0]) for each in _coordinates(placemark, ".//Point/")]
    for parts, many in (
        (polygons, shapely.MultiPolygon),
        (lines, shapely.MultiLineString),
        (points, shapely.MultiPoint),
    ):
        if parts:
            return parts[0] if len(parts) == 1 else many(parts)
    return None


def _coordinates(element: ElementTree.Element, path: str) -> list[list[tuple[float, float]]]:
    texts = (
        ",".join(map(str.strip, (each.text or "").split(",")))
        for each in element.iterfind(f"{path}coordinates")
    )
    return [
        [(float(lon), float(lat)) for lon, lat, *_ in (point.split(",") for point in text.split())]
        for text in texts
        if text.strip(",")
    ]
