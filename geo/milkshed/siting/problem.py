"""The siting problem, as arrays over farms and sites."""

from dataclasses import dataclass

from milkshed.arrays import Bools, Floats

TOLERANCE = 1e-9
"""Supplies and sizes are met to this relative error, so rounding never decides whether a plan exists."""


@dataclass(frozen=True, eq=False)
class Problem:
    supply: Floats  # by farm, t/day
    haul: Floats  # farm by site, cost of a tonne; inf where the haul is not allowed
    fixed_cost: Floats  # this and the rest by site
    unit_cost: Floats
    min_capacity: Floats
    max_capacity: Floats  # inf where there is no largest size
    must_open: Bools
    must_close: Bools
    plants: int | None = None  # exactly this many
    whole_farms: bool = False
