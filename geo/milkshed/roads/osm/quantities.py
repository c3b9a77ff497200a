"""Speeds, weights, lengths and durations as OpenStreetMap writes them."""

import re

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
WEIGHT_UNITS = {
    **dict.fromkeys(
        ("", "t", "to", "mt", "tonne", "tonnes", "tonnen", "tonn", "metric ton", "metric tons"), 1.0
    ),
    **dict.fromkeys(("kg", "kgs", "kilogram", "kilograms"), 0.001),
    # A bare "ton" is read as the lightest ton, the American one.
    **dict.fromkeys(("st", "ton", "tons", "short ton", "short tons"), 0.90718474),
    **dict.fromkeys(("lt", "long ton", "long tons"), 1.0160469),
    **dict.fromkeys(("lb", "lbs", "pound", "pounds"), 0.00045359237),
}
LENGTH_UNITS = {
    **dict.fromkeys(("", "m", "meter", "meters", "metre", "metres"), 1.0),
    **dict.fromkeys(("in", "inch", "inches"), 0.0254),
    "cm": 0.01,
    "mm": 0.001,
}
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_FEET_AND_INCHES = re.compile(
    rf"{_NUMBER}\s*(?:['\u2019\u2032]|ft\.?|feet|foot)[\s-]*(?:{_NUMBER}\s*(?:''|[\"\u201d\u2033]|in\.?|inch|inches)?)?"
)


def speed_kmh(text: str) -> float | None:
    """A `maxspeed` value in km/h, the least if there are several, or None if it gives none.

    >>> speed_kmh("30 mph"), speed_kmh("EE:urban"), speed_kmh("DE:zone:30"), speed_kmh("signals")
    (48.28032, 50.0, 30.0, None)
    """
    return min(filter(None, map(_one_speed, re.split("[;|]", text.lower()))), default=None)


def _one_speed(text: str) -> float | None:
    text = text.strip()
    if text == "walk":
        return WALKING_KMH
    if text == "none":
        return float("inf")
    country, _, zone = text.partition(":")
    if numbered := re.fullmatch(r"(?:zone:?)?(\d+)", zone):
        return float(numbered[1]) * (KM_PER_MILE if country in ("gb", "uk", "im", "us") else 1)
    return COUNTRY_ZONE_KMH.get(text) or ZONE_KMH.get(zone) or _quantity(text, SPEED_UNITS)


def weight_t(text: str) -> float | None:
    """A `maxweight` value in tonnes, or None if it gives none.

    >>> weight_t("7.5"), weight_t("3500 kg"), weight_t("none")
    (7.5, 3.5, None)
    """
    text = re.sub(r"(?<=\d)[, ](?=\d{3}\b)", "", text.lower())  # 10,000 lbs
    return min(filter(None, (_quantity(part, WEIGHT_UNITS) for part in re.split("[;|]", text))), default=None)


def length_m(text: str) -> float | None:
    """A `maxheight` or `maxwidth` value in metres, or None if it gives none.

    >>> length_m("3,5 m"), length_m("12'6\\""), length_m("10 ft"), length_m("default")
    (3.5, 3.81, 3.048, None)
    """
    return min(filter(None, map(_one_length, re.split("[;|]", text.lower()))), default=None)


def _one_length(text: str) -> float | None:
    if found := _FEET_AND_INCHES.fullmatch(text.strip()):
        feet, inches = (float((part or "0").replace(",", ".")) for part in found.groups())
        return round((12 * feet + inches) * 0.0254, 4)
    return _quantity(text, LENGTH_UNITS)


def _quantity(text: str, units: dict[str, float]) -> float | None:
    found = re.fullmatch(rf"{_NUMBER}\s*([a-z/ ]*)\.?", text.strip())
    if found is None or found[2] not in units:
        return None
    return float(found[1].replace(",", ".")) * units[found[2]]


def duration_minutes(text: str) -> float | None:
    """A ferry's `duration` in minutes, or None if it cannot be read.

    >>> duration_minutes("25"), duration_minutes("01:15"), duration_minutes("PT1H30M")
    (25.0, 75.0, 90.0)
    """
    if re.fullmatch(r"\d+", text):
        return float(text)
    found = re.fullmatch(r"(\d+):(\d\d)(?::(\d\d))?", text) or re.fullmatch(
        r"PT(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?", text
    )
    if found is None:
        return None
    hours, minutes, seconds = (float(part or 0) for part in found.groups())
    return 60 * hours + minutes + seconds / 60
