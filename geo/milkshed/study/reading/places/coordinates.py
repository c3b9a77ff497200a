"""A table's coordinates in WGS84, and the slips that put a point in the wrong place."""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from milkshed.arrays import Floats
from milkshed.errors import InputError
from milkshed.study.reading.amounts import check_unit, read_numbers
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.header_words import stated_units
from milkshed.study.reading.matching import header_key, headers_are
from milkshed.study.reading.numbers import as_number
from milkshed.study.reading.places.angles import angle_of
from milkshed.study.reading.places.crs import crs_of, is_wgs84, parse_crs, to_wgs84
from milkshed.study.reading.places.crs_columns import check_other_codes, column_of_codes, epsg_code
from milkshed.study.reading.places.strays import IMPOSSIBLE, check_strays
from milkshed.study.reading.sheet import Number
from milkshed.study.reading.table import Table

_AREA_MARGIN = (15, 5)  # degrees of lon and lat by which countries stretch a projection past its area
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
    is_named = any(table.options.columns.get(name) for name in ("lon", "x"))
    if table.has_shapes and not (table.joined and table.joined.has_shapes and is_named):
        return ()
    crs = "by row" if "crs" in table.positions else crs
    pairs = [("x", "y"), ("lon", "lat")] if crs and not is_wgs84(crs) else [("lon", "lat"), ("x", "y")]
    for pair in pairs:
        if set(pair) <= table.positions.keys():
            if pair == ("x", "y") and not crs and not needed and not _all_degrees(table):
                table.findings.warn(f"x and y are not used for maps until you set {_crs_option(table)}.")
                return ()
            return pair
    if table.positions.keys() & {"lon", "lat"}:
        table.require("lon", "lat")
    elif needed and not any(table.options.columns.get(name) for name in ("lon", "x")):
        east, north = (f"read.{table.schema.key}.columns.{name}" for name in ("lon", "lat"))
        parts = (
            "it has no lon and lat columns.",
            table.findings.once(headers_are(table.headers)),
            f"Add them, or set {east} and {north}.",
            ""
            if table.joined
            else f"If the places are in another file, set join under [read.{table.schema.key}].",
        )
        table.findings.fault(" ".join(filter(None, parts)))
    elif needed:
        table.require(*(("x", "y") if table.options.columns.get("x") else ("lon", "lat")))
    return ()


def _all_degrees(table: Table) -> bool:
    return all(
        abs(as_number(cell) or 0) <= most
        for name, most in (("x", 180), ("y", 90))
        for cell in table.cells(name)
    )


def _crs_option(table: Table) -> str:
    if header := column_of_codes(table, None):
        return f"{table.findings.option('columns.crs', header)}, if that has each row's EPSG code"
    return f"{table.findings.option('crs', 'EPSG:3301')}, with the code of your own coordinate system"


def read_coordinates(
    table: Table, pair: tuple[str, ...], crs: str | None, *, needed: bool
) -> tuple[Floats, Floats]:
    """Longitudes and latitudes, NaN where a row has none or a faulty one."""
    by_row = "crs" in table.positions
    if pair:
        x, y = _from_columns(table, pair, "by row" if by_row else crs, needed)
    elif table.geometries is not None and (table.has_shapes or table.crs is not None):
        crs = crs if by_row else crs_of(table.crs, crs, table.findings)
        x, y = _from_shapes(table, needed)
    else:
        return np.full(len(table.rows), np.nan), np.full(len(table.rows), np.nan)
    for index in np.flatnonzero((x == 0) & (y == 0)).tolist():
        text = "the point is at 0,0, as when a place is unknown. Give its place."
        table.incomplete(index, "at 0,0", "the point is at 0,0", text)
        x[index] = y[index] = np.nan
    if by_row:
        x, y = _converted_by_row(table, crs, x, y, pair)
    elif crs and not is_wgs84(crs):
        if not table.crs:
            check_other_codes(table, crs)
        x, y = _converted(table, parse_crs(crs, table.findings), x, y, pair)
    else:
        in_degrees = _check_degrees(table, x, y, pair)
        if pair == ("x", "y") and not crs and in_degrees:
            table.findings.settled["crs"] = "EPSG:4326"
            option = table.findings.option("crs", "EPSG:4326")
            table.findings.warn(
                f"x and y were read as longitude and latitude. If that is right, set {option}."
            )
    check_strays(table, x, y)
    return x, y


