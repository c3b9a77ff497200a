"""What an exact search has shown so far."""

from dataclasses import dataclass

from milkshed.siting.solution import Solution


@dataclass(frozen=True)
class Proof:
    solution: Solution | None  # the cheapest found
    lower_bound: float  # no plan costs less; inf if none exists, -inf if nothing is known
    finished: bool  # the solution is optimal within the gap or, if there is none, no plan exists
