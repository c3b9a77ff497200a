"""What a method has found so far, kept outside it so that stopping it loses nothing."""

import time
from dataclasses import dataclass, field

import numpy as np

from milkshed.progress import Progress, silent
from milkshed.siting.problem import TOLERANCE
from milkshed.siting.solution import Solution
from milkshed.stopping import OutOfTimeError as OutOfTimeError
from milkshed.stopping import Reason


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
    deadline: float | None = None  # by time.monotonic
    progress: Progress = silent
    best: Solution | None = None
    lower_bound: float = -np.inf  # inf once it is proved that no plan exists
    drop_cost: float | None = None
    moves: list[Move] = field(default_factory=list)
    stopped: Reason | None = None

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
    def late(self) -> bool:
        return self.deadline is not None and time.monotonic() >= self.deadline

    def offer(self, solution: Solution | None) -> None:
        if solution is not None and solution.total_cost <= self.best_cost:
            self.best = solution

    def raise_bound(self, bound: float) -> None:
        self.lower_bound = max(self.lower_bound, bound)

    def check_time(self) -> None:
        if self.late:
            raise OutOfTimeError

    def deadline_within(self, seconds: float, share: float = 1) -> float:
        """When to end a stage that may take these seconds, and this share of the time that is left."""
        now = time.monotonic()
        return now + min(seconds, np.inf if self.deadline is None else share * (self.deadline - now))
