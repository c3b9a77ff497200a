"""Checking settings, and changing them by dotted key."""

import difflib
import json
import os
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from typing import Any, get_args, get_origin

import numpy as np
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from milkshed.errors import InputError
from milkshed.study.reading.numbers import as_number
from milkshed.study.settings import Settings
from milkshed.study.settings.inputs import DISTANCE_SOURCES
from milkshed.study.typed_numbers import parse_number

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
        for kind in _kinds(field.annotation):
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                yield from known_keys(kind, f"{prefix}{name}.")


def _kinds(annotation: Any) -> Iterator[Any]:
    """The types that an annotation is made of."""
    yield get_origin(annotation) or annotation
    for argument in get_args(annotation):
        yield from _kinds(argument)


def _kinds_at(parts: list[str], model: type[BaseModel] = Settings) -> list[Any]:
    """What the setting at a dotted key may hold. Within a dict, that is what the dict's annotation has."""
    field = model.model_fields.get(parts[0]) if parts else None
    kinds = list(_kinds(field.annotation)) if field else []
    inner = next((each for each in kinds if isinstance(each, type) and issubclass(each, BaseModel)), None)
    return _kinds_at(parts[1:], inner) if inner and parts[1:] else kinds


def _is_local_number(text: str) -> bool:
    """Whether it is a number with a decimal comma or a thousands separator."""
    return as_number(text) is not None and not re.fullmatch(r"[+-]?\d*\.?\d*([eE][+-]?\d+)?", text)


def _typed(key: str, text: str) -> object:
    """A setting that is given as text. Lists, pairs and quotes are TOML, as in study.toml."""
    kinds = _kinds_at(key.split("."))
    is_compound = any(each in (dict, tuple) or hasattr(each, "model_fields") for each in kinds)
    if (float in kinds or int in kinds) and not is_compound and _is_local_number(text.strip()):
        return parse_number(text, f"Settings: {key}")
    is_listed = text.lstrip()[:1] in ("[", "{") and is_compound and ".columns." not in key
    is_quoted = text[:1] in ('"', "'") and "." in key and key != "plan.sites"  # a title keeps its quotes
    if not (is_listed or is_quoted):
        return text
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        if not is_listed or key == "plan.sites":
            return text
        raise InputError(
            f"Settings: {key} is {text[:200]}, which is not valid TOML. Put text in double quotes, as in "
            """{ kind = ["dairy"] }, and the whole setting in single quotes on a command line."""
        ) from None


def _not_known(key: str) -> str:
    """It offers the known key most like `key`, which may be misspelt or stand in the wrong section."""

    def likeness(known: str) -> float:
        last = difflib.SequenceMatcher(None, key.rpartition(".")[2].lower(), known.rpartition(".")[2])
        return 2 * last.ratio() + difflib.SequenceMatcher(None, key.lower(), known).ratio()

    known = list(known_keys())
    nearest = max([each for each in known if each.startswith(key)] or known, key=likeness)
    return f"{key} is not a known key. Did you mean {nearest}?"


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
        return _not_known(f"{key}.{next(iter(value))}" if isinstance(value, dict) and value else key)
    if kind == "missing":
        section, _, last = key.rpartition(".")
        section = f"[{section}]" if any(isinstance(part, int) for part in found["loc"]) else section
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
    for key, given in changes.items():
        *sections, last = key.strip().split(".")
        value = _typed(key.strip(), given) if isinstance(given, str) else given
        table = values
        for section in sections:
            if table.get(section) is None:
                table[section] = {}
            table = table[section]
            if not isinstance(table, dict):
                raise InputError(f"Settings: {_not_known(key)}")
        if sections[-1:] == ["columns"] and value is not None:
            table[last] = value
        elif value is None or (isinstance(value, str) and not value):
            if key not in known_keys() and dict not in _kinds_at(sections):
                raise InputError(f"Settings: {_not_known(key)}")
            table.pop(last, None)
        else:
            if sections == ["inputs"] and last in DISTANCE_SOURCES:
                _drop_other_sources(values, changes)
            table[last] = _plain(value)
    return checked_settings(values, lambda key: "Settings")


def _drop_other_sources(values: dict[str, Any], changes: Mapping[str, object]) -> None:
    """Naming a source of distances removes those that `changes` do not name."""
    for source in DISTANCE_SOURCES:
        if changes.get(f"inputs.{source}") is None:
            values["inputs"].pop(source, None)
    if "roads.straight_lines" not in changes and isinstance(values.get("roads"), dict):
        values["roads"].pop("straight_lines", None)


def _plain(value: object) -> object:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, BaseModel):
        return value.model_dump(exclude_unset=True)
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    return value.item() if isinstance(value, np.generic) else value
