"""What a tanker's round takes and costs. Only the audit of a finished plan keeps a copy."""

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.study.settings.tanker import Tanker


def calls(tanker: Tanker, load: Floats) -> tuple[Ints, Floats]:
    """Each load, in tonnes, as a number of full tankers and one last call, which may be full too.

    >>> [part.tolist() for part in calls(Tanker(capacity_t=25), np.array([10.0, 25.0, 60.0]))]
    [[0, 0, 2], [10.0, 25.0, 10.0]]
    """
    assert tanker.capacity_t is not None
    full = np.maximum(np.ceil(load / tanker.capacity_t - 1e-10) - 1, 0)
    return full.astype(np.int64), load - full * tanker.capacity_t


def call_minutes(tanker: Tanker, tonnes: Floats) -> Floats:
    """The time at a farm that loads these tonnes."""
    return tanker.stop_minutes + tonnes / (tanker.pump_t_per_minute or np.inf)


def running_cost(tanker: Tanker, km: Floats | float, minutes: Floats | float) -> Floats:
    """What these km and minutes of a round cost; inf where there is no route."""
    with np.errstate(invalid="ignore"):
        cost = tanker.cost_per_km * km + tanker.cost_per_hour / 60 * minutes
    return np.where(np.isfinite(km), cost, np.inf)


def round_cost(tanker: Tanker, km: Floats | float, minutes: Floats | float) -> Floats:
    """What a whole round costs. Its minutes include loading and unloading.

    >>> float(round_cost(Tanker(cost_per_km=1.5, cost_per_hour=40, cost_per_round=20), 100, 180))
    290.0
    """
    return tanker.cost_per_round + running_cost(tanker, km, minutes)
