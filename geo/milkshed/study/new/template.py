"""The commented study.toml that a new study starts with. Its comments are the schema's own words."""

import textwrap
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from pydantic import BaseModel

from milkshed.study.reading.findings import as_toml
from milkshed.study.settings import Settings
from milkshed.study.settings.meanings import meanings
from milkshed.study.toml_file import PLACEHOLDER, printable

# The settings that a planner is likely to want next. They are written as comments until they are set.
_EXAMPLES = {
    "name": "My study",
    "currency": "EUR",
    "inputs.roads": "roads.osm.pbf",
    "inputs.land": "land.geojson",
    "plant.fixed_cost": 350,
    "plant.unit_cost": 1.4,
    "plant.max_capacity": 400,
    "haul.cost_per_t": 0.1,
    "haul.limit_km": 45,
    "display.milk": "litres",
    "display.period": "year",
}


def study_text(settings: Settings, made_up: Collection[str], notes: Iterable[str]) -> str:
    lines = ["# A Milkshed study. Amounts are tonnes a day, and costs are per day.", "#"]
    lines += [
        "# How the tables were read when it was made:",
        *(f"#   {printable(note)}" for note in notes),
        "",
    ]
    values = {"format": settings.format, **settings.model_dump(mode="json", exclude_defaults=True)}
    return "\n".join([*lines, *_section(settings, values, "", made_up)]).rstrip() + "\n"


def _section(
    section: BaseModel, values: dict[str, Any], prefix: str, made_up: Collection[str]
) -> Iterator[str]:
    fields = type(section).model_fields
    inner = [name for name in fields if isinstance(getattr(section, name), BaseModel)]
    shown = [name for name in fields if name not in inner and (name in values or prefix + name in _EXAMPLES)]
    if prefix and shown:
        yield f"[{prefix[:-1]}]"
    for name in shown:
        key = prefix + name
        yield from (f"# {line}" for line in textwrap.wrap(meanings(type(section)).get(name, ""), 98))
        if name not in values:
            yield f"# {name} = {as_toml(_EXAMPLES[key])}"
        else:
            mark = f"  # {PLACEHOLDER}: put your own figure here" if key in made_up else ""
            yield f"{name} = {as_toml(values[name])}{mark}"
    if shown:
        yield ""
    for name in inner:
        yield from _section(getattr(section, name), values.get(name, {}), f"{prefix}{name}.", made_up)
