"""The settings of what is planned: costs, limits and the method."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from milkshed.study.settings.values import NUMBER, Amount, Count, Positive, Section

Method = Literal["exact", "drop", "reprice", "enumerate"]


def _listed(value: object) -> object:
    """Take "A,B", as a command line gives it, for a list."""
    return [part.strip() for part in value.split(",") if part.strip()] if isinstance(value, str) else value


class Plant(Section):
    """Defaults for every site. A site's own value wins."""

    fixed_cost: Amount | None = None
    """Cost of an open plant, per day. If absent: from the cost table, or else 0."""
    unit_cost: Amount | None = None
    """Cost of processing a tonne. If absent: from the cost table, or else 0."""
    min_capacity: Amount = 0
    """Least intake of an open plant, t/day."""
    max_capacity: Amount | None = None
    """Largest intake, t/day. If absent, there is none."""


class Haul(Section):
    """The tariff and the limits on a haul."""

    cost_per_t: Amount = 0
    """Cost of hauling a tonne, whatever the distance."""
    cost_per_t_km: Amount
    """Cost of hauling a tonne one km."""
    limit_km: Amount | None = None
    """Longest haul allowed, km."""
    limit_minutes: Amount | None = None
    """Longest haul allowed, minutes of driving."""


class PlanOptions(Section):
    """What to look for, and how."""

    method: Method = "exact"
    """How sites are chosen."""
    plants: Count | None = None
    """Open exactly this many plants."""
    sites: Annotated[tuple[str, ...], BeforeValidator(_listed)] | None = None
    """Open exactly these sites, by id or name."""
    whole_farms: bool = False
    """No farm splits its milk."""
    time_limit: Amount | None = None
    """Stop after this many seconds, with the best plan so far."""
    gap: Amount = 1e-6
    """A plan counts as proved when no other can be cheaper by more than this share."""


class Economics(Section):
    """What turns a day's plan into shifts, capital and payback."""

    shifts_per_day: Positive = 1
    """Shifts that a plant works in a day."""
    working_days: Annotated[float, Field(gt=0, le=366), NUMBER] = 365
    """Days' worth of this supply in a year."""
    baseline_cost_per_t: Amount | None = None
    """Today's cost of hauling and processing a tonne, against which savings are counted."""
    capital_charge: Amount = 0.15
    """Yearly charge on capital, as a share of it."""
