"""Whether the straight walk from a point to a road would cross water."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from milkshed.arrays import Bools, Floats
from milkshed.roads.sphere import apart_km

LEAST_WATER_KM = 0.15
"""A narrower strip may be a fault of a coarse coastline."""
STEP_KM = 0.01


class Shores(NamedTuple):
    """The land, which is read only when a point must be joined to a road."""

    key: str  # it changes when the land does
    land: Callable[[], Any]  # the geometry in degrees, or None


def crosses_water(land: Any, starts: Floats, ends: Floats) -> Bools:
    """For each walk between rows of lon and lat, whether it leaves the land and comes to land again."""
    import shapely

    shapely.prepare(land)
    crossing = np.zeros(len(starts), dtype=bool)
    rows = np.flatnonzero(apart_km(starts, ends) > LEAST_WATER_KM)
    walks = shapely.linestrings(np.stack([starts[rows], ends[rows]], axis=1))
    wet = ~shapely.contains(land, walks) & shapely.intersects(land, walks)
    for row in rows[wet].tolist():
        km = float(apart_km(starts[row], ends[row]))
        count = int(km / STEP_KM)
        # A little way past the road too, since a coarse coastline may leave a shore road out.
        shares = np.arange(count + int(LEAST_WATER_KM / STEP_KM))[:, None] / count
        dry = np.flatnonzero(shapely.contains_xy(land, *(starts[row] + shares * (ends[row] - starts[row])).T))
        crossing[row] = np.diff(np.minimum(dry, count)).max(initial=0) * STEP_KM > LEAST_WATER_KM
    return crossing
