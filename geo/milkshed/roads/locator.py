"""The nearest position on a set of roads, for many points at once."""

import numpy as np
from scipy.spatial import KDTree

from milkshed.arrays import Bools, Floats, Ints
from milkshed.roads.components import lightest
from milkshed.roads.network import Network, runs
from milkshed.roads.positions import Positions
from milkshed.roads.sphere import EARTH_KM, arc_km, norms

LONGEST_PIECE_KM = 0.15
AT_JUNCTION_KM = 1e-5
CANDIDATES_AT_ONCE = 100_000


class Locator:
    """A spatial index of the points of some edges, with more points added so that every piece is short."""

    def __init__(self, network: Network, edges: Ints) -> None:
        points, owner = network.points_of(edges)
        along = network.running_km[points] - network.running_km[network.offsets[edges]][owner]
        step = np.maximum(np.diff(along, append=0), 0)
        pieces = np.maximum(np.ceil(step / LONGEST_PIECE_KM), 1).astype(np.int64)
        start, index = runs(pieces)
        share = index / pieces[start]
        corners = network.space.take(points, axis=0)
        self.space = corners.take(start, axis=0)
        added = np.flatnonzero(index)
        between = self.space[added] + share[added, None] * (corners[start[added] + 1] - self.space[added])
        self.space[added] = between * (EARTH_KM / norms(between))[:, None]
        self._edge = edges[owner][start]
        self._along = along[start] + share * step[start]
        self._km = network.km
        self._index = KDTree(self.space, leafsize=32, balanced_tree=False)

    def nearest(self, space: Floats, within_km: float) -> Positions:
        """The nearest position to each point, if there is one that near."""
        positions = Positions.nowhere(len(space))
        unsure, neighbours = np.arange(len(space)), 3
        while len(unsure):
            batches = np.array_split(unsure, 1 + len(unsure) * neighbours // CANDIDATES_AT_ONCE)
            unsure = np.concatenate(
                [self._try(space, rows, neighbours, within_km, positions) for rows in batches]
            )
            neighbours *= 4
        positions.walk[positions.walk > within_km + AT_JUNCTION_KM] = np.inf
        return positions

    def is_near(self, space: Floats, km: float) -> Bools:
        """Whether each point has a position within about this distance: never less."""
        return np.isfinite(self._index.query(space, distance_upper_bound=km + LONGEST_PIECE_KM, workers=2)[0])

    def around(self, point: Floats, km: float) -> Positions:
        """Positions all along the roads within this distance of one point."""
        near = np.array(self._index.query_ball_point(point, km), dtype=np.int64)
        return Positions(self._edge[near], self._along[near], arc_km(norms(self.space[near] - point)))

    def _try(
        self, space: Floats, rows: Ints, neighbours: int, within_km: float, positions: Positions
    ) -> Ints:
        """Put the best piece around each point's neighbours in `positions`. Return the rows in doubt."""
        reach, near = self._index.query(
            space[rows], neighbours, distance_upper_bound=within_km + LONGEST_PIECE_KM
        )
        found = np.isfinite(reach[:, 0])
        rows, reach, near = rows[found], reach[found], near[found]
        near = np.where(np.isfinite(reach), near, near[:, :1])
        start = np.concatenate([near, near], axis=1)
        end = np.clip(np.concatenate([near - 1, near + 1], axis=1), 0, len(self._edge) - 1)
        end = np.where(self._edge[end] == self._edge[start], end, start)
        origin = self.space[start]
        share, gaps = _foot(self.space[end] - origin, space[rows, None] - origin)
        best = np.arange(len(rows)), gaps.argmin(axis=1)
        start, end, share, gap = start[best], end[best], share[best], gaps[best]
        edge = self._edge[start]
        along = self._along[start] + share * (self._along[end] - self._along[start])
        along = np.where(along > self._km[edge] - AT_JUNCTION_KM, self._km[edge], along)
        positions.put(rows, Positions(edge, np.where(along < AT_JUNCTION_KM, 0, along), arc_km(gap)))
        # A nearer piece would have an end within this distance, and so among the neighbours.
        return rows[reach[:, -1] < np.hypot(gap, LONGEST_PIECE_KM / 2)]


def nearest_on(network: Network, edges: Ints, space: Floats) -> tuple[Floats, Floats]:
    """For each pair of an edge and a point, km along the edge to its nearest position, and km from that."""
    ends, owner = network.points_along(edges, np.ones(len(edges), dtype=np.int64))
    start, end = network.space[ends - 1], network.space[ends]
    share, km = _foot(end - start, space[owner] - start)
    best, running = lightest(owner, km), network.running_km
    along = running[ends - 1] + share * (running[ends] - running[ends - 1])
    return np.minimum(along[best] - running[network.offsets[edges]], network.km[edges]), km[best]


def _foot(piece: Floats, offset: Floats) -> tuple[Floats, Floats]:
    """How far along each piece its nearest place to a point lies, as a share, and how far that is from it."""
    squared = np.maximum(np.einsum("...i,...i", piece, piece), 1e-20)
    share = np.clip(np.einsum("...i,...i", piece, offset) / squared, 0, 1)
    return share, norms(offset - share[..., None] * piece)
