"""The settings of the tanker that collects milk in rounds."""

from typing import Annotated

from pydantic import Field

from milkshed.study.settings.values import NUMBER, Amount, Positive, Section


class Tanker(Section):
    """The tanker's size, costs and times. They are used only with plan.rounds."""

    capacity_t: Positive | None = None
    """Milk that a tanker holds, tonnes. Rounds need it."""
    cost_per_km: Amount = 0
    """Cost of driving a km, full or empty."""
    cost_per_hour: Amount = 0
    """Cost of an hour of a round: driving, loading and unloading."""
    cost_per_round: Amount = 0
    """Cost of each round, such as washing the tank."""
    stop_minutes: Amount = 0
    """Minutes at each farm, besides pumping."""
    pump_t_per_minute: Amount = 0
    """Tonnes loaded in a minute. With 0, loading takes no time."""
    unload_minutes: Amount = 0
    """Minutes at the plant after each round."""
    round_minutes: Amount | None = None
    """Longest round allowed, unloading included, minutes."""
    milk_minutes: Amount | None = None
    """Longest time allowed from arriving at the first farm to reaching the plant, minutes."""
    every_days: Annotated[int, Field(ge=1, le=366), NUMBER] = 1
    """Each farm is collected once in this many days."""
    day_minutes: Annotated[float, Field(gt=0, le=1440), NUMBER] = 600
    """A tanker's working day, minutes. It sets how many tankers are needed, and limits no round."""
