"""Why a farm has no route."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from milkshed.arrays import Floats, Ints
from milkshed.roads.access_levels import Level
from milkshed.roads.components import lightest
from milkshed.roads.edits import edit_label
from milkshed.roads.positions import Positions
from milkshed.roads.restrictions import ANOTHER_ISLAND, OBSTACLES, SIZE_SETTINGS, Restriction
from milkshed.roads.road_file import RoadFile
from milkshed.roads.sphere import norms, to_space

# The way out that is reported is the one with the obstacles that are easiest to lift.
PENALTY = {
    **dict.fromkeys((Restriction.OPEN, Restriction.ACCESS_ONLY), 0),
    **dict.fromkeys((Restriction.PRIVATE, Restriction.NO_MOTORS, Restriction.TRACK), 1e3),
    **dict.fromkeys(SIZE_SETTINGS, 1e6),
    Restriction.CLOSED: 1e2,
    Restriction.FERRY: 1e5,
}
HARD_PENALTY = 1e7
WRONG_WAY_PENALTY = 1e8


class Obstacles:
    """The best ways to some sites if every obstacle could be passed at a price."""

    def __init__(self, roads: RoadFile, sites: Positions) -> None:
        self._roads = roads
        network = roads.network
        penalty = np.array([PENALTY.get(cause, HARD_PENALTY) for cause in Restriction])
        self._wrong_way = np.concatenate([network.backward_kmh, network.forward_kmh]) == 0
        cost = np.tile(network.km + penalty[network.restriction], 2) + WRONG_WAY_PENALTY * self._wrong_way
        self._near, self._far = network.ends, np.concatenate([network.head, network.tail])
        self._arcs = lightest(self._near.astype(np.int64) * network.junction_count + self._far, cost)
        self._rows = np.searchsorted(self._near[self._arcs], np.arange(network.junction_count + 1))
        graph = csr_array(
            (cost[self._arcs], self._far[self._arcs], self._rows), shape=(network.junction_count,) * 2
        )
        edges = sites.edge[np.isfinite(sites.walk)]
        edges = edges[np.argsort(-network.restriction[edges])]  # of two at one junction, the open one stays
        entries = np.where(network.forward_kmh[edges] > 0, network.tail[edges], network.head[edges])
        self._site_edge = dict(zip(entries.tolist(), edges.tolist(), strict=True))
        self._total: Floats = np.full(network.junction_count, np.inf)
        if len(entries):
            self._total, self._next, _ = dijkstra(
                graph, indices=entries, min_only=True, return_predecessors=True
            )

    def explain(self, edge: int) -> str | None:
        """What keeps a farm on this edge from the sites, as a clause; None if nothing does."""
        found = self.between(edge)
        if found is None:
            return ANOTHER_ISLAND
        barred, wrong_way = found
        kinds = self._roads.network.restriction[barred]
        first_of_kind = barred[np.sort(np.unique(kinds, return_index=True)[1])]
        closures = barred[kinds == Restriction.CLOSED]
        clauses = [self._describe(each) for each in (*first_of_kind.tolist(), *closures.tolist())]
        clauses += ["a one-way street the wrong way"] * bool(len(wrong_way))
        return f"its way to a site takes {'; and '.join(dict.fromkeys(clauses))}" if clauses else None

    def between(self, edge: int) -> tuple[Ints, Ints] | None:
        """The barred edges on the way from this edge, and those driven the wrong way. None with no way."""
        network = self._roads.network
        junction = int(network.head[edge] if network.forward_kmh[edge] > 0 else network.tail[edge])
        if np.isinf(self._total[junction]):
            return None
        junctions, ends = self._path(junction)
        driven = ends % len(network.km)
        edges = np.concatenate([[edge], driven, [self._site_edge[junctions[-1]]]])
        # A drive or a track is an obstacle only between two public roads.
        public = self._roads.levels.of_junction[junctions] < Level.OWN
        behind, ahead = np.cumsum(public) > 0, np.cumsum(public[::-1])[::-1] > 0
        between = np.append(False, behind) & np.append(ahead, False)
        barred = ~network.is_driven[edges] | (between & ~network.is_public[edges])
        return edges[barred], driven[self._wrong_way[ends]]

    def _path(self, junction: int) -> tuple[list[int], Ints]:
        junctions, ends = [junction], []
        while (ahead := int(self._next[junctions[-1]])) >= 0:
            arcs = self._arcs[self._rows[ahead] : self._rows[ahead + 1]]
            ends.append(arcs[self._far[arcs] == junctions[-1]][0])
            junctions.append(ahead)
        return junctions, np.array(ends, dtype=np.int64)

    def _describe(self, edge: int) -> str:
        network = self._roads.network
        if network.restriction[edge] == Restriction.CLOSED:
            return f"a closed road ({self._closure(edge)})"
        obstacle, tag = OBSTACLES[Restriction(network.restriction[edge])], network.tag_of(edge)
        if not tag or network.unchecked[edge]:
            return obstacle
        element = network.element(edge)
        return f"{obstacle} ({tag} on {element})" if element else f"{obstacle} ({tag})"

    def _closure(self, edge: int) -> str:
        """The road edit that made this closed edge."""
        cut = self._roads.network.space[self._roads.network.offsets[edge]]
        _, label = min(
            (float(norms(to_space(*np.array(edit.at)) - cut)), edit_label(number, edit))
            for number, edit in enumerate(self._roads.settings.edits, 1)
            if edit.action == "close"
        )
        return label
