"""Places that stand in one column: both coordinates together, or well-known text."""

import re
from dataclasses import replace

from milkshed.study.columns import ONE_CELL
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.formats.curves import shapes_of_text
from milkshed.study.reading.numbers import UNKNOWN_WORDS, as_number
from milkshed.study.reading.places.angles import angle_of, halves_of
from milkshed.study.reading.table import Table

OTHER_ORDER = {"lat_lon": "lon_lat", "lon_lat": "lat_lon"}
_WKT = re.compile(
    r"(?:SRID=(\d+);)?\s*((?:MULTI|CURVE)?(?:POINT|POLYGON|SURFACE)\b.*)", re.IGNORECASE | re.DOTALL
)
# A cell without a coordinate, such as a bare address, has no place.
_COORDINATE = re.compile(r"\d[.,]\d{3}|°|^[-+\d., ]+$")
_SAMPLE = 200


def with_one_cell_places(table: Table, *, needed: bool) -> Table:
    """The table with such a column as its shapes, or as two more columns. One is sought if `needed`."""
    name = next((name for name in ONE_CELL if name in table.positions), None)
    has_pair = any(pair <= table.positions.keys() for pair in ({"lon", "lat"}, {"x", "y"}))
    if name is None and needed and not has_pair and not table.has_shapes:
        table, name = _with_found(table)
    if name is None:
        return table
    if name == "wkt":
        found = [_WKT.fullmatch(" ".join(cell.split())) for cell in table.cells(name)]
        if len(codes := {each[1] for each in found if each and each[1]}) > 1:
            raise table.findings.refusal(
                "its shapes have several SRIDs. Export them in one coordinate system."
            )
        shapes = shapes_of_text([each[2] if each else None for each in found])
        return replace(table, geometries=shapes, crs=f"EPSG:{codes.pop()}" if codes else "")
    rows = [
        [*row, *_east_and_north(cell, name)] for row, cell in zip(table.rows, table.cells(name), strict=True)
    ]
    width = len(table.headers)
    positions = {key: at for key, at in table.positions.items() if key not in ("x", "y")}
    positions |= {"lon": width, "lat": width + 1}
    return replace(
        table, headers=[*table.headers, "lon", "lat"], rows=rows, positions=positions, geometries=None
    )


def _east_and_north(cell: str, name: str) -> tuple[str, str]:
    first, second = halves_of(cell) or ((cell, cell) if _COORDINATE.search(cell) else ("", ""))
    north_first = _axis(first) == "lat" if _axis(first) else name == "lat_lon"
    return (second, first) if north_first else (first, second)


def _axis(text: str) -> str | None:
    angle = angle_of(text)
    return angle.axis if angle else None


def _with_found(table: Table) -> tuple[Table, str | None]:
    found = {}
    for at, header in table.unmatched.items():
        cells = [cell for cell in table.column(at) if cell.casefold() not in UNKNOWN_WORDS][:_SAMPLE]
        if header and cells:
            pairs = [pair for cell in cells if (pair := halves_of(cell)) and _is_precise(pair)]
            if 2 * sum(bool(_WKT.fullmatch(cell) and "(" in cell) for cell in cells) > len(cells):
                found[at] = ("wkt", True)
            elif 4 * len(pairs) > len(cells):
                found[at] = _order(header, pairs)
    found = {at: each for at, each in found.items() if table.options.columns.get(each[0]) != ""}
    if not found:
        return table, None
    at, (name, is_sure) = next(iter(found.items()))
    findings, header = table.findings, table.headers[at]
    findings.settled[f"columns.{name}"] = header
    findings.notes.append(f"The places are in the column {quoted(header)}.")
    if not is_sure:
        order = "north, then east" if name == "lat_lon" else "east, then north"
        other = f"For the other order, it is columns.{OTHER_ORDER[name]}."
        findings.guess(f"columns.{name}", header, f"{quoted(header)} was read as {order}.", other)
    return replace(table, positions=table.positions | {name: at}), name


def _is_precise(pair: tuple[str, str]) -> bool:
    """Two bare whole numbers are more likely a telephone number, unless they are as long as metres."""
    return all(not part.isdecimal() or len(part) > 5 for part in pair)


def _order(header: str, pairs: list[tuple[str, str]]) -> tuple[str, bool]:
    """Which coordinate comes first, and whether the header or the cells settle it."""
    east = re.search(r"lon|lng|east|\bx", header, re.IGNORECASE)
    north = re.search(r"lat|north|y\b", header, re.IGNORECASE)
    if east and north:
        return "lon_lat" if east.start() < north.start() else "lat_lon", True
    if all(_axis(first) for first, _ in pairs):
        return "lat_lon", True
    first, second = (
        sorted(abs(as_number(part) or 0) for part in parts)[len(pairs) // 2]
        for parts in zip(*pairs, strict=True)
    )
    if max(first, second) > 180:
        return "lon_lat", False
    return "lon_lat" if first > 90 else "lat_lon", max(first, second) > 90
