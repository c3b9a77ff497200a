"""Why a farm has no route."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from milkshed.arrays import Floats, Ints
from milkshed.roads.edits import edit_label
from milkshed.roads.positions import Positions
from milkshed.roads.road_file import RoadFile
from milkshed.roads.shut import ANOTHER_ISLAND, OBSTACLES, Shut
from milkshed.roads.sphere import norms, to_space

# The way out that is reported is the one with the obstacles that are easiest to lift.
PENALTY = {Shut.CLOSED: 1e4, Shut.FERRY: 1e5, Shut.TRACK: 1e6, Shut.WEIGHT: 1e6}
HARD_PENALTY = 1e7
WRONG_WAY_PENALTY = 1e8


class Obstacles:
    """The best ways to some sites if every obstacle could be passed at a price."""

    def __init__(self, roads: RoadFile, sites: Positions) -> None:
        self._roads = roads
        network = roads.network
        penalty = np.array([0, *(PENALTY.get(cause, HARD_PENALTY) for cause in list(Shut)[1:])])
        self._wrong_way = np.concatenate([network.backward_kmh, network.forward_kmh]) == 0
        self._wrong_way &= np.tile(network.shut != Shut.ACCESS, 2)
        self._cost = np.tile(network.km + penalty[network.shut], 2) + WRONG_WAY_PENALTY * self._wrong_way
        self._near, self._far = network.ends, np.concatenate([network.head, network.tail])
        order = np.lexsort((self._cost, self._far, self._near))
        is_first = np.diff(self._near[order], prepend=-1) | np.diff(self._far[order], prepend=-1)
        self._arcs = order[is_first != 0]
        self._rows = np.searchsorted(self._near[self._arcs], np.arange(network.junction_count + 1))
        graph = csr_array(
            (self._cost[self._arcs], self._far[self._arcs], self._rows), shape=(network.junction_count,) * 2
        )
        edges = sites.edge[np.isfinite(sites.walk)]
        entries = np.where(network.forward_kmh[edges] > 0, network.tail[edges], network.head[edges])
        self._total: Floats = np.full(network.junction_count, np.inf)
        if len(entries):
            self._total, self._next, _ = dijkstra(
                graph, indices=entries, min_only=True, return_predecessors=True
            )

    def explain(self, edge: int) -> str | None:
        """What keeps a farm on this edge from the sites, as a clause; None if nothing does."""
        network = self._roads.network
        junction = network.head[edge] if network.forward_kmh[edge] > 0 else network.tail[edge]
        if np.isinf(self._total[junction]):
            return ANOTHER_ISLAND
        ends = self._path(int(junction))
        edges = ends % len(network.km)
        clauses = [self._describe(each) for each in edges[~network.is_open[edges]].tolist()]
        if self._wrong_way[ends].any():
            clauses.append("a one-way street the wrong way")
        return f"its way to a site takes {'; and '.join(dict.fromkeys(clauses))}" if clauses else None

    def _path(self, junction: int) -> Ints:
        ends = []
        while (ahead := self._next[junction]) >= 0:
            arcs = self._arcs[self._rows[ahead] : self._rows[ahead + 1]]
            ends.append(arcs[self._far[arcs] == junction][0])
            junction = ahead
        return np.array(ends, dtype=np.int64)

    def _describe(self, edge: int) -> str:
        network = self._roads.network
        if network.shut[edge] != Shut.CLOSED:
            return OBSTACLES[Shut(network.shut[edge])]
        cut = to_space(network.lon[network.offsets[edge]], network.lat[network.offsets[edge]])
        _, label = min(
            (float(norms(to_space(*np.array(edit.at)) - cut)), edit_label(number, edit))
            for number, edit in enumerate(self._roads.settings.edits, 1)
            if edit.action == "close"
        )
        return f"a closed road ({label})"
