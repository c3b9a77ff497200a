"""What a set of sites would cost, found in a fraction of the time that a min-cost flow takes.

Every farm starts at the site that is cheapest under guessed capacity prices. Milk then moves out of the sites
with too much along shortest paths, while their prices rise. Any prices give a lower bound, so a set that
cannot win is given up early. The graph has a node for each site and a last one, the *outlet*, to which each
site passes between its least and its largest size.
"""

from typing import NamedTuple

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.siting.exact.lagrangian.compiled import inner, kernel
from milkshed.siting.exact.lagrangian.problem_data import ROUNDING, ProblemData


class FlowNetwork(NamedTuple):
    supply: Floats
    cost: Floats  # farm by site
    flow: Floats  # site by farm
    least: Floats  # this and the next two by site
    most: Floats
    passed: Floats  # to the outlet
    price: Floats  # this and the next by node
    excess: Floats


class Paths(NamedTuple):
    move: Floats  # node by node: the least that it costs to move a tonne
    mover: Ints  # whose tonne that is
    fresh: Ints  # this and the rest by node: whether its row of `move` is up to date
    distance: Floats
    settled: Ints
    before: Ints


def set_cost(data: ProblemData, opened: Bools, site_prices: Floats, cutoff: float) -> float:
    """The total cost with these options open; or a bound of at least `cutoff`; or inf if they have no plan.

    `site_prices` holds a guess for every option in every season, which is overwritten for these.
    """
    sites = np.flatnonzero(opened)
    count, nodes, seasons = len(sites), len(sites) + 1, len(data.most)
    cost, flow = data.cost.take(sites, axis=1), np.empty((count, len(data.cost)))
    fixed = data.base_cost + float(data.fixed_cost[sites].sum())
    paths = Paths(
        move=np.empty((nodes, nodes)),
        mover=np.empty((nodes, nodes), np.int64),
        fresh=np.empty(nodes, np.int64),
        distance=np.empty(nodes),
        settled=np.empty(nodes, np.int64),
        before=np.empty(nodes, np.int64),
    )

    def in_season(season: int, limit: float) -> float:
        supply, price = data.by_season[season], np.append(site_prices[season][sites], 0.0)
        least, most = data.least[season][sites], data.most[season][sites]
        network = FlowNetwork(supply, cost, flow, least, most, np.empty(count), price, np.empty(nodes))
        bound = _balance(network, paths, limit)
        site_prices[season][sites] = price[:-1]
        return bound

    # The guessed prices bound the other seasons while one is solved.
    bounds = [in_season(season, -np.inf) for season in range(seasons)] if seasons > 1 else [0.0]
    for season in range(seasons):
        if fixed + sum(bounds) >= cutoff:
            break
        others = fixed + sum(bounds[:season] + bounds[season + 1 :])
        bounds[season] = in_season(season, cutoff - others + ROUNDING * abs(cutoff))
    return fixed + sum(bounds)


@kernel
def _balance(network: FlowNetwork, paths: Paths, cutoff: float) -> float:
    price, excess, outlet = network.price, network.excess, len(network.most)
    milk = 0.0
    for tonnes in network.supply:
        milk += tonnes
    for a in range(len(excess)):
        paths.fresh[a] = 0
    bound = _ship_to_cheapest(network, milk)
    if bound >= cutoff:
        return bound
    for _ in range(20 * (len(network.supply) + outlet)):  # far more than it takes; a bound holds regardless
        source = 0
        for a in range(len(excess)):
            source = a if excess[a] > excess[source] else source
        if excess[source] <= 10 * ROUNDING * milk or bound >= cutoff:
            break
        sink = _nearest_shortage(source, network, paths)
        if sink < 0:
            return np.inf
        for a in range(len(excess)):
            rise = paths.distance[sink] - paths.distance[a] if paths.settled[a] else 0.0
            price[a] += rise
            bound += rise * excess[a]
        _move_milk(source, sink, network, paths)
    for a in range(len(price)):
        price[a] -= price[outlet]
    return _ship_to_cheapest(network, milk)


