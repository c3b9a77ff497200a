"""Numbers as a person types them into a field, or pastes them from a spreadsheet."""

import math
import re
from collections.abc import Iterable

from milkshed.errors import InputError
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.numbers import (
    NumberStyle,
    as_number,
    doubtful_mark,
    evidence_of,
    value_with,
)

_THOUSANDS_GROUP = re.compile(r"0\d\d([.,]\d+)?")  # what follows the space in 60 000


def parse_number(text: str, what: str = "", *, largest: float = math.inf) -> float | None:
    """Read a number with a decimal point or comma, and perhaps thousands separators. None if it is empty.

    1,234 and 60.000 can be read in two ways, and raise InputError. 1.234 is a decimal, as Milkshed writes it.

    Args:
        text: What was typed.
        what: The field's name, which opens a message.
        largest: No true value is above this. For degrees it settles that 22,485 is a decimal.

    >>> [parse_number(text) for text in ("0,05", "60 000", "60,000.00", "1.375", "")]
    [0.05, 60000.0, 60000.0, 1.375, None]
    """
    return parse_column([text], what, largest=largest)[0]


def parse_column(cells: Iterable[str], what: str = "", *, largest: float = math.inf) -> list[float | None]:
    """Read pasted cells as `parse_number` does, but with each as evidence for how the others are written.

    Args:
        cells: The text of each.
        what: The column's name, which opens a message.
        largest: No true value is above this.

    >>> parse_column(["1,234", "2,5", ""])
    [1.234, 2.5, None]
    """
    texts = [str(cell).strip() for cell in cells]
    style = NumberStyle(evidence=evidence_of(texts), delimiter=None, declared=None)
    # Round thousands end in 0, and nobody types a decimal that does.
    point_is_decimal = not style.evidence and not any(
        text[-1] == "0" for text in filter(doubtful_mark, texts)
    )
    decimals = {".": "."} if point_is_decimal else {}
    for mark in filter(None, set(map(doubtful_mark, texts))):
        if decimal := style.judge(mark, texts, largest=largest).decimal:
            decimals[mark] = decimal
    return [_number(text, decimals, f"{what}: " if what else "") for text in texts]


def parse_numbers(text: str, what: str = "", *, strict: bool = False) -> list[float]:
    """Read a list of numbers, parted by semicolons, spaces or commas. Each is read as by `parse_number`.

    Args:
        text: What was typed.
        what: The field's name, which opens a message.
        strict: Refuse 1,5 and 1 250, which may each be one number or two. Otherwise they are two.

    >>> [parse_numbers(text) for text in ("30,45,60", "0,05", "0,5; 0,75", "60 000, 70 000")]
    [[30.0, 45.0, 60.0], [0.05], [0.5, 0.75], [60000.0, 70000.0]]
    """
    pieces = _pieces(text := text.strip())
    if strict and len(pieces) > 1 and re.fullmatch(r"[+-]?\d+,\d+|\d{1,3}( \d{3})+([.,]\d+)?", text):
        one, many = text.replace(" ", "").replace(",", "."), "two" if len(pieces) == 2 else "a list"
        raise InputError(
            f"{what}{': ' * bool(what)}{quoted(text)} can be read in two ways. "
            f"Write {one} for one number, or {'; '.join(pieces)} for {many}."
        )
    return [number for piece in pieces if (number := parse_number(piece, what)) is not None]


def _pieces(text: str) -> list[str]:
    if re.search(r"[;\t\n]|,\s", text):
        return re.split(r"[;\t\n]|,\s", text.rstrip(","))
    if " " in text:
        words = text.split()
        grouped = as_number(text) is not None and any(map(_THOUSANDS_GROUP.fullmatch, words[1:]))
        return [text] if grouped else re.split(r" +(?!0\d\d)", text)
    # Nobody starts a whole number with 0, or a list of two with a bare 0 and no space.
    is_one = re.fullmatch(r"[+-]?0,\d+", text) or re.search(r",0\d", text)
    return [text] if is_one else text.split(",")


def _number(text: str, decimals: dict[str, str], opening: str) -> float | None:
    if not text:
        return None
    mark = doubtful_mark(text)
    if mark and mark not in decimals:
        whole, small = text.replace(mark, ""), f"{value_with(mark, text):g}"
        raise InputError(f"{opening}{quoted(text)} can be read in two ways. Write {whole} or {small}.")
    value = value_with(decimals[mark], text) if mark else as_number(text)
    if value is None or not math.isfinite(value):
        raise InputError(f"{opening}{quoted(text)} is not a number. Write one such as 12.5, with no unit.")
    return value