def _converted_by_row(
    table: Table, default: str | None, x: Floats, y: Floats, pair: tuple[str, ...]
) -> tuple[Floats, Floats]:
    rows, unknown = defaultdict(list), table.unknown_cells("crs") | {"0"}
    for index, cell in enumerate(table.cells("crs")):
        if np.isfinite(x[index]):
            rows[default if cell in unknown else epsg_code(cell) or cell].append(index)
    lon, lat = np.full((2, len(x)), np.nan)
    for index in rows.pop(None, []):
        text = (
            f"crs is empty. Write an EPSG code, or set {table.findings.option('crs', 'EPSG:3301')} "
            "for such rows."
        )
        table.incomplete(index, "with no coordinate system", "crs is empty", text, column="crs")
    for definition, indexes in rows.items():
        try:
            system = parse_crs(definition or "", table.findings)
        except InputError:
            for index in indexes:
                text = f"crs is {quoted(definition or '')}. Write an EPSG code, such as 25832."
                table.fault(index, "crs is not known", text, column="crs")
            continue
        mine = np.isin(np.arange(len(x)), indexes)
        converted = _converted(table, system, np.where(mine, x, np.nan), np.where(mine, y, np.nan), pair)
        lon[mine], lat[mine] = (each[mine] for each in converted)
    return lon, lat


