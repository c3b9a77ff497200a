"""Messages about points that have no coordinates, no road, or a road other than their nearest."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from milkshed.arrays import Bools, Ints
from milkshed.distances.measurement import points_of
from milkshed.distances.od_matrix import ODMatrix, Snaps
from milkshed.errors import InputError
from milkshed.phrases import listed
from milkshed.study.settings.roads import Roads
from milkshed.study.study import Study

MOST_NAMED = 20
NOTABLE_DETOUR_KM = 0.5
SWAPPED = "is far from every road: its latitude and longitude look swapped. Exchange them"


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
    roads = study.settings.roads
    unneeded = (
        (study.farms["supply"] == 0).to_numpy() | study.settings.plan.leave_unreachable,
        (study.sites["status"] == "closed").to_numpy(),
    )
    faults: list[str] = []
    warnings: list[str] = []
    for about, snaps, idle in zip(tables(study), (matrix.farms, matrix.sites), unneeded, strict=True):
        points, lost = _Points(*about, snaps), np.isinf(snaps.walk)
        far = lost & (snaps.nearest_km > roads.max_snap_km)
        faults += points.too_far(far & ~idle, roads.max_snap_km)
        warnings += points.too_far(far & idle, roads.max_snap_km)
        if (rows := np.flatnonzero(lost & ~far)).size:
            why = f"is off the roads: {across_water(roads)}"
            warnings.append(points.line(rows, "cannot reach a road", why))
        warnings += points.passed_over(~lost & (snaps.walk > snaps.nearest_km + NOTABLE_DETOUR_KM))
    if faults:
        raise InputError(*faults)
    return tuple(warnings)


def across_water(roads: Roads) -> str:
    ferries = "no ferry calls at a road on its side" if roads.ferries else "ferries are switched off"
    return f"water lies between it and every road near it, and {ferries}"


class _Points(NamedTuple):
    """The farms or the sites. Each kind of fault is one line, which names the worst of those that have it."""

    kind: str
    file: str
    table: pd.DataFrame
    snaps: Snaps

    def line(self, rows: Ints, all_do: str, first_does: str) -> str:
        first = point_label(self.kind, self.table, int(rows[0]))
        ids = listed(self.table["id"].iloc[rows].tolist(), most=3)
        many = f"{len(rows):,} {self.kind}s {all_do} ({ids}); " if len(rows) > 1 else ""
        return f"{self.file}: {many}{first} {first_does}."

    def passed_over(self, passing: Bools) -> Iterator[str]:
        if (rows := np.flatnonzero(passing)).size:
            rows = rows[np.argsort(-self.snaps.walk[rows], kind="stable")]
            walk, nearest = self.snaps.walk[rows[0]], self.snaps.nearest_km[rows[0]]
            yield self.line(
                rows,
                "pass over their nearest road",
                f"joins a road {walk:.2f} km away. The one {nearest:.2f} km away was passed over, being "
                "detached, across water or a one-way dead end",
            )

    def too_far(self, far: Bools, most_km: float) -> Iterator[str]:
        swapped, nearest = self.snaps.swapped, self.snaps.nearest_km
        if (rows := np.flatnonzero(far & swapped)).size:
            yield self.line(rows, "are far from every road", SWAPPED)
        if (rows := np.flatnonzero(far & ~swapped & np.isinf(nearest))).size:
            yield self.line(
                rows,
                "are far from every road",
                f"has no road anywhere near it, and roads.max_snap_km is {most_km:g}. "
                "Check its lon and lat, and that the roads cover this area",
            )
        if (rows := np.flatnonzero(far & ~swapped & np.isfinite(nearest))).size:
            rows = rows[np.argsort(-nearest[rows], kind="stable")]
            furthest = nearest[rows[0]]
            yield self.line(
                rows,
                f"are over {most_km:g} km from a road",
                f"is {furthest:.2f} km from the nearest road that it may join, and roads.max_snap_km is "
                f"{most_km:g}. Check its lon and lat; if its way out is not mapped, raise max_snap_km "
                f"to {np.ceil(furthest * 10) / 10:g}",
            )
