"""Bytes to text. A code page is accepted only when no other spells the words as plausibly.

This is not left to charset-normalizer, which misread two of four real Estonian and Norwegian tables.
"""

import codecs
import re
from collections.abc import Callable
from dataclasses import dataclass

from milkshed.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# The letters beyond ASCII of each language that a code page was made for.
_WESTERN = (
    *("äöõüšž", "äöüßé", "åäöéü", "æøåéóü", "àâæçéèêëîïôœùûüÿ", "áéíóúñüªº", "áàâãçéêíóôõúªº"),
    *("àèéìòù", "àçèéíïòóúü", "áéèëíïóöúüâêôû", "áðéíóúýþæöø"),
)
_BALTIC = ("äöõüšž", "āčēģīķļņšūž", "ąčęėįšųūž")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_CYRILLIC = ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґў", "абвгдђежзијклљмнњопрстћуфхцчџшѓќѕ")
_IDEOGRAPHS = "\u4e00-\u9fff"

Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class CodePage:
    name: str
    alphabets: tuple[str, ...]
    """Each is the inside of a regular expression's character class."""
    latin: bool = True
    home: Box = (-180, -90, 180, 90)
    """West, south, east and north of where it is in use."""
    rules_at_home: bool = False
    """No language of another code page is spoken there, so it wins a tie."""


_WINDOWS = (
    CodePage("cp1252", _WESTERN),
    CodePage("cp1257", _BALTIC, home=(20.8, 54, 28.5, 59.7), rules_at_home=True),
    CodePage("cp1250", _CENTRAL, home=(12, 39, 30, 55)),
    CodePage("cp1254", ("çğıöşüâîûİ",), home=(26, 35, 45, 42.2), rules_at_home=True),
    CodePage("cp1251", _CYRILLIC, latin=False),
    CodePage("cp1253", ("ά-ώΐ",), latin=False, home=(19, 34, 35, 42)),
    CodePage("cp1255", ("א-ת",), latin=False, home=(34, 29, 36, 34)),
)
# Tried only when none of those fits.
_RARER = (
    CodePage("cp850", _WESTERN),
    CodePage("cp775", _BALTIC, home=(20, 53, 29, 60)),
    CodePage("cp852", _CENTRAL, home=(12, 39, 30, 55)),
    CodePage("mac_roman", _WESTERN),
    CodePage("cp866", _CYRILLIC, latin=False),
    CodePage("koi8_r", _CYRILLIC, latin=False),
    CodePage("cp1256", ("\u0621-\u06d2",), latin=False),
    CodePage("gbk", (_IDEOGRAPHS,), latin=False),
    CodePage("cp950", (_IDEOGRAPHS,), latin=False),
    CodePage("cp932", (_IDEOGRAPHS + "\u3041-\u30ff",), latin=False),
    CodePage("cp949", ("\uac00-\ud7a3",), latin=False),
)

_WORD = re.compile(r"(?:[A-Za-z]|[^\x00-\x7f])+")
_EDGE_SIGNS = "«»“”„‘’°€£№§©®™²³…"
_JOINING_SIGNS = re.compile(r"[\u00a0–—’·´]")


class UnclearEncodingError(InputError):
    """Several code pages fit. `first` is one of them, good enough for reading the numbers."""

    first: str


