"""What a method has found so far, kept outside it so that stopping it loses nothing."""

from dataclasses import dataclass, field

import numpy as np

from milkshed.progress import Progress, silent
from milkshed.siting.problem import TOLERANCE
from milkshed.siting.solution import Solution
from milkshed.stopping import Reason, Stop


@dataclass(frozen=True)
class Move:
    """One line of a method's path. `note` may hold {closed}, for the names of the sites just closed."""

    sites: frozenset[int]
    total_cost: float
    note: str
    closed: tuple[int, ...] = ()


@dataclass
class Record:
    gap: float = 1e-6
    stop: Stop = field(default_factory=Stop)
    progress: Progress = silent
    best: Solution | None = None
    lower_bound: float = -np.inf  # inf once it is proved that no plan exists
    drop_cost: float | None = None
    moves: list[Move] = field(default_factory=list)

    @property
    def best_cost(self) -> float:
        return np.inf if self.best is None else self.best.total_cost

    @property
    def impossible(self) -> bool:
        return self.best is None and self.lower_bound == np.inf

    @property
    def proved(self) -> bool:
        """The best plan is optimal within the gap, or there is none."""
        if self.best is None:
            return self.impossible
        return self.best_cost - self.lower_bound <= max(self.gap * (1 + 1e-6), TOLERANCE) * self.best_cost

    @property
    def stopped(self) -> Reason | None:
        return self.stop.reason

    def offer(self, solution: Solution | None) -> None:
        if solution is not None and solution.total_cost <= self.best_cost:
            self.best = solution

    def raise_bound(self, bound: float) -> None:
        self.lower_bound = max(self.lower_bound, bound)

    def report_gap(self, cost: float = np.inf, bound: float = 0) -> None:
        """Say how far the proof has come, counting a cost and a bound that are not entered yet."""
        cost = min(cost, self.best_cost)
        bound = min(max(bound, self.lower_bound, 0), cost)
        if np.isfinite(cost) and cost > 0:
            detail = f"best {cost:,.2f}, bound {bound:,.2f}, gap {1 - bound / cost:.3%}"
            self.progress("Proving the optimum", bound / cost, detail)
        else:
            self.progress("Proving the optimum", None, f"no plan yet, bound {bound:,.2f}")
