"""Numbers as a planner types them into a field or a cell."""

import math
import re
from decimal import Decimal

from milkshed import InputError

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_THOUSANDS_OR_DECIMAL = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def typed_number(text: str, what: str) -> float | None:
    """The number, with a decimal point or comma, or None if nothing is typed."""
    bare = text.strip().replace("−", "-")
    if not bare:
        return None
    if _THOUSANDS_OR_DECIMAL.fullmatch(bare):
        whole, decimal = bare.replace(",", ""), bare.replace(",", ".")
        raise InputError(f'{what}: "{bare}" can be read in two ways. Write {whole} or {decimal}.')
    if not _NUMBER.fullmatch(bare) or not math.isfinite(number := float(bare.replace(",", "."))):
        raise InputError(f'{what}: "{bare}" is not a number. Write one such as 12.5, with no unit.')
    return number


def typed_numbers(text: str, what: str) -> list[float]:
    """A list such as "30, 45" or "0,5; 0,75". Without a space or a semicolon, commas part the numbers."""
    pieces = re.split(r",?[;\s]+" if re.search(r"[;\s]", text.strip()) else ",", text.strip())
    numbers = [number for piece in pieces if (number := typed_number(piece, what)) is not None]
    return list(dict.fromkeys(map(plain, numbers)))


def plain(number: float) -> float:
    """A whole number as an int, which is how it should be saved and shown."""
    return int(number) if float(number).is_integer() and abs(number) < 1e15 else number


def number_text(number: float | None) -> str:
    return "" if number is None or math.isnan(number) else format(Decimal(str(plain(number))), "f")
