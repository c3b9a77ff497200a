"""Figures, names and columns for the terminal."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import milkshed
from milkshed_app.terminal import say, say_table

MOST_ROWS = 30
"""A longer list is cut; --json has all of it."""


class Column(NamedTuple):
    heading: str
    cells: list[str]
    is_text: bool = False


def plain(figure: str) -> str:
    """With a minus that every terminal shows and every spreadsheet reads."""
    return figure.replace("−", "-").replace("–", "-")


def number(value: float | None, places: int = 2) -> str:
    """A figure that can be typed into a setting."""
    return plain(milkshed.format_number(value, places)).replace(",", "")


def texts(heading: str, cells: Iterable[object]) -> Column:
    return Column(heading, [milkshed.isolated(str(cell)) for cell in cells], is_text=True)


def figures(
    heading: str,
    values: Iterable[float | None],
    unit: milkshed.Unit | None = None,
    places: int | None = None,
) -> Column:
    """A column in one format, with its unit below the heading. With no unit, whole numbers."""
    unit = unit or milkshed.Unit("", places=0)
    cells = [plain(cell) for cell in unit.column(values, places)]
    return Column(f"{heading}\n{unit.label}".strip(), cells)


def shares(heading: str, values: Iterable[float]) -> Column:
    return figures(heading, values, milkshed.Unit("%", 100, 2))


def print_columns(title: str, columns: Sequence[Column], *, cut: bool = False) -> None:
    rows = list(zip(*(column.cells for column in columns), strict=True))
    if cut and len(rows) > MOST_ROWS:
        rows[MOST_ROWS:] = [(f"{len(rows) - MOST_ROWS:,} more", *[""] * (len(columns) - 1))]
    left = [place for place, column in enumerate(columns) if column.is_text]
    say_table(title, [column.heading for column in columns], rows, text=left)


def print_list(title: str, columns: Sequence[Column]) -> None:
    """Columns under a title that counts their rows."""
    if count := len(columns[0].cells):
        print_columns(f"{title}: {count:,}", columns, cut=True)
    else:
        say(f"\n{title}: none")


def site_names(study: milkshed.Study, ids: Iterable[str], *, most: int = 9) -> str:
    names = study.names("site")
    chosen = [milkshed.isolated(names.get(site, site)) for site in ids]
    return ", ".join(chosen) if len(chosen) <= most else f"{len(chosen)} sites"
