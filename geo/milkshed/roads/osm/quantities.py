"""Speeds, weights, lengths and durations as OpenStreetMap writes them."""

import re
from collections.abc import Callable

KM_PER_MILE = 1.609344
WALKING_KMH = 6.0

# A zone code gives a country and a kind of road. These hold in most countries; the exceptions follow.
ZONE_KMH = {
    "urban": 50.0,
    "rural": 90.0,
    "trunk": 100.0,
    "motorway": 120.0,
    "living_street": 20.0,
    "bicycle_road": 30.0,
    "nsl_restricted": 30 * KM_PER_MILE,
    "nsl_single": 60 * KM_PER_MILE,
    "nsl_dual": 70 * KM_PER_MILE,
}
COUNTRY_ZONE_KMH = {
    **{f"{country}:rural": 80.0 for country in ("ch", "dk", "fi", "fr", "nl", "no")},
    **{f"{country}:rural": 100.0 for country in ("at", "de", "nz")},
    **{f"{country}:urban": 60.0 for country in ("by", "ru")},
    **{f"{country}:living_street": WALKING_KMH for country in ("at", "de")},
    "se:rural": 70.0,
    "be-vlg:rural": 70.0,
    "be-bru:urban": 30.0,
    "gb:urban": 30 * KM_PER_MILE,
    "gb:motorway": 70 * KM_PER_MILE,
}
SPEED_UNITS = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": KM_PER_MILE, "knots": 1.852}
# With any other word, in whatever language, a weight is in tonnes and a length in metres.
WEIGHT_UNITS = {
    **dict.fromkeys(("kg", "kgs", "kilogram", "kilograms"), 0.001),
    # A bare "ton" is read as the lightest ton, the American one.
    **dict.fromkeys(("st", "ton", "tons", "short", "us"), 0.90718474),
    **dict.fromkeys(("lt", "long", "imperial"), 1.0160469),
    **dict.fromkeys(("lb", "lbs", "pound", "pounds"), 0.00045359237),
}
LENGTH_UNITS = {
    **dict.fromkeys(("in", "inch", "inches"), 0.0254),
    **dict.fromkeys(("cm", "centimeters", "centimetres"), 0.01),
    "mm": 0.001,
}
MOST_TONNES = 200
"""A greater figure with no unit is in kg."""
_NUMBER = r"(\d*[.,]?\d+)"
_FEET_AND_INCHES = re.compile(
    rf"{_NUMBER}\s*(?:['\u2019\u2032]|ft\.?|feet|foot)[\s-]*(?:{_NUMBER}\s*(?:''|[\"\u201d\u2033]|in\.?|inch|inches)?)?"
)


def speed_kmh(text: str) -> float | None:
    """A `maxspeed` value in km/h, the least if there are several, or None if it gives none.

    >>> speed_kmh("30 mph"), speed_kmh("EE:urban"), speed_kmh("DE:zone:30"), speed_kmh("signals")
    (48.28032, 50.0, 30.0, None)
    """
    return _least(text, _one_speed)


def _one_speed(text: str) -> float | None:
    if text == "walk":
        return WALKING_KMH
    if text == "none":
        return float("inf")
    country, _, zone = text.partition(":")
    if numbered := re.fullmatch(r"(?:zone:?)?(\d+)", zone):
        return float(numbered[1]) * (KM_PER_MILE if country in ("gb", "uk", "im", "us") else 1)
    if (found := re.fullmatch(rf"{_NUMBER}\s*([a-z/]*)\.?", text)) and found[2] in SPEED_UNITS:
        return _number(found[1]) * SPEED_UNITS[found[2]]
    return COUNTRY_ZONE_KMH.get(text) or ZONE_KMH.get(zone)


def weight_t(text: str) -> float | None:
    """A `maxweight` value in tonnes, or None if it gives none.

    >>> weight_t("7.5"), weight_t("3500 kg"), weight_t("none")
    (7.5, 3.5, None)
    """
    text = re.sub(r"(?<=\d)[,. ](?=\d{3}(?!\d))", "", text)  # 10,000 lbs
    tonnes = _least(text, lambda part: _quantity(part, WEIGHT_UNITS))
    return tonnes / 1000 if tonnes and tonnes > MOST_TONNES else tonnes


def length_m(text: str) -> float | None:
    """A `maxheight` or `maxwidth` value in metres, or None if it gives none.

    >>> length_m("3,5 m"), length_m("12'6\\""), length_m("10 ft"), length_m("default")
    (3.5, 3.81, 3.048, None)
    """
    return _least(text, _one_length)


def _one_length(text: str) -> float | None:
    if found := _FEET_AND_INCHES.match(text):
        feet, inches = (_number(part or "0") for part in found.groups())
        return round((12 * feet + inches) * 0.0254, 4)
    return _quantity(re.sub(r"^(\d)m(\d\d)$", r"\1.\2", text), LENGTH_UNITS)  # 3m50


def _quantity(text: str, units: dict[str, float]) -> float | None:
    found = re.match(rf"{_NUMBER}\s*([a-z]*)", text)
    return _number(found[1]) * units.get(found[2], 1) if found else None


def _least(text: str, read: Callable[[str], float | None]) -> float | None:
    return min(filter(None, (read(part.strip()) for part in re.split("[;|]", text.lower()))), default=None)


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def duration_minutes(text: str) -> float | None:
    """A ferry's `duration` in minutes, or None if it cannot be read.

    >>> duration_minutes("25"), duration_minutes("01:15"), duration_minutes("PT1H30M")
    (25.0, 75.0, 90.0)
    """
    if re.fullmatch(r"\d+", text):
        return float(text)
    found = re.fullmatch(r"(\d+):(\d\d)(?::(\d\d))?", text)
    found = found or re.fullmatch(r"PT(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?", text)
    if found is None:
        return None
    hours, minutes, seconds = (float(part or 0) for part in found.groups())
    return 60 * hours + minutes + seconds / 60
