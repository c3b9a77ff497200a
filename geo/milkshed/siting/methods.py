"""Running any method so that it ignores no rule, and a stop leaves the best plan so far with a bound."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from milkshed.errors import InputError
from milkshed.progress import Progress, silent
from milkshed.siting.bounds import price_bound
from milkshed.siting.exact import enumeration, proving
from milkshed.siting.heuristics import drop, reprice
from milkshed.siting.infeasibility import plainly_impossible
from milkshed.siting.problem import Problem
from milkshed.siting.record import Move, Record
from milkshed.siting.rules import Rules, unsupported
from milkshed.siting.transport import RULES as TRANSPORT_RULES
from milkshed.siting.transport import transport
from milkshed.stopping import Stop


class Method(NamedTuple):
    run: Callable[[Problem, Record], None]
    rules: Rules


METHODS = {
    "exact": Method(proving.exact, proving.RULES),
    "drop": Method(drop.drop, drop.RULES),
    "reprice": Method(reprice.reprice, reprice.RULES),
    "enumerate": Method(enumeration.enumerate_sets, enumeration.RULES),
    # exact without its elimination, for the many related problems of a sensitivity check
    "prove": Method(proving.prove, proving.RULES),
}


def run_method(
    problem: Problem,
    method: str = "exact",
    *,
    gap: float = 1e-6,
    stop: Stop | None = None,
    progress: Progress = silent,
) -> Record:
    """Solve a problem, or refuse it if the method cannot keep to its rules.

    Args:
        problem: What to solve. If it leaves no choice of sites, the method does not matter.
        method: A key of METHODS.
        gap: The share of the cost by which a proved plan may exceed the optimum.
        stop: When to give up, and whether Ctrl-C is caught. By default neither.
        progress: Hears how the search goes.
    """
    run, rules = Method(_haul_to_given_sites, proving.RULES) if problem.sites_given else METHODS[method]
    if refused := unsupported(problem, rules):
        raise InputError(
            f"The method {method} cannot keep to {' or '.join(refused)}. "
            "Use the method exact, or name the sites."
        )
    record = Record(gap, stop or Stop(), progress)
    with record.stop.catching():
        if plainly_impossible(problem):
            record.raise_bound(np.inf)
        else:
            run(problem, record)
    if record.stopped:
        record.raise_bound(price_bound(problem).of(problem))
    return record


def _haul_to_given_sites(problem: Problem, record: Record) -> None:
    try:
        if unsupported(problem, TRANSPORT_RULES):
            proving.exact(problem, record)
        else:
            record.offer(transport(problem, problem.usable_sites))
            record.raise_bound(record.best_cost)
    finally:
        if record.best is not None:
            record.moves.append(Move(record.best.sites, record.best_cost, "the sites given"))
