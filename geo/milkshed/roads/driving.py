"""The practical route: how bends and junctions slow a tanker, and which roads its driver prefers."""

from dataclasses import replace

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.roads.network import Network
from milkshed.roads.osm.profile import SERVICE_RANK
from milkshed.roads.sphere import norms, to_space

# The sideways acceleration, in m/s², at which a bend is taken, and that at which it would be comfortable.
IN_A_BEND, COMFORTABLE = 3.0, 1.5
WINDING_RELUCTANCE = 2
"""How many minutes a driver would give to avoid bends that cost one minute if taken in comfort."""
HAIRPIN_KMH = 25
# Lost at each end of a road: where it meets a greater road, where it meets its equals, and at a side road.
GIVE_WAY_SECONDS, FORK_SECONDS, SIDE_ROAD_SECONDS = 6.0, 0.5, 0.2
RELUCTANCE = np.array([1.0, 1.0, 1.0, 1.05, 1.7, 2.0, 2.0])
"""By rank, how many minutes on a main road a driver would give to avoid one minute on this one."""
MINUTES_PER_KM = 0.05
"""How many minutes a driver would give to save a km."""


def slowed(network: Network) -> Network:
    """The network with mean speeds that allow for its bends and junctions, and with its `winding`."""
    steps, radius = np.diff(network.running_km), _radius_m(network)
    owner = np.repeat(np.arange(len(network.km)), np.diff(network.offsets))[:-1]
    moving, waiting = ~network.ferry & (network.km > 0), _junction_seconds(network) / 3600

    def hours(kmh: Floats, sideways: float) -> Floats:
        in_bend = np.maximum(3.6 * np.sqrt(sideways * radius), HAIRPIN_KMH)
        return np.bincount(owner, steps / np.minimum(np.where(kmh, kmh, 1)[owner], in_bend)).astype(float)

    def mean(kmh: Floats) -> Floats:
        return np.divide(
            network.km, hours(kmh, IN_A_BEND) + waiting, out=kmh.copy(), where=moving & (kmh > 0)
        )

    top = np.maximum(network.forward_kmh, network.backward_kmh)
    lost = WINDING_RELUCTANCE * 60 * np.maximum(hours(top, COMFORTABLE) - network.km / top, 0)
    return replace(
        network,
        forward_kmh=mean(network.forward_kmh),
        backward_kmh=mean(network.backward_kmh),
        winding=np.divide(lost, network.km, out=np.zeros(len(lost)), where=moving),
    )


def _radius_m(network: Network) -> Floats:
    """For the step from each point to the next, the radius of the bends at its two ends."""
    km = np.diff(network.running_km)
    heading = np.diff(to_space(network.lon, network.lat), axis=0)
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
