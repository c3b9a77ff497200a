"""A change to a study, as data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from milkshed.phrases import figure, joined
from milkshed.study.study import Study

Table = Literal["farms", "sites", "sizes"]


class Cell(NamedTuple):
    """A new value in one of a study's tables. Rows count from 0."""

    table: Table
    row: int
    column: str
    value: str | float


@dataclass(frozen=True)
class Remedy:
    """A change that gives a study a plan. It is offered only after a plan has been found with it."""

    text: str
    """As a clause, such as "raise limit_km to 45.3"."""
    settings: Mapping[str, object] = field(default_factory=dict)
    """The settings to change, by dotted key."""
    cells: tuple[Cell, ...] = ()
    """The cells to change, each as table, row (from 0), column and value."""
    smallest: bool = True
    """False if the search could not settle whether less would do."""

    def apply(self, study: Study) -> Study:
        """The study with this change made.

        Args:
            study: The study that had no plan.
        """
        for table in dict.fromkeys(cell.table for cell in self.cells):
            frame = getattr(study, table)
            for cell in self.cells:
                if cell.table == table:
                    frame.iloc[cell.row, frame.columns.get_loc(cell.column)] = cell.value
            study = getattr(study, f"with_{table}")(frame)
        return study.with_settings(self.settings) if self.settings else study

    def to_dict(self) -> dict[str, Any]:
        """The same, ready for JSON."""
        return {
            "text": self.text,
            "settings": dict(self.settings),
            "cells": [cell._asdict() for cell in self.cells],
            "smallest": self.smallest,
        }


def setting_remedy(verb: str, values: Mapping[str, Any]) -> Remedy:
    changes = (
        f"{key.rpartition('.')[2]} to {figure(value)}" for key, value in values.items() if value is not None
    )
    return Remedy(f"{verb} {joined(changes)}", dict(values))
