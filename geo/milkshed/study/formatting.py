"""Figures as a person would write them, alone and in a column."""

import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeGuard

NO_VALUE = "–"
_NOISE = 1e-7
WHOLE_FROM = 1e5
_MULTIPLES = ((1e12, " trillion"), (1e9, " billion"), (1e6, " million"))


def format_number(value: float | None, places: int = 2, *, signed: bool = False) -> str:
    """A figure to `places` decimals, or to more where it would otherwise read as zero.

    Args:
        value: The figure. None, NaN and infinity give a dash.
        places: Decimals to show.
        signed: Put a plus before a figure above zero.

    >>> format_number(1782.3312), format_number(1040444.375, 0), format_number(0.0042, 1)
    ('1782.33', '1,040,444', '0.0042')
    """
    if not _is_known(value):
        return NO_VALUE
    if places and _NOISE <= abs(value) < 10**-places:
        places = _places_for(value, 2)
    return in_digits(value, places, grouped=abs(value) >= WHOLE_FROM, signed=signed)


def _is_known(value: float | None) -> TypeGuard[float]:
    return value is not None and math.isfinite(value)


def _places_for(value: float, digits: int) -> int:
    """The decimals that show `digits` significant digits of a figure that is not zero."""
    return max(0, digits - 1 - math.floor(math.log10(abs(value))))


def in_digits(value: float, places: int, *, grouped: bool, signed: bool = False) -> str:
    digits = f"{abs(value):{',' if grouped else ''}.{places}f}"
    sign = "−" if value < 0 else "+" * signed
    return sign + digits if sign and digits.strip("0.") else digits


@dataclass(frozen=True)
class Unit:
    """A unit in which one kind of amount is shown. Its methods take amounts as they are stored."""

    label: str
    factor: float = 1
    """An amount as shown, over the amount as stored."""
    places: int = 2
    """The decimals that matter in the stored amount."""
    grouped: bool = False
    """Thousands are always marked, and not only from 100,000."""

    def number(self, value: float | None, places: int | None = None, *, signed: bool = False) -> str:
        """One figure, rounded as in a sentence.

        Args:
            value: The amount as stored. None, NaN and infinity give a dash.
            places: The decimals that matter in the stored amount, if not the unit's own.
            signed: Put a plus before a figure above zero.

        >>> Unit("a year", 365).number(1346142.69), Unit("a day").number(1782.3312)
        ('491 million', '1782.33')
        """
        if not _is_known(value):
            return NO_VALUE
        size = float(f"{abs(value) * self.factor:.3g}")
        for multiple, word in _MULTIPLES:
            if size >= multiple:
                shown = math.copysign(size / multiple, value)
                return in_digits(shown, _places_for(shown, 3), grouped=True, signed=signed) + word
        return self.column([value], places, signed=signed)[0]

    def text(self, value: float | None, places: int | None = None, *, signed: bool = False) -> str:
        """`number` with the unit's label.

        Args:
            value: The amount as stored.
            places: The decimals that matter in the stored amount, if not the unit's own.
            signed: Put a plus before a figure above zero.
        """
        number = self.number(value, places, signed=signed)
        return number if number == NO_VALUE else f"{number} {self.label}".strip()

    def column(
        self, values: Iterable[float | None], places: int | None = None, *, signed: bool = False
    ) -> list[str]:
        """Figures in one format, for a table.

        Args:
            values: The amounts as stored.
            places: The decimals that matter in the stored amounts, if not the unit's own.
            signed: Put a plus before a figure above zero.

        >>> Unit("a day").column([1346142.69, 807.5, None])
        ['1,346,143', '808', '–']
        """
        amounts = list(values)
        sizes = self._sizes(amounts)
        multiple, word, decimals = 1.0, "", self.decimals(amounts, places)
        if sizes and min(sizes) >= 1e6 and max(sizes) >= 1e7:
            multiple, word, decimals = 1e6, " million", max(1, _places_for(max(sizes) / 1e6, 4))
        grouped = self.grouped or max(sizes, default=0) >= WHOLE_FROM
        return [
            in_digits(value * self.factor / multiple, decimals, grouped=grouped, signed=signed) + word
            if _is_known(value)
            else NO_VALUE
            for value in amounts
        ]

    def decimals(self, values: Iterable[float | None], places: int | None = None) -> int:
        """The decimals with which to show a column, for a table that formats its own cells.

        Args:
            values: The amounts as stored.
            places: The decimals that matter in the stored amounts, if not the unit's own.
        """
        asked = self.places if places is None else places
        decimals = max(0, asked - round(math.log10(self.factor)))
        if not (sizes := self._sizes(values)):
            return min(decimals, asked)
        if max(sizes) >= WHOLE_FROM:
            return 0
        usual = statistics.median(sizes)
        if self.factor != 1:
            decimals = min(decimals, _places_for(usual, 3))
        else:
            decimals = min(decimals, max(2, _places_for(usual, 4)))
        return _places_for(usual, 2) if asked and usual < 10**-decimals else decimals

    def to_field(self, value: float | None) -> float | None:
        """An amount for a field that is typed in: converted, and without the noise of arithmetic.

        Args:
            value: The amount as stored. None, NaN and infinity give None.

        >>> Unit("t").to_field(7.99999871233), Unit("rub").to_field(17968.33)
        (8.0, 17968.33)
        """
        if not _is_known(value):
            return None
        shown = float(f"{value * self.factor:.13g}")
        as_if_typed = shown == float(f"{shown:.8g}")
        return shown if as_if_typed else round(shown, _places_for(shown, 6))

    def from_field(self, typed: float | None, was: float | None = None) -> float | None:
        """The amount to store for what a field holds.

        Args:
            typed: The figure in this unit, or None if the field is empty.
            was: The stored amount that the field showed. It is kept exactly if the figure is unchanged.
        """
        if typed is None:
            return None
        return was if typed == self.to_field(was) else typed / self.factor

    def _sizes(self, values: Iterable[float | None]) -> list[float]:
        known = (abs(value) for value in values if _is_known(value))
        return [size * self.factor for size in known if size >= _NOISE]
