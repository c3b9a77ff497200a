"""What the columns of a layer of lines say of each road, as OpenStreetMap's tags."""

import re
from collections.abc import Mapping

from milkshed.phrases import listed
from milkshed.roads.osm.profile import KEYS, ROAD_CLASSES
from milkshed.study.reading.findings import Findings, quoted
from milkshed.study.reading.matching import headers_are, matching_rows
from milkshed.study.reading.numbers import as_number
from milkshed.study.reading.sheet import Sheet
from milkshed.study.settings.inputs import RoadLayerOptions

PLAIN_ROAD = "unclassified"
USUAL_HEADERS = {
    "class": ("highway", "fclass", "class"),
    "speed": ("maxspeed", "speed", "speed_kmh", "speed_kph"),
    "oneway": ("oneway", "one_way"),
    "tunnel": ("tunnel",),
    "bridge": ("bridge",),
    "ferry": ("ferry",),
}
# Layers that were made from OpenStreetMap keep these under their own names, or in GDAL's `other_tags`.
_OSM_COLUMNS = (
    *("access", "hgv", "motor_vehicle", "maxweight", "maxheight", "maxwidth"),
    *("surface", "junction", "route"),
)
_OTHER_TAG = re.compile(r'"([^"]+)"=>"((?:[^"\\]|\\.)*)"')
_NOT_ROADS = {
    *("footway", "path", "cycleway", "bridleway", "steps", "pedestrian"),
    *("construction", "proposed", "ferry"),
}
_FERRY_TAGS = {"route": "ferry", "motor_vehicle": "yes"}
_NO = {"", "no", "n", "false", "f", "0", "-", "none", "null", "nei", "nein", "non", "ei"}
_FORWARD = {"yes", "y", "true", "t", "1", "ft", "forward", "ja", "jah"}
_BACKWARD = {"-1", "tf", "reverse", "backward"}


def line_tags(sheet: Sheet, options: RoadLayerOptions, findings: Findings) -> list[dict[str, str]]:
    """The tags of each feature. One that is left out, or is no road, has none."""
    headers, rows = sheet.rows[0], sheet.rows[1:]
    column = {name: _cells(headers, rows, name, options, findings) for name in USUAL_HEADERS}

    def chosen(setting: str) -> list[bool]:
        if wanted := getattr(options, setting):
            return list(matching_rows(headers, rows, wanted, findings, setting))
        return [False] * len(rows)

    def flagged(name: str, setting: str) -> list[str]:
        said = zip(column[name], chosen(setting), strict=True)
        return ["yes" if listed or cell.casefold() not in _NO else "" for cell, listed in said]

    kept = chosen("keep") if options.keep else [True] * len(rows)
    directions = _directions(column["oneway"], findings)
    oneways = zip(directions, chosen("oneway"), chosen("oneway_reverse"), strict=True)
    classes = _classes(column["class"], options.classes, findings, asked="class" in options.columns)
    if "other_tags" in headers:  # such a layer has rivers and fences too
        classes = [kind if cell else "" for kind, cell in zip(classes, column["class"], strict=True)]
    ferries, folded = flagged("ferry", "ferries"), [header.casefold() for header in headers]
    by_key = {key: [row[folded.index(key)] for row in rows] for key in _OSM_COLUMNS if key in folded} | {
        "highway": classes,
        "maxspeed": [_speed(cell) for cell in column["speed"]],
        "oneway": ["yes" if along else "-1" if against else read for read, along, against in oneways],
        "tunnel": flagged("tunnel", "tunnels"),
        "bridge": flagged("bridge", "bridges"),
    }
    features = []
    for keep, ferry, other, *values in zip(kept, ferries, _other_tags(sheet), *by_key.values(), strict=True):
        tags = {key: value for key, value in zip(by_key, values, strict=True) if value}
        # With no class to go by, the layer's speed is the best guess at how fast a road is driven.
        if "maxspeed" in tags and tags.get("highway") == PLAIN_ROAD:
            tags["maxspeed:practical"] = tags["maxspeed"]
        if ferry or tags.get("highway") == "ferry":
            tags |= _FERRY_TAGS
        features.append(other | tags if keep else {})
    return features


def _other_tags(sheet: Sheet) -> list[dict[str, str]]:
    headers, *rows = sheet.rows
    if "other_tags" not in headers:
        return [{}] * len(rows)
    found = (_OTHER_TAG.findall(row[headers.index("other_tags")]) for row in rows)
    return [{key: value.replace("\\", "") for key, value in pairs if key in KEYS} for pairs in found]


def _cells(
    headers: list[str], rows: list[list[str]], name: str, options: RoadLayerOptions, findings: Findings
) -> list[str]:
    named = dict[str, str](options.columns.items()).get(name)
    folded = [header.casefold() for header in headers]
    wanted = USUAL_HEADERS[name] if named is None else (named.casefold(),)
    position = next((folded.index(each) for each in wanted if each and each in folded), None)
    if position is None and named:
        findings.fault(
            f"columns.{name} under [read.roads] is {quoted(named)}, but there is no such column. "
            f"{headers_are(headers)}"
        )
    return [""] * len(rows) if position is None else [row[position] for row in rows]


def _classes(cells: list[str], classes: Mapping[str, str], findings: Findings, *, asked: bool) -> list[str]:
    given = {key.casefold(): value for key, value in classes.items()}
    for value in set(given.values()) - ROAD_CLASSES.keys() - _NOT_ROADS:
        findings.fault(f"classes under [read.roads] names {quoted(value)}. Use {', '.join(ROAD_CLASSES)}.")
    if given and not any(cells):
        findings.fault(
            f"classes needs a column of classes. Set {findings.option('columns.class', 'its header')}."
        )
    meant = {cell: given.get(cell.casefold(), cell.casefold().partition("_grade")[0]) for cell in set(cells)}
    unknown = sorted(cell for cell, value in meant.items() if value not in {*ROAD_CLASSES, *_NOT_ROADS})
    if named := [cell for cell in unknown if cell and (asked or len(unknown) < len(meant))]:
        findings.warn(
            f"roads of class {listed(map(quoted, named))} are taken for minor roads. To rank them, set "
            f'classes = {{ {quoted(named[0])} = "primary" }} and so on under [read.roads].'
        )
    meant |= dict.fromkeys(unknown, PLAIN_ROAD)
    return [meant[cell] for cell in cells]


def _speed(cell: str) -> str:
    """Text such as "50 mph" is left to the profile. Layers write 0 or less for a speed that is not known."""
    value = as_number(cell) if cell else 0
    return cell if value is None else f"{value:g}" * (value > 0)


def _directions(cells: list[str], findings: Findings) -> list[str]:
    words = {cell.casefold() for cell in cells}
    meaning = dict.fromkeys([*_NO, "b", "both"], "no") | {"": ""}
    meaning |= dict.fromkeys(_FORWARD, "yes") | dict.fromkeys(_BACKWARD, "-1")
    if "b" in words:  # Geofabrik's and HERE's: both ways, from the start only, or to it only
        meaning |= {"f": "yes", "t": "-1"}
    if words & {"ft", "tf"}:  # ArcGIS's, where N is closed both ways
        meaning |= {"n": "reversible"}
    meaning |= {"reversible": "reversible", "alternating": "no"}
    if unknown := sorted(words - meaning.keys()):
        findings.warn(
            f"one-way values {listed(map(quoted, unknown))} are not known, so those roads are two-way. "
            "List them in oneway and oneway_reverse under [read.roads]."
        )
    return [meaning.get(cell.casefold(), "") for cell in cells]
