"""Roads as arrays: edges, each a line of points from junction to junction."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.roads.restrictions import Restriction
from milkshed.roads.sphere import arc_km, norms, to_lon_lat, to_space

# What an added edge has, where it is not told.
USUAL = {
    "ferry": False,
    "joinable": True,
    "restriction": Restriction.OPEN,
    "unchecked": Restriction.OPEN,
    "tag": 0,
    "osm_id": 0,
    "outpaced_kmh": 0,
}
EDGE_COLUMNS = ("tail", "head", "forward_kmh", "backward_kmh", "rank", *USUAL)


@dataclass(frozen=True, eq=False)
class Network:
    """Edge e holds points offsets[e] to offsets[e + 1], from junction tail[e] to junction head[e]."""

    lon: Floats
    lat: Floats
    offsets: Ints
    tail: Ints
    head: Ints
    forward_kmh: Floats  # 0 where that direction is not allowed
    backward_kmh: Floats
    outpaced_kmh: Floats  # how much faster than a lorry its traffic goes, if it is a single carriageway
    rank: Ints
    ferry: Bools
    joinable: Bools  # it is no motorway, tunnel, bridge or ferry
    restriction: Ints
    unchecked: Ints  # what would bar an ordinary tanker, of the sizes that the study leaves out
    tag: Ints  # the row of `tags` that is the reason for `unchecked`, or else for `restriction`
    osm_id: Ints  # its way's id; for an edge of no length, its node's; 0 if there is none
    tags: Any  # as key=value. The first is empty.

    def arrays(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def junction_count(self) -> int:
        return int(max(self.tail.max(), self.head.max())) + 1

    @cached_property
    def space(self) -> Floats:
        """Each point as a vector from the Earth's centre."""
        return to_space(self.lon, self.lat)

    @cached_property
    def running_km(self) -> Floats:
        """For each point, the length of all the edges up to it."""
        steps = arc_km(norms(np.diff(self.space, axis=0)))
        steps[self.offsets[1:-1] - 1] = 0
        return np.concatenate([[0.0], np.cumsum(steps)])

    @cached_property
    def km(self) -> Floats:
        """The length of each edge."""
        return self.running_km[self.offsets[1:] - 1] - self.running_km[self.offsets[:-1]]

    @cached_property
    def is_open(self) -> Bools:
        return self.restriction == Restriction.OPEN

    @cached_property
    def is_public(self) -> Bools:
        return self.restriction <= Restriction.ACCESS_ONLY

    @cached_property
    def is_barred(self) -> Bools:
        """The edges that the map or the tanker's settings restrict in any way. A closure is not counted."""
        return ~self.is_open & (self.restriction != Restriction.CLOSED)

    @cached_property
    def is_driven(self) -> Bools:
        """The edges that are open to some tanker, if only on its way to a farm there."""
        return self.restriction <= Restriction.TRACK

    @cached_property
    def is_road(self) -> Bools:
        """The public roads."""
        return self.is_public & ~self.ferry & (self.km > 0)

    @cached_property
    def is_one_way(self) -> Bools:
        return (self.forward_kmh > 0) != (self.backward_kmh > 0)

    def made_two_way(self, edges: Bools) -> Self:
        kmh = np.maximum(self.forward_kmh, self.backward_kmh)
        forward, backward = (np.where(edges, kmh, each) for each in (self.forward_kmh, self.backward_kmh))
        return replace(self, forward_kmh=forward, backward_kmh=backward)

    def tag_of(self, edge: int) -> str:
        return str(self.tags[self.tag[edge]])

    def element(self, edge: int) -> str | None:
        """The OpenStreetMap object that an edge stands for, such as "way 12", if it is known."""
        return f"{'way' if self.km[edge] else 'node'} {self.osm_id[edge]}" if self.osm_id[edge] > 0 else None

    def coordinates(self, points: Ints | slice) -> Floats:
        """These points as rows of lon and lat."""
        return np.column_stack([self.lon[points], self.lat[points]])

    def points_of(self, edges: Ints) -> tuple[Ints, Ints]:
        """The points of these edges, and for each the index in `edges` of its own."""
        owner, index = runs(np.diff(self.offsets)[edges])
        return self.offsets[edges][owner] + index, owner

    def points_along(self, edges: Ints, toward_head: Ints) -> tuple[Ints, Ints]:
        """As `points_of`, in the order they are driven, and each edge without its first point."""
        first, last = self.offsets[edges], self.offsets[edges + 1] - 1
        owner, step = runs(last - first)
        return np.where(toward_head[owner], first[owner] + step + 1, last[owner] - step - 1), owner

    def lon_lat(self, edge: Ints, along: Floats) -> Floats:
        """Rows of lon and lat for the positions that lie `along` km from the tail of each edge."""
        target = self.running_km[self.offsets[edge]] + along
        after = np.searchsorted(self.running_km, target)
        after = np.clip(after, self.offsets[edge] + 1, self.offsets[edge + 1] - 1)
        start_km, end_km = self.running_km[after - 1], self.running_km[after]
        share = (target - start_km) / np.maximum(end_km - start_km, 1e-12)
        start, end = self.space[after - 1], self.space[after]
        return to_lon_lat(start + np.clip(share, 0, 1)[:, None] * (end - start))

    def points_between(self, edge: int, start_km: float, end_km: float) -> Ints:
        """The edge's points that lie strictly between two positions on it, in the order they are passed."""
        first, stop = self.offsets[edge : edge + 2]
        along = self.running_km[first:stop] - self.running_km[first]
        inside = first + np.flatnonzero((along > min(start_km, end_km)) & (along < max(start_km, end_km)))
        return inside if start_km <= end_km else inside[::-1]

    def points_within(self, edges: Ints, start_km: Floats, end_km: Floats) -> tuple[Ints, Ints]:
        """`points_between` for many edges at once, and for each point the index of its own."""
        first, stop, running = self.offsets[edges], self.offsets[edges + 1], self.running_km
        least, most = running[first] + np.sort([start_km, end_km], axis=0)
        low = np.searchsorted(running, least, "right").clip(first, stop)
        high = np.searchsorted(running, most).clip(low, stop)
        owner, step = runs(high - low)
        return np.where((start_km <= end_km)[owner], low[owner] + step, high[owner] - 1 - step), owner

    def with_edges(self, lon: Floats, lat: Floats, sizes: Ints, **columns: Any) -> Self:
        """Add edges of `sizes` points each. A column may be one value for all of them."""
        grown, columns = {}, USUAL | columns
        for name in EDGE_COLUMNS:
            old = getattr(self, name)
            grown[name] = np.concatenate([old, np.broadcast_to(columns[name], len(sizes)).astype(old.dtype)])
        return replace(
            self,
            lon=np.concatenate([self.lon, lon]),
            lat=np.concatenate([self.lat, lat]),
            offsets=np.concatenate([self.offsets, self.offsets[-1] + np.cumsum(sizes)]),
            **grown,
        )

    def with_junction(self, edge: int, along: float) -> tuple[Self, int]:
        """The network with a junction at this position, and that junction."""
        if along <= 0 or along >= self.km[edge]:
            return self, int(self.tail[edge] if along <= 0 else self.head[edge])
        junction = self.junction_count
        lon, lat = self.lon_lat(np.array([edge]), np.array([along]))[0]
        cut = self.offsets[edge] + 1 + len(self.points_between(edge, -1, along)[1:])
        columns = {
            name: np.insert(getattr(self, name), edge, getattr(self, name)[edge]) for name in EDGE_COLUMNS
        }
        columns["head"][edge] = columns["tail"][edge + 1] = junction
        divided = replace(
            self,
            lon=np.insert(self.lon, cut, [lon, lon]),
            lat=np.insert(self.lat, cut, [lat, lat]),
            offsets=np.concatenate([self.offsets[: edge + 1], [cut + 1], self.offsets[edge + 1 :] + 2]),
            **columns,
        )
        return divided, junction

    @property
    def ends(self) -> Ints:
        """The junction at each end of each edge: all the tails, then all the heads."""
        return np.concatenate([self.tail, self.head])

    @property
    def end_points(self) -> Ints:
        """The point at each of `ends`."""
        return np.concatenate([self.offsets[:-1], self.offsets[1:] - 1])

    def ends_of(self, edges: Bools) -> Ints:
        """The junctions at both ends of these edges."""
        return np.concatenate([self.tail[edges], self.head[edges]])

    def degrees(self, edges: Bools) -> Ints:
        """How many ends of these edges meet at each junction."""
        return np.bincount(self.ends_of(edges), minlength=self.junction_count)

    def severed(self, ends: Ints, **columns: Any) -> Self:
        """Part these ends from their junctions. An edge of no length with these columns rejoins each."""
        junctions = self.ends
        loose = self.junction_count + np.arange(len(ends))
        joined, junctions[ends] = junctions[ends], loose
        points = np.repeat(self.end_points[ends], 2)
        tail, head = np.split(junctions, 2)
        return replace(self, tail=tail, head=head).with_edges(
            self.lon[points],
            self.lat[points],
            np.full(len(ends), 2),
            tail=loose,
            head=joined,
            forward_kmh=1,
            backward_kmh=1,
            rank=np.tile(self.rank, 2)[ends],
            **columns,
        )


def runs(sizes: Ints) -> tuple[Ints, Ints]:
    """For runs of these sizes laid end to end: each item's run, and its index in that run.

    >>> [part.tolist() for part in runs(np.array([2, 0, 3]))]
    [[0, 0, 2, 2, 2], [0, 1, 0, 1, 2]]
    """
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return owner, np.arange(len(owner)) - (np.cumsum(sizes) - sizes)[owner]
