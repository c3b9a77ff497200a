"""Reading the tables that a study's settings name, with their saved edits."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from milkshed.errors import InputError
from milkshed.study.columns import FARMS, SCHEMAS, SIZES
from milkshed.study.cost_table import read_cost_file
from milkshed.study.distance_file import read_distance_file
from milkshed.study.edits import Cell, TableEdits, by_name, clashes, converted, parse_edits, with_edits
from milkshed.study.on_disk import EDITABLE, OnDisk
from milkshed.study.paths import exists, locate
from milkshed.study.reading.content import digest_of, digests_of, read_content
from milkshed.study.reading.matching import header_key
from milkshed.study.reading.numbers import some_value
from milkshed.study.reading.points import Needs
from milkshed.study.reading.supply import tonnes_a_day
from milkshed.study.settings import Settings
from milkshed.study.site_names import SITE_COLUMNS, other_spelling, site_headers
from milkshed.study.sizes import read_sizes, with_site_ids
from milkshed.study.table_file import TableFile, checked_frame, try_points, try_table


def needs_of(settings: Settings, *, stored: bool = True) -> Needs:
    places = settings.inputs.distances is None or settings.roads.straight_lines is not None
    return Needs(places=places, currency=settings.currency, seasons=settings.seasons, stored=stored)


def read_inputs(
    folder: Path, settings: Settings, disk: OnDisk, edited: Mapping[str, pd.DataFrame], *, strict: bool = True
) -> OnDisk:
    """Read each table that `disk` lacks, and list the faults of them all in one InputError.

    Other tables may also use the ids of the `edited` farms and sites. Unless `strict`, distances may use any.
    """
    tables, faults = dict(disk.tables), list[str]()
    inputs, read, limits = settings.inputs, settings.read, settings.limits
    edits: dict[str, TableEdits] = {}
    if any(key not in tables and getattr(inputs, key) for key in EDITABLE):
        edits, digest = read_edits(folder, settings)
        disk = replace(disk, edits_digest=digest)

    def add(key: str, reader: Callable[[Path], TableFile]) -> None:
        name = getattr(inputs, key)
        if name is not None and key not in tables:
            try:
                tables[key] = _with_saved_edits(reader(locate(folder, name)), key, edits.get(key), settings)
            except InputError as error:
                faults.extend(error.faults)

    def points(key: str, path: Path) -> TableFile:
        return try_points(path, key, getattr(read, key), limits, needs_of(settings), folder).table_file()

    def known(key: str) -> pd.DataFrame:
        frames = [edited.get(key, tables[key].frame), tables[key].frame, tables[key].source]
        return pd.concat([each[["id", "name", "lon", "lat"]] for each in frames]).drop_duplicates(
            "id", ignore_index=True
        )

    def sizes(path: Path) -> TableFile:
        file = try_table(
            path, SIZES, read.sizes, limits, partial(read_sizes, currency=settings.currency)
        ).table_file()
        return replace(file, frame=with_site_ids(file.frame, known("sites"))) if "sites" in tables else file

    add("farms", partial(points, "farms"))
    add("sites", partial(points, "sites"))
    if not faults:
        if "farms" not in disk.tables:
            headers = site_headers(tables["farms"].frame, known("sites"), read.farms)
            tables["farms"] = _renamed(tables["farms"], headers)
        add(
            "distances",
            lambda path: read_distance_file(
                path, read.distances, limits, known("farms"), known("sites"), strict
            ),
        )
    add("sizes", sizes)
    add("cost_table", lambda path: read_cost_file(path, read.cost_table, limits, settings.currency))
    land = locate(folder, inputs.land) if inputs.land else None
    if land and not exists(land):
        faults.append(f"{land}: there is no such file. Check land under [inputs].")
    if faults:
        raise InputError(*faults)
    if land not in disk.land_digests:
        is_readable = land and land.is_file() and land.stat().st_size <= limits.table_mb * 1e6
        disk = replace(disk, land_digests=digests_of(land) if land and is_readable else {})
    return replace(disk, tables=tables)


def read_edits(folder: Path, settings: Settings) -> tuple[dict[str, TableEdits], str | None]:
    """The saved edits of each table, and the digest of their file."""
    if settings.inputs.edits is None:
        return {}, None
    path = locate(folder, settings.inputs.edits)
    if not exists(path):
        raise InputError(
            f"{path}: there is no such file. To do without its edits, remove edits under [inputs]."
        )
    content = read_content(path, settings.limits)
    return parse_edits(content, path.name), digest_of(path, content)


def edited_frame(
    frame: pd.DataFrame, key: str, edits: TableEdits, settings: Settings, label: str = ""
) -> pd.DataFrame:
    """`frame` with `edits`, which may have been made on an earlier state of it, checked."""
    if not edits:
        return frame
    edited = with_edits(frame, _fitted(edits, frame, key, settings))
    return checked_frame(edited, key, needs_of(settings), label)


def _fitted(edits: TableEdits, frame: pd.DataFrame, key: str, settings: Settings) -> TableEdits:
    """The edits, following renumbered rows, and columns that have become or ceased to be a season's.

    A season's column holds numbers in t/day. As a column of the user's own, it is text in the file's unit.
    """
    if key != "sizes" and getattr(settings.read, key).columns.get("id") == "":
        edits = by_name(edits, frame)
    if key != "farms":
        return edits
    rate = float(tonnes_a_day(settings.read.farms, 1.0))
    seasonal = {header_key(season.column) for season in settings.seasons if season.column}

    def in_tonnes(cell: Cell) -> Cell:
        return value * rate if isinstance(cell, str) and (value := some_value(cell)) is not None else cell

    def as_text(cell: Cell) -> Cell:
        return f"{cell / rate:.12g}" if isinstance(cell, float) else cell

    own = [name for name in (*frame, *edits.added_columns) if name not in FARMS.names]
    return converted(edits, {name: in_tonnes if header_key(name) in seasonal else as_text for name in own})


def _with_saved_edits(file: TableFile, key: str, edits: TableEdits | None, settings: Settings) -> TableFile:
    if not edits:
        return file
    if key == "farms":  # an edit of current_site is one of the file's "Current site"
        spellings = {other_spelling(name, file.frame): name for name in SITE_COLUMNS if name in edits.columns}
        file = _renamed(file, {header: name for header, name in spellings.items() if header})
    edits, name = _fitted(edits, file.frame, key, settings), Path(settings.inputs.edits or "").name
    counts = {"changed": len(edits.changed), "added": len(edits.added), "removed": len(edits.removed)}
    rows = ", ".join(f"{count:,} {word}" for word, count in counts.items() if count)
    return replace(
        file,
        frame=edited_frame(file.frame, key, edits, settings, f"{file.path.name} with {name}"),
        unedited=file.frame,
        edits=edits,
        warnings=(*file.warnings, *clashes(edits, file.frame, file.path.name)),
        notes=(*file.notes, f"The edits in {name} are applied over it{f': {rows}' if rows else ''}."),
    )


def _renamed(file: TableFile, names: Mapping[str, str]) -> TableFile:
    if not names:
        return file
    return replace(
        file,
        frame=file.frame.rename(columns=names),
        unedited=file.source.rename(columns=names),
        headers=file.headers and tuple(names.get(each, each) for each in file.headers),
    )


def origin(settings: Settings, key: str) -> object:
    """All that decides what a table's file gives."""
    options = getattr(settings.read, key).model_dump(exclude={"show"})
    seasons = (
        [(each.column, each.days) for each in settings.seasons if each.column] if key == "farms" else None
    )
    return getattr(settings.inputs, key), options, seasons


def unchanged_inputs(
    tables: Mapping[str, TableFile], before: Settings, after: Settings
) -> dict[str, TableFile]:
    """Those that are named and read under `after` as they were under `before`."""
    same_edits = before.inputs.edits == after.inputs.edits
    return {
        key: tables[key]
        for key in SCHEMAS
        if key in tables and origin(before, key) == origin(after, key) and (same_edits or key not in EDITABLE)
    }
