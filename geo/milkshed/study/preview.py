"""A first look at a planner's table, for choosing how to read it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import pandas as pd

from milkshed.errors import InputError
from milkshed.study.changes import settings_with
from milkshed.study.columns import SCHEMAS
from milkshed.study.reading.points import Needs
from milkshed.study.reading.supply import stated_supply_unit
from milkshed.study.settings import Settings
from milkshed.study.table_file import Attempt, try_points

PREVIEW_ROWS = 20


@dataclass(frozen=True, eq=False, kw_only=True)
class TablePreview:
    """What `preview_table` made of a file."""

    sheets: tuple[str, ...] = ()
    """The sheets or layers to choose from."""
    headers: tuple[str, ...] = ()
    columns: dict[str, str | None]
    """For each column that the table can have, the header taken for it."""
    rows: tuple[tuple[str, ...], ...] = ()
    """The first rows, as they are in the file."""
    points: pd.DataFrame
    """id, name, lon and lat of every row whose place could be read."""
    faults: tuple[str, ...]
    """Empty if a study can be made from the table."""
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    """How the file was read."""
    settings: dict[str, object]
    """The options given and those worked out, by dotted key, ready for `init_study`."""


def preview_table(
    path: str | Path, kind: Literal["farms", "sites"], *, needs_places: bool = True, **options: object
) -> TablePreview:
    """Read a table of farms or sites as far as it can be read. A bad table gives faults, not an error.

    Args:
        path: The file.
        kind: "farms" or "sites".
        needs_places: Whether every row must have coordinates. With a distance table, none need to.
        **options: The keys of [read.farms] or [read.sites], such as sheet, crs and columns.
    """
    given = {f"read.{kind}.{name}": value for name, value in options.items() if value not in (None, "", {})}
    columns: dict[str, str | None] = {column.name: None for column in SCHEMAS[kind].columns}
    points = pd.DataFrame(columns=["id", "name", "lon", "lat"])
    try:
        settings = settings_with(
            {"inputs": {"farms": "-", "sites": "-"}, "haul": {"cost_per_t_km": 0}}, given
        )
    except InputError as error:
        return TablePreview(columns=columns, points=points, faults=error.faults, settings=given)
    attempt, worked_out = first_reading(Path(path), kind, settings, needs_places=needs_places)
    table, findings = attempt.table, attempt.findings
    if attempt.frame is not None:
        points = attempt.frame[points.columns].dropna().reset_index(drop=True)
    return TablePreview(
        sheets=tuple(findings.sheets),
        headers=tuple(table.headers) if table else (),
        columns=columns | ({name: table.header(name) for name in table.positions} if table else {}),
        rows=tuple(tuple(map(str, row)) for row in table.rows[:PREVIEW_ROWS]) if table else (),
        points=points,
        faults=tuple(findings.faults),
        warnings=tuple(findings.warnings),
        notes=tuple(findings.notes),
        settings=given | worked_out,
    )


def first_reading(
    path: Path, key: str, settings: Settings, *, needs_places: bool
) -> tuple[Attempt, dict[str, str]]:
    """Read a table for a new study, and return the options that it needs, by dotted key.

    A new study takes what the file states of itself, and says so: the unit in the supply's header, and the
    names as ids if there are none.
    """

    def attempt_with(changes: Mapping[str, str]) -> Attempt:
        changed = settings_with(settings.model_dump(exclude_unset=True), changes)
        options = getattr(changed.read, key)
        needs = Needs(places=needs_places, currency=changed.currency, seasons=changed.seasons)
        return try_points(path, key, options, changed.limits, needs)

    attempt, changes = attempt_with({}), {}
    if table := attempt.table:
        if "id" not in table.positions and "name" in table.positions:
            changes[f"read.{key}.columns.id"] = table.header("name")
        if "supply" in table.positions and "supply_unit" not in table.options.model_fields_set:
            unit = stated_supply_unit(table.header("supply"))
            changes |= {"read.farms.supply_unit": unit} if unit not in (None, "t/day") else {}
    if changes:
        attempt = attempt_with(changes)
    return attempt, changes | {
        f"read.{key}.{name}": value for name, value in attempt.findings.settled.items()
    }
