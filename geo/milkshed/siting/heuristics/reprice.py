"""The paper's second method: charge each plant its cost per tonne until the small ones lose their farms."""

from dataclasses import replace

import numpy as np

from milkshed.siting.heuristics.drop import Elimination, Steps, follow
from milkshed.siting.problem import Problem
from milkshed.siting.record import Record
from milkshed.siting.rules import BASIC, Rules
from milkshed.siting.solution import Solution
from milkshed.siting.transport import transport
from milkshed.stopping import Stop

RULES: Rules = {**BASIC, "whole_farms": False, "sizes": False}

_MOST_ITERATIONS = 50


def reprice(problem: Problem, record: Record) -> None:
    follow(problem, reprice_steps(problem, record.stop), record)


def reprice_steps(problem: Problem, stop: Stop) -> Steps:
    """Yield a plan for every site open, then one, on plain costs, after each wave of closures."""
    elimination = Elimination(problem, stop)
    step = elimination.first()
    while step is not None:
        plan = step[0]
        yield step
        remaining = plan.sites - _emptied(problem, plan, stop)
        if (problem.plants or 0) <= len(remaining) < len(plan.sites) and (
            smaller := transport(problem, remaining)
        ):
            step = smaller, "closed {closed}, left with no milk by repricing"
        elif step := elimination.close_one(plan):
            cause = "stalled" if remaining == plan.sites else "would close too many"
            step = step[0], f"repricing {cause}; {step[1]}"


def _emptied(problem: Problem, plan: Solution, stop: Stop) -> set[int]:
    """The first sites to lose all their milk; none if the intakes settle or cycle."""
    loose = problem.without_least_sizes()  # or a least size would keep every plant from emptying
    avoidable = np.where(problem.must_open, 0, problem.fixed_cost)
    seen: set[bytes] = set()
    priced: Solution | None = plan
    while priced is not None and priced.intake.tobytes() not in seen and len(seen) < _MOST_ITERATIONS:
        intake = priced.intake
        if empty := {site for site in plan.sites if intake[site] == 0 and not problem.must_open[site]}:
            return empty
        seen.add(intake.tobytes())
        stop.check()
        per_tonne = problem.unit_cost + avoidable / np.where(intake > 0, intake, np.inf)
        priced = transport(replace(loose, unit_cost=per_tonne), plan.sites, like=priced)
    return set()
