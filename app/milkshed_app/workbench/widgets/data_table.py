"""A table that sorts, filters, adds up, and copies and pastes as a spreadsheet does."""

import json
import math
import statistics
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
from nicegui import ui

from milkshed import Unit
from milkshed_app.workbench.state.columns import Column
from milkshed_app.workbench.widgets.controls import listen

ui.aggrid  # noqa: B018 (loading this element makes the AG Grid that NiceGUI ships available to ours)


class DataTable(ui.element, component="data_table.js"):
    """Emits `edit` (row, column, text), `pick` (rows), `count` (shown, selected, sum) and `unfiltered`."""

    def __init__(self, label: str) -> None:
        super().__init__()
        self.props["label"] = label
        self.columns: Sequence[Column] = ()

    def fill(self, columns: Sequence[Column], frame: pd.DataFrame) -> None:
        """`frame` is in stored units. Its rows go by their `id`, or else by its index."""
        self.columns = columns
        cells = [_cells(column, frame[column.key]) for column in columns]
        definitions = [_definition(column, frame[column.key]) for column in columns]
        self.run_method(
            "fill", definitions, list(zip(map(str, frame.get("id", frame.index)), *cells, strict=True))
        )

    def on_paste(self, handler: Callable[..., object]) -> None:
        """`handler` gets text, rows, column, height and width. They come in parts, as a message is small."""
        parts: list[str] = []

        def gather(part: str, number: int, last: bool) -> object:
            parts[number:] = [part]
            return handler(**json.loads("".join(parts))) if last else None

        listen(self, "pasted", gather)


def _cells(column: Column, values: pd.Series) -> list[Any]:
    known = values.astype(object).where(values.notna(), None).tolist()
    if column.unit is None:
        return [cell or None if isinstance(cell, str) else cell for cell in known]
    return [None if cell is None else column.unit.to_field(cell) for cell in known]


def _definition(column: Column, values: pd.Series) -> dict[str, Any]:
    shown = {
        name: getattr(column, name)
        for name in ("key", "title", "heading", "absent", "editable", "choices", "summed")
    }
    if column.unit is None:
        return shown
    return shown | {
        "unit": column.unit.label,
        "places": _decimals(column, column.unit, values),
        "grouped": column.unit.grouped,
    }


def _decimals(column: Column, unit: Unit, values: pd.Series) -> int:
    if column.places is not None and not unit.label:  # not an amount, so not rounded as one: a longitude
        return column.places
    known = values.dropna().tolist()
    most = unit.decimals(known, column.places)
    if not column.editable or not any(known):
        return most * (not column.editable)
    # What is typed in shows as it was typed, as far as two digits of a small farm's supply go.
    typed = [abs(unit.to_field(value) or 0.0) for value in known if value]
    most = max(most, 1 - math.floor(math.log10(statistics.median(typed) or 1)))
    return next(
        (places for places in range(most) if all(round(each, places) == each for each in typed)), most
    )
