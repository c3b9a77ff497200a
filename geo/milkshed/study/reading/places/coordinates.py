"""A table's coordinates, from its columns or its shapes."""

import re

import numpy as np

from milkshed.arrays import Floats
from milkshed.study.reading.amounts import check_unit, read_numbers
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.header_words import stated_units
from milkshed.study.reading.matching import header_key, headers_are
from milkshed.study.reading.numbers import as_number
from milkshed.study.reading.places.angles import angle_of
from milkshed.study.reading.places.conversion import in_wgs84
from milkshed.study.reading.places.crs import crs_of, is_wgs84
from milkshed.study.reading.places.crs_columns import (
    crs_option,
)
from milkshed.study.reading.places.strays import SWAPPED, check_strays
from milkshed.study.reading.sheet import Number
from milkshed.study.reading.table import Table

_LON_LAT, _X_Y = ("lon", "lat"), ("x", "y")
_NO_PLACE = "with no place"
_FURTHER_COLUMNS = {
    "'": {"min", "mins", "minute", "minutes"},
    '"': {"sec", "secs", "second", "seconds"},
    "": {"ns", "ew", "hem", "hemi", "hemisphere", "dir"},
}
_AXIS_WORD = re.compile(r"latitude|longitude|long|lat|lon|lng|\d+$")
_NEAR_ZERO_DEGREES = 10


def coordinate_columns(table: Table, crs: str | None, *, needed: bool) -> tuple[str, ...]:
    """The two columns that give the places, or none if the layer's shapes do or nothing does."""
    findings, key, by_row = table.findings, table.schema.key, "crs" in table.positions
    is_named = any(table.options.columns.get(name) for name in ("lon", "x"))
    if table.has_shapes and not (table.joined and table.joined.has_shapes and is_named):
        return ()
    prefers_x = by_row or (crs and not is_wgs84(crs))
    for pair in (_X_Y, _LON_LAT) if prefers_x else (_LON_LAT, _X_Y):
        if set(pair) <= table.positions.keys():
            if pair == _X_Y and not (crs or by_row or needed or _all_degrees(table)):
                findings.warn(f"x and y are not used for maps until you set {crs_option(table)}.")
                return ()
            return pair
    if table.positions.keys() & _LON_LAT:
        table.require(*_LON_LAT)
    elif needed and is_named:
        table.require(*(_X_Y if table.options.columns.get("x") else _LON_LAT))
    elif needed:
        findings.fault(
            "it has no lon and lat columns.",
            findings.once(headers_are(table.headers)),
            f"Add them, or set read.{key}.columns.lon and read.{key}.columns.lat.",
            "" if table.joined else f"If the places are in another file, set join under [read.{key}].",
        )
    return ()


def _all_degrees(table: Table) -> bool:
    return all(
        abs(as_number(cell) or 0) <= most
        for name, most in (("x", 180), ("y", 90))
        for cell in table.cells(name)
    )


def read_coordinates(
    table: Table, pair: tuple[str, ...], crs: str | None, *, needed: bool
) -> tuple[Floats, Floats]:
    """Longitudes and latitudes, NaN where a row has none or a faulty one."""
    by_row = "crs" in table.positions
    if pair:
        in_degrees = not by_row and (is_wgs84(crs) if crs else pair == _LON_LAT)
        x, y = _from_columns(table, pair, 360 if in_degrees else np.inf, needed)
    elif table.geometries is not None and (table.has_shapes or table.crs is not None):
        crs = crs if by_row else crs_of(table.crs, crs, table.findings)
        x, y = _from_shapes(table, needed)
    else:
        return np.full(len(table.rows), np.nan), np.full(len(table.rows), np.nan)
    for index in np.flatnonzero((x == 0) & (y == 0)).tolist():
        text = "the point is at 0,0, as when a place is unknown. Give its place."
        table.incomplete(index, "at 0,0", "the point is at 0,0", text)
        x[index] = y[index] = np.nan
    x, y = in_wgs84(table, x, y, crs, pair)
    check_strays(table, x, y)
    return x, y


