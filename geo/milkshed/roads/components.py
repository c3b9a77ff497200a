"""The connected components of some of a network's edges."""

from typing import Literal

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from milkshed.arrays import Bools, Floats, Ints
from milkshed.roads.network import Network

SCRAP_NODES = 200
"""A detached component with fewer nodes is a scrap."""


def matrix(network: Network, starts: Ints, ends: Ints, weights: Floats | None = None) -> csr_array:
    """Arcs as a sparse matrix. Of parallel arcs the lightest is kept, where SciPy would add them up."""
    shape = (network.junction_count,) * 2
    if weights is None:
        return csr_array((np.ones(len(starts)), (starts, ends)), shape=shape)
    kept = lightest(starts.astype(np.int64) * shape[0] + ends, weights)
    return csr_array((weights[kept], (starts[kept], ends[kept])), shape=shape)


def lightest(keys: Ints, *weights: Floats) -> Ints:
    """For each key in order, its row of least weight. Later weights break ties."""
    order = np.lexsort((*weights[::-1], keys))
    return order[np.diff(keys[order], prepend=-1) != 0]


def arcs(network: Network, edges: Bools) -> csr_array:
    """These edges, in the directions in which they are driven."""
    forward, backward = edges & (network.forward_kmh > 0), edges & (network.backward_kmh > 0)
    starts = np.concatenate([network.tail[forward], network.head[backward]])
    return matrix(network, starts, np.concatenate([network.head[forward], network.tail[backward]]))


def components(network: Network, edges: Bools, connection: Literal["weak", "strong"] = "weak") -> Ints:
    """Each junction's component."""
    return connected_components(arcs(network, edges), connection=connection)[1]


def adjoining(network: Network, among: Bools, edge: int) -> Bools:
    """The edge, and those among these that can be reached from it along them."""
    if not among[edge]:
        return np.arange(len(among)) == edge
    part = components(network, among)[network.tail]
    return among & (part == part[edge])


def is_largest(size: Floats, group: Ints) -> Bools:
    """Where the size is the greatest in its group, and not nothing."""
    most = np.zeros(group.max() + 1)
    np.maximum.at(most, group, size)
    return (size > 0) & (size == most[group])
