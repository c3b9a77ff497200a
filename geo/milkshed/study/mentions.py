"""Finding the settings that a message names, so that a window can lead to their fields."""

import re
import tomllib
from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple

from milkshed.study.setting_changes import known_keys

_VALUE = r'"[^"]*"|true|false|-?\d+(?:\.\d+)?(?:e[+-]?\d+)?|\[[^]]*\]|\{[^}]*\}'
_MENTION = re.compile(
    r'"[^"\n]*"'  # a user's own text names no setting
    rf"|(?<![\w./-])(?P<name>[a-z][a-z_]*(?:\.[a-z_]+)*)(?!\w)(?: ?= ?(?P<value>{_VALUE}))?"
    r"(?: under \[(?P<section>[a-z_.]+)\])?"
)
_RAISED_TO = re.compile(r" to (-?\d+(?:\.\d+)?)(?![\d,]*\d)")


class SettingMention(NamedTuple):
    """A setting that a message names."""

    key: str
    """Dotted, as for `Study.with_settings`."""
    start: int
    end: int
    """The words that name it are `message[start:end]`, with any `= value under [section]`."""
    value: Any = None
    """The value that the message gives it, if any."""


def settings_named(message: str) -> list[SettingMention]:
    """The settings that a fault, a warning or a reason names, in order.

    Args:
        message: Its text.

    >>> [(each.key, each.value) for each in settings_named("Raise max_snap_km to 8.9, or set haul.limit_km.")]
    [('roads.max_snap_km', 8.9), ('haul.limit_km', None)]
    """
    found = []
    for match in _MENTION.finditer(message):
        if match["name"] and (key := _key(match["name"], match["section"])):
            raised = _RAISED_TO.match(message, match.end())
            value = match["value"] or (raised and raised[1])
            found.append(SettingMention(key, match.start(), match.end(), _parsed(value) if value else None))
    return found


def _key(name: str, section: str | None) -> str | None:
    keys, by_name = _keys()
    key = f"{section}.{name}" if section else name
    if "." in key:
        return key if key in keys or key.rpartition(".")[0] in keys else None
    # Alone, a plain word such as "plants" is only a word, and a name that two sections have says nothing.
    return by_name[name][0] if "_" in name and len(by_name.get(name, ())) == 1 else None


@cache
def _keys() -> tuple[frozenset[str], dict[str, list[str]]]:
    keys = list(dict.fromkeys(key for key in known_keys() if "." in key))
    by_name = defaultdict(list)
    for key in keys:
        by_name[key.rpartition(".")[2]].append(key)
    return frozenset(keys), dict(by_name)


def _parsed(value: str) -> Any:
    try:
        return tomllib.loads(f"value = {value}")["value"]
    except ValueError:
        return None
