"""The settings that the window has fields for, under the titles that it gives them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from operator import attrgetter
from typing import Any

import milkshed
from milkshed import InputError, Study, Unit

USUAL_FACTOR = 1.3
"""Road km for each km in a straight line. The library's own is not public, and a test keeps the two equal."""


@dataclass(frozen=True)
class Field:
    key: str
    title: str
    absent: str = ""
    """What no value means, where the setting has no default."""
    label: str | None = None
    """The unit, where it is not one that the study's units know."""
    choices: Mapping[str, str] = field(default_factory=dict)

    def value(self, study: Study) -> Any:
        return attrgetter(self.key)(study.settings)

    def default(self, study: Study) -> Any:
        """None if there is none, or if the setting is required."""
        section, _, name = self.key.rpartition(".")
        owner = attrgetter(section)(study.settings) if section else study.settings
        declared = type(owner).model_fields[name]
        return None if declared.is_required() else declared.default

    def is_number(self, study: Study) -> bool:
        return not isinstance(self.default(study), str | bool)

    def unit(self, study: Study) -> Unit:
        return study.units.of_setting(self.key) if self.label is None else study.units.of(self.label)

    def text(self, study: Study, value: Any) -> str:
        """A value of this setting as it stands in the field."""
        if value is None or isinstance(value, str):
            return value or ""
        return number_text(self.unit(study).to_field(value))

    def read(self, study: Study, typed: str) -> object:
        """The value to store for what was typed. None takes the default."""
        if not self.is_number(study):
            return typed.strip() or None
        stored = self.unit(study).from_field(milkshed.parse_number(typed), self.value(study))
        return None if stored is None else int_if_whole(stored)

    def text_or_meaning(self, study: Study) -> str:
        """The study's own value, or else what having none means."""
        return self.text(study, self.value(study)) or self.when_empty(study)

    def when_empty(self, study: Study) -> str:
        if self.key in ("plant.fixed_cost", "plant.unit_cost"):
            return "0" if study.cost_table is None else "by cost table"
        return self.text(study, self.default(study)) or self.absent


def takes_effect(field: Field, study: Study) -> bool:
    """Standard sizes bring their own costs, and so does a tanker on rounds."""
    if field.key in ("plant.fixed_cost", "plant.unit_cost", "plant.min_capacity"):
        return study.sizes is None
    return not field.key.startswith("haul.cost" if study.settings.plan.rounds else "tanker.")


def whole_number(typed: str, least: int) -> int:
    """Nothing typed is 0."""
    number = milkshed.parse_number(typed) or 0.0
    if number < least or not number.is_integer():
        raise InputError(f"Give a whole number, {least} or more.")
    return int(number)


def int_if_whole(number: float) -> float:
    """400, and not 400.0, is how it should be saved and shown."""
    return int(number) if float(number).is_integer() and abs(number) < 1e15 else number


def number_text(number: float | None) -> str:
    """A number for a field, which reads back as itself. Only spaces part thousands without doubt."""
    if number is None:
        return ""
    return format(Decimal(str(int_if_whole(number))), ",f" if abs(number) >= 1e5 else "f").replace(",", " ")


METHODS = {
    "exact": "Exact, with proof",
    "drop": "Drop the smallest",
    "reprice": "Reprice by size",
    "enumerate": "Try every set",
}
PLANTS = (
    Field("plant.fixed_cost", "Fixed cost"),
    Field("plant.unit_cost", "Processing cost"),
    Field("plant.max_capacity", "Largest size", "no limit"),
    Field("plant.min_capacity", "Least size"),
)
HAULS = (
    Field("haul.cost_per_t", "Loading cost"),
    Field("haul.cost_per_t_km", "Cost per km", "needed"),
    Field("haul.limit_km", "Longest haul", "no limit"),
    Field("haul.limit_minutes", "Longest drive", "no limit", "min"),
)
METHOD = (
    Field("plan.method", "Method", choices=METHODS),
    Field("plan.plants", "Number of plants", "any"),
    Field("plan.time_limit", "Time limit", "none", "s"),
    Field("plan.gap", "Proof gap", label="share"),
    Field("plan.whole_farms", "Each farm ships to one plant only"),
)
MILK = (
    Field("plan.supply_factor", "Supply factor", label="×"),
    Field("plan.uncollected_cost_per_t", "Price of leaving milk", "not allowed"),
    Field("plan.leave_unreachable", "Leave out farms that no site can reach"),
)
ONE_OFF = (
    Field("plant.build_cost", "Building a plant", "unknown"),
    Field("plant.extend_cost", "Extending a plant", "unknown"),
    Field("plant.close_cost", "Closing a plant", "unknown"),
    Field("plant.capacity_cost", "Capacity added", "unknown"),
)
ROUNDS = (
    Field("tanker.capacity_t", "Tanker's load", "needed"),
    Field("tanker.cost_per_km", "Tanker per km"),
    Field("tanker.cost_per_hour", "Tanker per hour"),
    Field("tanker.cost_per_round", "Tanker per round"),
    Field("tanker.every_days", "Collect every", label="days"),
    Field("tanker.stop_minutes", "Stop at a farm", label="min"),
    Field("tanker.pump_t_per_minute", "Pumping", "no time"),
    Field("tanker.unload_minutes", "Unloading", label="min"),
    Field("tanker.round_minutes", "Longest round", "no limit", "min"),
    Field("tanker.milk_minutes", "Longest time aboard", "no limit", "min"),
    Field("tanker.day_minutes", "Working day", label="min"),
    Field("plan.iterations", "Search steps", "by its size"),
    Field("plan.seed", "Seed"),
    Field("plan.rounds", "Collect the milk in rounds"),
)
ECONOMICS = (
    Field("economics.shifts_per_day", "Shifts", label="a day"),
    Field("economics.working_days", "Working days", label="a year"),
    Field("economics.baseline_cost_per_t", "Today's cost", "unknown"),
    Field("economics.capital_charge", "Capital charge", label="a year"),
)
LABELS = (
    Field("display.milk", "Milk in", choices={unit: unit for unit in ("tonnes", "kg", "litres", "pounds")}),
    Field("display.period", "Figures for", choices={"day": "a day", "year": "a year"}),
    Field("currency", "Currency"),
    Field("name", "Name"),
    Field("note", "Note on the data"),
)
DRIVING = (
    Field("roads.route", "Route", choices={"shortest": "The shortest", "practical": "As a driver would go"}),
    Field("roads.tanker_weight_t", "Laden weight", "any", "t"),
    Field("roads.tanker_height_m", "Height", "any", "m"),
    Field("roads.tanker_width_m", "Width", "any", "m"),
    Field("roads.tanker_speed_kmh", "Top speed", label="km/h"),
    Field("roads.max_snap_km", "Furthest from a road"),
    Field("roads.ferries", "Use ferries"),
    Field("roads.tracks", "Drive on tracks"),
)
STRAIGHT_LINES = Field("roads.straight_lines", "Straight lines, times", "not used", "×")
_GROUPS = (PLANTS, HAULS, METHOD, MILK, ONE_OFF, ROUNDS, ECONOMICS, LABELS, DRIVING, (STRAIGHT_LINES,))
FIELDS = {each.key: each for group in _GROUPS for each in group}