def decode(
    content: bytes,
    label: str,
    *,
    remedy: Callable[[str], str],
    named: str | None = None,
    near: tuple[float, float] | None = None,
) -> tuple[str, str]:
    """Return the text and its encoding. `near`, a lon and lat, rules out code pages not in use there."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    certain = marked or _unmarked_utf16(content)
    if not certain and _is_utf8(content) and (content.isascii() or not named or _utf8_beyond_doubt(content)):
        certain = "utf-8"
    if encoding := certain or named:
        try:
            return content.decode(encoding), encoding
        except ValueError as error:
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(
                f"{label}, line {line}: this is not {encoding.removesuffix('-sig')} text. "
                "The file is cut off or has another encoding. Save it again as UTF-8."
            ) from None
    if re.search(rb"[\x01-\x08\x0e-\x19]", content[:4096]):
        raise InputError(f"{label}: this is not a text file. Check that the right file is named.")
    _refuse_mixture(content, label)
    encoding = _code_page(content, label, remedy, near)
    return content.decode(encoding), encoding


def first_foreign_word(text: str) -> str:
    return next((word for word in _WORD.findall(text) if not word.isascii()), "")[:40]


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(content: bytes) -> bool:
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _utf8_beyond_doubt(content: bytes) -> bool:
    """A code page is valid UTF-8 only by chance, so a file saved anew outlives its `encoding` setting."""
    text = content.decode("utf-8")
    return len(content) - len(text) >= 3 or re.search(r"[À-ž]", text) is not None


def _refuse_mixture(content: bytes, label: str) -> None:
    words = set(re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", content))
    if sum(map(_is_utf8, words)) * 2 >= len(words):
        lines = enumerate(content.splitlines(), 1)
        line = next(number for number, text in lines if not _is_utf8(text))
        raise InputError(
            f"{label}, line {line}: a letter here is in another encoding than the rest, which is UTF-8, "
            "or the file is cut off. Type the word again, and save the file as UTF-8."
        )


def _code_page(
    content: bytes, label: str, remedy: Callable[[str], str], near: tuple[float, float] | None
) -> str:
    for pages in (_WINDOWS, _RARER):
        in_use = [page for page in pages if near is None or _at_home(page, near)]
        ruling = [page for page in in_use if near and page.rules_at_home]
        decodings = _best_decodings(content, [*ruling, *in_use])
        likeliest = next(iter(decodings.values()), "")
        if len(decodings) == 1 or likeliest in [page.name for page in ruling]:
            return likeliest
        if decodings:
            first, second = list(decodings)[:2]
            at = next((i for i, (a, b) in enumerate(zip(first, second, strict=False)) if a != b), 0)
            choices = " or ".join(
                f'"{words[min(at, len(words) - 1)]}" ({name})' for words, name in decodings.items()
            )
            error = UnclearEncodingError(
                f"{label}: its encoding cannot be told. One word may be {choices}. {remedy(likeliest)}"
            )
            error.first = likeliest
            raise error
    raise InputError(f"{label}: its encoding is not UTF-8, and cannot be told. {remedy('cp1252')}")


def _at_home(page: CodePage, place: tuple[float, float]) -> bool:
    west, south, east, north = page.home
    return west <= place[0] <= east and south <= place[1] <= north


def _best_decodings(content: bytes, pages: list[CodePage]) -> dict[tuple[str, ...], str]:
    """The distinct decodings of the words with the fewest misfits, each with a code page that gives it."""
    lines = b"\n".join([line for line in content.splitlines() if not line.isascii()][:5000])
    scored = []
    for page in pages:
        try:
            content.decode(page.name)
        except UnicodeDecodeError:
            continue
        found = _WORD.findall(lines.decode(page.name))
        words = tuple(dict.fromkeys(word for word in found if not word.isascii()))
        misfits = min(
            sum(not _fits(word, letters, page.latin) for word in words) for letters in page.alphabets
        )
        if words and misfits <= len(words) / 5:
            scored.append((misfits, words, page))
    fewest = min((misfits for misfits, _, _ in scored), default=0)
    decodings: dict[tuple[str, ...], str] = {}
    for misfits, words, page in scored:
        if misfits == fewest:
            decodings.setdefault(words, page.name)
    return decodings


def _fits(word: str, letters: str, latin: bool) -> bool:
    parts = [part.strip(_EDGE_SIGNS) for part in _JOINING_SIGNS.split(word)]
    return all(_part_fits(part, letters, latin) for part in parts if not part.isascii())


def _part_fits(word: str, letters: str, latin: bool) -> bool:
    small = word.replace("İ", "i").lower()
    if not re.fullmatch(f"[{'a-z' if latin else ''}{letters}]+", small):
        return False
    if word[1:] != word[1:].lower() and not word.replace("ß", "").isupper():
        return False
    if latin:
        return len(word) < 3 or re.search("[a-z]", small) is not None
    # Cyrillic read as Greek lacks the stress mark, and has the final sigma inside words.
    if "ά" in letters and not word.isupper():
        return "ς" not in small[:-1] and (len(word) < 5 or re.search("[ά-ίό-ώ]", small) is not None)
    return True
