"""The library's messages in the window's language: a field's title and unit in place of a setting's key."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import milkshed
from milkshed import Doubt, Remedy, Study
from milkshed_app.workbench.state.fields import FIELDS, Field
from milkshed_app.workbench.state.tables import SITE_COLUMNS

_TO_VALUE = re.compile(r"( to \d+(\.\d+)?)?( \(that is [^)]*\))?")
_VALUE = r"(-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?|\w+)"
_ONE_NOT_ANOTHER = re.compile(rf" is {_VALUE}, not {_VALUE}")
_WINDOWS_WORDS = {
    r"Give a road file with --roads FILE( or inputs\.roads)?, (or )?fetch one with --download": (
        "Load a road file or download roads"
    ),
    r"\s*With `milkshed init`, give such a setting as .*": "",
    r"`milkshed init`": "“New study”",
    r"^Settings: seasons is \[.*\]\. ": "",
    r"^Settings: seasons, item (\d+)": r"Season \1",
    r"^Settings: seasons\.(\w+), item (\d+)": r"Season \2: \1",
    r"under \[\[seasons\]\]": "in the Seasons table",
    r"\[\[seasons\]\]": "the seasons",
    r"tariff under \[haul\]": "haul tariff",
    r"\broads\.edits\b": "road edits",
    r"\binputs\.roads\b": "the road file",
    r"\binputs\.measurement\b": "the saved measurement",
    r"\binputs\.distances\b": "the distance table",
    **{rf'(?<![".\w]){column}\b(?!")': f"“{title}”" for column, title in SITE_COLUMNS.items()},
}
"""For what a message names that is not a field: a flag, a section of study.toml, or a column."""


class Phrase(NamedTuple):
    words: str
    field: Field | None = None
    """The field that the words name."""


def without_flags(message: str) -> str:
    """As much rewording as needs no study."""
    for pattern, words in _WINDOWS_WORDS.items():
        message = re.sub(pattern, words, message)
    return message


def phrases(study: Study, message: str) -> list[Phrase]:
    message, found, done = without_flags(message), [], 0
    for mention in milkshed.settings_named(message):
        if field := FIELDS.get(mention.key):
            found += [Phrase(message[done : mention.start]), Phrase(field.title, field)]
            done = mention.end
            if mention.value is not None and (advised := _TO_VALUE.match(message, done)):
                done = advised.end()
                if not isinstance(mention.value, bool):
                    link = "at" if message.endswith("with ", 0, mention.start) else "to"
                    found.append(Phrase(f" {link} {value_text(study, field, mention.value)}"))
            elif compared := _ONE_NOT_ANOTHER.match(message, done):
                done = compared.end()
                one, another = (value_text(study, field, _value(each)) for each in compared.groups())
                found.append(Phrase(f" is {one} (against {another})"))
    rest = message[done:]
    return [*found, Phrase(rest.replace(f" in {study.path.name}", " under Settings") if found else rest)]


def reworded(study: Study, message: str) -> str:
    return "".join(f"“{words}”" if field else words for words, field in phrases(study, message))


def doubt_text(doubt: Doubt) -> str:
    """Without the edit and the address that it spells out for study.toml and the terminal."""
    words = re.sub(r"\w+ the road edit \{.*?\}", "mend it here", doubt.message)
    return words.replace(f"See {doubt.url}", "").strip()


def fault_by_field(study: Study, error: milkshed.InputError) -> str:
    """Beside its field, a fault need not say which setting it is, nor what was typed."""
    message = re.sub(r"^Settings: [\w.]+ is missing\. .*", "This cannot be empty.", str(error))
    return reworded(study, re.sub(r"^Settings: ([\w.]+ is \S+\. )?", "", message))


def value_text(study: Study, field: Field, value: object) -> str:
    if isinstance(value, str) or value is None:
        return field.choices.get(value or "", value or field.when_empty(study))
    return f"{field.text(study, value)} {field.unit(study).label}".strip()


def settings_label(study: Study, changes: Mapping[str, object]) -> str | None:
    """Such as "Set “Longest haul” to 45.3 km". None if one of the settings has no field."""
    if not changes or not changes.keys() <= FIELDS.keys():
        return None
    clauses = [
        f"{'tick' if value else 'untick'} “{field.title}”"
        if isinstance(field.default(study), bool)
        else f"set “{field.title}” to {value_text(study, field, value)}"
        for key, value in changes.items()
        for field in [FIELDS[key]]
    ]
    return _sentence(" and ".join(clauses))


def advised_settings(message: str) -> dict[str, Any]:
    """The values that a message advises for fields. Of two for one limit, the larger mends both faults."""
    advised: dict[str, Any] = {}
    for each in milkshed.settings_named(message):
        if each.value is not None and each.key in FIELDS:
            advised[each.key] = max(each.value, advised.get(each.key, each.value))
    return advised


def remedy_label(study: Study, remedy: Remedy) -> str:
    label = None if remedy.cells else settings_label(study, remedy.settings)
    return label or _sentence(reworded(study, remedy.text))


def _value(written: str) -> object:
    """A setting's value, as a comparison of inputs writes it."""
    try:
        return float(written.replace(",", ""))
    except ValueError:
        return {"unset": None, "true": "ticked", "false": "unticked"}.get(written, written)


def _sentence(clause: str) -> str:
    return clause[:1].upper() + clause[1:]
