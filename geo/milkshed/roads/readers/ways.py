"""What every reader of a road file yields, and how that is contracted into a Network."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.roads.components import components
from milkshed.roads.driving import slowed
from milkshed.roads.network import Network, runs
from milkshed.roads.osm.profile import SERVICE_RANK, Passage, WayRule


@dataclass(frozen=True, eq=False)
class Ways:
    """Ways laid end to end: way w has sizes[w] points. A point that the file lacks is NaN."""

    rules: list[WayRule]
    sizes: Ints
    node: Ints
    lon: Floats
    lat: Floats
    barriers: dict[int, Passage]  # the nodes that not every tanker may pass
    warnings: tuple[str, ...] = ()
    from_osm: bool = True
    ids: Ints | None = None  # each way's in OpenStreetMap


def contract(ways: Ways, *, practical: bool) -> Network | None:
    """Cut the ways at their junctions, so that searches visit no other node. None if there is no road."""
    if not ways.rules:
        return None
    way = np.repeat(np.arange(len(ways.sizes)), ways.sizes)
    located = (np.abs(ways.lon) <= 180) & (np.abs(ways.lat) <= 90)
    repeated = np.append(False, (way[1:] == way[:-1]) & (ways.node[1:] == ways.node[:-1]))
    way, node, lon, lat, located = (a[~repeated] for a in (way, ways.node, ways.lon, ways.lat, located))
    # A way that leaves the extract and returns is two roads: the gap is not bridged.
    leads_on = np.append((way[1:] == way[:-1]) & located[1:] & located[:-1], False)
    if not leads_on.any():
        return None
    junction = _junctions(node, leads_on, ways.barriers)
    firsts = np.flatnonzero((junction >= 0) & leads_on)
    lasts = np.flatnonzero((junction >= 0) & np.roll(leads_on, 1))
    edge, index = runs(lasts - firsts + 1)
    points = firsts[edge] + index
    row_of: dict[WayRule, int] = {}
    rule = np.array([row_of.setdefault(each, len(row_of)) for each in ways.rules])[way[firsts]]
    tags = np.unique(["", *(each.tag for each in row_of), *(each.tag for each in ways.barriers.values())])

    def column(name: str, dtype: type) -> Any:
        return np.array([getattr(each, name) for each in row_of], dtype=dtype)[rule]

    network = Network(
        lon=lon[points],
        lat=lat[points],
        offsets=np.append(0, np.cumsum(lasts - firsts + 1)),
        tail=junction[firsts],
        head=junction[lasts],
        **{name: column(name, float) for name in ("forward_kmh", "backward_kmh", "outpaced_kmh")},
        **{name: column(name, bool) for name in ("ferry", "joinable")},
        **{name: column(name, np.int8) for name in ("rank", "restriction", "unchecked")},
        tag=np.searchsorted(tags, [each.tag for each in row_of]).astype(np.int32)[rule],
        osm_id=np.zeros(len(firsts), dtype=np.int64) if ways.ids is None else ways.ids[way[firsts]],
        tags=tags,
    )
    network = _with_crossing_times(network, way[firsts], column("minutes", float))
    if (motorway := column("motorway", bool)).any():
        ramps = _ramps_and_lay_bys(network, motorway, column("link", bool))
        network = replace(network, joinable=network.joinable & ~ramps)
    network = slowed(network) if practical else network
    return _with_barriers(network, np.concatenate([node[firsts], node[lasts]]), ways)


def _junctions(node: Ints, leads_on: Bools, barriers: dict[int, Passage]) -> Ints:
    """For each point, its junction's number, or -1 in the middle of an edge."""
    ids, index, uses = np.unique(node, return_inverse=True, return_counts=True)
    is_junction = (uses > 1) | np.isin(ids, list(barriers))
    is_junction[index[leads_on != np.roll(leads_on, 1)]] = True
    return np.where(is_junction, np.cumsum(is_junction) - 1, -1).astype(np.int32)[index]


def _ramps_and_lay_bys(network: Network, motorway: Bools, link: Bools) -> Bools:
    """The roads that belong to a motorway and do not say so: links of another class, and service areas."""

    def meetings(part: Ints, edges: Bools) -> Ints:
        """For each edge, at how many junctions its component meets these edges."""
        return np.bincount(part, network.degrees(edges) > 0)[part[network.tail]]

    ramp, yard = link & ~motorway & network.is_one_way, network.is_open & (network.rank == SERVICE_RANK)
    area, others = components(network, yard), network.is_open & ~yard & ~motorway
    ramp &= meetings(components(network, ramp), motorway) > 0
    return ramp | (yard & (meetings(area, motorway) > 1) & (meetings(area, others) == 0))


def _with_crossing_times(network: Network, way: Ints, minutes: Floats) -> Network:
    if not minutes.any():
        return network
    timed = minutes > 0
    kmh = np.maximum(np.bincount(way, network.km)[way] / np.where(timed, minutes, 1) * 60, 1e-3)
    return replace(
        network,
        forward_kmh=np.where(timed & (network.forward_kmh > 0), kmh, network.forward_kmh),
        backward_kmh=np.where(timed & (network.backward_kmh > 0), kmh, network.backward_kmh),
    )


def _with_barriers(network: Network, end_nodes: Ints, ways: Ways) -> Network:
    ends = np.flatnonzero(np.isin(end_nodes, list(ways.barriers)))
    if not len(ends):
        return network
    # A gate drawn on the very junction of a drive with a greater road bars the drive, not that road.
    _, barrier = np.unique(end_nodes[ends], return_inverse=True)
    rank = np.tile(network.rank, 2)[ends]
    best_rank = np.full(barrier.max() + 1, rank.max())
    np.minimum.at(best_rank, barrier, rank)
    greatest = rank == best_rank[barrier]
    passes_by = (np.bincount(barrier, greatest) == 2) & (np.bincount(barrier) > 2)
    ends = ends[~(greatest & passes_by[barrier])]
    nodes = end_nodes[ends]
    restriction, unchecked, tags = zip(*map(ways.barriers.__getitem__, nodes.tolist()), strict=True)
    tag, ids = np.searchsorted(network.tags, tags), 0 if ways.ids is None else nodes
    return network.severed(ends, restriction=restriction, unchecked=unchecked, tag=tag, osm_id=ids)
