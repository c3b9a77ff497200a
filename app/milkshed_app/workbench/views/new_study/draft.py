"""The settings that are typed into the new-study form, in the units that the planner counts in."""

from functools import partial
from typing import Any

from nicegui import ui

from milkshed import InputError, Study
from milkshed_app.workbench.state.fields import FIELDS, Field
from milkshed_app.workbench.state.rewording import fault_by_field
from milkshed_app.workbench.state.tables import blank_study
from milkshed_app.workbench.widgets.forms import choice, field, read_fields, set_unit

SHOWN_MILK = {"kg": "kg", "l": "litres", "lb": "pounds", "cwt": "pounds"}
PLACEHOLDERS = {"plant.fixed_cost": "", "haul.cost_per_t_km": "", "currency": "such as EUR"}


class Draft:
    def __init__(self) -> None:
        self._entries: dict[str, ui.input] = {}
        self._units: dict[str, ui.select] = {}
        self._supply_unit: object = None
        self._blank = blank_study({})

    def ask(self, *keys: str) -> None:
        for key in keys:
            empty = PLACEHOLDERS.get(key, FIELDS[key].when_empty(self._blank))
            self._entries[key] = field(FIELDS[key].title, placeholder=empty).on(
                "blur", self.settings, args=[]
            )
        self.settings()

    def ask_units(self) -> None:
        for each in (FIELDS["display.milk"], FIELDS["display.period"]):
            self._units[each.key] = choice(
                each.title, each.choices, each.default(self._blank), lambda _: self.settings()
            )
        self.ask("currency")

    def follow_supply_unit(self, unit: object) -> None:
        """Offer the unit of the farms' file, unless that would change the meaning of costs already typed."""
        has_costs = any(
            entry.value for key, entry in self._entries.items() if key.startswith(("plant.", "haul."))
        )
        if unit != self._supply_unit and not has_costs:
            mass, _, period = str(unit).partition("/")
            self._units["display.milk"].value = SHOWN_MILK.get(mass, "tonnes")
            self._units["display.period"].value = period or "day"
        self._supply_unit = unit

    def settings(self) -> dict[str, object] | None:
        """Those that differ from the defaults, in stored units. None if a field shows a fault."""
        units = {
            key: each.value
            for key, each in self._units.items()
            if each.value != FIELDS[key].default(self._blank)
        }
        currency = self._entries["currency"].value.strip() if "currency" in self._entries else ""
        study = self._blank.with_settings(units | {"currency": currency})
        for key, entry in self._entries.items():
            if FIELDS[key].is_number(study):
                set_unit(entry, FIELDS[key].unit(study).label)
        readers = {entry: partial(_read, study, FIELDS[key]) for key, entry in self._entries.items()}
        if (values := read_fields(readers)) is None:
            return None
        typed = zip(self._entries, values, strict=True)
        return units | {key: value for key, value in typed if value is not None}


def _read(study: Study, setting: Field, typed: str) -> Any:
    if (value := setting.read(study, typed)) is not None:
        try:
            study.with_settings({setting.key: value})
        except InputError as error:
            raise InputError(fault_by_field(study, error)) from None
    return value
