"""The general exact method: HiGHS on the whole model, with every answer priced again without it."""

from dataclasses import dataclass, field
from typing import Any

import highspy
import numpy as np

from milkshed.arrays import Floats
from milkshed.siting.bounds import price_bound
from milkshed.siting.exact.mip.highs import run_highs
from milkshed.siting.exact.mip.model import Cut, Model
from milkshed.siting.problem import Problem
from milkshed.siting.record import Record


def solve_mip(problem: Problem, record: Record, cutoff: float = np.inf, work: float = np.inf) -> None:
    """Improve the record's plan and bound until they meet within its gap, or its time is up.

    Plans that cost `cutoff` or more are not looked for, and the bound stops there. The search also ends
    once its nodes times the model's columns come to `work`.
    """
    record.raise_bound(price_bound(problem).of(problem))
    cuts: list[Cut] = []
    while not record.proved and record.lower_bound < cutoff:
        model = Model(problem, max(record.lower_bound, 0) if record.best is None else record.best_cost)
        if (values := _run(model, cuts, record, cutoff, work)) is None:
            return
        # A second run is rare. The answer held only within the solver's tolerances, or at another scale.
        if model.sees(record.best_cost) or record.best is None:
            cuts += model.cuts_against(values)


def _run(model: Model, cuts: list[Cut], record: Record, cutoff: float, work: float) -> Floats | None:
    """Run HiGHS once, keeping the record up to date. Returns the solver's optimum if it reached one."""
    highs = model.build(cuts)
    highs.setOptionValue("mip_rel_gap", 0.99 * record.gap)
    highs.setOptionValue("mip_abs_gap", 0.0)
    highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
    highs.setOptionValue("objective_bound", cutoff / model.money)
    if work < np.inf:
        highs.setOptionValue("mip_max_nodes", 1 + int(work / len(model.cost)))
    if record.best is not None and not cuts:
        start = highspy.HighsSolution()
        start.col_value = model.values(record.best).tolist()
        highs.setSolution(start)
    findings = _Findings()
    highs.cbMipImprovingSolution.subscribe(findings.on_solution)
    highs.cbMipInterrupt.subscribe(findings.on_bound)

    def tick() -> None:
        findings.enter(model, record, cutoff)
        record.report_gap()

    try:
        solved = run_highs(highs, record.stop, tick)
    finally:
        findings.enter(model, record, cutoff)
    if solved is False:  # nothing is left but what the cuts ruled out
        record.raise_bound(min(record.best_cost, cutoff))
    if not solved:
        return None
    values = np.array(highs.getSolution().col_value)
    _Findings([values], highs.getInfo().mip_dual_bound).enter(model, record, cutoff)
    return values


@dataclass
class _Findings:
    """What the solver's thread has found, waiting for the caller's thread to check and record it."""

    solutions: list[Floats] = field(default_factory=list)
    bound: float = -np.inf

    def on_solution(self, event: Any) -> None:
        self.solutions.append(np.array(event.data_out.mip_solution))

    def on_bound(self, event: Any) -> None:
        self.bound = event.data_out.mip_dual_bound

    def enter(self, model: Model, record: Record, cutoff: float) -> None:
        bound = self.bound
        while self.solutions:
            record.offer(model.solution(self.solutions.pop(0)))
        if np.isfinite(bound) and bound * model.money >= model.finest:
            record.raise_bound(min(bound * model.money, record.best_cost, cutoff))
