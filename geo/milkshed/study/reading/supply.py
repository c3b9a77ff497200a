"""Farms' supplies in t/day, from whatever unit the file has them in."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import get_args

import numpy as np

from milkshed.arrays import Floats
from milkshed.study.columns import FARMS
from milkshed.study.reading.amounts import check_unit, read_numbers
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.header_words import stated_units, words_of
from milkshed.study.reading.matching import columns_named, header_key
from milkshed.study.reading.numbers import NO_DATA_VALUES
from milkshed.study.reading.table import Table
from milkshed.study.settings.inputs import FarmOptions, SupplyUnit
from milkshed.study.settings.planning import Season

DAYS_IN_YEAR = 365
KG_IN_POUND = 0.45359237
ASSUMED_KG_PER_COW_DAY = 25

# In t/day. The largest is the milk of 50,000 cows, and the usual one that of 5,000.
_LARGEST_FARM, _LARGEST_USUAL_FARM, _SMALLEST_USUAL_FARM = 1500, 150, 0.002
_OTHER_COLUMNS = {header_key(column.name) for column in FARMS.columns}
_COWS = re.compile(r"cows?|herd|heads?|cattle|animals?|milking|lehm\w*|kyr|kühe|vaches|коров\w*")


def tonnes_a_day(options: FarmOptions, amounts: Floats | float) -> Floats:
    mass, _, period = options.supply_unit.partition("/")
    kilograms = {
        "l": options.kg_per_litre,
        "lb": KG_IN_POUND,
        "cwt": 100 * KG_IN_POUND,
        "cows": options.kg_per_cow_day or ASSUMED_KG_PER_COW_DAY,
    }.get(mass, 1)
    divisor = (1 if mass == "t" else 1000) * (DAYS_IN_YEAR if period == "year" else 1)
    return np.asarray(amounts) * kilograms / divisor


def stated_supply_unit(header: str) -> str | None:
    """The supply_unit that a header spells out in full, if any."""
    stated = set(stated_units(header, FARMS["supply"]))
    return next((unit for unit in get_args(SupplyUnit) if set(unit.split("/")) == stated), None)


def with_seasons(table: Table, seasons: Sequence[Season]) -> tuple[Table, dict[str, float]]:
    """The table with its seasons' columns known by their headers, and the days that each stands for.

    A column that is not there may yet come from an edit, so it is missed later.
    """
    days: dict[str, float] = {}
    if table.schema.key != "farms":
        return table, days
    for season in seasons:
        found = columns_named(table.headers, season.column) if season.column else []
        if len(found) == 1 and header_key(name := table.headers[found[0]]) not in _OTHER_COLUMNS:
            table = table.with_column(replace(FARMS["supply"], name=name), found[0])
            days[name] = days.get(name, 0) + season.days
    all_by_column = seasons and sum(days.values()) == sum(each.days for each in seasons)
    return (table if all_by_column else _with_supply(table)), days


def _with_supply(table: Table) -> Table:
    """Where the supply is said to be in cows, the one column that counts cows holds it."""
    herds, hint = [header for header in table.headers if _counts_cows(header)], ""
    is_open = "supply" not in table.positions and "supply" not in table.options.columns
    if is_open and len(herds) == 1 and getattr(table.options, "supply_unit", "") == "cows":
        table.findings.notes.append(f"supply is the column {quoted(herds[0])}.")
        table.findings.settled["columns.supply"] = herds[0]
        return table.with_column(FARMS["supply"], table.headers.index(herds[0]))
    if herds:
        column = table.findings.option("columns.supply", herds[0])
        hint = (
            f'If {quoted(herds[0])} counts cows, set {column}, with supply_unit = "cows" and kg_per_cow_day.'
        )
    table.require("supply", hint=hint)
    return table


def _counts_cows(header: str) -> bool:
    """The header "Milk cows" does, but not "Cow milk" or "Herd yield (kg)"."""
    words = words_of(header)
    at = next((at for at, word in enumerate(words) if _COWS.fullmatch(word)), None)
    return at is not None and "milk" not in words[at:] and not _stated_masses(header)


def _stated_masses(header: str) -> set[str]:
    return set(stated_units(header, FARMS["supply"])) - {"day", "year"}


def read_supplies(table: Table, options: FarmOptions, seasonal: Mapping[str, float]) -> dict[str, Floats]:
    """The supply, and each of the `seasonal` columns. With those alone, the supply is their mean."""
    supplies = {}
    for name in [name for name in ("supply", *seasonal) if name in table.positions]:
        _check_supply_unit(table, name, options)
        cells = table.cells(name)
        unknown = table.unknown_cells(name) | set(map(str, NO_DATA_VALUES[1:]))
        known = ["" if cell in unknown else cell for cell in cells]
        amounts = read_numbers(table, name, cells=known, whole=options.supply_unit == "cows")
        supplies[name] = tonnes_a_day(options, amounts)
        for index, cell in enumerate(cells):
            if cell in unknown:
                shown = quoted(cell) if cell else "empty"
                text = f"{name} is {shown}. Write a number, or 0 if the farm has no milk."
                table.incomplete(index, "with no supply", f"{name} is empty", text, column=name)
    if "supply" not in supplies:
        supplies["supply"] = np.full(len(table.rows), np.nan)
        if seasonal:
            table.findings.notes.append("The supply is the mean of the seasons' columns.")
            supplies["supply"] = np.average([supplies[name] for name in seasonal], 0, list(seasonal.values()))
    _note_conversion(table, options)
    return supplies


def _check_supply_unit(table: Table, name: str, options: FarmOptions) -> None:
    header = table.header(name)
    if options.supply_unit == "cows" and not _stated_masses(header):
        return
    stated = set(stated_units(header, FARMS["supply"]))
    fitting = [unit for unit in get_args(SupplyUnit) if stated and stated <= set(unit.split("/"))]
    others = "".join(f' (or "{unit}")' for unit in fitting[1:])
    remedy = f"Set {table.findings.option('supply_unit', fitting[0])}{others}." if fitting else ""
    if name == "supply" or stated:
        check_unit(table, name, options.supply_unit, remedy=remedy, confirmed=name != "supply")


def _note_conversion(table: Table, options: FarmOptions) -> None:
    unit, findings = options.supply_unit, table.findings
    per_cow = options.kg_per_cow_day or ASSUMED_KG_PER_COW_DAY
    rates = {"l": f", at {options.kg_per_litre:g} kg a litre", "cows": f", at {per_cow:g} kg a cow a day"}
    if unit != "t/day":
        findings.notes.append(
            f"Supply was converted from {unit} to t/day{rates.get(unit.partition('/')[0], '')}."
        )
    if unit == "cows" and options.kg_per_cow_day is None:
        findings.warn(f"a cow is assumed to give {per_cow} kg a day. Set kg_per_cow_day under [read.farms].")


def check_plausible(table: Table, options: FarmOptions, supplies: Floats) -> None:
    """Ask about the unit where the supplies are such as no farms have."""
    given = supplies[supplies > 0]
    if not len(given) or "supply" not in table.positions:
        return
    header, unit, usual = table.header("supply"), options.supply_unit, float(np.median(given))
    if given.max() > _LARGEST_FARM:
        row = table.row_names[int(np.nanargmax(supplies))]
        doubt = f"no farm gives {given.max():,.0f} t/day, as {table.findings.row_word} {row} does"
    elif not _SMALLEST_USUAL_FARM <= usual <= _LARGEST_USUAL_FARM:
        tonnes = np.format_float_positional(usual, 3, fractional=False, trim="-")
        doubt = f"the middle farm gives {tonnes} t/day, which is far from usual"
    elif _counts_cows(header) and unit != "cows":
        doubt = f"the supply is read from {quoted(header)}"
    else:
        return
    others = (
        "milk" if unit == "cows" else "cows, or in another unit, such as kg, litres or pounds, or for a year"
    )
    table.findings.warn(
        f"{doubt}. Is the column really in {unit}, and not {others}? If not, "
        "set supply_unit under [read.farms]."
    )
