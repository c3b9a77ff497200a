"""A first look at a planner's table, for choosing how to read it."""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

import pandas as pd

from milkshed.errors import InputError
from milkshed.study.columns import SCHEMAS
from milkshed.study.new.guessing import first_reading
from milkshed.study.setting_changes import settings_with

PREVIEW_ROWS = 20
MOST_VALUES = 500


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
    account: str = ""
    """How many rows were read, left out and kept, if the options leave any out."""
    own_columns: tuple[str, ...] = ()
    """The user's own, which maps and pages show unless the option `show` chooses among them."""
    values: dict[str, dict[str, int]] = field(default_factory=dict)
    """For each header with few values, the number of rows with each: the choices for the option `keep`."""
    own_headers: tuple[str, ...] = ()
    """`headers`, without those of a joined file."""
    joined_headers: tuple[str, ...] = ()
    """Those of the file to join."""
    joined_sheets: tuple[str, ...] = ()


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
    required = {"inputs": {"farms": "-", "sites": "-"}, "haul": {"cost_per_t_km": 0}}
    try:
        settings = settings_with(required, given)
    except InputError as error:
        return TablePreview(columns=columns, points=points, faults=error.faults, settings=given)
    attempt, worked_out = first_reading(Path(path), kind, settings, needs_places=needs_places)
    table, frame, findings = attempt.table, attempt.frame, attempt.findings
    found = {name.removeprefix(f"read.{kind}.columns."): header for name, header in worked_out.items()}
    columns |= {name: header for name, header in found.items() if name in columns and header}
    preview = TablePreview(
        sheets=tuple(findings.sheets),
        columns=columns,
        points=points if frame is None else frame[points.columns].dropna().reset_index(drop=True),
        faults=tuple(findings.faults),
        warnings=(*findings.warnings, *findings.advice),
        notes=tuple(dict.fromkeys(findings.notes)),
        settings=given | worked_out,
        account=findings.account,
        own_columns=() if frame is None else tuple(name for name in frame if name not in columns),
        joined_headers=tuple(attempt.joined.headers) if attempt.joined else (),
        joined_sheets=tuple(attempt.joined.sheets) if attempt.joined else (),
    )
    if table is None:
        return preview
    counts = {
        header: Counter(map(str, table.column(at))) for at, header in enumerate(table.headers) if header
    }
    return replace(
        preview,
        headers=tuple(table.headers),
        own_headers=tuple(table.headers[: table.joined.start if table.joined else None]),
        columns=columns | {name: table.header(name) for name in table.positions},
        rows=tuple(tuple(map(str, row)) for row in table.rows[:PREVIEW_ROWS]),
        values={
            header: dict(each.most_common()) for header, each in counts.items() if len(each) <= MOST_VALUES
        },
    )
