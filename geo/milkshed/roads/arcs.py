"""A network as the weighted arcs that a search follows."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from milkshed.arrays import Floats, Ints
from milkshed.roads.access_levels import AccessLevels, Level
from milkshed.roads.components import lightest
from milkshed.roads.driving import effort
from milkshed.roads.haul_limits import Metric
from milkshed.roads.network import Network


class Drives(NamedTuple):
    """Routes or parts of them, with the weight that a search makes least. All are inf where there is none."""

    weight: Floats
    km: Floats
    minutes: Floats

    def take(self, index: Ints) -> "Drives":
        return Drives._make(column[index] for column in self)


class Arcs:
    """The junctions and arcs of a network, for searches back from a site, or if `outward` on from a farm.

    Searches are bounded in `metric`, and make it least unless the route is `practical`.

    A junction off the through roads is two vertices: its own number while a search is on its way out to
    those roads, and `far_vertex` once it has turned off them. No arc leads back, so nothing cuts through.
    """

    def __init__(
        self, network: Network, levels: AccessLevels, metric: Metric, *, practical: bool, outward: bool
    ) -> None:
        self.network, self.metric, self._practical = network, metric, practical
        # Speeds toward the search's root. Leaving a farm is arriving at it with every road reversed.
        speeds = (network.backward_kmh * network.is_driven, network.forward_kmh * network.is_driven)
        self.to_tail_kmh, self.to_head_kmh = speeds[::-1] if outward else speeds
        self.off_through = np.flatnonzero(levels.of_junction > Level.THROUGH)
        self.far_vertex = np.arange(network.junction_count)
        self.far_vertex[self.off_through] = network.junction_count + np.arange(len(self.off_through))
        self.root = network.junction_count + len(self.off_through)  # it stands for the position searched from

        kmh = np.concatenate([self.to_tail_kmh, self.to_head_kmh])
        ends, near, far = self._arcs(levels, kmh)
        edges = ends % len(network.km)
        drives = self.drive(edges, network.km[edges], kmh[ends])
        kept = lightest(near.astype(np.int64) * self.root + far, drives.weight, drives.km + drives.minutes)
        self.end_of_arc, self._drives = ends[kept], drives.take(kept)
        self._both = self._drives.km + 1j * self._drives.minutes
        self._far = far[kept].astype(np.int32)
        self._rows = np.searchsorted(near[kept], np.arange(self.root + 1)).astype(np.int32)
        self._numbers = csr_array((np.arange(len(kept)), self._far, self._rows), shape=(self.root,) * 2)

    def _arcs(self, levels: AccessLevels, kmh: Floats) -> tuple[Ints, Ints, Ints]:
        """For each arc, the end of an edge at which it starts, and the vertices that it joins."""
        network = self.network
        near, far = network.ends, np.concatenate([network.head, network.tail])
        ends = np.flatnonzero((kmh > 0) & (near != far))
        near, far, edges = near[ends], far[ends], ends % len(network.km)
        if not levels.of_edge.any():
            return ends, near, far
        falls = levels.leads_out(edges, near, far)
        rises = levels.leads_out(edges, far, near) & (self.far_vertex[far] != far)
        goes_on = rises & (self.far_vertex[near] != near)
        return (
            np.concatenate([ends[falls], ends[rises], ends[goes_on]]),
            np.concatenate([near[falls], near[rises], self.far_vertex[near[goes_on]]]),
            np.concatenate([far[falls], self.far_vertex[far[rises]], self.far_vertex[far[goes_on]]]),
        )

    def drive(self, edge: Ints | int, km: Floats, kmh: Floats) -> Drives:
        """Driving part of each edge. Standing still is allowed even against a one-way street."""
        km = np.where((kmh == 0) & (km > 0), np.inf, km)
        minutes = 60 * km / np.where(kmh, kmh, 1)
        if self._practical:
            return Drives(effort(self.network, edge, km, minutes), km, minutes)
        return Drives(km if self.metric == "km" else minutes, km, minutes)

    def arcs(self, near: Ints, far: Ints) -> Ints:
        """The number of the arc between each pair of vertices."""
        return np.asarray(self._numbers[near, far]) if len(near) else np.arange(0)
