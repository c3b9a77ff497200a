"""Points that lie far from the others, and the slips that would explain them."""

from typing import Any

import numpy as np

from milkshed.arrays import Floats
from milkshed.study.reading.findings import spans
from milkshed.study.reading.table import Table

FAR_KM = 500  # no tanker goes this far
IMPOSSIBLE = "with an impossible place"
SWAPPED = "latitude and longitude look swapped"
_LONELY_KM, _CELL_DEGREES, _MOST_CELLS = 100, 0.2, 5000


def km_from(lon: Any, lat: Any, centre: tuple[Any, Any]) -> Any:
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


def check_strays(table: Table, lon: Floats, lat: Floats) -> None:
    centre = centre_of(lon, lat)
    if centre is None or np.isfinite(lon).sum() < 3:
        return
    away, key = km_from(lon, lat, centre), table.schema.key
    near = max(FAR_KM / 5, 3 * float(np.nanmedian(away)))
    far = []
    for index in np.flatnonzero(away > max(FAR_KM, 3 * near)).tolist():
        x, y = lon[index], lat[index]
        slips = {
            SWAPPED: (y, x),
            "a minus sign looks wrong": (-x, y),
            "the latitude's sign looks wrong": (x, -y),
        }
        cause = next((cause for cause, place in slips.items() if km_from(*place, centre) < near), None)
        if cause:
            place = f"{x:.10g}, {y:.10g} is {away[index]:,.0f} km from the other {key}"
            table.incomplete(index, IMPOSSIBLE, cause, f"{cause}: {place}. Correct it.")
            lon[index] = lat[index] = np.nan
        else:
            far.append(index)
    is_spread = np.nanmax(away) > _LONELY_KM / 2
    lonely = [index for index in _lonely(lon, lat) if index not in far] if is_spread else []
    for indexes, how in ((far, f"{FAR_KM} km from most"), (lonely, f"{_LONELY_KM} km from all the other")):
        if indexes:
            rows = f"{table.findings.row_word} {spans([table.row_names[index] for index in indexes])}"
            table.findings.warn(f"the place in {rows} is far off: over {how} {key}. Check it.")


def _lonely(lon: Floats, lat: Floats) -> list[int]:
    """The points whose nearest neighbour is unusually far off. A small area counts as one point."""
    known = np.flatnonzero(np.isfinite(lon))
    cells = np.round(lon[known] / _CELL_DEGREES) * 10_000 + np.round(lat[known] / _CELL_DEGREES)
    _, first, inverse, counts = np.unique(cells, return_index=True, return_inverse=True, return_counts=True)
    if not 1 < len(first) <= _MOST_CELLS:
        return []
    x, y = lon[known[first]], lat[known[first]]
    blocks = (km_from(x, y, (x[at : at + 200, None], y[at : at + 200, None])) for at in range(0, len(x), 200))
    nearest = np.concatenate([np.partition(block, 1)[:, 1] for block in blocks])
    usual = np.median(np.where(counts > 1, 0, nearest)[inverse]) if len(first) < 4 else np.median(nearest)
    is_lonely = (nearest > max(_LONELY_KM + 25, 5 * usual)) & (counts <= min(3, len(known) / 3))
    return known[is_lonely[inverse]].tolist()
