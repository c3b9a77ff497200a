"""Which roads are through roads, and which serve only the routes that start or end on them."""

from enum import IntEnum
from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import dijkstra

from milkshed.arrays import Bools, Floats, Ints
from milkshed.roads.components import SCRAP_NODES, components, is_largest, matrix
from milkshed.roads.network import Network
from milkshed.roads.osm.profile import MINOR_RANK, SERVICE_RANK
from milkshed.roads.restrictions import Restriction
from milkshed.roads.sphere import norms

ESTATE_KM = 3
"""Minor roads behind a gate that span no more than this belong to a farm or a works."""
WORKS_KM = 1.5
"""The same, where they lie beyond a private road and not just a gate."""
STUB_KM = 0.3
TRACK_LOOP_KM = 3
"""A track is left by its nearest end, or by either if it runs no further than this from road to road."""


class Level(IntEnum):
    THROUGH = 0
    ACCESS = 1  # on or behind a road that is for access only
    OWN = 2  # on or behind a private road, a gate or a track


class AccessLevels:
    """A route falls in level to the through roads and then rises. It never rises and falls again."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.of_edge = np.clip(network.restriction, Level.THROUGH, Level.OWN) * network.is_driven
        self.of_junction = np.zeros(network.junction_count, dtype=np.int8)
        if self.of_edge.any():
            self.of_junction[:] = _levels(network)

    @cached_property
    def is_own(self) -> Bools:
        """The edges that serve only those who live on them."""
        at_ends = self.of_junction[self._network.ends].reshape(2, -1).max(axis=0)
        return self._network.is_driven & (np.maximum(self.of_edge, at_ends) == Level.OWN)

    @cached_property
    def depth_km(self) -> Floats:
        """From each junction to the nearest public road."""
        network, public = self._network, np.flatnonzero(self.of_junction < Level.OWN)
        if not self.is_own.any() or not len(public):
            return np.zeros(network.junction_count)
        own = self.is_own
        roads = matrix(network, network.tail[own], network.head[own], network.km[own])
        return dijkstra(roads, directed=False, indices=public, min_only=True)

    def leads_out(self, edges: Ints, inner: Ints, outer: Ints) -> Bools:
        """Whether a route may take each edge from `inner` to `outer` on its way to the through roads."""
        network, level = self._network, self.of_junction
        allowed = (level[outer] <= level[inner]) & (self.of_edge[edges] <= level[inner])
        behind, ahead = self.depth_km[inner], self.depth_km[outer] + network.km[edges]
        direct = (ahead <= behind + 1e-9) | (ahead + behind <= TRACK_LOOP_KM)
        return allowed & (direct | (network.restriction[edges] != Restriction.TRACK))


def _levels(network: Network) -> Ints:
    public = network.is_public
    district, core = components(network, public), components(network, network.is_open, "strong")
    # Service roads count for little, so that a large yard is not taken for the road outside it.
    weight = network.km * np.where(network.rank < SERVICE_RANK, 1, 1e-3)

    def total(part: Ints, edges: Bools, values: Floats) -> Floats:
        inside = edges & (part[network.tail] == part[network.head])
        return np.bincount(part[network.tail[inside]], values[inside], part.max() + 1).astype(float)[part]

    span_km, streets = _span_km(network, district, public), public & (network.rank < SERVICE_RANK)
    nodes = total(district, public, np.diff(network.offsets) - 1.0)
    is_small = (nodes < SCRAP_NODES) | (span_km <= ESTATE_KM)
    street_km = total(district, streets, network.km)
    has_street = street_km > 0
    has_main_road = total(district, public & (network.rank < MINOR_RANK), network.km) > 0
    is_estate = ~has_street | (is_small & ~has_main_road)
    # Where all are that small, the widest is the public road and the others lie behind its gates.
    width = span_km * np.where(has_street, 1, 1e-3) + 1e-6 * total(district, public, weight)
    size = np.where(is_estate, width, np.inf)
    is_estate &= ~is_largest(size, components(network, network.is_driven))
    # A barred lane or a private road serves those who live on it, and not a public street beyond it.
    streets_beyond = {Restriction.NO_MOTORS: street_km > STUB_KM, Restriction.PRIVATE: span_km > WORKS_KM}
    for restriction, is_street in streets_beyond.items():
        others = network.is_driven & ((network.restriction != restriction) | (network.km == 0))
        is_estate &= ~(is_largest(size, components(network, others)) & has_street & is_street)
    is_through = is_largest(total(core, network.is_open, weight), district)
    return np.select([is_estate, is_through], [Level.OWN, Level.THROUGH], Level.ACCESS)


def _span_km(network: Network, part: Ints, edges: Bools) -> Floats:
    """For each junction, the diagonal of the box round the junctions of its part."""
    owner, space = part[network.ends_of(edges)], network.space[network.end_points[np.tile(edges, 2)]]
    low, high = np.full((3, part.max() + 1), np.inf), np.full((3, part.max() + 1), -np.inf)
    for axis in range(3):
        np.minimum.at(low[axis], owner, space[:, axis])
        np.maximum.at(high[axis], owner, space[:, axis])
    return norms(np.maximum(high - low, 0).T)[part]
