"""Shortest and quickest routes between one position on a road and any number of others."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from milkshed.arrays import Floats, Ints
from milkshed.roads.haul_limits import Lengths, Metric
from milkshed.roads.network import Network, runs
from milkshed.roads.positions import Positions

VIA_TAIL, VIA_HEAD, DIRECT = range(3)


def _drive(km: Floats, kmh: Floats) -> Lengths:
    """Driving part of an edge. Standing still is allowed even against a one-way street."""
    barred = (kmh == 0) & (km > 0)
    return Lengths(np.where(barred, np.inf, km), np.where(barred, np.inf, 60 * km / np.where(kmh, kmh, 1)))


class Graph:
    """The junctions of a network, for searches back from a site, or if `outward` on from a farm."""

    def __init__(self, network: Network, metric: Metric, *, outward: bool = False) -> None:
        self.network, self.metric = network, metric
        # Speeds toward the search's root. Leaving a farm is arriving at it with every road reversed.
        speeds = (network.backward_kmh, network.forward_kmh)
        self.to_tail_kmh, self.to_head_kmh = speeds[::-1] if outward else speeds
        self.root = network.junction_count  # an extra junction stands for the position searched from
        kmh = np.concatenate([self.to_tail_kmh, self.to_head_kmh])
        near, far = network.ends, np.concatenate([network.head, network.tail])
        arcs = np.flatnonzero(np.tile(network.is_open, 2) & (kmh > 0) & (near != far))
        lengths = _drive(np.tile(network.km, 2)[arcs], kmh[arcs])
        keys = self._key(near[arcs], far[arcs])
        # Of parallel roads only the best is kept: a sparse matrix would add them up.
        order = np.lexsort((lengths.km + lengths.minutes, lengths.by(metric), keys))
        kept = order[np.diff(keys[order], prepend=-1) != 0]
        self._keys, self.end_of_arc = keys[kept], arcs[kept]
        self._lengths = Lengths(lengths.km[kept], lengths.minutes[kept])
        self._far = far[self.end_of_arc].astype(np.int32)
        self._rows = np.searchsorted(near[self.end_of_arc], np.arange(self.root + 1)).astype(np.int32)

    def _key(self, near: Ints, far: Ints) -> Ints:
        return near.astype(np.int64) * self.root + far

    def arcs(self, near: Ints, far: Ints) -> Ints:
        return np.searchsorted(self._keys, self._key(near, far))

    def search(self, edge: int, along: float, bound: float) -> "ShortestPathTree":
        """The best routes between this position and every junction that is no further than `bound`."""
        network = self.network
        ends = np.array([network.tail[edge], network.head[edge]], dtype=np.int32)
        first = _drive(
            np.array([along, network.km[edge] - along]),
            np.array([self.to_head_kmh[edge], self.to_tail_kmh[edge]]),
        )
        sides = np.argsort(first.by(self.metric))[: 1 if ends[0] == ends[1] else 2]
        sides = sides[np.isfinite(first.km[sides])]
        weights = np.append(self._lengths.by(self.metric), first.by(self.metric)[sides])
        rows = np.append(self._rows, np.int32(len(weights)))
        matrix = csr_array((weights, np.append(self._far, ends[sides]), rows), shape=(self.root + 1,) * 2)
        least, previous = dijkstra(matrix, indices=self.root, limit=bound, return_predecessors=True)

        other: Metric = "minutes" if self.metric == "km" else "km"
        steps = np.full(self.root + 1, np.inf)
        steps[self.root] = 0
        steps[ends[sides]] = first.by(other)[sides]
        inner = np.flatnonzero((previous >= 0) & (previous != self.root))
        steps[inner] = self._lengths.by(other)[self.arcs(previous[inner], inner)]
        totals = _sum_to_root(steps, previous, self.root)
        lengths = Lengths(least, totals) if self.metric == "km" else Lengths(totals, least)
        return ShortestPathTree(
            self, edge, along, lengths, previous, dict(zip(ends[sides].tolist(), sides, strict=True))
        )


def _sum_to_root(steps: Floats, previous: Ints, root: int) -> Floats:
    """Add up the steps on each junction's way to the root, doubling the stride in each round."""
    ahead = previous.copy()
    active = np.flatnonzero((ahead >= 0) & (ahead != root))
    while len(active):
        above = ahead[active]
        steps[active] += steps[above]
        ahead[active] = above = ahead[above]
        active = active[above != root]
    return np.where(previous >= 0, steps, np.inf)


