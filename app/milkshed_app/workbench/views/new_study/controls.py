"""Controls that the parts of the new-study form share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from nicegui import ui

from milkshed_app.workbench.widgets.controls import choice, labelled, showing_errors

Wanted = Mapping[str, Sequence[str]]
"""For each of some columns, the values that a row may have."""


def choices(
    label: str, options: Mapping[str, str], values: Iterable[str], chosen: Callable[[list[str]], object]
) -> ui.select:
    """A drop-down list in which several are ticked. Its handler hears of them when the list is closed."""
    before = [value for value in values if value in options]
    with labelled(label):
        made = ui.select(dict(options), value=before, multiple=True).props("outlined dense options-dense")
        made.props["aria-label"] = label
    closed = showing_errors(lambda: chosen(list(made.value)) if made.value != before else None)
    return made.on("popup-hide", closed, args=[])


def value_chooser(
    label: str,
    of: str,
    values: Mapping[str, Mapping[str, int]],
    wanted: Wanted,
    changed: Callable[[Wanted], object],
) -> None:
    """For each column of `wanted`, and for one more: which column, and which of its `values`, given
    with their counts."""

    def set_column(old: str, new: str) -> object:
        return changed(
            {name: each for name, each in wanted.items() if name != old} | ({new: []} if new else {})
        )

    def set_values(column: str, chosen: list[str]) -> None:
        changed({**wanted, column: chosen})

    for number, column in enumerate([*wanted, *[""] * all(wanted.values())]):
        others = {name: name for name in values if name == column or name not in wanted}
        title = "and where" if number else label
        select = choice(
            title,
            {"": "(no column)", **others},
            column if column in others else "",
            partial(set_column, column),
        )
        select.props["aria-label"] = f"{title}{of}"
        if column in values:
            counts = {value: f"{value or '(empty)'} ({count:,})" for value, count in values[column].items()}
            select = choices("is one of", counts, wanted[column], partial(set_values, column))
            select.props["aria-label"] = f"Values of {column}{of}"


def in_use(wanted: Wanted) -> dict[str, list[str]]:
    """Without any column whose values are yet to be chosen."""
    return {name: list(values) for name, values in wanted.items() if values}
