"""The cost curve: a tonne costs α + β/y at a plant of size y, so the plant costs αy + β a day."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from milkshed.arrays import Floats
from milkshed.errors import InputError
from milkshed.study.reading.cost_table import read_cost_table


@dataclass(frozen=True)
class CostCurve:
    """A least-squares fit of cost per tonne against plant size."""

    unit_cost: float
    """α, the cost of a tonne at a plant of any size."""
    fixed_cost: float
    """β, the cost of a plant per day."""
    correlation: float
    """Between the table's costs and the fitted ones."""
    capacities: tuple[float, ...]
    """The table's plant sizes, t/day. The curve is known only between the least and the greatest."""
    costs_per_t: tuple[float, ...]
    """The table's cost at each of those sizes."""
    capital: "CostCurve | None" = None
    """The same fit to capital per tonne of yearly throughput, if the table has it."""
    processing: "CostCurve | None" = None
    """The same fit to processing alone, if the table has it."""

    def cost_per_t(self, capacity: float) -> float:
        """The fitted cost of a tonne at a plant of this size.

        Args:
            capacity: The size, t/day.
        """
        return self.unit_cost + self.fixed_cost / capacity

    def to_dict(self) -> dict[str, object]:
        """What `milkshed fit --json` prints."""
        points = zip(self.capacities, self.costs_per_t, strict=True)
        return {
            "unit_cost": self.unit_cost,
            "fixed_cost": self.fixed_cost,
            "correlation": self.correlation,
            "points": [
                {"capacity": y, "cost_per_t": cost, "fitted": self.cost_per_t(y)} for y, cost in points
            ],
            "capital": self.capital and self.capital.to_dict(),
            "processing": self.processing and self.processing.to_dict(),
        }


def fit_cost_curve(table: pd.DataFrame | str | Path, *, capital_charge: float = 0.15) -> CostCurve:
    """Fit the cost of a tonne to the size of a plant.

    Args:
        table: A frame or a file, with `capacity` (t/day) and either `total_per_t` or both `capital_per_t`
            (per tonne of yearly throughput) and `processing_per_t`.
        capital_charge: The share of capital that is a year's cost.

    >>> curve = fit_cost_curve(pd.DataFrame({"capacity": [50, 100, 200], "total_per_t": [8, 5, 3.5]}))
    >>> round(curve.unit_cost, 6), round(curve.fixed_cost, 6), round(curve.cost_per_t(300), 6)
    (2.0, 300.0, 3.0)
    """
    if not (math.isfinite(capital_charge) and capital_charge >= 0):
        raise InputError(f"The capital charge is {capital_charge}. Give a share of 0 or more, such as 0.15.")
    where = "The cost table" if isinstance(table, pd.DataFrame) else str(table)
    frame = table if isinstance(table, pd.DataFrame) else read_cost_table(Path(table))
    capacity, total, capital, processing = (
        _column(frame, name, where)
        for name in ("capacity", "total_per_t", "capital_per_t", "processing_per_t")
    )
    if capacity is None or len(set(capacity)) < 2 or not capacity.all():
        raise InputError(
            f"{where}: a curve needs a capacity column with two or more different sizes above 0."
        )
    if capital is not None and processing is not None:
        total = capital_charge * capital + processing if total is None else total
        return _fit(capacity, total, _fit(capacity, capital), _fit(capacity, processing))
    if total is None:
        raise InputError(f"{where}: add the column total_per_t, or both capital_per_t and processing_per_t.")
    return _fit(capacity, total)


def _column(frame: pd.DataFrame, name: str, where: str) -> Floats | None:
    if name not in frame or frame[name].isna().all():
        return None
    values = pd.to_numeric(frame[name], errors="coerce").to_numpy(dtype=float)
    if len(bad := np.flatnonzero(~(np.isfinite(values) & (values >= 0)))):
        raise InputError(f'{where}: {name} is "{frame[name].iloc[bad[0]]}". Write a number of 0 or more.')
    return values


def _fit(
    capacity: Floats, cost: Floats, capital: CostCurve | None = None, processing: CostCurve | None = None
) -> CostCurve:
    x, y = 1 / capacity - (1 / capacity).mean(), cost - cost.mean()
    flat = np.ptp(cost) == 0
    beta = 0.0 if flat else float(x @ y / (x @ x))
    alpha = float(cost.mean() - beta * (1 / capacity).mean())
    alpha = 0.0 if abs(alpha) < 1e-12 * cost.max() else alpha  # not a hair below zero
    correlation = 1.0 if flat else min(float(abs(x @ y) / np.sqrt((x @ x) * (y @ y))), 1.0)
    return CostCurve(
        alpha, beta, correlation, tuple(capacity.tolist()), tuple(cost.tolist()), capital, processing
    )
