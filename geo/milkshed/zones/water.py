"""Keeping ground from taking the distance of a road on the other side of the water."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from milkshed.arrays import Bools, Floats, Ints
from milkshed.distances.grid import Grid

NO_ROAD = -1
SHORE_ROAD_KM = 0.3
"""Ground this near a road is dry, whatever a coarse coastline says."""
OFFSHORE_CELLS = 3
"""The water this near a shore goes with it, so that a smoothed outline still reaches the coast."""
_STEPS = [(row, col) for row in (0, -1, 1) for col in (0, -1, 1) if row or col]


def joining_cells(grid: Grid, land: BaseGeometry) -> Ints:
    """For each cell, the flat index of the cell whose road it takes, or NO_ROAD.

    That is the cell itself, unless water lies between it and its nearest road. Then it is the way to the
    nearest road over land, if that is no further than ground may be from a road.
    """
    # A border of one cell gives every cell eight neighbours.
    walk = np.pad(grid.walk_km, 1, constant_values=np.inf).ravel()
    dry = np.pad(_covered(grid, land), 1).ravel() | (walk <= max(SHORE_ROAD_KM, 0.75 * grid.cell / 1000))
    width = grid.shape[1] + 2
    steps = [(row * width + col, np.hypot(row, col) * grid.cell / 1000) for row, col in _STEPS]
    near = np.flatnonzero(np.isfinite(walk))
    overland = _dry_all_the_way(near, walk, dry, steps)
    joins = np.full(len(walk), NO_ROAD, dtype=np.int32)
    joins[near[overland]] = (near[overland] // width - 1) * grid.shape[1] + near[overland] % width - 1

    furthest, lost = walk[near].max(initial=0), near[~overland & dry[near]]
    walk[near[~overland]] = np.inf
    changed = True
    while changed:
        changed = False
        for offset, km in steps:
            better = lost[walk[lost + offset] + km < np.minimum(walk[lost], furthest) - 1e-4]
            walk[better], joins[better] = walk[better + offset] + km, joins[better + offset]
            changed |= bool(len(better))
    _spread_offshore(joins, dry, steps, width)
    return joins.reshape(-1, width)[1:-1, 1:-1]


def _dry_all_the_way(cells: Ints, walk: Floats, dry: Bools, steps: list[tuple[int, float]]) -> Bools:
    """The steepest way down the distance to the road is the straight line to it."""
    ahead, steepest, own = cells.copy(), np.zeros(len(cells)), walk[cells]
    for offset, km in steps:
        slope = (own - walk[cells + offset]) / km
        steeper = slope > steepest
        ahead[steeper], steepest[steeper] = cells[steeper] + offset, slope[steeper]
    ahead, sound = np.searchsorted(cells, ahead), dry[cells]
    while True:  # each round doubles the stride
        sound &= sound[ahead]
        if (ahead[ahead] == ahead).all():
            return sound
        ahead = ahead[ahead]


def _spread_offshore(joins: Ints, dry: Bools, steps: list[tuple[int, float]], width: int) -> None:
    settled, shore = dry.copy(), np.flatnonzero(dry)
    settled[:width] = settled[-width:] = settled[::width] = settled[width - 1 :: width] = True  # the border
    for _ in range(OFFSHORE_CELLS):
        reached = []
        for offset, _ in sorted(steps, key=lambda step: step[1]):
            wet = shore[~settled[shore + offset]] + offset
            joins[wet], settled[wet] = joins[wet - offset], True
            reached.append(wet)
        shore = np.concatenate(reached)


def _covered(grid: Grid, area: BaseGeometry) -> Bools:
    """The cells whose centres the area holds: those with an odd number of its edges to their west."""
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(area)), return_index=True)
    x, y = ((points - (grid.x0, grid.y0)) / grid.cell).T
    start = np.flatnonzero(ring[:-1] == ring[1:])
    low, high = np.sort(np.ceil([y[start], y[start + 1]]).clip(0, grid.shape[0]).astype(int), axis=0)
    crossed = high - low
    start = np.repeat(start, crossed)
    rows = np.arange(len(start)) + np.repeat(high - np.cumsum(crossed), crossed)
    cols = x[start] + (rows - y[start]) / (y[start + 1] - y[start]) * (x[start + 1] - x[start])
    flips = np.zeros((grid.shape[0], grid.shape[1] + 1), dtype=bool)
    np.logical_xor.at(flips, (rows, np.ceil(cols).clip(0, grid.shape[1]).astype(int)), True)
    return np.logical_xor.accumulate(flips, axis=1)[:, :-1]
