"""The paper's elimination: open every site, then close the one with the least intake, again and again."""

from collections.abc import Iterator

import numpy as np

from milkshed.siting.problem import Problem
from milkshed.siting.record import Move, Record
from milkshed.siting.rules import BASIC, Rules
from milkshed.siting.solution import Solution
from milkshed.siting.transport import transport
from milkshed.stopping import Stop

RULES: Rules = {**BASIC, "whole_farms": False, "sizes": False}

Steps = Iterator[tuple[Solution, str]]  # each plan, with a Move's note on how it was reached


def drop_steps(problem: Problem, stop: Stop) -> Steps:
    """Yield a plan for every site open, then for one site fewer at a time."""
    elimination = Elimination(problem, stop)
    step = elimination.first()
    while step is not None:
        yield step
        step = elimination.close_one(step[0])


class Elimination:
    """Closes sites one at a time. A site that cannot go now never can, so it is tried only once."""

    def __init__(self, problem: Problem, stop: Stop) -> None:
        self._problem = problem
        self._stop = stop
        self._needed = set(np.flatnonzero(problem.must_open).tolist())

    def first(self) -> tuple[Solution, str] | None:
        """Every usable site open, less any that must go before the rest can reach their least sizes."""
        problem, sites = self._problem, self._problem.usable_sites.tolist()
        if plan := transport(problem, sites):
            return plan, "every site open"
        loose = problem.without_least_sizes()
        trial = transport(loose, sites)
        while trial is not None:
            too_small = trial.intake < problem.min_capacity
            order = sorted(_by_intake(trial), key=lambda site: not too_small[site])
            trial = self._close_first(loose, trial, order)
            if trial is not None and (plan := transport(problem, trial.sites)):
                return plan, "closed {closed}: too little milk for every least size"
        return None

    def close_one(self, plan: Solution) -> tuple[Solution, str] | None:
        order = _by_intake(plan)
        smaller = self._close_first(self._problem, plan, order)
        if smaller is None:
            return None
        (closed,) = plan.sites - smaller.sites
        return smaller, "closed {closed}, the least intake" + ("" if closed == order[0] else " that could go")

    def _close_first(self, problem: Problem, plan: Solution, order: list[int]) -> Solution | None:
        if len(plan.sites) <= (problem.plants or 0):
            return None
        for site in [site for site in order if site not in self._needed]:
            self._stop.check()
            if smaller := transport(problem, plan.sites - {site}, like=plan):
                return smaller
            self._needed.add(site)
        return None


def _by_intake(plan: Solution) -> list[int]:
    sites = np.array(sorted(plan.sites), dtype=np.intp)
    shares = np.round(plan.intake[sites] / (plan.intake.sum() or 1), 12)  # so that equal intakes do tie
    return list(sites[np.argsort(shares, kind="stable")].tolist())


def follow(problem: Problem, steps: Steps, record: Record) -> None:
    """Record an elimination's path, and the cheapest plan on it that has the right number of plants."""
    before = frozenset(problem.usable_sites.tolist())
    most, fewest = len(before), problem.plants or problem.plant_counts.start
    for plan, note in steps:
        record.moves.append(Move(plan.sites, plan.total_cost, note, tuple(sorted(before - plan.sites))))
        if problem.plants in (None, len(plan.sites)):
            record.offer(plan)
        before = plan.sites
        done = min((most - len(before)) / max(most - fewest, 1), 1)
        record.progress("Closing sites", done, f"{len(before)} open, cost {plan.total_cost:,.2f}")


def drop(problem: Problem, record: Record) -> None:
    follow(problem, drop_steps(problem, record.stop), record)
    record.drop_cost = None if record.best is None else record.best.total_cost
