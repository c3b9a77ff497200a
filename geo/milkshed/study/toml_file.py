"""Reading study.toml as editors really save it, and changing it without losing a comment."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping, MutableMapping
from typing import Any

from milkshed.errors import InputError
from milkshed.study.reading.encoding import decode
from milkshed.study.setting_changes import checked_settings
from milkshed.study.settings import STUDY_FORMAT, Settings

PLACEHOLDER = "PLACEHOLDER"
PLACEHOLDERS = {"plant.fixed_cost": 350, "haul.cost_per_t_km": 0.04}

_HINTS = (
    (r"[“”„‘’]", 'Use straight quotes ("), not curly ones.'),
    (r'"[^"]*\\', "Write / between folders, not \\."),
    (r"=\s*-?\d+[, ]\d", "Write numbers with a decimal point and no thousands separator, such as 1234.5."),
    (r"[\u00a0\u202f\u3000]", "It holds a no-break space. Type the line again."),
    (r"=\s*\d[\d.]*\s*[^\d\s.#]", "Write the number alone, without its unit."),
    (r"=\s*[^\s\"'\[{\d]", "Put text in double quotes, and write true or false in small letters."),
    (r"", "Each line is a [section], a key = value or a # comment, and each key stands once."),
)


def toml_text(content: bytes, label: str) -> str:
    text, _ = decode(content, label, remedy=lambda encoding: "Save the file as UTF-8.")
    return unicodedata.normalize("NFC", re.sub(r"\r\n?", "\n", text))


def parse_settings(text: str, label: str) -> Settings:
    try:
        values = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(_syntax_fault(text, label, str(error))) from None
    if not values:
        raise InputError(f"{label}: the file is empty. `milkshed init` writes a new study.")
    check_format(values.pop("format", STUDY_FORMAT), STUDY_FORMAT, label)
    lines = {key: number for key, number, _ in _keyed_lines(text)}

    def where(key: str) -> str:
        while key and key not in lines:
            key = key.rpartition(".")[0]
        return f"{label}, line {lines[key]}" if key else label

    settings = checked_settings({"format": STUDY_FORMAT, **values}, where)
    plant = settings.plant
    if plant.max_capacity is not None and plant.min_capacity > plant.max_capacity:
        raise InputError(f"{where('plant.min_capacity')}: min_capacity is above max_capacity. Change one.")
    return settings


def check_format(found: object, known: int, label: str) -> None:
    if isinstance(found, int) and found > known:
        raise InputError(f"{label} has format {found}, from a newer Milkshed. Upgrade Milkshed to open it.")
    if isinstance(found, bool) or found not in (known, str(known)):
        raise InputError(f"{label}: format is {found!r}. It should be {known}.")


def placeholder_keys(text: str) -> tuple[str, ...]:
    """The keys that are still marked as made up by `init`, and still have its values."""
    marked = {key: line for key, _, line in _keyed_lines(text) if f"# {PLACEHOLDER}" in line}
    return tuple(key for key, value in PLACEHOLDERS.items() if f"= {value} " in marked.get(key, ""))


def _keyed_lines(text: str) -> Iterator[tuple[str, int, str]]:
    section = ""
    for number, line in enumerate(text.split("\n"), 1):
        if heading := re.match(r"\s*\[+\s*([\w.]+)\s*\]", line):
            section = heading[1] + "."
            yield heading[1], number, line
        elif pair := re.match(r"""\s*["']?([\w.-]+)["']?\s*=""", line):
            yield section + pair[1], number, line


def _syntax_fault(text: str, label: str, cause: str) -> str:
    lines = text.rstrip().split("\n")
    at = re.search(r"at line (\d+)", cause)
    number = min(int(at[1]), len(lines)) if at else len(lines)
    line = lines[number - 1].strip(" \t")
    hint = next(hint for pattern, hint in _HINTS if re.search(pattern, line))
    shown, cause = printable(line[:80]), cause.partition(" (at")[0]
    return f"{label}, line {number}: `{shown}` is not valid TOML ({cause}). {hint}"


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def edited_toml(text: str, settings: Settings) -> str:
    """Return `text` changed as little as is needed for it to say `settings`."""
    import tomlkit

    document = tomlkit.parse(text)
    wanted = settings.model_dump(mode="json", exclude_defaults=True)
    _update(document, {"format": STUDY_FORMAT, **wanted}, settings.model_dump(mode="json"))
    return tomlkit.dumps(document)


def _update(table: MutableMapping[str, Any], wanted: Mapping[str, Any], full: Mapping[str, Any]) -> None:
    """`wanted` holds what differs from the defaults. A default that is written out, as in `full`, stays."""
    for key in [*table, *(key for key in wanted if key not in table)]:
        old = table.get(key)
        if isinstance(full.get(key), dict) and isinstance(old, MutableMapping):
            _update(old, wanted.get(key, {}), full[key])
        elif key in table and _unwrapped(old) in (full.get(key), wanted.get(key)):
            continue
        elif key in wanted:
            if PLACEHOLDER in getattr(getattr(old, "trivia", None), "comment", ""):
                table[key].trivia.comment = table[key].trivia.comment_ws = ""
            table[key] = _tidy(wanted[key])
        else:
            del table[key]


def _unwrapped(item: Any) -> object:
    return item.unwrap() if hasattr(item, "unwrap") else item


def _tidy(value: object) -> object:
    if isinstance(value, dict):
        return {key: _tidy(each) for key, each in value.items()}
    return int(value) if isinstance(value, float) and value.is_integer() else value
