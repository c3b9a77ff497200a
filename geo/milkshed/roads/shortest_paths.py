"""The best routes between one position on a road and any number of others."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from milkshed.arrays import Bools, Floats, Ints
from milkshed.roads.arcs import Arcs, Drives
from milkshed.roads.haul_limits import Lengths
from milkshed.roads.positions import Positions

VIA_TAIL, VIA_HEAD, DIRECT = range(3)
FIRST_REACH = {"km": 1.8, "minutes": 1.7}
"""The weight to which a practical search first goes, for each unit of its bound."""


class Graph(Arcs):
    """Arcs that can be searched."""

    def search(self, edge: int, along: float, bound: float) -> "ShortestPathTree":
        """The best routes between this position and every junction that is no further than `bound`."""
        network = self.network
        ends = np.array([network.tail[edge], network.head[edge]], dtype=np.int32)
        first = self.drive(
            edge,
            np.array([along, network.km[edge] - along]),
            np.array([self.to_head_kmh[edge], self.to_tail_kmh[edge]]),
        )
        sides = np.argsort(first.weight)[: 1 if ends[0] == ends[1] else 2]
        sides = sides[np.isfinite(first.km[sides])]
        ends, first = ends[sides], first.take(sides)
        weights = np.append(self._drives.weight, first.weight)
        rows = np.append(self._rows, np.int32(len(weights)))
        matrix = csr_array((weights, np.append(self._far, ends), rows), shape=(self.root + 1,) * 2)
        limit = FIRST_REACH[self.metric] * bound + first.weight.max(initial=0) if self._practical else bound
        while True:
            least, previous = dijkstra(matrix, indices=self.root, limit=limit, return_predecessors=True)
            found = self._totals(least, previous, ends, first)
            if not self._practical or limit == np.inf or not self._stops_short(found, bound):
                break
            limit = 1.5 * limit + 1
        return ShortestPathTree(
            self, edge, along, found, previous, dict(zip(ends.tolist(), sides, strict=True))
        )

    def _totals(self, least: Floats, previous: Ints, ends: Ints, first: Drives) -> Drives:
        inner = np.flatnonzero((previous >= 0) & (previous != self.root))
        arcs, begun = self.arcs(previous[inner], inner), previous[ends] == self.root
        # As the two parts of a complex number, km and minutes are added up in one pass.
        steps = np.concatenate([self._both[arcs], first.km[begun] + 1j * first.minutes[begun]])
        vertices = np.concatenate([inner, ends[begun]])
        sums = _gather(np.add, steps, vertices, previous)
        km, minutes = np.full((2, self.root + 1), np.inf)
        km[vertices], minutes[vertices] = sums.real, sums.imag
        return Drives(least, km, minutes)

    def _stops_short(self, found: Drives, bound: float) -> bool:
        """Whether a road leads from within the bound to a vertex that the search has not come to."""
        within = np.flatnonzero(getattr(found, self.metric)[: self.root] <= bound)
        return bool(np.isinf(found.weight[self._numbers[within].indices]).any())


def _gather(combine: np.ufunc, steps: Any, vertices: Ints, previous: Ints) -> Any:
    """Combine the steps on each of these vertices' ways to the root, doubling the stride in each round."""
    end = len(vertices)  # the root's row
    row_of = np.full(len(previous), end, dtype=np.intp)
    row_of[vertices] = np.arange(end)
    steps, ahead = np.append(steps, 0), np.append(row_of[previous[vertices]], end)
    while ahead.min() < end:
        combine(steps, steps.take(ahead), out=steps)
        ahead = ahead.take(ahead)
    return steps[:end]


class Exits(NamedTuple):
    """The best route from each of some positions, and how it leaves the position's edge."""

    drives: Drives
    way_out: Ints  # VIA_TAIL, VIA_HEAD or DIRECT
    vertex: Ints


