"""The rows of a form. A control's `aria_label`, for screen readers, is its label unless it is given."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from nicegui import ui

from milkshed import InputError
from milkshed_app.workbench.widgets.controls import box, change_props, showing_errors, text


@contextmanager
def labelled(label: str) -> Iterator[None]:
    with box("field"):
        text(label, "field-label", "span", aria_hidden="true")
        yield


def bare_input(label: str, value: str = "", *, placeholder: str = "", icon: str = "") -> ui.input:
    made = ui.input(value=value, placeholder=placeholder or None)
    made.props("outlined dense hide-bottom-space no-error-icon autocomplete=off").props["aria-label"] = label
    if icon:
        with made.add_slot("prepend"):
            ui.icon(f"sym_o_{icon}")
    return made


def field(
    label: str, value: str = "", *, unit: str = "", placeholder: str = "", aria_label: str = ""
) -> ui.input:
    with labelled(label):
        made = bare_input(aria_label or label, value, placeholder=placeholder)
    if unit:
        set_unit(made, unit)
    return made


def set_unit(entry: ui.input, unit: str) -> None:
    change_props(entry, {"suffix": unit, "input-class": "number"})


def set_fault(entry: ui.input, fault: str) -> None:
    """Say under a field what is wrong with it. An empty text takes that away."""
    change_props(entry, {"error": bool(fault), "error-message": fault})


def read_fields(readers: Mapping[ui.input, Callable[[str], Any]]) -> list[Any] | None:
    """What each reader makes of its field's text. None if any refuses, with the fault under its field."""
    values = []
    for entry, read in readers.items():
        try:
            values.append(read(entry.value or ""))
            set_fault(entry, "")
        except InputError as error:
            set_fault(entry, str(error))
    return values if len(values) == len(readers) else None


def choice(
    label: str,
    options: Mapping[str, str],
    value: object,
    chosen: Callable[[Any], object],
    aria_label: str = "",
) -> ui.select:
    made = _select(label, aria_label, options, value=value)
    return made.on_value_change(showing_errors(lambda: chosen(made.value)))


def multiple_choice(
    label: str,
    options: Mapping[str, str],
    values: Iterable[str],
    chosen: Callable[[list[str]], object],
    aria_label: str,
) -> None:
    """Its handler hears of the ticks when the list is closed."""
    before = [value for value in values if value in options]
    made = _select(label, aria_label, options, value=before, multiple=True)
    closed = showing_errors(lambda: chosen(list(made.value)) if made.value != before else None)
    made.on("popup-hide", closed, args=[])


def _select(label: str, aria_label: str, options: Mapping[str, str], **state: Any) -> ui.select:
    with labelled(label):
        made = ui.select(dict(options), **state).props("outlined dense options-dense")
    made.props["aria-label"] = aria_label or label
    return made


def checkbox(
    label: str, value: bool = False, ticked: Callable[[bool], object] | None = None, aria_label: str = ""
) -> ui.checkbox:
    """Its handler hears only what the planner does, and not values set from here."""
    made = ui.checkbox(label, value=value).props("dense size=xs")
    made.props["aria-label"] = aria_label or label
    return made.on("update:model-value", showing_errors(lambda: ticked(bool(made.value)))) if ticked else made