@inner
def _ship_to_cheapest(network: FlowNetwork, milk: float) -> float:
    """Send each farm where cost plus price is least, and return the bound that these prices give."""
    supply, cost, flow, least, most, passed, price, excess = network
    bound, outlet = 0.0, len(most)
    for a in range(outlet):
        excess[a] = 0.0
        for i in range(len(supply)):
            flow[a, i] = 0.0
    for i in range(len(supply)):
        cheapest, site = np.inf, 0
        for a in range(outlet):
            if cost[i, a] + price[a] < cheapest:
                cheapest, site = cost[i, a] + price[a], a
        if cheapest == np.inf:
            return np.inf
        bound += supply[i] * cheapest
        flow[site, i] = supply[i]
        excess[site] += supply[i]
    excess[outlet] = -milk
    for a in range(outlet):
        full = price[a] > 0 or (price[a] == 0 and excess[a] > most[a])
        passed[a] = most[a] if full else least[a] if price[a] < 0 else max(excess[a], least[a])
        bound -= passed[a] * (price[a] + ROUNDING * abs(price[a]))
        excess[a] -= passed[a]
        excess[outlet] += passed[a]
    return bound


@inner
def _nearest_shortage(source: int, network: FlowNetwork, paths: Paths) -> int:
    """Dijkstra's algorithm, as far as the first node that is short of milk; -1 if none can be reached."""
    move, _, _, distance, settled, before = paths
    for b in range(len(distance)):
        distance[b], settled[b] = np.inf, 0
    a, distance[source] = source, 0.0
    while a >= 0 and network.excess[a] >= 0:
        _price_moves(a, network, paths)
        settled[a], nearest, least = 1, -1, np.inf
        for b in range(len(distance)):
            if not settled[b]:
                through = distance[a] + max(move[a, b] + network.price[b] - network.price[a], 0.0)
                if through < distance[b]:
                    distance[b], before[b] = through, a
                if distance[b] < least:
                    nearest, least = b, distance[b]
        a = nearest
    return a


@inner
def _price_moves(a: int, network: FlowNetwork, paths: Paths) -> None:
    cost, move, outlet = network.cost, paths.move, len(network.most)
    if a == outlet:
        for b in range(outlet):
            move[a, b] = 0.0 if network.passed[b] > network.least[b] else np.inf
        return
    move[a, outlet] = 0.0 if network.passed[a] < network.most[a] else np.inf
    if paths.fresh[a]:
        return
    paths.fresh[a] = 1
    for b in range(outlet):
        move[a, b] = np.inf
    for i in range(len(network.supply)):
        if network.flow[a, i] > 0:
            for b in range(outlet):
                if cost[i, b] - cost[i, a] < move[a, b]:
                    move[a, b], paths.mover[a, b] = cost[i, b] - cost[i, a], i


@inner
def _move_milk(source: int, sink: int, network: FlowNetwork, paths: Paths) -> None:
    """Move as much along the path as its narrowest step allows."""
    _, _, flow, least, most, passed, _, excess = network
    tonnes, b, outlet = min(excess[source], -excess[sink]), sink, len(most)
    while b != source:
        a = paths.before[b]
        if b == outlet:
            tonnes = min(tonnes, most[a] - passed[a])
        else:
            tonnes = min(tonnes, passed[b] - least[b] if a == outlet else flow[a, paths.mover[a, b]])
        b = a
    excess[source] -= tonnes
    excess[sink] += tonnes
    b = sink
    while b != source:
        a = paths.before[b]
        if b == outlet:  # a size that is reached is set exactly, or rounding would leave dust to move
            passed[a] = most[a] if tonnes >= most[a] - passed[a] else passed[a] + tonnes
        elif a == outlet:
            passed[b] = least[b] if tonnes >= passed[b] - least[b] else passed[b] - tonnes
        else:
            flow[a, paths.mover[a, b]] -= tonnes
            flow[b, paths.mover[a, b]] += tonnes
            paths.fresh[a] = paths.fresh[b] = 0
        b = a