def _from_columns(
    table: Table, pair: tuple[str, ...], crs: str | None, needed: bool
) -> tuple[Floats, Floats]:
    degrees = is_wgs84(crs) if crs else pair == ("lon", "lat")
    unknown = {name: table.unknown_cells(name) for name in pair}
    x, y = (
        read_numbers(
            table,
            name,
            signed=True,
            largest=360 if degrees else np.inf,
            cells=_as_numbers(table, name, unknown[name]),
        )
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
            text = (
                f"{' and '.join(empty)} {'is' if len(empty) == 1 else 'are'} empty. "
                f"Give the {table.schema.noun}'s place."
            )
            table.incomplete(index, _NO_PLACE, "the place is missing", text)
    missing = np.isnan(x) | np.isnan(y)
    x[missing] = y[missing] = np.nan
    return x, y


def _as_numbers(table: Table, name: str, unknown: set[str]) -> list[str]:
    """A column's cells, with degrees, minutes and seconds worked out."""
    cells = _with_further_columns(
        table, name, ["" if cell in unknown else cell for cell in table.cells(name)]
    )
    for index, cell in enumerate(cells if re.search(r"[^\d.,\n-]|\d-", "\n".join(cells)) else ()):
        if cell and as_number(cell) is None and (angle := angle_of(cell)):
            cells[index] = Number.of(angle.degrees, cell)
            if angle.axis not in (None, {"x": "lon", "y": "lat"}.get(name, name)):
                kind, cells[index] = "latitude and longitude look swapped", ""
                table.fault(index, kind, f"{kind}: {name} is {quoted(cell)}. Swap them, or their headers.")
    return cells


def _with_further_columns(table: Table, name: str, cells: list[str]) -> list[str]:
    """Degrees with the minutes, seconds and hemisphere that stand in the columns after them."""
    if name not in ("lon", "lat") or not table.findings.from_file:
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
                table.incomplete(
                    index, _NO_PLACE, "there is no shape", "it has no point or polygon. Give it one."
                )
        elif (is_area := shapely.get_dimensions(shape) == 2) or shapely.get_num_coordinates(shape) == 1:
            point = shapely.make_valid(shape).representative_point()
            x[index], y[index] = point.x, point.y
            areas += is_area
        else:
            table.fault(
                index,
                "the shape is not one place",
                f"it is a {shape.geom_type}. Give one point or a polygon.",
            )
    if areas:
        table.findings.notes.append("Each polygon stands for a point inside it.")
    return x, y


def _swap_remedy(table: Table, pair: tuple[str, ...]) -> str:
    if not pair:
        return "Export the layer again with x as east and y as north."
    if name := next((name for name in ("lat_lon", "lon_lat") if name in table.positions), None):
        other = "_".join(reversed(name.split("_")))
        return f"Set {table.findings.option(f'columns.{other}', table.header(name))}, in place of {name}."
    first, second = pair
    swapped = (
        f"columns = {{ {first} = {quoted(table.header(second))}, {second} = {quoted(table.header(first))} }}"
    )
    return f"Swap the headers, or set {swapped} under [read.{table.schema.key}]."


def _check_degrees(table: Table, lon: Floats, lat: Floats, pair: tuple[str, ...]) -> bool:
    """Whether most places are in degrees. If so, the others are slips."""
    wrong = (np.abs(lon) > 180) | (np.abs(lat) > 90)
    swapped = wrong & (np.abs(lon) <= 90) & (np.abs(lat) <= 180)
    metres = (np.abs(lon) > 360) & (np.abs(lat) > 360)
    known = np.isfinite(lon).sum()
    mostly = bool(2 * wrong.sum() < known)
    for index in np.flatnonzero(wrong).tolist():
        place = f"{lon[index]:.10g}, {lat[index]:.10g}"
        if swapped[index]:
            kind = "latitude and longitude look swapped"
            remedy = _swap_remedy(table, pair) if swapped.sum() == known else "Swap them."
            text = f"{kind}: no latitude is {lat[index]:.10g}. {remedy}"
        elif metres[index]:
            kind = "the place looks like metres, not degrees"
            text = f"{place} looks like metres, not degrees. Set {_crs_option(table)}."
            if table.crs:
                text = f"{place} looks like metres, but the file declares degrees. Correct that."
        else:
            kind = "the place is not in degrees"
            text = f"{place} is not a place in degrees: lon is from -180 to 180, and lat from -90 to 90."
        _misplaced(table, index, kind, text, is_rare=mostly)
        if max(swapped.sum(), metres.sum()) == known:
            break  # one cause for the whole table
    lon[wrong] = lat[wrong] = np.nan
    return mostly


def _misplaced(table: Table, index: int, kind: str, text: str, *, is_rare: bool) -> None:
    if is_rare:
        table.incomplete(index, IMPOSSIBLE, kind, text)
    else:
        table.fault(index, kind, text)


def _converted(table: Table, crs: Any, x: Floats, y: Floats, pair: tuple[str, ...]) -> tuple[Floats, Floats]:
    if crs.is_geographic:
        _check_degrees(table, x, y, pair)
    findings, given = table.findings, np.isfinite(x)
    findings.notes.append(f"Places were converted from {crs.name}.")
    lon, lat = to_wgs84(crs, x, y, findings)
    outside = given & ~_in_area(crs, lon, lat)
    if crs.is_projected and given.any() and np.nanmax(np.abs([x, y])) <= 180:
        findings.fault(
            f"its places look like degrees, but {crs.name} is not in degrees. Correct or remove the crs."
        )
        outside = given
    elif outside.any():
        swapped = _in_area(crs, *to_wgs84(crs, y, x, findings))
        is_rare = bool(2 * outside.sum() < given.sum())
        if swapped[given].all():
            findings.fault(f"x and y look swapped: x must be the easting. {_swap_remedy(table, pair)}")
        else:
            for index in np.flatnonzero(outside).tolist():
                remedy = "x and y look swapped." if swapped[index] else "Check the place, and the crs."
                place = f"{x[index]:.10g}, {y[index]:.10g}"
                text = f"{place} is far outside {crs.name}. {remedy}"
                _misplaced(table, index, "the place is outside its system", text, is_rare=is_rare)
    lon[outside | ~given] = lat[outside | ~given] = np.nan
    return lon, lat


def _in_area(crs: Any, lon: Floats, lat: Floats) -> Any:
    west, south, east, north = crs.area_of_use.bounds if crs.area_of_use else (-180, -90, 180, 90)
    lon_margin, lat_margin = _AREA_MARGIN
    width = (east - west) % 360 or 360
    with np.errstate(invalid="ignore"):
        along = (lon - west + lon_margin) % 360 <= width + 2 * lon_margin
    return (
        along
        & (np.abs(lon) <= 180)
        & (lat >= max(south - lat_margin, -90))
        & (lat <= min(north + lat_margin, 90))
    )
