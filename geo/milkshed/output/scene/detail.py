"""How much a map shows: crowded things appear as the reader zooms in."""

import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from milkshed.arrays import Floats, Ints

CROWD = 300
"""Up to this many farms or hauls are all shown at any zoom."""
LAST_ZOOM = 13
"""From here on all is shown, even what stands in one place."""
TILE_PIXELS = 256


def crowding(farm_count: int) -> float:
    """How much to shrink symbols: not at all for a hundred farms, to a third for many thousands."""
    return min(1.0, max(0.33, (100 / max(farm_count, 1)) ** 0.25))


def thinning(farm_count: int) -> str:
    """What a legend adds to its words on farms."""
    return "; where they crowd, the largest" if farm_count > CROWD else ""


def mercator(lon_lat: Floats) -> Floats:
    """Places as web maps project them, with the world one unit wide and north up."""
    lon, lat = np.radians(lon_lat).T
    return np.column_stack([lon, np.arcsinh(np.tan(lat))]) / (2 * np.pi)


def shape_of(bounds: list[list[float]]) -> float:
    """The width over the height of a frame that suits these bounds, within what a page can hold."""
    width, height = np.ptp(mercator(np.array(bounds)[:, ::-1]), axis=0)
    return round(float(np.clip(width / height, 0.68, 1.15)), 2)


def first_zooms(table: pd.DataFrame, rank: Floats, *, pixels: float = 8, crowd: int = CROWD) -> Ints:
    """For each row's place, the first zoom at which it has the highest `rank` in its square of `pixels`."""
    if len(table) <= crowd:
        return np.zeros(len(table), dtype=int)
    order = np.argsort(-rank, kind="stable")
    places = np.nan_to_num(mercator(table[["lon", "lat"]].to_numpy(dtype=float)))[order] + 1
    zooms = np.full(len(table), LAST_ZOOM)
    for zoom in reversed(range(LAST_ZOOM)):
        column, row = (places * TILE_PIXELS * 2**zoom / pixels).astype(np.int64).T
        highest = np.sort(np.unique(column << 32 | row, return_index=True)[1])
        order, places = order[highest], places[highest]
        zooms[order] = zoom
    return zooms


def simplified(area: BaseGeometry, tolerance: float) -> BaseGeometry:
    """An area with fewer points, to be drawn. Ring by ring is much quicker, but rings may come to cross."""
    rings, part = shapely.get_rings(shapely.get_parts(area), return_index=True)
    if not len(rings):
        return area
    points, ring = shapely.get_coordinates(rings, return_index=True)
    lines = shapely.simplify(shapely.linestrings(points, indices=ring), tolerance, preserve_topology=False)
    lines = np.where(shapely.get_num_points(lines) < 4, rings, lines)
    points, ring = shapely.get_coordinates(lines, return_index=True)
    return shapely.multipolygons(shapely.polygons(shapely.linearrings(points, indices=ring), indices=part))
