"""What every reader of a road file yields, and how that is contracted into a Network."""

from dataclasses import dataclass, replace

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.roads.network import Network, runs
from milkshed.roads.osm.profile import WayRule
from milkshed.roads.shut import Shut


@dataclass(frozen=True, eq=False)
class Ways:
    """Ways laid end to end: way w has sizes[w] points. A point that the file lacks is NaN."""

    rules: list[WayRule]
    sizes: Ints
    node: Ints
    lon: Floats
    lat: Floats
    barriers: dict[int, Shut]
    warnings: tuple[str, ...] = ()
    from_osm: bool = True


def contract(ways: Ways) -> Network | None:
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
    forward, backward, rank, ferry, shut, minutes = np.array(ways.rules, dtype=float)[way[firsts]].T
    network = Network(
        lon=lon[points],
        lat=lat[points],
        offsets=np.append(0, np.cumsum(lasts - firsts + 1)),
        tail=junction[firsts],
        head=junction[lasts],
        forward_kmh=forward.copy(),
        backward_kmh=backward.copy(),
        rank=rank.astype(np.int8),
        ferry=ferry.astype(bool),
        shut=shut.astype(np.int8),
    )
    network = _with_crossing_times(network, way[firsts], minutes)
    return _with_barriers(network, np.concatenate([node[firsts], node[lasts]]), ways.barriers)


def _junctions(node: Ints, leads_on: Bools, barriers: dict[int, Shut]) -> Ints:
    """For each point, its junction's number, or -1 in the middle of an edge."""
    ids, index, uses = np.unique(node, return_inverse=True, return_counts=True)
    is_junction = (uses > 1) | np.isin(ids, list(barriers))
    is_junction[index[leads_on != np.roll(leads_on, 1)]] = True
    return np.where(is_junction, np.cumsum(is_junction) - 1, -1).astype(np.int32)[index]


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


def _with_barriers(network: Network, end_nodes: Ints, barriers: dict[int, Shut]) -> Network:
    ends = np.flatnonzero(np.isin(end_nodes, list(barriers)))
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
    return network.severed(ends, np.array([barriers[node] for node in end_nodes[ends].tolist()]))