@dataclass(frozen=True, eq=False)
class ShortestPathTree:
    """The outcome of a search. A length past the search's bound may not be the least."""

    graph: Graph
    edge: int
    along: float
    at_junctions: Lengths
    previous: Ints
    side_of_first: dict[int, int]

    def lengths(self, positions: Positions) -> Lengths:
        return self._best(positions)[0]

    def _best(self, positions: Positions) -> tuple[Lengths, Ints]:
        graph, network = self.graph, self.graph.network
        edge, along = positions.edge, positions.along
        best = self._via(network.tail[edge], _drive(along, graph.to_tail_kmh[edge]))
        by_head = self._via(network.head[edge], _drive(network.km[edge] - along, graph.to_head_kmh[edge]))
        better = by_head.by(graph.metric) < best.by(graph.metric)
        best, way_out = best.unless(better, by_head), np.where(better, VIA_HEAD, VIA_TAIL)

        beside = np.flatnonzero(edge == self.edge)
        ahead = self.along - along[beside]
        direct = _drive(
            abs(ahead), np.where(ahead > 0, graph.to_head_kmh[self.edge], graph.to_tail_kmh[self.edge])
        )
        better = direct.by(graph.metric) <= best.by(graph.metric)[beside]
        rows = beside[better]
        best.km[rows], best.minutes[rows], way_out[rows] = direct.km[better], direct.minutes[better], DIRECT
        nowhere = np.isinf(positions.walk)
        best.km[nowhere] = best.minutes[nowhere] = np.inf
        return best, way_out

    def _via(self, junctions: Ints, last: Lengths) -> Lengths:
        return Lengths(
            self.at_junctions.km[junctions] + last.km, self.at_junctions.minutes[junctions] + last.minutes
        )

    def courses(self, positions: Positions) -> list[Floats]:
        """Rows of lon and lat from each position to the root; no rows where there is no route."""
        network = self.graph.network
        lengths, ways_out = self._best(positions)
        starts = network.lon_lat(positions.edge, positions.along)
        end = network.lon_lat(np.array([self.edge]), np.array([self.along]))
        courses: list[Floats] = []
        for row, start in enumerate(starts):
            if np.isinf(lengths.km[row]):
                courses.append(np.empty((0, 2)))
                continue
            points = self._points(int(positions.edge[row]), float(positions.along[row]), int(ways_out[row]))
            courses.append(
                np.vstack([start, np.column_stack([network.lon[points], network.lat[points]]), end])
            )
        return courses

    def _points(self, edge: int, along: float, way_out: int) -> Ints:
        network = self.graph.network
        if way_out == DIRECT:
            return network.points_between(edge, along, self.along)
        junctions = [int((network.head if way_out == VIA_HEAD else network.tail)[edge])]
        while (junction := int(self.previous[junctions[-1]])) != self.graph.root:
            junctions.append(junction)
        far, near = np.array(list(pairwise(junctions)), dtype=np.int64).reshape(-1, 2).T
        toward_head, edges = np.divmod(self.graph.end_of_arc[self.graph.arcs(near, far)], len(network.km))
        # Each whole edge without its first point, which the one before it gave.
        first, last = network.offsets[edges], network.offsets[edges + 1] - 1
        owner, step = runs(last - first)
        middle = np.where(toward_head[owner], first[owner] + step + 1, last[owner] - step - 1)
        entry_km = network.km[self.edge] if self.side_of_first[junctions[-1]] == VIA_HEAD else 0
        return np.concatenate(
            [
                network.points_between(edge, along, np.inf if way_out == VIA_HEAD else -np.inf),
                middle,
                network.points_between(self.edge, entry_km, self.along),
            ]
        )
