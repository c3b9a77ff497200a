"""The form of a sweep: which assumptions to vary, and over what."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from nicegui import ui

from milkshed import InputError, parse_number, parse_numbers
from milkshed_app.wording import counted
from milkshed_app.workbench.state.fields import (
    FIELDS,
    HAULS,
    PLANTS,
    int_if_whole,
    takes_effect,
    whole_number,
)
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.widgets.controls import Action, box, button, change_props, section, text
from milkshed_app.workbench.widgets.forms import field, read_fields, set_unit

_OTHERS = (
    "tanker.capacity_t",
    "tanker.cost_per_km",
    "tanker.cost_per_hour",
    "plan.plants",
    "plan.supply_factor",
)
VARIABLE = (*PLANTS, *HAULS, *(FIELDS[key] for key in _OTHERS))
SUGGESTED = {"plant.max_capacity": (0.5, 1, 1.5), "haul.cost_per_t_km": (0.5, 1, 2)}
"""The values that the form starts with, as multiples of the study's own."""


class SweepForm:
    """It follows the study's settings, in every field that the planner has not typed in."""

    def __init__(self, session: Session, run: Action) -> None:
        self._session, self._suggested = session, dict[str, str]()
        self._factors: dict[str, float] = {}
        with box("scroll"):
            with section("Values to try"):
                words = "Separate them as in 30, 45, 60. Every combination is solved."
                text(f"{words} An empty field stays as it is.", "small", "p")
                self._values = {
                    each.key: field(each.title, aria_label=f"{each.title}: values to try")
                    for each in VARIABLE
                }
            with section("Random changes in each farm's supply"):
                self._draws = field("Random cases", unit="cases", placeholder="none")
                self._spread = field("Largest change", "20", unit="%", placeholder="0")
                self._seed = field("Seed", "0", placeholder="0").props("input-class=number")
        with box("panel-foot"):
            self._count = text("", "small grow", role="status", aria_label="Cases")
            self.run_button = button("Run the sweep", run, look="primary")
        self._follow_study()
        for entry in (*self._values.values(), self._draws, self._spread, self._seed):
            entry.without_auto_validation().on_value_change(self.read)
        session.document.changed.subscribe(self._follow_study)

    def read(self) -> tuple[dict[str, list[float]], dict[str, Any]] | None:
        """The values to try, in stored units, and the sweep's options. None if a field shows a fault."""
        offered = [each.key for each in VARIABLE if takes_effect(each, self._session.study)]
        whole = partial(whole_number, least=0)
        readers: dict[ui.input, Callable[[str], Any]] = {
            self._draws: whole,
            self._seed: whole,
            self._spread: parse_number,
        }
        typed = read_fields(readers | {self._values[key]: partial(self._stored, key) for key in offered})
        if typed is None:
            self._count.text = ""
            return None
        draws, seed, spread, *lists = typed
        vary = {key: values for key, values in zip(offered, lists, strict=True) if values}
        self._count.text = counted(math.prod(map(len, vary.values())) * max(draws, 1), "case")
        return vary, {"supply_cases": draws, "supply_spread": (spread or 0) / 100, "seed": seed}

    def _stored(self, key: str, typed: str) -> list[float]:
        study, values = self._session.study, parse_numbers(typed, strict=True)
        unit, own = FIELDS[key].unit(study), FIELDS[key].value(study)
        return list(dict.fromkeys(int_if_whole(unit.from_field(value, own) or 0) for value in values))

    def _follow_study(self) -> None:
        study = self._session.study
        for each in VARIABLE:
            entry, own, unit = self._values[each.key], each.value(study), each.unit(study)
            suggested = ", ".join(
                each.text(study, own * factor) for factor in SUGGESTED.get(each.key, ()) if own
            )
            if entry.value == self._suggested.get(each.key, ""):
                entry.value = suggested
            elif (factor := self._factors[each.key]) != unit.factor:
                with suppress(InputError):
                    entry.value = ", ".join(
                        each.text(study, value / factor) for value in parse_numbers(entry.value)
                    )
            if row := entry.parent_slot:
                row.parent.set_visibility(takes_effect(each, study))
            self._suggested[each.key], self._factors[each.key] = suggested, unit.factor
            set_unit(entry, unit.label)
            change_props(entry, {"placeholder": each.text_or_meaning(study)})
        self.read()
