"""A study's tables after a change of its settings, or of one of the tables."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from milkshed.errors import InputError
from milkshed.study.columns import SCHEMAS
from milkshed.study.paths import unused
from milkshed.study.reading.attempt import checked_frame
from milkshed.study.reading.points import Needs
from milkshed.study.setting_changes import changed_settings
from milkshed.study.settings import Settings
from milkshed.study.tables.edits import edits_between
from milkshed.study.tables.loading import edited_frame, read_tables
from milkshed.study.tables.on_disk import EDITABLE, OnDisk, TableFile
from milkshed.study.tables.site_names import SITE_COLUMNS, SiteNames, site_headers, with_site_ids

Frames = dict[str, pd.DataFrame]


def reads_alike(before: Settings, after: Settings) -> bool:
    """Whether a change of settings leaves every table as it is."""
    same_files = all(getattr(before, key) == getattr(after, key) for key in ("inputs", "read", "limits"))
    return same_files and _how_read(before, "farms") == _how_read(after, "farms")


def _how_read(settings: Settings, key: str) -> object:
    """All that decides what a table's file gives."""
    options = getattr(settings.read, key).model_dump(exclude={"show"})
    seasons = [(each.column, each.days) for each in settings.seasons if each.column and key == "farms"]
    return getattr(settings.inputs, key), options, seasons


def _unchanged_files(
    tables: Mapping[str, TableFile], before: Settings, after: Settings
) -> dict[str, TableFile]:
    """Those that are named and read under `after` as they were under `before`."""
    same_edits = before.inputs.edits == after.inputs.edits
    keys = [key for key in SCHEMAS if key in tables and (same_edits or key not in EDITABLE)]
    return {key: tables[key] for key in keys if _how_read(before, key) == _how_read(after, key)}


def changed_tables(
    folder: Path,
    disk: OnDisk,
    before: Settings,
    settings: Settings,
    current: Mapping[str, pd.DataFrame],
    given: Mapping[str, pd.DataFrame],
    *,
    stored: bool,
) -> tuple[Settings, OnDisk, Frames]:
    """Replace the `current` tables by those `given`, and read again any whose settings have changed.

    Unsaved edits outlive that reading, unless another file is named.
    """
    needs = Needs.of(settings, stored=stored)
    frames = {key: checked_frame(frame, key, needs) for key, frame in given.items()}
    same_file = {key for key in current if getattr(before.inputs, key) == getattr(settings.inputs, key)}
    kept = _unchanged_files(disk.tables, before, settings)
    for key in same_file - kept.keys():
        if disk.tables[key].digest is None:  # there is no file to read again
            _refuse_reading_options(key, before, settings)
            kept[key] = disk.tables[key]
            frames.setdefault(key, checked_frame(current[key], key, needs))
    if "sizes" in frames and settings.inputs.sizes is None:  # the study's first sizes
        path = unused(folder, "sizes", ".csv")
        settings = changed_settings(settings, {"inputs.sizes": path.name, "read.sizes": None})
        kept["sizes"] = TableFile.unwritten(path, frames["sizes"])
    frames = {key: current[key] for key in same_file & kept.keys()} | frames
    # A scenario may name a distance table from before some of the farms and sites were removed.
    read = read_tables(folder, settings, replace(disk, tables=kept), frames, strict=not given)
    for key in same_file - frames.keys():
        frames[key] = _read_again(key, disk.tables[key], read.tables[key], current[key], settings)
    frames = {key: read.tables[key].frame for key in EDITABLE if key in read.tables} | frames
    if "farms" in given and not stored:
        headers = site_headers(frames["farms"], frames["sites"], settings.read.farms)
        frames["farms"] = frames["farms"].rename(columns=headers)
    if given.keys() == {"sites"}:
        frames |= _following_sites(frames, current["sites"])
    if "sizes" in frames:
        frames["sizes"] = with_site_ids(frames["sizes"], frames["sites"])
    return settings, read, frames


def _refuse_reading_options(key: str, before: Settings, settings: Settings) -> None:
    if _how_read(before.model_copy(update={"seasons": settings.seasons}), key) != _how_read(settings, key):
        raise InputError(
            f"Settings: [read.{key}] says how a file is read, and the {key} come from no file. "
            "Give it when the study is made, or change the table itself."
        )


def _read_again(
    key: str, old: TableFile, new: TableFile, current: pd.DataFrame, settings: Settings
) -> pd.DataFrame:
    frame = edited_frame(new.frame, key, edits_between(old.frame, current), settings)
    if frame.equals(current) and not new.source.equals(old.source):
        raise InputError(
            f"Settings: the change under [read.{key}] would have no effect, "
            "since every value that it changes has been edited. Change those values themselves."
        )
    return frame


def _following_sites(frames: Frames, earlier: pd.DataFrame) -> Frames:
    """Farms keep a site that is renamed, and a removed site takes its sizes along."""
    before, after = SiteNames(earlier), SiteNames(frames["sites"])
    farms = frames["farms"]
    for name in [name for name in SITE_COLUMNS if name in farms]:
        meant = before.meant(farms[name].tolist())
        lost = {
            cell: ids[0]
            for cell, ids in meant.items()
            if len(ids) == 1 and after.fitting(cell) != ids and ids[0] in after.ids
        }
        farms = farms.assign(**{name: farms[name].replace(lost)}) if lost else farms
    if "sizes" not in frames:
        return {"farms": farms}
    sizes = frames["sizes"]
    return {"farms": farms, "sizes": sizes[sizes["site"].isin(["", *after.ids])].reset_index(drop=True)}


def newer_files(
    folder: Path, disk: OnDisk, settings: Settings, current: Frames, saved: OnDisk, saved_settings: Settings
) -> OnDisk:
    """The files as `saved` has them, read with `settings`. `disk` has them so, from an earlier moment."""
    same_edits = disk.edits_digest == saved.edits_digest
    tables = {
        key: file
        for key, file in disk.tables.items()
        if key not in EDITABLE or (same_edits and saved.version(key) in (None, disk.version(key)))
    }
    tables |= {
        key: file
        for key, file in _unchanged_files(saved.tables, saved_settings, settings).items()
        if key in EDITABLE or disk.tables[key].content
    }
    newer = replace(saved, tables=tables, land_digests=disk.land_digests, outdated=disk.outdated)
    if tables.keys() == disk.tables.keys():
        return newer
    return read_tables(folder, settings, newer, current, strict=False)


def on_newer_files(disk: OnDisk, saved: OnDisk, settings: Settings, current: Frames) -> Frames:
    """The `current` tables, which stand on `disk`, as they stand on `saved`."""
    frames = dict(current)
    for key, frame in current.items():
        old, new = disk.tables[key], saved.tables[key]
        # Saving never writes such a file, so whatever has changed in it is the planner's own newer data.
        if not new.is_plain and old.digests != new.digests and old.path == new.path:
            frames[key] = edited_frame(new.source, key, edits_between(old.source, frame), settings)
    return frames
