"""Where the lines of a GIS layer join: at a shared vertex or an end, and never where they merely cross."""

from typing import NamedTuple

import numpy as np
import shapely
from pyproj import Proj
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from milkshed.arrays import Bools, Floats, Ints


class Vertices(NamedTuple):
    line: Ints
    node: Ints
    """Equal for vertices that are joined."""
    lon_lat: Floats


def joined_vertices(lines: np.typing.NDArray[np.object_], on_ground: Bools, tolerance_m: float) -> Vertices:
    """The vertices of lines in degrees, in order. No end is joined to the side of a line off the ground."""
    lon_lat, line = shapely.get_coordinates(lines, return_index=True)
    lon_lat = lon_lat.round(7)
    lon, lat = np.median(lon_lat, axis=0)
    metres = np.column_stack(Proj(proj="aeqd", lon_0=lon, lat_0=lat)(*lon_lat.T))
    node = np.unique(lon_lat[:, 0] + 1j * lon_lat[:, 1], return_inverse=True)[1]
    turns = np.flatnonzero(np.diff(line))
    ends = np.concatenate([[0], turns, turns + 1, [len(line) - 1]])

    near = ends[KDTree(metres[ends]).query_pairs(tolerance_m, output_type="ndarray")]
    links = coo_array((np.ones(len(near)), (node[near[:, 0]], node[near[:, 1]])), shape=(node.max() + 1,) * 2)
    node = connected_components(links, directed=False)[1][node]

    loose = ends[np.bincount(node)[node[ends]] == 1]
    stem, after = _side_junctions(metres, line, loose, on_ground, tolerance_m)
    return Vertices(
        np.insert(line, after + 1, line[after]),
        np.insert(node, after + 1, node[stem]).astype(np.int64),
        np.insert(lon_lat, after + 1, lon_lat[stem], axis=0),
    )


def _side_junctions(
    metres: Floats, line: Ints, loose: Ints, on_ground: Bools, tolerance_m: float
) -> tuple[Ints, Ints]:
    """The loose ends that stop at the side of another line, and the vertex of that line before each."""
    shapes, tips = shapely.linestrings(metres, indices=line), shapely.points(metres[loose])
    tip, side = shapely.STRtree(shapes).query(tips, predicate="dwithin", distance=tolerance_m)
    other = (line[loose[tip]] != side) & on_ground[side]
    tip, side = tip[other], side[other]
    nearest_first = np.argsort(shapely.distance(tips[tip], shapes[side]), kind="stable")
    chosen = nearest_first[np.unique(tip[nearest_first], return_index=True)[1]]
    tip, side = tip[chosen], side[chosen]

    travelled = np.append(0, np.cumsum(np.hypot(*np.diff(metres, axis=0).T)))
    first, last = np.searchsorted(line, side), np.searchsorted(line, side, side="right") - 1
    along = travelled[first] + shapely.line_locate_point(shapes[side], tips[tip])
    after = np.clip(np.searchsorted(travelled, along) - 1, first, last - 1)
    order = np.argsort(along)
    return loose[tip[order]], after[order]
