"""Reading the tables that a study's settings name, with their saved edits."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from milkshed.errors import InputError
from milkshed.study.columns import FARMS, SIZES
from milkshed.study.limits import MB
from milkshed.study.paths import exists, locate
from milkshed.study.reading.attempt import checked_frame, try_points, try_table
from milkshed.study.reading.content import digest_of, digests_of, no_such_file, read_content
from milkshed.study.reading.cost_table import try_cost_table
from milkshed.study.reading.findings import collecting
from milkshed.study.reading.matching import header_key
from milkshed.study.reading.numbers import as_number
from milkshed.study.reading.points import Needs
from milkshed.study.reading.sizes import read_sizes
from milkshed.study.reading.supply import tonnes_a_day
from milkshed.study.settings import Settings
from milkshed.study.tables.edits import Cell, TableEdits, by_name, clashes, converted, parse_edits, with_edits
from milkshed.study.tables.on_disk import EDITABLE, OnDisk, TableFile
from milkshed.study.tables.site_names import SITE_COLUMNS, other_spelling, site_headers, with_site_ids


def read_tables(
    folder: Path, settings: Settings, disk: OnDisk, edited: Mapping[str, pd.DataFrame], *, strict: bool = True
) -> OnDisk:
    """Read each table that `disk` lacks, and list the faults of them all in one InputError.

    Other tables may also use the ids of the `edited` farms and sites. Unless `strict`, distances may use any.
    """
    tables, faults, limits = dict(disk.tables), list[str](), settings.limits
    unread = {key: name for key, name in settings.inputs if name and key not in tables}
    edits: dict[str, TableEdits] = {}
    if unread.keys() & EDITABLE:
        edits, digest = _read_edits(folder, settings)
        disk = replace(disk, edits_digest=digest)

    def known(key: str) -> pd.DataFrame:
        frames = [edited.get(key, tables[key].frame), tables[key].frame, tables[key].source]
        points = pd.concat([each[["id", "name", "lon", "lat"]] for each in frames])
        return points.drop_duplicates("id", ignore_index=True)

    def read(key: str) -> TableFile:
        path, options = locate(folder, unread[key]), getattr(settings.read, key)
        if key == "distances":
            from milkshed.study.tables.distance_file import read_distance_file

            return read_distance_file(path, options, limits, known("farms"), known("sites"), strict)
        if key == "cost_table":
            return TableFile.of(try_cost_table(path, options, limits, settings.currency))
        if key == "sizes":
            interpret = partial(read_sizes, currency=settings.currency)
            file = TableFile.of(try_table(path, SIZES, options, limits, interpret))
            if "sites" in tables:
                file = replace(file, frame=with_site_ids(file.frame, known("sites")))
            return file
        return TableFile.of(try_points(path, key, options, limits, Needs.of(settings), folder))

    def add(key: str) -> None:
        if key in unread:
            with collecting(faults):
                tables[key] = _with_saved_edits(read(key), key, edits.get(key), settings)

    add("farms")
    add("sites")
    if not faults:
        if "farms" in unread:
            headers = site_headers(tables["farms"].frame, known("sites"), settings.read.farms)
            tables["farms"] = _renamed(tables["farms"], headers)
        add("distances")
    add("sizes")
    add("cost_table")
    land = locate(folder, settings.inputs.land) if settings.inputs.land else None
    if land and not exists(land):
        faults += no_such_file(land, "Check land under [inputs].").faults
    if faults:
        raise InputError(*faults)
    if land not in disk.land_digests:
        is_readable = land and land.is_file() and land.stat().st_size <= limits.table_mb * MB
        disk = replace(disk, land_digests=digests_of(land) if land and is_readable else {})
    return replace(disk, tables=tables)


def _read_edits(folder: Path, settings: Settings) -> tuple[dict[str, TableEdits], str | None]:
    """The saved edits of each table, and the digest of their file."""
    if settings.inputs.edits is None:
        return {}, None
    path = locate(folder, settings.inputs.edits)
    if not exists(path):
        raise no_such_file(path, "To do without its edits, remove edits under [inputs].")
    content = read_content(path, settings.limits)
    return parse_edits(content, path.name), digest_of(path, content)


def edited_frame(
    frame: pd.DataFrame, key: str, edits: TableEdits, settings: Settings, label: str = ""
) -> pd.DataFrame:
    """`frame` with `edits`, which may have been made on an earlier state of it, checked."""
    if not edits:
        return frame
    edited = with_edits(frame, _fitted(edits, frame, key, settings))
    return checked_frame(edited, key, Needs.of(settings), label)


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
        return value * rate if isinstance(cell, str) and (value := as_number(cell)) is not None else cell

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
