"""Reading what was typed after a flag: numbers, sites and KEY=VALUE."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence

import typer

import milkshed
from milkshed_app.terminal import warn


def typed_number(text: str | float) -> float:
    """A flag's number, read as any field's is. What programs write, such as 45.300, keeps its meaning."""
    try:
        value = milkshed.parse_number(str(text))
    except milkshed.InputError as error:
        try:
            value = float(text)
        except ValueError:
            raise typer.BadParameter(str(error)) from None
        _warn_if_doubtful(str(text))
    if value is None:
        raise typer.BadParameter("Write a number.")
    return value


def _warn_if_doubtful(text: str) -> None:
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
        try:
            milkshed.parse_number(text)
        except milkshed.InputError:
            warn([f"{text} was read as {float(text):g}. For thousands, leave out the point."])


def site_list(study: milkshed.Study, text: str) -> tuple[str, ...]:
    """The ids of the sites in A,B. A name with a comma in it goes in double quotes, or alone."""
    whole = text in {*study.sites["id"], *study.sites["name"]}
    names = (
        [text]
        if whole
        else [name.strip() for row in csv.reader(text.splitlines(), skipinitialspace=True) for name in row]
    )
    if not any(names):
        raise milkshed.InputError("--sites names no site. List ids or names, as in --sites S1,S2.")
    return tuple(dict.fromkeys(study.site_ids(filter(None, names))))


def key_values(texts: Sequence[str] | None, flag: str = "--set") -> dict[str, object]:
    pairs: dict[str, object] = {}
    for text in texts or ():
        key, equals, value = (part.strip() for part in text.partition("="))
        if not (key and equals):
            raise milkshed.InputError(f'{flag} "{text}": write KEY=VALUE, such as haul.limit_km=45.')
        if key in pairs:
            raise milkshed.InputError(f"{flag} gives {key} twice. Give it once.")
        pairs[key] = value or None
        for piece in value.split(","):
            _warn_if_doubtful(piece)
    return pairs


def varied(texts: list[str] | None) -> dict[str, list[str] | list[float]]:
    """The values of each --vary KEY=V1,V2."""
    return {key: _values(str(values or ""), key) for key, values in key_values(texts, "--vary").items()}


def _values(text: str, key: str) -> list[str] | list[float]:
    """Commas part the values, unless semicolons do or one is plainly a decimal comma, as in 0,05."""
    if re.search(r";|,0\d", text):
        return milkshed.parse_numbers(text, key)
    return [value.strip() for value in text.split(",")]
