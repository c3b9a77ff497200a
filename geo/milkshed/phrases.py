"""Numbers and lists as they stand in a reason or a step."""

import unicodedata
from collections.abc import Iterable

_REORDERING = {"R", "AL", "AN", "LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}
_OPENING, _CLOSING = "\u2068", "\u2069"


def isolated(text: str) -> str:
    r"""A user's text, made safe to set in a line: right-to-left letters reorder nothing around it.

    Args:
        text: A name or a note. It is returned unchanged unless it has such letters, or direction marks.

    >>> isolated("Pöide"), isolated("\u05d0") == "\u2068\u05d0\u2069"
    ('Pöide', True)
    """
    if text.isascii() or _REORDERING.isdisjoint(map(unicodedata.bidirectional, text)):
        return text
    # The text's own isolates go, since one that is unmatched would end ours early or swallow its end.
    inner = "".join(letter for letter in text if not "\u2066" <= letter <= _CLOSING)
    return _OPENING + inner + _CLOSING


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "farm"), counted(1200, "farm")
    ('1 farm', '1,200 farms')
    """
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(names: Iterable[str], most: int = 6) -> str:
    """
    >>> listed("A"), listed("ABC"), listed("ABCDE", most=3)
    ('A', 'A, B and C', 'A, B, C and 2 more')
    """
    return joined(map(isolated, names), most)


def joined(phrases: Iterable[str], most: int = 6) -> str:
    """As `listed`, for phrases in which the names are isolated already."""
    shown = list(phrases)
    if len(shown) > most + 1:
        shown[most:] = [f"{len(shown) - most:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def figure(value: float) -> str:
    """A number as it would be typed into a setting, without the noise of a sum.

    >>> figure(45.0), figure(0.1 + 0.2), figure(1250000.5)
    ('45', '0.3', '1250000.5')
    """
    return f"{value:.10g}"


def beyond(value: float, limit: float) -> str:
    """A value over a limit, to two decimals or as many more as show that it is over.

    >>> beyond(25.104, 25), beyond(25.0004, 25)
    ('25.10', '25.0004')
    """
    return next(
        (text for places in range(2, 12) if float(text := f"{value:.{places}f}") > limit), repr(value)
    )
