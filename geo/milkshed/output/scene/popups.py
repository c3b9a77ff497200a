"""What the pop-ups say, with units."""

import math
from typing import Any

from milkshed.output.scene.features import Rows
from milkshed.output.wording import amount, money_per
from milkshed.planning.plan import Plan


def plant_rows(plan: Plan, plant: Any) -> Rows:
    per_day, per_tonne = money_per(plan.study, "day"), money_per(plan.study, "t")
    rows = [("Intake", amount(plant.intake, "t/day", 1)), ("Farms", str(plant.farms))]
    if math.isfinite(plant.max_capacity):
        rows.append(("Largest size", amount(plant.max_capacity, "t/day", 1)))
    if plant.min_capacity:
        rows.append(("Least size", amount(plant.min_capacity, "t/day", 1)))
    rows += [
        ("Plant cost", amount(plant.plant_cost, per_day)),
        ("Haul cost", amount(plant.haul_cost, per_day)),
        ("Longest haul", amount(plant.longest_km, "km", 1)),
    ]
    if plant.capacity_price > 0:
        rows.append(("One more tonne of capacity saves", amount(plant.capacity_price, per_tonne, 3)))
    elif plant.capacity_price < 0:
        rows.append(("One tonne off the least size saves", amount(-plant.capacity_price, per_tonne, 3)))
    return rows


def haul_rows(plan: Plan, flow: Any) -> Rows:
    return [
        ("Milk", amount(flow.tonnes, "t/day")),
        ("Distance", journey(flow)),
        ("Haul cost", amount(flow.cost, money_per(plan.study, "day"))),
    ]


def journey(flow: Any) -> str:
    timed = flow.minutes is not None and math.isfinite(flow.minutes)
    return amount(flow.km, "km", 1) + (f", {amount(flow.minutes, 'min', 0)}" if timed else "")


def own_columns(record: dict[str, Any], columns: tuple[str, ...]) -> Rows:
    """The planner's own columns, where they are filled in."""
    return [
        (column, record[column]) for column in columns if isinstance(record[column], str) and record[column]
    ]
