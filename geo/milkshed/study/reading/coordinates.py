"""A table's coordinates in WGS84, and the slips that put a point in the wrong place."""

from typing import Any

import numpy as np

from milkshed.study.reading.crs import crs_of, is_wgs84, parse_crs, to_wgs84
from milkshed.study.reading.findings import quoted, spans
from milkshed.study.reading.numbers import some_value
from milkshed.study.reading.table import Floats, Table

FAR_KM = 500  # no tanker goes this far
_AREA_MARGIN = (15, 5)  # degrees of lon and lat by which countries stretch a projection past its area


def km_from(lon: Any, lat: Any, centre: tuple[float, float]) -> Any:
    """Great-circle distance from `centre`, for telling near from far."""
    lon, lat, (lon0, lat0) = np.radians(lon), np.radians(lat), np.radians(centre)
    cosine = np.sin(lat) * np.sin(lat0) + np.cos(lat) * np.cos(lat0) * np.cos(lon - lon0)
    return 6371 * np.arccos(np.clip(cosine, -1, 1))


def centre_of(lon: Any, lat: Any) -> tuple[float, float] | None:
    known = np.isfinite(lon) & np.isfinite(lat)
    if not known.any():
        return None
    middle = int(known.sum()) // 2
    return float(np.sort(lon[known])[middle]), float(np.sort(lat[known])[middle])


def coordinate_columns(table: Table, crs: str | None, *, needed: bool) -> tuple[str, ...]:
    """The two columns that give the places, or none if the layer's shapes do or nothing does."""
    if table.geometries and any(shape is not None for shape in table.geometries):
        return ()
    pairs = [("x", "y"), ("lon", "lat")] if crs and not is_wgs84(crs) else [("lon", "lat"), ("x", "y")]
    for pair in pairs:
        if set(pair) <= table.positions.keys():
            if pair == ("x", "y") and not crs and not needed and not _all_degrees(table):
                table.findings.warn(f"x and y are not used for maps until you set {_crs_option(table)}.")
                return ()
            return pair
    if needed or table.positions.keys() & {"lon", "lat"}:
        table.require("lon", "lat")
    return ()


def _all_degrees(table: Table) -> bool:
    return all(
        abs(some_value(cell) or 0) <= most
        for name, most in (("x", 180), ("y", 90))
        for cell in table.cells(name)
    )


def _crs_option(table: Table) -> str:
    return f"{table.findings.option('crs', 'EPSG:3301')}, with the code of your own coordinate system"


def read_coordinates(
    table: Table, pair: tuple[str, ...], crs: str | None, *, needed: bool
) -> tuple[Floats, Floats]:
    """Longitudes and latitudes, NaN where a row has none or a faulty one."""
    if pair:
        x, y = _from_columns(table, pair, crs, needed)
    elif table.geometries and any(shape is not None for shape in table.geometries):
        crs = crs_of(table.sheet, crs, table.findings)
        x, y = _from_shapes(table, needed)
    else:
        return np.full(len(table.rows), np.nan), np.full(len(table.rows), np.nan)
    for index in np.flatnonzero((x == 0) & (y == 0)).tolist():
        table.fault(
            index, "the point is at 0,0", "the point is at 0,0, as when a place is unknown. Give its place."
        )
        x[index] = y[index] = np.nan
    if crs and not is_wgs84(crs):
        x, y = _converted(table, parse_crs(crs, table.findings), x, y, pair)
    else:
        _check_degrees(table, x, y, pair)
        if pair == ("x", "y") and not crs and not table.findings.faults:
            table.findings.settled["crs"] = "EPSG:4326"
            option = table.findings.option("crs", "EPSG:4326")
            table.findings.warn(
                f"x and y were read as longitude and latitude. If that is right, set {option}."
            )
    _check_strays(table, x, y)
    return x, y


def _from_columns(
    table: Table, pair: tuple[str, ...], crs: str | None, needed: bool
) -> tuple[Floats, Floats]:
    degrees = is_wgs84(crs) if crs else pair == ("lon", "lat")
    x, y = (table.numbers(name, signed=True, largest=360 if degrees else np.inf) for name in pair)
    for name in pair:
        table.check_unit(
            name, table.schema[name].unit, remedy="South and west are written as negative numbers."
        )
    for index, cells in enumerate(zip(*map(table.cells, pair), strict=True)):
        if not all(cells) and (needed or any(cells)):
            empty = " and ".join(name for name, cell in zip(pair, cells, strict=True) if not cell)
            kind = f"{empty} {'is' if any(cells) else 'are'} empty"
            table.fault(index, kind, f"{kind}. Give the {table.schema.noun}'s place.")
    unknown = np.isnan(x) | np.isnan(y)
    x[unknown] = y[unknown] = np.nan
    return x, y


