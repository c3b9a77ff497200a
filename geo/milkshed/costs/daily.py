"""What a haul and a plant cost, for numbers or arrays. Only the audit of a finished plan keeps a copy."""

from typing import TypeVar

from milkshed.arrays import Floats

Amount = TypeVar("Amount", float, Floats)


def haul_tariff(cost_per_t: float, cost_per_t_km: float, km: Amount) -> Amount:
    """What it costs to haul a tonne this far.

    >>> haul_tariff(0.5, 0.25, 10.0)
    3.0
    """
    return cost_per_t + cost_per_t_km * km


def plant_cost(fixed_cost: Amount | float, unit_cost: Amount | float, intake: Amount) -> Amount:
    """What an open plant costs a day, at an intake in t/day.

    >>> plant_cost(300.0, 2.0, 100.0)
    500.0
    """
    return fixed_cost + unit_cost * intake


def delivered_cost(haul: Amount, unit_cost: Amount | float) -> Amount:
    """What one more tonne costs, hauled to an open plant and processed there."""
    return haul + unit_cost
