"""Roads classed for snapping: a way out, a farm's own drive, a dead end or a detached scrap."""

from enum import IntEnum
from typing import Literal

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from milkshed.arrays import Bools, Ints
from milkshed.roads.access_levels import AccessLevels, Level
from milkshed.roads.components import SCRAP_NODES, arcs, is_largest, lightest
from milkshed.roads.network import Network
from milkshed.roads.osm.profile import SERVICE_RANK, TRACK_RANK
from milkshed.roads.restrictions import Restriction

Kind = Literal["farm", "site"]
PIER_KM = 0.3
"""A ferry that ends this near a road calls there."""


class SnapClass(IntEnum):
    """For a site, read "is reached from" for "leads to"."""

    PUBLIC = 0  # it leads to a large component of the network
    ACCESS = 1  # so does this, and it is for access only
    OWN = 2  # so does this, but it is a private drive or a track
    CUT_OFF = 3  # it is a public road that would, but for an obstacle further on
    BARRED = 4  # it would, but is itself barred, or is a yard or track behind an obstacle
    SCRAP = 5  # it leads to the heart of a small, detached component
    TRAP = 6  # it is a one-way road that leads nowhere
    NONE = 7  # nothing joins it


def snap_classes(network: Network, levels: AccessLevels) -> tuple[Ints, dict[Kind, Ints]]:
    """Each junction's connected component, and each edge's class for a farm and for a site."""
    # Closures count as open here: a farm that one cuts off must not slip across to another road.
    usable = network.is_driven | (network.restriction == Restriction.CLOSED)
    # A track that is barred to motors is a path, and no farm's way out.
    liftable = (network.rank < TRACK_RANK) | (network.restriction < Restriction.IMPASSABLE)
    graph = arcs(network, usable)
    _, component = connected_components(graph, connection="weak")
    cores, core = connected_components(graph, connection="strong")
    counted = usable & (core[network.tail] == core[network.head]) & (levels.of_edge < Level.OWN)
    nodes = np.bincount(core[network.tail[counted]], np.diff(network.offsets)[counted] - 1, cores)[core]
    # Where the whole network is small, a scrap is a component much smaller than the largest.
    main = nodes >= max(min(SCRAP_NODES, nodes.max() / 2), 1)
    heart = is_largest(nodes, component)
    lifted = None if usable.all() else arcs(network, liftable)
    on_island = np.isin(component[network.tail], component[_landings(network, usable)])
    is_lane = network.is_driven & ~levels.is_own & (network.rank < SERVICE_RANK)
    forward, backward = network.forward_kmh > 0, network.backward_kmh > 0

    def for_kind(by_head: Bools, by_tail: Bools, *, reverse: bool) -> Ints:
        def leads_to(goals: Bools, roads: csr_array | None) -> Bools:
            if roads is None or not goals.any():
                return np.zeros(len(usable), dtype=bool)
            roads = roads.T.tocsr() if reverse else roads
            found = np.isfinite(dijkstra(roads, indices=np.flatnonzero(goals), min_only=True))
            return (by_head & found[network.head]) | (by_tail & found[network.tail])

        out, would = usable & leads_to(main, graph), liftable & leads_to(main, lifted)
        is_road = usable & (network.restriction != Restriction.TRACK)
        choices = {
            SnapClass.NONE: ~network.joinable | (network.km == 0),
            SnapClass.OWN: out & levels.is_own,
            SnapClass.ACCESS: out & (network.restriction == Restriction.ACCESS_ONLY),
            SnapClass.PUBLIC: out,
            SnapClass.CUT_OFF: (would | on_island) & is_lane,
            SnapClass.BARRED: would,
            SnapClass.SCRAP: is_road & leads_to(heart, graph),
            SnapClass.TRAP: is_road,
        }
        return np.select(list(choices.values()), list(choices), SnapClass.NONE)

    return component, {
        "farm": for_kind(forward, backward, reverse=True),
        "site": for_kind(backward, forward, reverse=False),
    }


def _landings(network: Network, usable: Bools) -> Ints:
    """The junction nearest to each end of a ferry. Roads there are an island's, however few they are."""
    if not network.ferry.any():
        return np.arange(0)
    points, ashore = network.end_points, np.flatnonzero(np.tile(usable & ~network.ferry, 2))
    piers, roads = network.space[points[np.tile(network.ferry, 2)]], network.space[points[ashore]]
    km, pier = KDTree(piers).query(roads, distance_upper_bound=PIER_KM)
    near = np.flatnonzero(np.isfinite(km))
    return network.ends[ashore[near[lightest(pier[near], km[near])]]]
