"""A plan's tables as pages show them: in the study's units, and with only the columns that it uses."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from milkshed.planning.plan import Plan
from milkshed.study.display_units import Units
from milkshed.study.formatting import WHOLE_FROM, Unit

COUNT, SHARE = Unit("", places=0, grouped=True), Unit("%", factor=100)
_SEASONS_ACROSS = 6


@dataclass(frozen=True)
class Column:
    heading: str
    values: Iterable[Any]
    unit: Unit | None = None
    """None for text."""
    places: int | None = None
    summed: bool = False
    signed: bool = False
    sites: Iterable[str] = ()
    """Each row's site, where the text is a plant's name and takes its colour."""


class Table:
    """Columns as finished text. One with no value in any row is left out."""

    def __init__(self, *columns: Column) -> None:
        kept = [(column, list(column.values)) for column in columns]
        kept = [(column, values) for column, values in kept if any(map(_present, values))]
        self.headings = [(column.heading, column.unit and column.unit.label) for column, _ in kept]
        self.sites = [list(column.sites) for column, _ in kept]
        in_unit: dict[Unit | None, list[Any]] = defaultdict(list)
        for column, values in kept:
            in_unit[column.unit] += values
        cells = [_cells(column, values, in_unit[column.unit]) for column, values in kept]
        *self.rows, sums = [list(row) for row in zip(*cells, strict=True)] or [[]]
        self.total = ["Total", *sums[1:]] if any(sums) and len(self.rows) > 1 else None

    def __len__(self) -> int:
        return len(self.rows)


def _present(value: Any) -> bool:
    return bool(value) if isinstance(value, str) else bool(pd.notna(value) and np.isfinite(value))


def beside(unit: Unit, values: list[Any]) -> Unit:
    """The unit for a figure that stands beside these: with no decimals, if they are large."""
    figures = (value for value in values if not isinstance(value, str) and _present(value))
    is_large = any(abs(value) * unit.factor >= WHOLE_FROM for value in figures)
    return replace(unit, grouped=True, places=0) if is_large else unit


def _cells(column: Column, values: list[Any], in_same_unit: list[Any]) -> list[str]:
    """A cell for each value, and last the sum's."""
    if column.unit is None or all(isinstance(value, str) for value in values):
        return [*(value if isinstance(value, str) else "" for value in values), ""]
    total = [sum(filter(_present, values))] if column.summed else []
    unit = column.unit if column.places is None else replace(column.unit, places=column.places)
    cells = beside(unit, in_same_unit).column([*values, *total], signed=column.signed)
    return cells if total else [*cells, ""]


def _plant_names(frame: pd.DataFrame, plan: Plan) -> Column:
    return Column("Plant", frame["site"].map(plan.study.names("site")), sites=frame["site"])


def capacity_unit(plan: Plan) -> Unit:
    """Capacity binds day by day, so with seasons a yearly figure would mislead."""
    units = plan.study.units
    return units.daily.milk if plan.study.settings.seasons else units.milk


def plants_in_brief(plan: Plan, most: int) -> Table:
    """The largest first, in at most `most` rows: the last may stand for all the smallest."""
    plants = plan.plants.assign(tankers=plan.rounds.plants["tankers"].to_numpy() if plan.rounds else np.nan)
    plants = plants.sort_values("intake", ascending=False, kind="stable", ignore_index=True)
    if len(plants) > most:
        rest = plants[most - 1 :]
        others = {
            "site": "",
            "name": f"{len(rest):,} smaller plants",
            **rest[["intake", "tankers"]].sum(min_count=1),
        }
        plants = pd.concat([plants[: most - 1], pd.DataFrame([others])])
    changes = plan.change.plants.set_index("site")["change"].to_dict() if plan.change else {}
    return Table(
        Column("Plant", plants["name"], sites=plants["site"]),
        Column("Change", map(changes.get, plants["site"])),
        Column("Size", plants.get("size", ())),
        Column("Farms", plants["farms"], COUNT),
        Column("Intake", plants["intake"], plan.study.units.milk, summed=True),
        Column("Tankers", plants["tankers"], COUNT, summed=True),
        Column("Full at peak" if plan.seasons else "Full", plants.get("fullness", ()), SHARE),
    )


def plants_in_full(plan: Plan) -> Table:
    plants, units = plan.plants, plan.study.units
    prices = plants["capacity_price"].clip(lower=0) if plants["capacity_price"].max() > 0 else ()
    capacity = "Capacity" if "size" in plants else "Largest size"
    return Table(
        _plant_names(plants, plan),
        Column("Size", plants.get("size", ())),
        Column("Farms", plants["farms"], COUNT),
        Column("Mean intake" if plan.seasons else "Intake", plants["intake"], units.milk, summed=True),
        Column(capacity, plants["max_capacity"], capacity_unit(plan)),
        Column("Full at peak" if plan.seasons else "Full", plants.get("fullness", ()), SHARE),
        Column("Longest haul", plants["longest_km"], units.km),
        Column("Hauling", plants["haul_cost"], units.cost, summed=True),
        Column("Plant cost", plants["plant_cost"], units.cost, summed=True),
        Column(f"A {units.measure} more capacity saves", prices, units.price, 3),
    )


def costs_against_today(plan: Plan, today: Plan) -> Table:
    units, both = plan.study.units, (today, plan)
    return Table(
        Column("", ["Today", "This plan"]),
        Column("Plants", [len(each.sites) for each in both], COUNT),
        Column("Milk collected", [each.tonnes for each in both], units.milk),
        Column("Longest haul", [each.longest_km for each in both], units.km),
        Column("Hauling", [each.haul_cost for each in both], units.cost),
        Column("Plant cost", [each.plant_cost for each in both], units.cost),
        Column("Milk left", [each.uncollected_cost or None for each in both], units.cost),
        Column("Total cost", [each.total_cost for each in both], units.cost),
        Column(f"Cost of a {units.measure}", [each.cost_per_t for each in both], units.price),
    )


