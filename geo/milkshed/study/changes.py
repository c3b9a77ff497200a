"""Checking settings, and changing them by dotted key."""

import difflib
import json
import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any, get_args

import numpy as np
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from milkshed.errors import InputError
from milkshed.study.settings import Settings
from milkshed.study.settings.inputs import DISTANCE_SOURCES

_REMEDIES = {
    "float": "Write a number, such as 12 or 0.5",
    "finite": "Write a number, or leave the key out",
    "int": "Write a whole number, such as 3",
    "bool": "Write true or false",
    "string": "Write text in double quotes",
    "tuple": "Write a list in square brackets",
    "model": "It is a section, with keys of its own",
    "dict": 'Write pairs in braces, such as { id = "Number" }',
    "literal_error": "Write {expected}",
    "greater_than": "It must be more than {gt:g}",
    "greater_than_equal": "It must be {ge:g} or more",
    "less_than_equal": "It must be {le:g} or less",
    "value_error": "{error}",
}


def known_keys(model: type[BaseModel] = Settings, prefix: str = "") -> Iterator[str]:
    for name, field in model.model_fields.items():
        yield prefix + name
        for kind in (field.annotation, *get_args(field.annotation)):
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                yield from known_keys(kind, f"{prefix}{name}.")


def nearest_key(key: str) -> str:
    """The known key most like `key`, which may be misspelt or stand in the wrong section."""

    def likeness(known: str) -> float:
        last = difflib.SequenceMatcher(None, key.rpartition(".")[2].lower(), known.rpartition(".")[2])
        return 2 * last.ratio() + difflib.SequenceMatcher(None, key.lower(), known).ratio()

    known = list(known_keys())
    return max([each for each in known if each.startswith(key)] or known, key=likeness)


def checked_settings(values: Mapping[str, Any], where: Callable[[str], str]) -> Settings:
    """Validate `values`, or list every fault. `where` says where a dotted key was written."""
    try:
        return Settings.model_validate({"inputs": {}, "haul": {}, **values})
    except ValidationError as error:
        faults = []
        for found in error.errors():
            key = ".".join(part for part in found["loc"] if isinstance(part, str))
            faults.append(f"{where(key)}: {_explained(key, found)}")
        raise InputError(*faults) from None


def _explained(key: str, found: ErrorDetails) -> str:
    kind, value = found["type"], found["input"]
    shown = key + "".join(f", item {part + 1}" for part in found["loc"] if isinstance(part, int))
    if kind == "extra_forbidden":
        if isinstance(value, dict) and value:
            key = f"{key}.{next(iter(value))}"
        return f"{key} is not a known key. Did you mean {nearest_key(key)}?"
    if kind == "missing":
        section, _, last = key.rpartition(".")
        advice = "Write [lon, lat]" if isinstance(found["loc"][-1], int) else f"Add {last} under [{section}]"
        return f"{shown} is missing. {advice}."
    template = _REMEDIES.get(kind) or _REMEDIES.get(kind.partition("_")[0])
    remedy = template.format(**found.get("ctx", {})) if template else found["msg"]
    if isinstance(value, dict):
        return f"{shown} cannot be used. {remedy}."
    return f"{shown} is {json.dumps(value, ensure_ascii=False, default=str)[:200]}. {remedy}."


def changed_settings(settings: Settings, changes: Mapping[str, object]) -> Settings:
    return settings_with(settings.model_dump(exclude_unset=True), changes)


def settings_with(values: dict[str, Any], changes: Mapping[str, object]) -> Settings:
    """Validate `values` after changing them in place. None removes a key, and so does empty text."""
    for key, value in changes.items():
        *sections, last = key.strip().split(".")
        table = values
        for section in sections:
            table = table.setdefault(section, {})
            if not isinstance(table, dict):
                raise _unknown(key)
        if sections[-1:] == ["columns"] and value is not None:
            table[last] = value
        elif value is None or (isinstance(value, str) and not value):
            if key not in known_keys() and "columns" not in sections:
                raise _unknown(key)
            table.pop(last, None)
        else:
            if sections == ["inputs"] and last in DISTANCE_SOURCES:
                for source in DISTANCE_SOURCES:
                    if changes.get(f"inputs.{source}") is None:
                        table.pop(source, None)
            table[last] = _plain(value)
    return checked_settings(values, lambda key: "Settings")


def _unknown(key: str) -> InputError:
    return InputError(f"Settings: {key} is not a known key. Did you mean {nearest_key(key)}?")


def _plain(value: object) -> object:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, BaseModel):
        return value.model_dump(exclude_unset=True)
    return value.item() if isinstance(value, np.generic) else value
