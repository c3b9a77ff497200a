"""Saving a study: only what has changed, and never over a planner's own formatted file."""

from pathlib import Path

import pandas as pd

from milkshed.errors import ChangedOnDiskError, InputError
from milkshed.files import write_together
from milkshed.phrases import listed
from milkshed.study.columns import SCHEMAS
from milkshed.study.csv_text import csv_bytes
from milkshed.study.load import load_study
from milkshed.study.paths import is_inside, same_file, unused
from milkshed.study.reading.content import digest_of, read_content
from milkshed.study.setting_changes import changed_settings
from milkshed.study.settings import Settings
from milkshed.study.study import Study
from milkshed.study.tables.edits import TableEdits, edits_between, edits_bytes, with_dormant
from milkshed.study.toml_file import edited_toml, parse_settings, toml_text

_SCHEMA_COLUMNS = {name for schema in SCHEMAS.values() for name in schema.names}


def save_study(study: Study, *, overwrite: bool = False) -> Study:
    """Write the study's changes to its folder, all or none, and return it as it now is on disk.

    A plain CSV file in that folder is rewritten. Any other table is left alone and stays the source: its
    edits go to edits.json by id, and are applied over it whenever the study is opened.

    Args:
        study: The study, with its changes.
        overwrite: Save even over a file that has changed since it was read, or since the scenario that this
            is was saved. That otherwise raises ChangedOnDiskError.
    """
    disk, settings, edited = study._on_disk, study.settings, study._edited
    if not edited and settings == disk.settings and not overwrite:
        return study
    rewritten = [key for key in edited if _may_rewrite(study, key)]
    contents = {key: csv_bytes(_as_laid_out(study, key)) for key in rewritten}
    contents |= {key: file.content for key, file in disk.tables.items() if file.content}
    files = {disk.tables[key].path: content for key, content in contents.items()}
    digests = {study.path: disk.digest} | {disk.tables[key].path: disk.tables[key].digest for key in contents}

    edits = _edits(study, rewritten)
    if any(edits[key] != disk.tables[key].edits for key in edited):
        path = study.input_path("edits")
        if path is None or not is_inside(path, study.folder):
            path = unused(study.folder, "edits", ".json")
            settings = changed_settings(settings, {"inputs.edits": path.name})
        else:
            digests[path] = disk.edits_digest
        files[path] = edits_bytes(edits)
    if not overwrite:
        _refuse_if_changed(digests)
        _refuse_if_outdated(study, edited)
    write_together(files | _settings_file(study, settings), folder=study.folder)
    return load_study(study.path)


def _edits(study: Study, rewritten: list[str]) -> dict[str, TableEdits]:
    """For each table, what is to be kept apart from its file."""
    edits = {}
    for key, frame in study._frames.items():
        file = study._on_disk.tables[key]
        if key in rewritten:
            edits[key] = TableEdits()
        elif frame.equals(file.frame):
            edits[key] = file.edits
        else:
            edits[key] = with_dormant(edits_between(file.source, frame), file.edits, file.source)
    return edits


def _refuse_if_changed(digests: dict[Path, str | None]) -> None:
    if changed := [path.name for path, digest in digests.items() if digest_of(path) != digest]:
        raise ChangedOnDiskError(
            f"{listed(changed)} changed on disk after the study was opened. Nothing was saved. "
            "Open the study again to keep those changes, or overwrite them."
        )


def _refuse_if_outdated(study: Study, edited: list[str]) -> None:
    disk = study._on_disk
    names = {"study": study.path.name} | {key: disk.tables[key].path.name for key in edited}
    if newer := [name for key, name in names.items() if disk.is_outdated(key)]:
        raise ChangedOnDiskError(
            f"{listed(newer)} changed after this scenario or unsaved work was kept, and saving would put the "
            "older values back. Nothing was saved. Open the study again to keep the newer ones, "
            "or overwrite them."
        )


def _may_rewrite(study: Study, key: str) -> bool:
    file = study._on_disk.tables[key]
    others = (other for named, other in study._named_files.items() if named != f"inputs.{key}")
    is_shared = any(same_file(file.path, other) for other in others)
    return file.is_plain and not is_shared and is_inside(file.path, study.folder)


def _as_laid_out(study: Study, key: str) -> pd.DataFrame:
    """A table with its file's columns in the file's order, then any other that says something."""
    frame, headers = getattr(study, key), study._on_disk.tables[key].headers or ()
    defaults = {"name": frame.get("id"), "status": "candidate", "site": ""}

    def is_implied(name: str) -> bool:
        is_default = frame[name] == defaults[name] if name in defaults else frame[name].isna()
        return name in _SCHEMA_COLUMNS and bool(is_default.all())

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
