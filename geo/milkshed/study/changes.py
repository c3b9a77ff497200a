"""Checking settings, and changing them by dotted key."""

import difflib
from collections.abc import Iterator, Mapping
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from milkshed.errors import InputError
from milkshed.study.settings import Settings

DISTANCE_SOURCES = ("roads", "distances", "measurement")


def known_keys(model: type[BaseModel] = Settings, prefix: str = "") -> Iterator[str]:
    for name, field in model.model_fields.items():
        yield prefix + name
        for kind in (field.annotation, *get_args(field.annotation)):
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                yield from known_keys(kind, f"{prefix}{name}.")


def checked_settings(values: Mapping[str, Any], where: str) -> Settings:
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        faults = []
        for found in error.errors():
            key = ".".join(map(str, found["loc"]))
            if found["type"] == "extra_forbidden":
                near = difflib.get_close_matches(key, list(known_keys()), 1, 0)
                faults.append(f"{where}: unknown key {key}. Did you mean {near[0]}?")
            else:
                faults.append(f"{where}: {key}: {found['msg']}.")
        raise InputError(*faults) from None


def changed_settings(settings: Settings, changes: Mapping[str, object]) -> Settings:
    values = settings.model_dump(exclude_unset=True)
    for key, value in changes.items():
        *sections, last = key.split(".")
        table = values
        for section in sections:
            table = table.setdefault(section, {})
        if value is None:
            table.pop(last, None)
            continue
        if sections == ["inputs"]:
            value = str(value)
            if last in DISTANCE_SOURCES:
                for other in DISTANCE_SOURCES:
                    table.pop(other, None)
        table[last] = value
    return checked_settings(values, "Settings")
