"""What is left of a search in whole farms: sets of sites that only the general model can rule out."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from milkshed.arrays import Bools
from milkshed.siting.exact.lagrangian.assignment import Assignment
from milkshed.siting.exact.lagrangian.incumbent import Incumbent
from milkshed.siting.record import Record
from milkshed.siting.solution import assigned
from milkshed.stopping import Stop


@dataclass
class Leaf:
    bound: float
    opened: Bools
    settled: bool = False


def settle(leaf: Leaf, best: Incumbent, work: float, stop: Stop, report: Callable[[], None]) -> None:
    """Raise the leaf's bound to the cutoff or find its best plan, among the hauls that could still pay.

    `work` is the general model's budget.
    """
    from milkshed.siting.exact.mip.search import solve_mip

    options, cutoff = best.options, best.cutoff
    assignment = Assignment(best.data, leaf.opened)
    leaf.bound = max(leaf.bound, assignment.bound)
    if leaf.bound >= cutoff:
        return
    problem, (sites, size) = options.problem, options.plants_of(leaf.opened)
    could_pay = np.zeros((len(problem.supply), len(problem.must_open) + 1), dtype=bool)
    could_pay[:, options.site[leaf.opened]] = assignment.bound + assignment.extra < cutoff
    price = problem.uncollected_cost
    remainder = replace(
        problem.with_sites(sites).at_sizes(size),
        haul=np.where(could_pay[:, :-1], problem.haul, np.inf),
        uncollected_cost=None if price is None else np.where(could_pay[:, -1], price, np.inf),
    )
    record = Record(best.gap, stop, lambda *_: report(), lower_bound=leaf.bound)
    try:
        solve_mip(remainder, record, cutoff, work)
    finally:
        if record.best is not None:
            best.take(assigned(problem, sites, record.best.site_by_farm(len(problem.supply)), size))
        leaf.bound, leaf.settled = min(record.lower_bound, cutoff), record.proved
