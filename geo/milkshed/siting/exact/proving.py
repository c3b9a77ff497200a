"""The exact method: start from the elimination's plan, then prove the optimum."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from milkshed.siting.bounds import relax
from milkshed.siting.exact.feasibility import any_plan
from milkshed.siting.exact.lagrangian.search import search, suits
from milkshed.siting.exact.proof import Proof
from milkshed.siting.heuristics.drop import drop, drop_steps
from milkshed.siting.heuristics.rounding import in_whole_farms
from milkshed.siting.problem import Problem
from milkshed.siting.record import OutOfTimeError, Record

_START_SHARE = 0.4  # of the time that is left, for each stage that only prepares the proof
_START_SECONDS = 10
_GLANCE_SECONDS = 1


def exact(problem: Problem, record: Record) -> None:
    record.raise_bound(relax(problem).bound(problem))
    if problem.whole_farms:
        _start_in_whole_farms(problem, record)
    else:
        _start_with_drop(problem, record)
    prove(problem, record)


def prove(problem: Problem, record: Record) -> None:
    """Close the gap between the record's plan, if it has one, and its bound."""
    if record.best is None and problem.plants is not None:
        _find_first_plan(problem, record)
    if not record.proved:
        record.check_time()
        _adopt(_search(problem, record), record, record)


def _find_first_plan(problem: Problem, record: Record) -> None:
    """Where the number of plants is barely enough, leaving costs out settles far sooner if it is."""
    record.progress("Looking for a first plan", None, "")
    if suits(problem):
        stage = Record(gap=1, deadline=record.deadline_within(_GLANCE_SECONDS))
        _adopt(_search(problem, stage), record, stage)
    if record.best is None and not record.impossible:
        with suppress(OutOfTimeError):
            record.offer(any_plan(problem, record.deadline_within(_START_SECONDS, _START_SHARE)))
            if record.best is None:
                record.raise_bound(np.inf)


def _start_with_drop(problem: Problem, record: Record) -> None:
    deadline = record.deadline
    if deadline is not None:
        record.deadline = record.deadline_within(np.inf, _START_SHARE)
    try:
        with suppress(OutOfTimeError):
            drop(problem, record)
    finally:
        record.deadline = deadline


def _start_in_whole_farms(problem: Problem, record: Record) -> None:
    """Plans in which farms split give a bound, and nearly the right sites."""
    split = replace(problem, whole_farms=False)
    stage = Record(record.gap, record.deadline_within(np.inf, _START_SHARE), record.progress)
    with suppress(OutOfTimeError):
        for plan, _ in drop_steps(split, stage.check_time):
            if problem.plants in (None, len(plan.sites)):
                stage.offer(plan)
                record.offer(in_whole_farms(problem, plan))
    if stage.best is None or stage.late or not suits(split):
        return
    proof = _search(split, stage)
    _adopt(replace(proof, solution=proof.solution and in_whole_farms(problem, proof.solution)), record, stage)
    if proof.solution is not None and not record.proved:
        stage = Record(max(record.gap, 1e-4), record.deadline_within(_START_SECONDS, _START_SHARE))
        record.progress("Fitting whole farms", None, "")
        fitted = _search(problem.with_sites(proof.solution.sites), stage)
        _adopt(replace(fitted, lower_bound=-np.inf), record, stage)  # its bound holds for these sites only


def _search(problem: Problem, record: Record) -> Proof:
    def report(cost: float, bound: float) -> None:
        bound = min(max(bound, record.lower_bound, 0), cost)
        if np.isfinite(cost) and cost > 0:
            detail = f"best {cost:,.2f}, bound {bound:,.2f}, gap {1 - bound / cost:.3%}"
            record.progress("Proving the optimum", bound / cost, detail)
        else:
            record.progress("Proving the optimum", None, f"no plan yet, bound {bound:,.2f}")

    report(record.best_cost, record.lower_bound)
    if suits(problem):
        return search(problem, start=record.best, gap=record.gap, deadline=record.deadline, report=report)
    from milkshed.siting.exact.mip.search import solve_mip

    return solve_mip(problem, start=record.best, gap=record.gap, deadline=record.deadline, report=report)


def _adopt(proof: Proof, record: Record, stage: Record) -> None:
    record.offer(proof.solution)
    record.raise_bound(proof.lower_bound)
    if not proof.finished and not stage.late:  # the search caught Ctrl-C to hand back what it had
        raise KeyboardInterrupt
