"""Coordinates to WGS84, and the slips that give a place which its coordinate system cannot have."""

from collections import defaultdict
from typing import Any

import numpy as np

from milkshed.arrays import Floats
from milkshed.errors import InputError
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.places.crs import is_wgs84, parse_crs, to_wgs84
from milkshed.study.reading.places.crs_columns import check_other_codes, crs_option, epsg_code
from milkshed.study.reading.places.one_cell import OTHER_ORDER
from milkshed.study.reading.places.strays import IMPOSSIBLE, SWAPPED
from milkshed.study.reading.table import Table

_AREA_MARGIN = (15, 5)  # degrees of lon and lat by which countries stretch a projection past its area


def in_wgs84(
    table: Table, x: Floats, y: Floats, crs: str | None, pair: tuple[str, ...]
) -> tuple[Floats, Floats]:
    """Longitudes and latitudes, NaN where faulty. `pair` names the columns of x and y, if they have any."""
    if "crs" in table.positions:
        return _converted_by_row(table, crs, x, y, pair)
    if crs and not is_wgs84(crs):
        if not table.crs:
            check_other_codes(table, crs)
        return _converted(table, parse_crs(crs, table.findings), x, y, pair)
    in_degrees = _check_degrees(table, x, y, pair)
    if in_degrees and pair == ("x", "y") and not crs:
        table.findings.guess("crs", "EPSG:4326", "x and y were read as longitude and latitude.")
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
        option = table.findings.option("crs", "EPSG:3301")
        text = f"crs is empty. Write an EPSG code, or set {option} for such rows."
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


def _swap_remedy(table: Table, pair: tuple[str, ...]) -> str:
    if not pair:
        return "Export the layer again with x as east and y as north."
    for name, other in OTHER_ORDER.items():
        if name in table.positions:
            return f"Set {table.findings.option(f'columns.{other}', table.header(name))}, in place of {name}."
    east, north = (quoted(table.header(name)) for name in reversed(pair))
    swapped = f"columns = {{ {pair[0]} = {east}, {pair[1]} = {north} }}"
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
            kind = SWAPPED
            remedy = _swap_remedy(table, pair) if swapped.sum() == known else "Swap them."
            text = f"{kind}: no latitude is {lat[index]:.10g}. {remedy}"
        elif metres[index]:
            kind = "the place looks like metres, not degrees"
            text = f"{place} looks like metres, not degrees. Set {crs_option(table)}."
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
    within = (lat >= max(south - lat_margin, -90)) & (lat <= min(north + lat_margin, 90))
    return along & within & (np.abs(lon) <= 180)
