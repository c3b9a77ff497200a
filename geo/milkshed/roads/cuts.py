"""The places where a main road is cut by one tag or a small gap, and the network with all of them mended."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from milkshed.arrays import Bools, Ints
from milkshed.roads.components import adjoining, components, lightest
from milkshed.roads.locator import nearest_on
from milkshed.roads.network import Network
from milkshed.roads.osm.profile import MINOR_RANK, SERVICE_RANK
from milkshed.roads.positions import Positions
from milkshed.roads.sphere import to_space

SIDE_GAP_KM = 0.05
"""A main road that ends this near another road may be meant to meet it."""
END_GAP_KM = 0.3
"""Two main roads that end this near each other may be one."""
GAP_KMH = 50


class Gap(NamedTuple):
    edge: int  # the main road that ends
    start: int  # the junction at which it does
    other: int  # the edge that it falls short of
    along: float


class Cuts:
    """A main road may be cut where it is `barred`, `one_way`, or has one of the `gaps`."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._is_main = (network.rank < MINOR_RANK) & ~network.ferry
        is_barred = network.is_barred & ~network.ferry
        # A lesser way that joins the ends of two main roads is a stretch of them, with the wrong class.
        tips = network.degrees(self._is_main) == 1
        lesser = is_barred & ~self._is_main & (network.osm_id > 0)
        at_tips = np.tile(network.osm_id[lesser], 2)[tips[network.ends_of(lesser)]]
        ways, counts = np.unique(at_tips, return_counts=True)
        self.barred = is_barred & (self._is_main | np.isin(network.osm_id, ways[counts == 2]))

    @cached_property
    def one_way(self) -> Bools:
        """The one-way stretches of main road that have no other carriageway, and go on as two-way roads."""
        network = self._network
        is_open = self._is_main & network.is_open & (network.km > 0)
        one_way = is_open & network.is_one_way
        part = components(network, one_way)
        meeting, goes_on = network.degrees(one_way), network.degrees(is_open & ~one_way) > 0
        is_line = (np.bincount(part, (meeting == 1) & goes_on) == 2) & (np.bincount(part, meeting > 2) == 0)
        return one_way & is_line[part[network.tail]]

    @cached_property
    def gaps(self) -> list[Gap]:
        network = self._network
        is_last = network.degrees((network.rank < SERVICE_RANK) | (network.km == 0))[network.ends] == 1
        ends = np.flatnonzero(is_last & np.tile(self._is_main & network.is_road, 2))
        if not len(ends):
            return []
        at_head, edges = np.divmod(ends, len(network.km))
        space, junctions = network.space[network.end_points[ends]], network.ends[ends]
        index = KDTree(space)
        pairs = index.query_pairs(END_GAP_KM)
        end_km = at_head * network.km[edges]
        gaps = [
            Gap(int(edges[one]), int(junctions[one]), int(edges[other]), float(end_km[other]))
            for one, other in (sorted(pair, key=edges.item) for pair in sorted(pairs))
            if edges[one] != edges[other]
        ]
        end, other = self._passing(index)
        is_own = (network.tail[other] == junctions[end]) | (network.head[other] == junctions[end])
        kept = ~is_own & ~np.isin(end, list(pairs))
        end, other = end[kept], other[kept]
        along, km = nearest_on(network, other, space[end])
        rows = lightest(end, km)
        rows = rows[km[rows] <= SIDE_GAP_KM]
        columns = (edges[end[rows]], junctions[end[rows]], other[rows], along[rows])
        return gaps + [Gap(*each) for each in zip(*(column.tolist() for column in columns), strict=True)]

    def _passing(self, index: KDTree) -> tuple[Ints, Ints]:
        """Pairs of a point of the index and a street that may pass near it."""
        network = self._network
        edges = np.flatnonzero(network.is_road & network.joinable & (network.rank < SERVICE_RANK))
        middles = to_space(*network.lon_lat(edges, network.km[edges] / 2).T)
        reach = network.km[edges] / 2 + SIDE_GAP_KM
        rows = np.flatnonzero(index.query(middles)[0] <= reach)
        near = index.query_ball_point(middles[rows], reach[rows])
        points = np.array([point for each in near for point in each], dtype=np.int64)
        return points, np.repeat(edges[rows], np.array([len(each) for each in near], dtype=np.int64))

    @property
    def any(self) -> bool:
        return bool(self.barred.any() or self.one_way.any() or self.gaps)

    def _sides_of(self, gap: Gap) -> Positions:
        along = 0 if self._network.tail[gap.edge] == gap.start else self._network.km[gap.edge]
        return Positions(np.array([gap.edge, gap.other]), np.array([along, gap.along]), np.zeros(2))

    def gap_of(self, edge: int) -> Gap | None:
        """The gap that an edge of the mended network bridges, if any."""
        added = edge - len(self._network.km)
        return self.gaps[added // 2] if added >= 0 else None

    def stretch(self, edge: int) -> Ints:
        """The edges that are cut together with this one."""
        network = self._network
        alike = self.one_way if self.one_way[edge] else self.barred & (network.tag == network.tag[edge])
        return np.flatnonzero(adjoining(network, alike, edge))

    def sides(self, edge: int) -> Positions:
        """The positions on either side of the cut that an edge of the mended network mends."""
        network = self._network
        if gap := self.gap_of(edge):
            return self._sides_of(gap)
        edges = self.stretch(edge)
        ends = np.concatenate([edges, edges + len(network.km)])
        outer = ends[np.bincount(network.ends[ends])[network.ends[ends]] == 1]
        at_head, edges = np.divmod((outer if len(outer) > 1 else ends)[[0, -1]], len(network.km))
        return Positions(edges, at_head * network.km[edges], np.zeros(2))

    @cached_property
    def mended(self) -> Network:
        """Its edges keep their numbers, and each gap adds two: one to each end of the road that it meets."""
        network = self._network
        mended = replace(network.made_two_way(self.one_way), restriction=network.restriction * ~self.barred)
        if not self.gaps:
            return mended
        courses = []
        for gap in self.gaps:
            sides = network.lon_lat(*self._sides_of(gap)[:2])
            for toward in (-np.inf, np.inf):
                points = network.points_between(gap.other, gap.along, toward)
                courses.append(np.vstack([sides, network.coordinates(points)]))
        edges, starts, others = np.array([gap[:3] for gap in self.gaps]).T
        lon, lat = np.vstack(courses).T
        return mended.with_edges(
            lon,
            lat,
            np.array([len(course) for course in courses]),
            tail=np.repeat(starts, 2),
            head=np.column_stack([network.tail[others], network.head[others]]).ravel(),
            forward_kmh=GAP_KMH,
            backward_kmh=GAP_KMH,
            rank=np.repeat(network.rank[edges], 2),
        )

    @cached_property
    def is_mend(self) -> Bools:
        """The edges of the mended network that were cut."""
        return np.append(self.barred | self.one_way, np.ones(2 * len(self.gaps), dtype=bool))
