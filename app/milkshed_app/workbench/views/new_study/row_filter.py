"""Choosing a file's rows by the values in some of its columns."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from milkshed_app.workbench.widgets.forms import choice, multiple_choice

Wanted = Mapping[str, Sequence[str]]
"""For each of some columns, the values that a row may have."""


def row_filter(
    label: str,
    of: str,
    values: Mapping[str, Mapping[str, int]],
    wanted: Wanted,
    changed: Callable[[Wanted], object],
) -> None:
    """`values` has each column's values with their counts. `of` ends the labels for screen readers."""

    def set_column(old: str, new: str) -> object:
        return changed(
            {name: each for name, each in wanted.items() if name != old} | ({new: []} if new else {})
        )

    def set_values(column: str, chosen: list[str]) -> None:
        changed({**wanted, column: chosen})

    one_more = [""] if all(wanted.values()) else []
    for number, column in enumerate([*wanted, *one_more]):
        others = {name: name for name in values if name == column or name not in wanted}
        title = "and where" if number else label
        options = {"": "(no column)", **others}
        choice(
            title, options, column if column in others else "", partial(set_column, column), f"{title}{of}"
        )
        if column in values:
            counts = {value: f"{value or '(empty)'} ({count:,})" for value, count in values[column].items()}
            chosen = partial(set_values, column)
            multiple_choice("is one of", counts, wanted[column], chosen, f"Values of {column}{of}")


def in_use(wanted: Wanted) -> dict[str, list[str]]:
    """Without any column whose values are yet to be chosen."""
    return {name: list(values) for name, values in wanted.items() if values}
