"""The general exact method: HiGHS on the whole model, with every answer priced again without it."""

import threading
import time
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from milkshed.arrays import Floats
from milkshed.siting.bounds import relax
from milkshed.siting.model import Cut, Model
from milkshed.siting.problem import Problem
from milkshed.siting.proof import Proof
from milkshed.siting.record import Record
from milkshed.siting.solution import Solution

Report = Callable[[float, float], None]  # the best cost and the bound
_Status = highspy.HighsModelStatus


def solve_mip(
    problem: Problem,
    *,
    start: Solution | None = None,
    gap: float = 1e-6,
    deadline: float | None = None,
    report: Report = lambda cost, bound: None,
) -> Proof:
    """Prove the optimum within `gap`. At the deadline or on Ctrl-C, return what there is."""
    record = Record(gap=gap, deadline=deadline, best=start)
    try:
        record.raise_bound(relax(problem).bound(problem))
        model = Model(problem, max(record.lower_bound, 0) if start is None else start.total_cost)
        cuts: list[Cut] = []
        # A second round is rare: it follows an answer that held only within the solver's tolerances.
        while not record.proved and not record.late:
            values = _Run(model, cuts, record).watch(report)
            if values is None:
                break
            cuts += model.cuts_against(values)
    except KeyboardInterrupt:
        pass
    return Proof(record.best, min(record.lower_bound, record.best_cost), record.proved)


class _Run:
    """One run of HiGHS, in a thread, so that the caller's thread stays free for progress and Ctrl-C."""

    def __init__(self, model: Model, cuts: list[Cut], record: Record) -> None:
        self._model, self._record = model, record
        self._improved: list[Floats] = []
        self._bound = -np.inf
        self._cancelled, self._ended = threading.Event(), threading.Event()
        highs = self._highs = model.build(cuts)
        highs.setOptionValue("mip_rel_gap", 0.99 * record.gap)
        highs.setOptionValue("mip_abs_gap", 0.0)
        highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
        if record.deadline is not None:
            highs.setOptionValue("time_limit", max(record.deadline - time.monotonic(), 0.0))
        if record.best is not None and not cuts:
            start = highspy.HighsSolution()
            start.col_value = model.values(record.best).tolist()
            highs.setSolution(start)
        highs.cbMipImprovingSolution.subscribe(self._on_solution)
        highs.cbMipInterrupt.subscribe(self._on_pause)

    def watch(self, report: Report) -> Floats | None:
        """Run, keeping the record up to date. Returns the solver's optimum if it reached one."""
        try:
            threading.Thread(target=self._solve, name="milkshed-mip").start()
            while not self._ended.wait(0.1):
                self._collect()
                report(self._record.best_cost, self._record.lower_bound)
        finally:
            self._cancelled.set()
            self._ended.wait()
            self._collect()
        return self._conclude()

    def _solve(self) -> None:
        try:
            self._highs.run()
            self._highs.resetGlobalScheduler(False)  # or this thread can hang as it ends, on Windows
        finally:
            self._ended.set()

    def _on_solution(self, event: Any) -> None:
        self._improved.append(np.array(event.data_out.mip_solution))

    def _on_pause(self, event: Any) -> None:
        self._bound = event.data_out.mip_dual_bound
        if self._cancelled.is_set():
            event.interrupt()

    def _collect(self) -> None:
        while self._improved:
            self._record.offer(self._model.solution(self._improved.pop(0)))
        if np.isfinite(self._bound):
            self._record.raise_bound(min(self._bound * self._model.money, self._record.best_cost))

    def _conclude(self) -> Floats | None:
        status = self._highs.getModelStatus()
        if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
            self._record.raise_bound(self._record.best_cost)
            return None
        if status not in (_Status.kOptimal, _Status.kTimeLimit):
            raise ArithmeticError(f"HiGHS ended with: {self._highs.modelStatusToString(status)}")
        answer = self._highs.getSolution()
        if answer.value_valid:
            self._improved.append(np.array(answer.col_value))
        self._bound = self._highs.getInfo().mip_dual_bound
        self._collect()
        return np.array(answer.col_value) if status == _Status.kOptimal else None
