"""The words of a header, and the units that they state."""

import re
import unicodedata
from functools import lru_cache

from milkshed.study.columns import Column


def _vocabulary(**spellings: str) -> dict[str, str]:
    return {word: unit for unit, words in spellings.items() for word in (unit, *words.split())}


_AMOUNTS = _vocabulary(
    t="tonne tonnes ton tons tonni т тонн",
    kg="kgs kilo kilos kilogram kilograms кг",
    l="ltr litre litres liter liters liitrit л литров",
    hl="hectolitres",
    lb="lbs pounds",
    gal="gallon gallons",
    cwt="hundredweight hundredweights",
    kt="",
    centners="ц",
    day="d days daily päev päevas сут сутки день",
    year="y yr years yearly annual annum pa aasta aastas год",
    week="wk weekly",
    month="mo monthly",
    shift="смену",
    hour="h hr hourly",
    thousands="thousand 000 000s 1000 1000s k тыс",
    millions="million mln m млн",
)
_LENGTHS = _vocabulary(
    km="kms kilometre kilometres kilometer kilometers км",
    m="metre metres meter meters м",
    mi="mile miles",
    ft="feet",
    minutes="min mins",
    hours="h",
)
_TIMES = _vocabulary(minutes="min mins minute", hours="h hr hrs hour", seconds="s sec secs")
_DIRECTIONS = _vocabulary(south="s", west="w", radians="rad")
_CURRENCIES = _vocabulary(
    eur="€ euro euros", gbp="£", rub="₽ rouble roubles руб", usd="", nzd="", aud="", cad="", chf="", pln=""
)

_FILLERS = frozenset({"per", "in", "of", "a", "metric", "mean", "average", "avg", "peak", "в"})
_PLACE_FILLERS = frozenset(
    {"deg", "degree", "degrees", "dd", "decimal", "wgs", "84", "e", "n", "m", "gps", "dms"}
)


@lru_cache(maxsize=4096)
def words_of(header: str) -> tuple[str, ...]:
    """
    >>> words_of("MilkSupply (t/a)")
    ('milk', 'supply', 't', 'year')
    """
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", header)).casefold()
    text = text.replace("_", " ")
    text = re.sub(r"/\s*a\b|\bp\.a\b", " year", text)
    text = re.sub(r"\btp([dya])\b", lambda found: "t day" if found[1] == "d" else "t year", text)
    return tuple(re.findall(r"[^\W\d_]+|\d+|[€£₽%]", text))


def _units_for(column: Column) -> dict[str, str]:
    by_unit = {"": {}, "that of crs": {}, "degrees": _DIRECTIONS, "km": _LENGTHS, "minutes": _TIMES}
    return by_unit.get(column.unit, _AMOUNTS)


def is_qualifier(word: str, column: Column) -> bool:
    """Whether a word only says in what unit, or for which year, a column is given."""
    if column.unit in ("degrees", "that of crs"):
        return word in _PLACE_FILLERS or word in _units_for(column)
    money = column.unit.startswith("money") and word in _CURRENCIES
    is_year = re.fullmatch(r"(19|20)\d\d", word) is not None
    return bool(column.unit) and (word in _units_for(column) or word in _FILLERS or money or is_year)


def stated_units(header: str, column: Column) -> list[str]:
    known = _units_for(column)
    return list(dict.fromkeys(known[word] for word in words_of(header) if word in known))


def stated_currency(text: str) -> str | None:
    return next((_CURRENCIES[word] for word in words_of(text) if word in _CURRENCIES), None)
