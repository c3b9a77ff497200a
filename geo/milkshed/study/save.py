"""Saving a study: only what has changed, and never over a planner's own formatted file."""

from contextlib import ExitStack
from pathlib import Path

import pandas as pd

from milkshed.errors import ChangedOnDiskError, InputError
from milkshed.files import replacing
from milkshed.study.changes import changed_settings
from milkshed.study.csv_text import csv_bytes
from milkshed.study.load import load_study
from milkshed.study.paths import same_file, unused
from milkshed.study.reading.content import digest_of, read_content
from milkshed.study.settings import Settings
from milkshed.study.settings.inputs import Inputs
from milkshed.study.study import Study
from milkshed.study.toml_file import edited_toml, parse_settings, toml_text


def edited_tables(study: Study) -> list[str]:
    """The keys of the tables that differ from their files."""
    tables = study._on_disk.tables
    keys = [key for key in ("farms", "sites", "distances") if key in tables]
    return [key for key in keys if not getattr(study, key).equals(tables[key].frame)]


def save_study(study: Study, *, overwrite: bool = False) -> Study:
    """Write the study's changes to its folder, and return it as it now is on disk.

    A plain CSV file in that folder is rewritten. Any other table is left alone: its edited copy goes to a
    new CSV file, which study.toml then names.

    Args:
        study: The study, with its changes.
        overwrite: Save even over a file that has changed since it was read, which otherwise raises
            ChangedOnDiskError.
    """
    edited = edited_tables(study)
    if not edited and study.settings == study._on_disk.settings and not overwrite:
        return study
    if not overwrite:
        _refuse_if_changed(study, edited)

    settings, tables = study.settings, {}
    for key in edited:
        frame, file = getattr(study, key), study._on_disk.tables[key]
        if file.headers is not None and _may_rewrite(study, key):
            tables[file.path] = csv_bytes(_as_laid_out(frame, file.headers))
        else:
            path = unused(study.folder, f"{key}-edited", ".csv")
            tables[path] = csv_bytes(frame)
            settings = changed_settings(settings, {f"inputs.{key}": path.name, f"read.{key}": None})

    # Every file is written in full before any takes its place, and study.toml takes its place last.
    with ExitStack() as stack:
        for path, content in (_settings_file(study, settings) | tables).items():
            stack.enter_context(replacing(path)).write_bytes(content)
    return load_study(study.path)


def _refuse_if_changed(study: Study, edited: list[str]) -> None:
    disk = study._on_disk
    digests = {study.path: disk.digest} | {disk.tables[key].path: disk.tables[key].digest for key in edited}
    if changed := [path.name for path, digest in digests.items() if digest_of(path) != digest]:
        raise ChangedOnDiskError(
            f"{' and '.join(changed)} changed on disk after the study was opened. Nothing was saved. "
            "Open the study again to keep those changes, or overwrite them."
        )


def _may_rewrite(study: Study, key: str) -> bool:
    path = study._on_disk.tables[key].path
    others = [study.input_path(other) for other in Inputs.model_fields if other != key]
    is_shared = any(other is not None and same_file(path, other) for other in others)
    return not is_shared and path.resolve().is_relative_to(study.folder.resolve())


def _as_laid_out(frame: pd.DataFrame, headers: tuple[str, ...]) -> pd.DataFrame:
    """The file's columns in the file's order, then any other that says something."""

    def is_implied(name: str) -> bool:
        column = frame[name]
        implied = {"name": frame["id"], "status": "candidate"}
        return bool((column == implied[name]).all() if name in implied else column.isna().all())

    added = [name for name in frame.columns if name not in headers and not is_implied(name)]
    return frame[[*(name for name in headers if name in frame), *added]]


def _settings_file(study: Study, settings: Settings) -> dict[Path, bytes]:
    """The new content of study.toml, unless it already says `settings`."""
    try:
        content = read_content(study.path, settings.limits)
        text = toml_text(content, study.path.name)
        if parse_settings(text, study.path.name) == settings:
            return {}
    except InputError:  # it is being overwritten on purpose
        content, text = b"", ""
    text = edited_toml(text, settings)
    parse_settings(text, study.path.name)  # never write what could not be opened again
    return {study.path: (text.replace("\n", "\r\n") if b"\r" in content else text).encode("utf-8")}
