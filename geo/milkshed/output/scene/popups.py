"""What the pop-ups say, in the study's units."""

import math
from collections.abc import Iterable
from typing import Any

import pandas as pd

from milkshed.output.scene.features import Rows
from milkshed.output.wording import units_of
from milkshed.planning.plan import Plan
from milkshed.planning.schedule import Rounds
from milkshed.study.display_units import Units
from milkshed.study.formatting import NO_VALUE, Unit

METRES = Unit("m", 1000, 3)
MINUTES = Unit("min", 1, 0)


def texts(unit: Unit, values: Iterable[float], places: int | None = None) -> list[str]:
    """Many figures, each with the unit."""
    label = f" {unit.label}".rstrip()
    return [text if text == NO_VALUE else text + label for text in unit.column(values, places)]


def plant_rows(plan: Plan, plant: Any) -> Rows:
    units = units_of(plan)
    rows = [("Intake", units.milk.text(plant.intake)), ("Farms", f"{plant.farms:,}")]
    if size := size_of(plant):
        rows.append(("Size", size))
    if math.isfinite(plant.max_capacity):
        rows.append(("Capacity" if size else "Largest size", units.milk.text(plant.max_capacity)))
        if size and plant.max_capacity:
            rows.append(("Full", f"{plant.intake / plant.max_capacity:.0%}"))
    if plant.min_capacity:
        rows.append(("Least size", units.milk.text(plant.min_capacity)))
    rows += [
        ("Plant cost", units.cost.text(plant.plant_cost)),
        ("Haul cost", units.cost.text(plant.haul_cost)),
        ("Longest haul", units.km.text(plant.longest_km)),
    ]
    if plan.rounds is not None:
        rows += _fleet_rows(plan.rounds, plant.site, units)
    price = units.price.text(abs(plant.capacity_price), 3)
    if plant.capacity_price > 0:
        rows.append((f"One more {units.measure} of capacity saves", price))
    elif plant.capacity_price < 0:
        rows.append((f"One {units.measure} off the least size saves", price))
    return rows


def _fleet_rows(rounds: Rounds, site: str, units: Units) -> Rows:
    fleet = rounds.plants.set_index("site").loc[site]
    if not fleet["rounds"]:
        return []
    cycle = "a day" if rounds.every_days == 1 else f"in {rounds.every_days} days"
    hours = f", {fleet['hours']:,.1f} hours" * rounds.timed
    rows = [
        (f"Rounds {cycle}", f"{fleet['rounds']:,.0f}, {fleet['fill']:.0%} full"),
        (f"Driving {cycle}", units.km.text(fleet["km"], 0) + hours),
    ]
    return rows + [("Tankers", f"{fleet['tankers']:.0f}")] * rounds.timed


def size_of(plant: Any) -> str:
    """The name of a plant's standard size, if it has one."""
    size = getattr(plant, "size", None)
    return size if isinstance(size, str) else ""


def journeys(plan: Plan) -> list[str]:
    """The length of each of the plan's flows, and its time if that is known."""
    flows, about = plan.flows, "about " * plan.estimated
    kms, minutes = texts(units_of(plan).km, flows["km"].tolist()), texts(MINUTES, flows["minutes"].tolist())
    return [about + km + f", {time}" * (time != NO_VALUE) for km, time in zip(kms, minutes, strict=True)]


def walks(plan: Plan, kind: str) -> dict[str, Rows]:
    """For each farm or each site, how far it is from the road."""
    snaps = plan.measured.snaps
    if snaps is None:
        return {}
    snaps = snaps[snaps["kind"] == kind]
    lengths = texts(METRES, snaps["km"].tolist())
    pairs = zip(snaps["id"].tolist(), lengths, strict=True)
    return {point: [("From the road", length)] for point, length in pairs if length != NO_VALUE}


def own_columns(table: pd.DataFrame, columns: tuple[str, ...]) -> list[Rows]:
    """For each row, the planner's own columns, where they are filled in."""
    rows = (zip(columns, cells, strict=True) for cells in table[list(columns)].to_numpy().tolist())
    return [[(column, cell) for column, cell in row if isinstance(cell, str) and cell] for row in rows]
