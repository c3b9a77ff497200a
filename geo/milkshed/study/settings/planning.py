"""The settings of what is planned: costs, limits and the method."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, StringConstraints, model_validator

from milkshed.study.settings.values import NUMBER, Amount, Count, Names, Positive, Section

Method = Literal["exact", "drop", "reprice", "enumerate"]
MOST_SEASONS = 12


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
    build_cost: Amount | None = None
    """One-off cost of building a plant where there is none today. One-off costs give the payback only."""
    extend_cost: Amount | None = None
    """One-off cost of enlarging one of today's plants."""
    close_cost: Amount | None = None
    """One-off cost of closing one of today's plants."""
    capacity_cost: Amount | None = None
    """One-off cost of each t/day of capacity that is added, on top of the cost of building or extending."""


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
    sites: Names | None = None
    """Open exactly these sites, by id or name."""
    whole_farms: bool = False
    """No farm splits its milk."""
    time_limit: Amount | None = None
    """Stop after this many seconds, with the best plan so far."""
    gap: Amount = 1e-6
    """A plan counts as proved when no other can be cheaper by more than this share."""
    supply_factor: Amount = 1
    """Multiplies every supply, for growth or decline."""
    leave_unreachable: bool = False
    """Plan without the farms that no site in the table can reach, open or not."""
    uncollected_cost_per_t: Amount | None = None
    """Any tonne may stay on its farm at this price. If absent, all milk is collected."""
    rounds: bool = False
    """Collect the milk in tanker rounds, priced by [tanker], in place of direct hauls."""
    seed: Count = 0
    """With rounds: the seed of the search."""
    iterations: Count | None = None
    """With rounds: search for this many steps, so that a seed repeats exactly."""


class Season(Section):
    """A part of the year with its own supply. Sites and sizes are chosen once, and hauls anew in each."""

    name: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
    """What it is called."""
    days: Annotated[float, Field(gt=0, le=366), NUMBER]
    """How many days of the year it has."""
    factor: Amount | None = None
    """Its supply, as a multiple of each farm's. If there is no column either, 1."""
    column: str | None = None
    """A column of the farms that holds its supply, in the unit of supply."""

    @model_validator(mode="after")
    def _one_supply(self) -> Self:
        if self.factor is not None and self.column is not None:
            raise ValueError("Give a season a factor or a column, not both")
        return self


def _checked_seasons(seasons: tuple[Season, ...]) -> tuple[Season, ...]:
    names = [season.name.casefold() for season in seasons]
    if len(names) > MOST_SEASONS:
        raise ValueError(
            f"There are {len(names)} seasons. Join some, so that there are {MOST_SEASONS} at most"
        )
    if repeated := next((each.name for each in seasons if names.count(each.name.casefold()) > 1), None):
        raise ValueError(f'Two seasons are called "{repeated}". Give each a name of its own')
    return seasons


Seasons = Annotated[tuple[Season, ...], AfterValidator(_checked_seasons)]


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
