"""Degrees as people write them: with minutes and seconds, with a hemisphere's letter, or two in one cell."""

import re
from typing import NamedTuple

from milkshed.study.reading.numbers import as_number

_NUMBER = r"\d+(?:[.,]\d+)?"
_MARKS = str.maketrans(
    "\u00ba\u02da\u2032\u2019\u2018\u00b4`\u2033\u201d\u201c\u2212\u00a0", "°°'''''\"\"\"- "
)
_ANGLE = re.compile(
    rf"(?P<before>[NSEW])? *(?P<sign>[+-])? *(?P<degrees>{_NUMBER})"
    rf"(?: *(?:[°:-]|deg|d| ) *(?P<minutes>{_NUMBER})"
    rf"(?: *(?:[':-]|min|(?P<letter>m)| ) *(?P<seconds>{_NUMBER})"
    r" *(?:\"|''|sec|(?(letter)s))?| *(?:'|min|m)?)"
    r"| *(?:°|deg)?) *(?P<after>[NSEW])?",
    re.ASCII | re.IGNORECASE,
)
_HEMISPHERE = re.compile(r"\b(north|south|east|west)\b", re.IGNORECASE)
_WITH_HEIGHT = re.compile(r"(-?\d+\.\d+, ?-?\d+\.\d+), ?-?[\d.]+")
_SEPARATORS = (r" *[;/|] *", r", +", r",", r"(?<=.[NSEW]) *(?=\d)", r"(?<=\S) *(?=[NSEW] ?\d)", r" +")
_LAST_BRACKETS = re.compile(r"[(\[]([^()\[\]]+)[)\]]$")


class Angle(NamedTuple):
    degrees: float
    axis: str | None
    """ "lat" or "lon", where a letter says which."""


def angle_of(text: str) -> Angle | None:
    """
    >>> angle_of("7°30'36\\"W"), angle_of("N 52 30.6"), angle_of("-0:30:00").degrees, angle_of("52°61'")
    (Angle(degrees=-7.51, axis='lon'), Angle(degrees=52.51, axis='lat'), -0.5, None)
    """
    text = _HEMISPHERE.sub(lambda word: word[0][0], text).translate(_MARKS).strip()
    found = _ANGLE.fullmatch(text)
    if not found or (found["before"] and found["after"]):
        return None
    letter = (found["before"] or found["after"] or "").upper()
    texts = [part for part in found.group("degrees", "minutes", "seconds") if part]
    parts = [float(part.replace(",", ".")) for part in texts]
    is_marked = letter or len(parts) == 3 or re.search("[°:d]", text, re.IGNORECASE)
    is_sound = (
        all(part.isdecimal() for part in texts[:-1])
        and all(part <= 60 for part in parts[1:])
        and parts[0] <= 180
    )
    if not (is_marked and is_sound) or (found["sign"] == "-" and letter in ("N", "E")):
        return None
    size = sum(part / 60**place for place, part in enumerate(parts))
    axis = {"N": "lat", "S": "lat", "E": "lon", "W": "lon"}.get(letter)
    return Angle(-size if found["sign"] == "-" or letter in ("S", "W") else size, axis)


def halves_of(cell: str) -> tuple[str, str] | None:
    """The two coordinates in a cell. They may stand in brackets after an address.

    >>> halves_of("58.25,22.48"), halves_of("58,25; 22,48"), halves_of("5,5")
    (('58.25', '22.48'), ('58,25', '22,48'), None)
    >>> halves_of("1 Main St (39.7, -104.9)")
    ('39.7', '-104.9')
    """
    text = (found[1] if (found := _LAST_BRACKETS.search(cell)) else cell).strip()
    if len(text) > 80 or as_number(text) is not None:
        return None
    text = found[1] if (found := _WITH_HEIGHT.fullmatch(text)) else text
    for separator in _SEPARATORS:
        parts = re.split(separator, text)
        if len(parts) == 2 and all(as_number(part) is not None or angle_of(part) for part in parts):
            return parts[0], parts[1]
    return None