def _from_shapes(table: Table, needed: bool) -> tuple[Floats, Floats]:
    import shapely

    x, y = np.full((2, len(table.rows)), np.nan)
    areas = 0
    for index, shape in enumerate(table.geometries or ()):
        if shape is None or shape.is_empty or not np.isfinite(shapely.get_coordinates(shape)).all():
            if needed:
                table.fault(index, "there is no shape", "it has no point or polygon. Give it one.")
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
    first, second = pair
    swapped = (
        f"columns = {{ {first} = {quoted(table.header(second))}, {second} = {quoted(table.header(first))} }}"
    )
    return f"Swap the headers, or set {swapped} under [read.{table.schema.key}]."


def _check_degrees(table: Table, lon: Floats, lat: Floats, pair: tuple[str, ...]) -> None:
    wrong = (np.abs(lon) > 180) | (np.abs(lat) > 90)
    swapped = wrong & (np.abs(lon) <= 90) & (np.abs(lat) <= 180)
    metres = (np.abs(lon) > 360) & (np.abs(lat) > 360)
    known = np.isfinite(lon).sum()
    for index in np.flatnonzero(wrong).tolist():
        place = f"{lon[index]:.10g}, {lat[index]:.10g}"
        if swapped[index]:
            kind = "latitude and longitude look swapped"
            remedy = _swap_remedy(table, pair) if swapped.sum() == known else "Swap them."
            text = f"{kind}: no latitude is {lat[index]:.10g}. {remedy}"
        elif metres[index]:
            kind = "the place looks like metres, not degrees"
            text = f"{place} looks like metres, not degrees. Set {_crs_option(table)}."
            if table.sheet.crs:
                text = f"{place} looks like metres, but the file declares degrees. Correct that."
        else:
            kind = "the place is not in degrees"
            text = f"{place} is not a place in degrees: lon is from -180 to 180, and lat from -90 to 90."
        table.fault(index, kind, text)
        if max(swapped.sum(), metres.sum()) == known:
            break  # one cause for the whole table
    lon[wrong] = lat[wrong] = np.nan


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
        if swapped[given].all():
            findings.fault(f"x and y look swapped: x must be the easting. {_swap_remedy(table, pair)}")
        else:
            for index in np.flatnonzero(outside).tolist():
                remedy = "x and y look swapped." if swapped[index] else "Check the place, and the crs."
                place = f"{x[index]:.10g}, {y[index]:.10g}"
                table.fault(
                    index, "the place is outside its system", f"{place} is far outside {crs.name}. {remedy}"
                )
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


def _check_strays(table: Table, lon: Floats, lat: Floats) -> None:
    """Look for points far from the rest, and for a slip that would explain each."""
    centre = centre_of(lon, lat)
    if centre is None or np.isfinite(lon).sum() < 3:
        return
    away = km_from(lon, lat, centre)
    near = max(FAR_KM / 5, 3 * float(np.nanmedian(away)))
    unexplained = []
    for index in np.flatnonzero(away > max(FAR_KM, 3 * near)).tolist():
        x, y = lon[index], lat[index]
        slips = {"latitude and longitude look swapped": (y, x), "a minus sign looks wrong": (-x, y)}
        slips["the latitude's sign looks wrong"] = (x, -y)
        cause = next((cause for cause, place in slips.items() if km_from(*place, centre) < near), None)
        if cause:
            place = f"{x:.10g}, {y:.10g} is {away[index]:,.0f} km from the other {table.schema.key}"
            table.fault(index, cause, f"{cause}: {place}. Correct it.")
            lon[index] = lat[index] = np.nan
        else:
            unexplained.append(table.row_names[index])
    if unexplained:
        rows = f"{table.findings.row_word} {spans(unexplained)}"
        table.findings.warn(
            f"the place in {rows} is over {FAR_KM} km from most {table.schema.key}. Check it."
        )
