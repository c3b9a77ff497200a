"""The baseline of the solver's benchmarks: the textbook model, on scipy.optimize.milp."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize, sparse

from milkshed.siting.options import Options
from milkshed.siting.problem import Problem


def textbook(problem: Problem, gap: float, seconds: float) -> Callable[[], tuple[bool, float | None]]:
    """Shares x and binaries y, with x <= y on each pair and a row for total capacity.

    With standard sizes, a site at a size is a plant of its own, and a site has one at most. With seasons,
    each has its own shares.
    """
    options, year = Options(problem), problem.year
    per_tonne = options.delivered_cost()
    farm, plant = np.nonzero(np.isfinite(per_tonne))
    (farms, plants), pairs = per_tonne.shape, np.arange(len(farm))
    ships = sparse.coo_array((np.ones(len(pairs)), (farm, pairs)), shape=(farms, len(pairs)))
    takes = sparse.coo_array((np.ones(len(pairs)), (plant, pairs)), shape=(plants, len(pairs)))
    blocks, lower, upper, costs = [], [], [], []

    def add(season: int, on_shares: Any, on_plants: Any, least: float, most: float) -> None:
        blocks.append(
            [*(on_shares if each == season else None for each in range(len(year.weights))), on_plants]
        )
        count = (on_plants if on_shares is None else on_shares).shape[0]
        lower.append(np.full(count, least))
        upper.append(np.full(count, most))

    for season, (supply, weight) in enumerate(zip(year.supply, year.weights, strict=True)):
        add(season, ships, None, 1, 1)
        add(season, takes * supply[farm], -sparse.diags_array(options.most), -np.inf, 0)
        add(season, sparse.eye_array(len(pairs)), -takes.T, -np.inf, 0)
        costs.append(weight * supply[farm] * per_tonne[farm, plant])
    add(0, None, sparse.coo_array(-options.most[None, :]), -np.inf, -year.supply.sum(axis=1).max())
    if problem.sizes is not None:
        add(0, None, sparse.coo_array((np.ones(plants), (options.site, np.arange(plants)))), -np.inf, 1)
    rows = optimize.LinearConstraint(sparse.block_array(blocks), np.concatenate(lower), np.concatenate(upper))
    cost = np.concatenate([*costs, options.fixed_cost])
    binary = np.arange(len(cost)) >= len(cost) - plants

    def solve() -> tuple[bool, float | None]:
        limits = {"mip_rel_gap": gap, "time_limit": seconds}
        result = optimize.milp(cost, constraints=rows, integrality=binary, bounds=(0, 1), options=limits)
        return result.status == 0, result.fun

    return solve
