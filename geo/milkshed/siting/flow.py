"""OR-Tools' min-cost flow, which knows only integers, made true for tonnes and costs of any size."""

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.siting.problem import TOLERANCE

_GRAMS = 1e6
_DUST = TOLERANCE / 100  # a smaller share of a farm's milk is left by rounding, and is no haul
_DEAR = 2.0**-10  # of the dearest arc

Slack = tuple[Ints, Ints] | None  # by site: how far its least and its largest size may be stretched


def cheapest_flow(
    supply: Floats, farm: Ints, site: Ints, cost: Floats, least: Floats, most: Floats, error: float = 0
) -> Floats | None:
    """Tonnes on each arc (farm, site, cost) that ship all supply, with intakes between least and most.

    Every farm has supply and an arc, and no cost is negative. None if there is no such flow. The caller does
    not mind an `error` of this much in the cost of a tonne.
    """
    total = supply.sum()
    most = np.minimum(most, 2 * total)
    least = np.minimum(least, 4 * total)
    scale = _units_per_tonne(np.concatenate([supply, least, most]), total, len(most))
    units = np.maximum(_whole(supply * scale), 1)
    low, high = _whole(least * scale), _whole(most * scale)
    flow = _solve(units, farm, site, cost, low, high, None, error)
    if flow is None:
        rounding = 0 if scale == _GRAMS else len(supply)
        slack = _whole(least * scale * TOLERANCE) + rounding, _whole(most * scale * TOLERANCE) + rounding
        flow = _solve(units, farm, site, cost, low, high, slack, error)
    if flow is None:
        return None
    if scale == _GRAMS:
        return flow / scale
    matters = np.where(low[site] > 0, np.minimum(units[farm], low[site]), units[farm])
    kept = np.where(flow > _DUST * matters, flow, 0)
    return supply[farm] * (kept / np.bincount(farm, weights=kept)[farm])


def _units_per_tonne(amounts: Floats, total: float, sites: int) -> float:
    """Grams where that is exact, so that 2.5 t stays 2.5; otherwise as fine as 64 bits allow."""
    finest = 2.0 ** np.floor(np.log2(2.0**60 / (sites + 1) / total))
    exact = finest > _GRAMS and np.array_equal(np.rint(amounts * _GRAMS) / _GRAMS, amounts)
    return _GRAMS if exact else float(finest)


def _whole(values: Floats) -> Ints:
    return np.rint(values).astype(np.int64)


def _solve(
    supply: Ints, farm: Ints, site: Ints, cost: Floats, low: Ints, high: Ints, slack: Slack, error: float
) -> Ints | None:
    """Costs are rounded to a share of the dearest. If that is too coarse, cheap arcs are solved again."""
    # The solver multiplies costs by the number of nodes, and adds them up along paths through the sites.
    dearest = min(2.0**44, 2.0**60 / (len(supply) + len(low) + 2) / (len(low) + 2) / 16)
    if slack is not None:
        dearest /= len(low) + 1
    step = (cost.max() or 1) / dearest
    flow = _solve_whole(supply, farm, site, _whole(cost / step), low, high, slack, dearest)
    if flow is None or step <= error:
        return flow
    cheap = cost < _DEAR * cost.max()
    spent = flow[cheap] @ cost[cheap]
    if spent == 0 or step * flow[cheap].sum() <= TOLERANCE * spent:
        return flow
    supply, taken = supply.copy(), np.zeros_like(low)
    np.subtract.at(supply, farm[~cheap], flow[~cheap])
    np.add.at(taken, site[~cheap], flow[~cheap])
    if slack is not None:
        slack = slack[0], slack[1] - np.maximum(taken - high, 0)
    low, high = np.maximum(low - taken, 0), np.maximum(high - taken, 0)
    finer = _solve(supply, farm[cheap], site[cheap], cost[cheap], low, high, slack, error)
    assert finer is not None
    flow[cheap] = finer
    return flow


def _solve_whole(
    supply: Ints, farm: Ints, site: Ints, cost: Ints, low: Ints, high: Ints, slack: Slack, dearest: float
) -> Ints | None:
    """Nodes are farms, then sites, then a sink. A least size is a demand at its site's node."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    sink = len(supply) + len(low)
    site_nodes, sinks = np.arange(len(supply), sink), np.full(len(low), sink)
    network = SimpleMinCostFlow()
    add_arcs = network.add_arcs_with_capacity_and_unit_cost
    hauls = add_arcs(farm, site_nodes[site], supply[farm], cost)
    add_arcs(site_nodes, sinks, np.maximum(high - low, 0), np.zeros_like(low))
    if slack is not None:
        # Dearer than any detour, so that a size is stretched only as far as it has to be.
        penalty = np.full_like(low, dearest * (len(low) + 1))
        add_arcs(sinks, site_nodes, slack[0], penalty)
        add_arcs(site_nodes, sinks, slack[1], penalty)
    network.set_nodes_supplies(
        np.arange(sink + 1), np.concatenate([supply, -low, [low.sum() - supply.sum()]])
    )
    status = network.solve()
    if status == network.INFEASIBLE:
        return None
    if status != network.OPTIMAL:
        raise ArithmeticError(f"min-cost flow ended with {status.name}")
    return network.flows(hauls)
