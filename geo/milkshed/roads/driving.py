"""The practical route: how bends and junctions slow a tanker, and which roads its driver prefers."""

from dataclasses import replace

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.roads.network import Network
from milkshed.roads.osm.profile import SERVICE_RANK
from milkshed.roads.sphere import norms

IN_A_BEND = 3.0
"""The sideways acceleration, in m/s², at which a bend is taken."""
HAIRPIN_KMH = 25
# Lost at each end of a road: where it meets a greater road, where it meets its equals, and at a side road.
GIVE_WAY_SECONDS, FORK_SECONDS, SIDE_ROAD_SECONDS = 6.0, 0.5, 0.2
RELUCTANCE = np.array([1.1, 1.0, 1.1, 1.15, 1.9, 2.5, 2.5])
"""By rank, how many minutes on a primary road a driver would give to avoid one minute on this one."""
OUTPACED_RELUCTANCE = 0.06
"""How many more, for each km/h by which the traffic that cannot overtake would go faster."""
MINUTES_PER_KM = 0.05
"""How many minutes a driver would give to save a km."""


def effort(network: Network, edge: Ints | int, km: Floats, minutes: Floats) -> Floats:
    """What a driver makes least, for a drive along each edge."""
    reluctance = RELUCTANCE[network.rank[edge]] + OUTPACED_RELUCTANCE * network.outpaced_kmh[edge]
    return minutes * reluctance + km * MINUTES_PER_KM


def slowed(network: Network) -> Network:
    """The network with mean speeds that allow for its bends and junctions."""
    steps = np.diff(network.running_km)
    in_bend = np.maximum(3.6 * np.sqrt(IN_A_BEND * _radius_m(network)), HAIRPIN_KMH)
    owner = np.repeat(np.arange(len(network.km)), np.diff(network.offsets))[:-1]
    moving, waiting = ~network.ferry & (network.km > 0), _junction_seconds(network) / 3600

    def mean(kmh: Floats) -> Floats:
        hours = np.bincount(owner, steps / np.minimum(np.where(kmh, kmh, 1)[owner], in_bend))
        return np.divide(network.km, hours + waiting, out=kmh.copy(), where=moving & (kmh > 0))

    return replace(network, forward_kmh=mean(network.forward_kmh), backward_kmh=mean(network.backward_kmh))


def _radius_m(network: Network) -> Floats:
    """For the step from each point to the next, the radius of the bends at its two ends."""
    km = np.diff(network.running_km)
    heading = np.diff(network.space, axis=0)
    heading /= np.maximum(norms(heading), 1e-12)[:, None]
    turn = 2 * np.arcsin(np.minimum(norms(np.diff(heading, axis=0)) / 2, 1))
    # A step of no length lies between two edges.
    curvature = np.where((km[1:] > 0) & (km[:-1] > 0), turn / np.maximum(500 * (km[1:] + km[:-1]), 1e-9), 0)
    per_metre = (np.append(curvature, 0) + np.append(0, curvature)) / 2
    return 1 / np.maximum(per_metre, 1e-9)


def _junction_seconds(network: Network) -> Floats:
    ends, rank, count = network.ends, np.tile(network.rank, 2), network.junction_count
    greatest = np.full(count, rank.max())
    np.minimum.at(greatest, ends, rank)

    def meeting(counted: Bools) -> Ints:
        return np.bincount(ends[counted], minlength=count)[ends]

    is_greatest = rank == greatest[ends]
    seconds = np.select(
        [~is_greatest & (meeting(rank >= 0) > 2), meeting(is_greatest) > 2, meeting(rank < SERVICE_RANK) > 2],
        [GIVE_WAY_SECONDS, FORK_SECONDS, SIDE_ROAD_SECONDS],
    )
    return seconds.reshape(2, -1).sum(axis=0)
