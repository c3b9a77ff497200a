"""Phrases that the command line and the workbench share."""

from __future__ import annotations

import math
from collections.abc import Iterable

import milkshed


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def differences(
    unit: milkshed.Unit, changes: Iterable[float], amounts: Iterable[float], places: int | None = None
) -> list[str]:
    """Changes in the format of the amounts that they are changes in: +13,233 beside 1,359,376."""
    changes, largest = list(changes), max((each for each in amounts if not math.isnan(each)), default=0)
    if largest * unit.factor < 1e5:
        return unit.column(changes, places, signed=True)
    return unit.column([*changes, largest], places, signed=True)[:-1]
