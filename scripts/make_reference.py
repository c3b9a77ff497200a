"""Write docs/reference.md from the schema: python scripts/make_reference.py"""

import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from milkshed.study.columns import SCHEMAS, Column
from milkshed.study.settings import Settings
from milkshed.study.settings.inputs import Read
from milkshed.study.settings.meanings import meanings
from milkshed.study.settings.planning import Season
from milkshed.study.settings.roads import RoadEdit

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference.md"

OPENING = """\
<!-- Made from the schema by scripts/make_reference.py. Change the schema, not this page. -->
# Columns and settings

A study is a folder with `study.toml` and the files that it names. Amounts are tonnes a day and costs are per
day. [Your own data](own-data.md) says how files are read.

## Columns

A header may be in any case, with any punctuation, and with its unit: `Supply (t/day)` is `supply`. Headers in
italics are taken only when no other fits. `lat_lon`, `lon_lat` and `wkt` are also told by their cells, and
`crs` only by `columns`. Other columns of farms and sites are kept as text, and shown in pop-ups and exports
unless `show` leaves them out."""


def reference() -> str:
    parts = [OPENING]
    for key, schema in SCHEMAS.items():
        headings = ["Column", "Unit", "If empty", "Meaning", "Other headers"]
        parts += [f"### {key}", table(headings, map(column_row, schema.columns))]
    parts += ["## Settings", "On the command line, `--set SECTION.KEY=VALUE` changes one for a single run."]
    parts += ["### At the top of study.toml", settings_table(Settings)]
    for name, field in Settings.model_fields.items():
        if field.annotation is Read:
            parts += reading_section()
        elif is_section(field.annotation):
            parts += section(f"[{name}]", field.annotation)
        elif name == "seasons":
            parts += section("[[seasons]]", Season)
        if name == "roads":
            parts += section("[[roads.edits]]", RoadEdit)
    return "\n\n".join(parts) + "\n"


def column_row(column: Column) -> list[str]:
    others = ", ".join([*column.spellings, *(f"*{each}*" for each in column.fallbacks)])
    return [f"`{column.name}`", column.unit or "text", column.default or "required", column.meaning, others]


def is_section(annotation: object) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, BaseModel)


def section(heading: str, model: Any) -> list[str]:
    return [f"### `{heading}`", model.__doc__, settings_table(model)]


def reading_section() -> list[str]:
    """The files share most of their options, so one table says which takes which."""
    files: dict[tuple[str, ...], list[str]] = {}
    for key, field in Read.model_fields.items():
        for row in setting_rows(type(field.default)):
            files.setdefault(tuple(row), []).append(key)
    rows = ([*row, ", ".join(keys)] for row, keys in files.items())
    heading = ", ".join(f"`[read.{key}]`" for key in Read.model_fields)
    return [f"### {heading}", str(Read.__doc__), table(["Key", "Default", "Meaning", "For"], rows)]


def settings_table(model: type[BaseModel]) -> str:
    return table(["Key", "Default", "Meaning"], setting_rows(model))


def setting_rows(model: type[BaseModel]) -> Iterator[list[str]]:
    for name, field in model.model_fields.items():
        if not is_section(field.annotation):
            yield setting_row(name, field, meanings(model)[name])


def setting_row(name: str, field: FieldInfo, meaning: str) -> list[str]:
    if field.is_required():
        default = "required"
    else:
        default = "" if field.default in (None, "", (), {}) else f"`{json.dumps(field.default)}`"
    listed = [f"`{json.dumps(choice)}`" for choice in choices(field.annotation)]
    return [f"`{name}`", default, meaning + (f" One of {', '.join(listed)}." if len(listed) > 1 else "")]


def choices(annotation: object) -> Iterator[object]:
    for argument in get_args(annotation):
        yield from [argument] if get_origin(annotation) is Literal else choices(argument)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [headings, ["---"] * len(headings), *rows])


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8", newline="\n")
