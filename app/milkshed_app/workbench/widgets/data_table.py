"""A table that sorts, filters and takes edits."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass

import pandas as pd
from nicegui import ui

ui.aggrid  # noqa: B018 (loading this element makes the AG Grid that NiceGUI ships available to ours)


@dataclass(frozen=True)
class Column:
    key: str
    title: str
    numeric: bool = False
    places: int | None = None
    """Decimals to show; None shows the number as it is."""
    absent: str = ""
    """What an empty number stands for."""
    editable: bool = False
    choices: tuple[str, ...] = ()


def figure_column(key: str, title: str, places: int) -> Column:
    return Column(key, title, numeric=True, places=places)


class DataTable(ui.element, component="data_table.js"):
    """Emits `edit` (row, column, text), `pick` (rows) and `count` (shown)."""

    def __init__(self, label: str) -> None:
        super().__init__()
        self.props["label"] = label
        self.columns: Sequence[Column] = ()

    def fill(self, columns: Sequence[Column], frame: pd.DataFrame, ids: Iterable[object]) -> None:
        self.columns = columns
        cells = frame[[column.key for column in columns]].astype(object)
        rows = cells.where(cells.notna(), None).to_numpy().tolist()
        self.run_method(
            "fill", list(map(asdict, columns)), [[str(id_), *row] for id_, row in zip(ids, rows, strict=True)]
        )


Grid = DataTable