@dataclass(frozen=True, eq=False)
class ShortestPathTree:
    """The outcome of a search. A length past the search's bound may not be the least."""

    graph: Graph
    edge: int
    along: float
    at_vertices: Drives
    previous: Ints
    side_of_first: dict[int, int]

    def lengths(self, positions: Positions) -> Lengths:
        return Lengths(*self.exits(positions).drives[1:])

    def touches(self, edges: Ints) -> Bools:
        """Whether the search came to either end of each edge, or began on it."""
        network, weight = self.graph.network, self.at_vertices.weight
        reached = np.isfinite(np.minimum(weight[: network.junction_count], weight[self.graph.far_vertex]))
        touched = reached[network.tail] | reached[network.head]
        touched[self.edge] = True
        return touched[edges]

    def exits(self, positions: Positions) -> Exits:
        graph, network, weight = self.graph, self.graph.network, self.at_vertices.weight
        edge, along = positions.edge, positions.along
        tail, head = self._vertex(network.tail[edge]), self._vertex(network.head[edge])
        to_tail = graph.drive(edge, along, graph.to_tail_kmh[edge])
        to_head = graph.drive(edge, network.km[edge] - along, graph.to_head_kmh[edge])
        by_head = weight[head] + to_head.weight < weight[tail] + to_tail.weight
        vertex, way_out = np.where(by_head, head, tail), np.where(by_head, VIA_HEAD, VIA_TAIL)
        best = Drives._make(
            rest[vertex] + np.where(by_head, one, other)
            for rest, one, other in zip(self.at_vertices, to_head, to_tail, strict=True)
        )

        beside = np.flatnonzero(edge == self.edge)
        ahead = self.along - along[beside]
        kmh = np.where(ahead > 0, graph.to_head_kmh[self.edge], graph.to_tail_kmh[self.edge])
        direct = graph.drive(self.edge, abs(ahead), kmh)
        better = direct.weight <= best.weight[beside]
        way_out[beside[better]] = DIRECT
        nowhere = np.isinf(positions.walk)
        for column, values in zip(best, direct, strict=True):
            column[beside[better]] = values[better]
            column[nowhere] = np.inf
        return Exits(best, way_out, vertex)

    def _vertex(self, junctions: Ints) -> Ints:
        """The better of each junction's two vertices."""
        if not len(self.graph.off_through):
            return junctions
        far, weight = self.graph.far_vertex[junctions], self.at_vertices.weight
        return np.where(weight[far] < weight[junctions], far, junctions)

    def onward(self, vertices: Ints) -> tuple[Ints, Ints]:
        """The edge by which each vertex's route goes on, and 1 if it is driven toward its head."""
        ends = self.graph.end_of_arc[self.graph.arcs(self.previous[vertices], vertices)]
        toward_head, edges = np.divmod(ends, len(self.graph.network.km))
        return edges, toward_head

    def _vertices_from(self, vertex: int) -> Ints:
        """The vertices that a route passes, from this one to the last before the root."""
        vertices = [vertex]
        while (vertex := self.previous.item(vertex)) != self.graph.root:
            vertices.append(vertex)
        return np.array(vertices)

    def edges(self, positions: Positions) -> list[Ints]:
        """The edges that each position's route drives on, wholly or in part; none where there is no route."""
        drives, ways_out, vertices = self.exits(positions)
        routes = []
        for edge, km, way_out, vertex in zip(positions.edge, drives.km, ways_out, vertices, strict=True):
            if np.isinf(km) or way_out == DIRECT:
                routes.append(np.full(int(np.isfinite(km)), edge))
            else:
                routes.append(
                    np.concatenate([[edge], self.onward(self._vertices_from(vertex)[:-1])[0], [self.edge]])
                )
        return routes

    def greatest(self, positions: Positions, values: Ints) -> Ints:
        """The greatest of these values of the edges on each position's route, and at least 0."""
        root = self.graph.root
        inner = np.flatnonzero((self.previous >= 0) & (self.previous != root))
        ahead = np.zeros(root + 1, dtype=values.dtype)
        ahead[inner] = _gather(np.maximum, values[self.onward(inner)[0]], inner, self.previous)
        drives, way_out, vertex = self.exits(positions)
        between = ahead[vertex] * (way_out != DIRECT)
        at_ends = np.maximum(values[positions.edge], values[self.edge])
        return np.maximum(between, at_ends) * np.isfinite(drives.km)
