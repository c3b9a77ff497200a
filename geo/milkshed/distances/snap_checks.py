"""Messages about points that have no coordinates, no road, or a road other than their nearest."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from milkshed.distances.od_matrix import ODMatrix, points_of
from milkshed.errors import InputError
from milkshed.study.study import Study

MOST_NAMED = 20
NOTABLE_DETOUR_KM = 0.5
SWAPPED = "is far from every road: its latitude and longitude look swapped. Exchange them."


def point_label(kind: str, table: pd.DataFrame, row: int) -> str:
    id_, name = table["id"].iloc[row], table["name"].iloc[row]
    return f"{kind} {id_}" if name == id_ else f"{kind} {id_} ({name})"


def few(lines: list[str]) -> list[str]:
    left = len(lines) - MOST_NAMED
    return lines if left <= 1 else [*lines[:MOST_NAMED], f"… and {left:,} more."]


def tables(study: Study) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """The kind, the file and the table of the farms, then of the sites."""
    yield "farm", study.settings.inputs.farms, study.farms
    yield "site", study.settings.inputs.sites, study.sites


def check_coordinates(study: Study) -> None:
    faults = [
        f"{file}: {point_label(kind, table, row)} has no lon and lat, which roads need. Fill them in."
        for kind, file, table in tables(study)
        for row in np.flatnonzero(np.isnan(points_of(table)).any(axis=1)).tolist()
    ]
    if faults:
        raise InputError(*few(faults))


def check_snaps(study: Study, matrix: ODMatrix) -> tuple[str, ...]:
    """Raise for points too far from a road, unless no plan needs them. Return the warnings."""
    most_km = study.settings.roads.max_snap_km
    unneeded = ((study.farms["supply"] == 0).to_numpy(), (study.sites["status"] == "closed").to_numpy())
    faults: list[str] = []
    warnings: list[str] = []
    for (kind, file, table), snaps, idle in zip(
        tables(study), (matrix.farms, matrix.sites), unneeded, strict=True
    ):
        for row in np.flatnonzero(np.isinf(snaps.walk) | (snaps.walk > snaps.nearest_km + NOTABLE_DETOUR_KM)):
            point, walk, nearest = point_label(kind, table, int(row)), snaps.walk[row], snaps.nearest_km[row]
            if np.isfinite(walk):
                warnings.append(
                    f"{file}: {point} joins a road {walk:.2f} km away. The one {nearest:.2f} km away was "
                    "passed over, being detached, behind a barrier or a one-way dead end."
                )
            else:
                cause = SWAPPED if snaps.swapped[row] else _too_far(nearest, most_km)
                (warnings if idle[row] else faults).append(f"{file}: {point} {cause}")
    if faults:
        raise InputError(*few(faults))
    return tuple(few(warnings))


def _too_far(nearest_km: float, most_km: float) -> str:
    if np.isinf(nearest_km):
        return (
            f"has no road anywhere near it, and roads.max_snap_km is {most_km:g}. "
            "Check its lon and lat, and that the roads cover this area."
        )
    return (
        f"is {nearest_km:.2f} km from the nearest road that the tanker may use, and roads.max_snap_km is "
        f"{most_km:g}. Check its lon and lat; if it lies up a private drive or a track, raise max_snap_km "
        f"to {np.ceil(nearest_km * 10) / 10:g}."
    )