def changed_plants(plan: Plan, changes: pd.DataFrame) -> Table:
    """`changes` is `plan.change.plants`."""
    unit, what = capacity_unit(plan), "Greatest intake" if plan.study.sizes is None else "Capacity"
    return Table(
        _plant_names(changes, plan),
        Column("Change", changes["change"]),
        Column("Size today", changes["size_before"]),
        Column("Size planned", changes["size_after"]),
        Column(f"{what} today", changes["capacity_before"], unit, summed=True),
        Column(f"{what} planned", changes["capacity_after"], unit, summed=True),
        Column("One-off cost", changes["one_off_cost"], plan.study.units.money, 0, summed=True),
    )


def moved_milk(plan: Plan, moved: pd.DataFrame) -> Table:
    """`moved` is `plan.change.moved`. A row for each pair of plants."""
    names = plan.study.names("site")
    pairs = moved.fillna({"before": "", "after": ""}).groupby(["before", "after"], as_index=False)
    moves = pairs.agg(farms=("farm", "size"), tonnes=("tonnes", "sum")).sort_values("tonnes", ascending=False)
    return Table(
        Column("From", [names.get(site, "no plant") for site in moves["before"]]),
        Column("To", [names.get(site, "no plant") for site in moves["after"]], sites=moves["after"]),
        Column("Farms", moves["farms"], COUNT, summed=True),
        Column("Milk", moves["tonnes"], plan.study.units.milk, summed=True),
    )


def season_costs(plan: Plan) -> Table:
    daily, seasons = plan.study.units.daily, plan.seasons
    days = [each.season.days for each in seasons if each.season]
    return Table(
        Column("Season", [each.season.name for each in seasons if each.season]),
        Column("Days", days, COUNT, int(any(count % 1 for count in days))),
        Column("Milk collected", [each.tonnes for each in seasons], daily.milk),
        Column("Not collected", [each.uncollected["tonnes"].sum() or None for each in seasons], daily.milk),
        Column("Longest haul", [each.longest_km for each in seasons], daily.km),
        Column("Hauling", [each.haul_cost for each in seasons], daily.cost),
        Column("Total cost", [each.total_cost for each in seasons], daily.cost),
    )


def season_intakes(plan: Plan) -> list[Table]:
    """Each plant's intake in each season, in as many tables as fit a page's width."""
    plants, milk = plan.plants, plan.study.units.daily.milk
    columns = [
        Column(each.season.name, each.plants["intake"], milk, summed=True)
        for each in plan.seasons
        if each.season
    ]
    leading = _plant_names(plants, plan), Column("Capacity", plants["max_capacity"], milk)
    return [
        Table(*leading, *columns[first : first + _SEASONS_ACROSS])
        for first in range(0, len(columns), _SEASONS_ACROSS)
    ]


def fleet(plan: Plan, plants: pd.DataFrame) -> Table:
    """`plants` is `plan.rounds.plants`, for one cycle of collection."""
    units = plan.study.units
    return Table(
        _plant_names(plants, plan),
        Column("Rounds", plants["rounds"], COUNT, summed=True),
        Column("Milk", plants["tonnes"], units.load, summed=True),
        Column("Distance", plants["km"], units.km, 0, summed=True),
        Column("Time", plants["hours"], units.of("hours"), 1, summed=True),
        Column("Tankers' fill", plants["fill"], SHARE),
        Column("Tankers needed", plants["tankers"], COUNT, summed=True),
        Column("Cost", plants["cost"], units.money, summed=True),
    )


def hauls(plan: Plan, flows: pd.DataFrame) -> Table:
    """`flows` are some or all of the plan's."""
    units, marginal = plan.study.units, plan.farms.set_index("farm")["marginal_cost"]
    return Table(
        Column("Farm", flows["farm"].map(plan.study.names("farm"))),
        _plant_names(flows, plan),
        Column("Milk", flows["tonnes"], units.milk, 2),
        Column("Distance", flows["km"], units.km),
        Column("Share of its rounds" if plan.rounds else "Haul cost", flows["cost"], units.cost),
        Column(f"A {units.measure} more from here costs", flows["farm"].map(marginal), units.price, 3),
    )


class Compared(NamedTuple):
    heading: str
    unit: str
    figures: list[str]
    changes: list[str]


def compared_costs(table: pd.DataFrame, units: Units) -> Iterator[Compared]:
    """The columns of a comparison table that tell something, with each plan's change from the baseline."""

    def column(key: str, heading: str, unit: Unit, places: int | None = None) -> Compared:
        figures = unit.column(table[key], places)
        # Changes have the decimals of the figures, unless those are in millions.
        alike = [] if " " in "".join(figures) else table[key].tolist()
        changes = unit.column([*alike, *table[f"{key}_change"]], places, signed=True)
        return Compared(heading, unit.label, figures, changes[len(alike) :])

    yield column("plants", "Plants", units.plain, 0)
    yield column("total_cost", "Total cost", units.cost)
    if table["tonnes_change"].abs().max() > 1e-6:
        yield column("tonnes", "Milk", units.milk)
    yield column("cost_per_t", f"Cost a {units.measure}", units.price)
    yield column("haul_cost", "Hauling", units.cost)
    yield column("plant_cost", "Plant cost", units.cost)
    if "uncollected_cost" in table:
        yield column("uncollected_cost", "Milk left", units.cost)
    yield column("tonne_km", "Haulage", units.haulage)
    yield column("longest_km", "Longest haul", units.km)
    if table["payback_years"].notna().any():
        yield column("payback_years", "Payback", units.of("years"), 1)
