"""Where a farm or site joins the roads: the nearest position that does not strand it."""

from enum import IntEnum
from typing import Literal

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from milkshed.arrays import Bools, Floats, Ints
from milkshed.roads.locator import Locator
from milkshed.roads.network import Network
from milkshed.roads.positions import Positions
from milkshed.roads.shut import Shut
from milkshed.roads.sphere import to_space

SCRAP_NODES = 200
ESTATE_NODES = 2000
Kind = Literal["farm", "site"]


class Standing(IntEnum):
    """How good a road is to join, the best first."""

    MAIN = 0  # it leads to a large component of the network (from it, for a site)
    SCRAP = 1  # it leads to the heart of a small, detached component
    TRAP = 2  # it is a one-way road that leads nowhere


class Snapper:
    def __init__(self, network: Network, max_snap_km: float) -> None:
        self._max_snap_km = max_snap_km
        self.component, for_farm, for_site = _standings(network)
        # One tree for each pair of standings, so that the main roads, which serve both, are indexed once.
        self._locators = [
            ({"farm": farm, "site": site}, Locator(network, edges))
            for farm in Standing
            for site in Standing
            if len(edges := np.flatnonzero(network.is_road & (for_farm == farm) & (for_site == site)))
        ]

    def snap(self, lon: Floats, lat: Floats, kind: Kind, *, within_km: float | None = None) -> Positions:
        """The position of best standing within max_snap_km; failing that, within `within_km`."""
        space = to_space(lon, lat)
        positions = Positions.nowhere(len(space))
        for km in sorted({self._max_snap_km, within_km or self._max_snap_km}):
            for standing in Standing:
                left = np.flatnonzero(np.isinf(positions.walk))
                locators = [locator for standings, locator in self._locators if standings[kind] == standing]
                positions.put(left, _nearest(locators, space[left], km))
        return positions

    def nearest(self, lon: Floats, lat: Floats, within_km: float) -> Positions:
        """The nearest position on any road."""
        return _nearest([locator for _, locator in self._locators], to_space(lon, lat), within_km)


def _nearest(locators: list[Locator], space: Floats, within_km: float) -> Positions:
    best = Positions.nowhere(len(space))
    for locator in locators:
        found = locator.nearest(space, within_km)
        nearer = np.flatnonzero(found.walk < best.walk)
        best.put(nearer, found.take(nearer))
    return best


def _standings(network: Network) -> tuple[Ints, Ints, Ints]:
    """Each junction's connected component, and each edge's standing for a farm and for a site."""
    # Closures count as open here: a farm that one cuts off must not slip across to another road.
    usable = network.is_open | (network.shut == Shut.CLOSED)
    forward, backward = usable & (network.forward_kmh > 0), usable & (network.backward_kmh > 0)
    starts = np.concatenate([network.tail[forward], network.head[backward]])
    ends = np.concatenate([network.head[forward], network.tail[backward]])
    graph = csr_array((np.ones(len(starts)), (starts, ends)), shape=(network.junction_count,) * 2)
    _, component = connected_components(graph, connection="weak")
    cores, core = connected_components(graph, connection="strong")
    inside = usable & (core[network.tail] == core[network.head])
    nodes = np.bincount(core[network.tail[inside]], np.diff(network.offsets)[inside] - 1, cores)[core]
    heart = _is_largest(nodes, component)
    # Where the whole network is small, a scrap is a component much smaller than the largest.
    large = nodes >= min(SCRAP_NODES, nodes.max() / 2)
    # A works or an estate behind its gate may have more roads than a scrap, and is still no island.
    main = (large & _is_largest(nodes, _components_through_gates(network))) | (nodes >= ESTATE_NODES)

    def standing(arcs: csr_array, by_head: Bools, by_tail: Bools) -> Ints:
        of_junction = np.full(network.junction_count, Standing.TRAP)
        for level, sources in ((Standing.SCRAP, heart), (Standing.MAIN, main)):
            if sources.any():
                of_junction[np.isfinite(dijkstra(arcs, indices=np.flatnonzero(sources), min_only=True))] = (
                    level
                )
        return np.minimum(
            np.where(by_head, of_junction[network.head], Standing.TRAP),
            np.where(by_tail, of_junction[network.tail], Standing.TRAP),
        )

    return component, standing(graph.T.tocsr(), forward, backward), standing(graph, backward, forward)


def _is_largest(nodes: Ints, group: Ints) -> Bools:
    most = np.zeros(group.max() + 1)
    np.maximum.at(most, group, nodes)
    return (nodes > 0) & (nodes == most[group])


def _components_through_gates(network: Network) -> Ints:
    joined = np.isin(network.shut, [Shut.OPEN, Shut.CLOSED])
    joined |= np.isin(network.shut, [Shut.BARRIER, Shut.ACCESS]) & ~network.ferry
    ends = network.tail[joined], network.head[joined]
    graph = csr_array((np.ones(joined.sum()), ends), shape=(network.junction_count,) * 2)
    return connected_components(graph, directed=False)[1]
