"""The cells of a file, whatever its format, before any header is looked for."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import pandas as pd

from milkshed.study.reading.findings import Findings, RowName, quoted

Recogniser = Callable[[Sequence[str]], int]
"""Counts the cells of a row that are headers of the table being looked for."""

FEATURE_ID = "feature id"  # the header for a GIS file's own numbering
UNCALCULATED = "a formula with no saved result"  # such a cell, as a message shows it
HEADER_ROWS = 60  # the header is among this many rows that are not empty

_UNSEEN = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0b-\x1f\x7f-\x9f\ufeff\ufffe\uffff\ud800-\udfff]")


class Number(str):
    """A cell that the file stores as a number. As text, it is what the user sees."""

    value: float

    @classmethod
    def of(cls, value: float, shown: str | None = None) -> Self:
        cell = cls(shown or (str(value) if isinstance(value, int) else f"{value:.15g}"))
        try:
            cell.value = float(value)
        except OverflowError:
            cell.value = math.inf
        return cell


@dataclass(frozen=True)
class Sheet:
    rows: list[list[str]]
    """Those that are not empty."""
    row_names: Sequence[RowName]
    """What the user's own program calls each row."""
    delimiter: str | None = None
    """None if the file is not delimited text."""
    fields: bool = False
    """The first row is known to be the header."""
    geometries: Any = None
    """For a GIS layer: a shapely geometry or None for each row below the header."""
    crs: str | None = None

    @cached_property
    def width(self) -> int:
        """The columns up to the last that holds anything. Formatting leaves empty cells far to the right."""
        width = 0
        for row in self.rows:
            if any(row[width:]):
                width = max(at for at, cell in enumerate(row, 1) if cell)
        return width


def without_controls(text: str) -> str:
    """Drop what could steer a terminal or spoil a workbook, and store each accent one way."""
    return unicodedata.normalize("NFC", _UNSEEN.sub("", text))


def cell_of(value: Any) -> str:
    if isinstance(value, str):
        return without_controls(value).strip()
    if value is None or (pd.api.types.is_scalar(value) and pd.isna(value)) or isinstance(value, bytes):
        return ""
    if pd.api.types.is_integer(value):
        return Number.of(int(value))
    if pd.api.types.is_float(value):
        return Number.of(float(value))
    return without_controls(str(value))


def sheet_of_frame(frame: pd.DataFrame) -> Sheet:
    """A GeoDataFrame gives its shapes too, and an index named id counts as a column."""
    geometries = crs = None
    if hasattr(frame, "active_geometry_name") and frame.active_geometry_name in frame:
        geometries, crs = list(frame.geometry), frame.crs and (frame.crs.to_string() or None)
        frame = pd.DataFrame(frame.drop(columns=frame.active_geometry_name))
    if str(frame.index.name).casefold() == "id" and frame.index.name not in frame:
        frame = frame.reset_index()
    header = [str(name) for name in frame.columns]
    rows = [[cell_of(value) for value in row] for row in frame.astype(object).to_numpy().tolist()]
    ids = [row[header.index("id")] if "id" in header else "" for row in rows]
    names = [f"{number} ({each})" if each else str(number) for number, each in enumerate(ids, 1)]
    return Sheet([header, *rows], ["", *names], fields=True, geometries=geometries, crs=crs)


def choose_sheet(
    names: list[str], wanted: str | None, findings: Findings, *, word: str, likely: Callable[[str], bool]
) -> str:
    """The sheet or layer that was asked for, or else the only one that can be meant."""
    findings.sheets = names
    listed = ", ".join(map(quoted, names))
    if not names:
        raise findings.refusal(f"it has no {word} to read.")
    if wanted is not None:
        choices = [name for name in names if name == wanted]
        choices = choices or [name for name in names if _folded(name) == _folded(wanted)]
        if not choices:
            raise findings.refusal(f"it has no {word} {quoted(wanted)}. It has {listed}.")
    elif len(names) == 1:
        choices = names
    else:
        choices = _likeliest([name for name in names if likely(name)], findings.key)
        if len(choices) != 1:
            remedy = f"Set {findings.option('sheet', (choices or names)[0])}" if findings.key else "Name one"
            raise findings.refusal(f"it has the {word}s {listed}. Which one is meant? {remedy}.")
        findings.settled["sheet"] = choices[0]
    if len(names) > 1:
        findings.label += f", {word} {quoted(choices[0])}"
    return choices[0]


def _folded(name: str) -> str:
    return without_controls(name).strip().casefold()


def _likeliest(names: list[str], key: str) -> list[str]:
    words = {
        "farms": "farm",
        "sites": "site|plant",
        "distances": "dist",
        "cost_table": "cost",
        "sizes": "size",
        "roads": "road",
        "land": "land",
    }
    named = {each: [name for name in names if re.search(words[each], name.lower())] for each in words}
    unclaimed = [name for name in names if not any(name in found for found in named.values())]
    # "Herd size" and "Roadside" may well be the farms, if nothing else can be.
    vague = [
        name for name in names if all(name not in named[each] for each in ("farms", "sites", "distances"))
    ]
    return named.get(key) or unclaimed or vague