def _from_columns(table: Table, pair: tuple[str, ...], largest: float, needed: bool) -> tuple[Floats, Floats]:
    unknown = {name: table.unknown_cells(name) for name in pair}
    x, y = (
        read_numbers(table, name, signed=True, largest=largest, cells=_as_numbers(table, name, unknown[name]))
        for name in pair
    )
    for name, values, side in zip(pair, (x, y), ("west", "south"), strict=True):
        if stated_units(table.header(name), table.schema[name]) == [side]:
            table.findings.notes.append(f"{quoted(table.header(name))} is in degrees {side}.")
            values[:] = -np.abs(values)
        else:
            check_unit(table, name, remedy="South and west are written as negative numbers.")
    for index, cells in enumerate(zip(*map(table.cells, pair), strict=True)):
        empty = [name for name, cell in zip(pair, cells, strict=True) if cell in unknown[name]]
        if empty and (needed or len(empty) == 1):
            subject = f"{empty[0]} is" if len(empty) == 1 else f"{' and '.join(empty)} are"
            text = f"{subject} empty. Give the {table.schema.noun}'s place."
            table.incomplete(index, _NO_PLACE, "the place is missing", text)
    missing = np.isnan(x) | np.isnan(y)
    x[missing] = y[missing] = np.nan
    return x, y


def _as_numbers(table: Table, name: str, unknown: set[str]) -> list[str]:
    """A column's cells, with degrees, minutes and seconds worked out."""
    cells = ["" if cell in unknown else cell for cell in table.cells(name)]
    cells = _with_further_columns(table, name, cells)
    if not re.search(r"[^\d.,\n-]|\d-", "\n".join(cells)):  # nearly every column
        return cells
    for index, cell in enumerate(cells):
        if cell and as_number(cell) is None and (angle := angle_of(cell)):
            cells[index] = Number.of(angle.degrees, cell)
            if angle.axis not in (None, {"x": "lon", "y": "lat"}.get(name, name)):
                table.fault(
                    index, SWAPPED, f"{SWAPPED}: {name} is {quoted(cell)}. Swap them, or their headers."
                )
                cells[index] = ""
    return cells


def _with_further_columns(table: Table, name: str, cells: list[str]) -> list[str]:
    """Degrees with the minutes, seconds and hemisphere that stand in the columns after them."""
    if name not in _LON_LAT or not table.findings.from_file:
        return cells
    at, added = table.positions[name] + 1, []
    for mark, words in _FURTHER_COLUMNS.items():
        if at < len(table.headers) and _AXIS_WORD.sub("", header_key(table.headers[at])) in words:
            parts, degrees = table.column(at), [as_number(cell) or 0 for cell in cells]
            if mark and not any(each % 1 for each in degrees):
                added.append([f"{part.removesuffix('.0') or 0}{mark}" for part in parts])
            elif not mark and _are_hemispheres(parts, name, degrees):
                added.append(parts)
            else:
                break
            table.findings.notes.append(f"{name} goes on in the column {quoted(table.headers[at])}.")
            at += 1
    if not added:
        return cells
    return [
        cell and f"{cell.removesuffix('.0')}°{''.join(parts)}"
        for cell, *parts in zip(cells, *added, strict=True)
    ]


def _are_hemispheres(parts: list[str], name: str, degrees: list[float]) -> bool:
    """Far from the equator or the meridian, a mix of both letters marks the planner's own districts."""
    letters = {part.upper() for part in parts} - {""}
    could_cross = min((abs(each) for each in degrees if each), default=0) < _NEAR_ZERO_DEGREES
    return letters <= set("NS" if name == "lat" else "EW") and (len(letters) == 1 or could_cross)


def _from_shapes(table: Table, needed: bool) -> tuple[Floats, Floats]:
    import shapely

    x, y = np.full((2, len(table.rows)), np.nan)
    areas, texts = 0, table.cells("wkt")
    for index, shape in enumerate(table.geometries or ()):
        if shape is None or shape.is_empty or not np.isfinite(shapely.get_coordinates(shape)).all():
            if shape is None and any(map(str.isdigit, texts[index])):
                text = f"wkt is {quoted(texts[index])}. Write a shape such as POINT (22.48 58.25)."
                table.fault(index, "wkt is not a shape", text, column="wkt")
            elif needed:
                text = "it has no point or polygon. Give it one."
                table.incomplete(index, _NO_PLACE, "there is no shape", text)
        elif (is_area := shapely.get_dimensions(shape) == 2) or shapely.get_num_coordinates(shape) == 1:
            point = shapely.make_valid(shape).representative_point()
            x[index], y[index] = point.x, point.y
            areas += is_area
        else:
            text = f"it is a {shape.geom_type}. Give one point or a polygon."
            table.fault(index, "the shape is not one place", text)
    if areas:
        table.findings.notes.append("Each polygon stands for a point inside it.")
    return x, y
