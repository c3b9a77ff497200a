"""Named scenarios: whole states of a study, in its scenarios folder."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from milkshed.errors import InputError
from milkshed.files import write_text
from milkshed.phrases import counted, listed
from milkshed.study.paths import is_inside, unused
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.sheet import without_controls
from milkshed.study.snapshots import (
    Document,
    document_text,
    marked_outdated,
    on_latest_tables,
    read_document,
    restored,
    state_of,
)
from milkshed.study.study import Study
from milkshed.study.tables.edits import edits_between

SCENARIO_FOLDER = "scenarios"


@dataclass(frozen=True)
class ScenarioInfo:
    """What there is to say of a scenario before it is opened."""

    name: str
    note: str
    outdated: str
    """A sentence on how the study's tables have changed since it was saved. Empty if they have not."""


def save_scenario(study: Study, name: str, *, overwrite: bool = False, note: str | None = None) -> None:
    """Keep the study's settings, farms, sites and sizes under `name`, in its scenarios folder.

    Args:
        study: The state to keep.
        name: Any text.
        overwrite: Replace a scenario of that name.
        note: Any text to keep with it. If None, a scenario that is replaced keeps its own.
    """
    path = _path_to_write(study, name, overwrite=overwrite)
    note = _note(study, path) if note is None else note
    write_text(path, document_text(state_of(study, {"name": _clean(name), "note": note})))


def load_scenario(study: Study, name: str, *, latest: bool = False) -> Study:
    """The study as it was when the scenario was saved. Saving it makes that the study's own state.

    Where that would put back older values than the study's files now have, saving raises ChangedOnDiskError.

    Args:
        study: The study that has the scenario.
        name: One of `list_scenarios`.
        latest: Take the tables as they now are on disk, with only the scenario's own changes.
    """
    path = _existing_path(study, name)
    document = read_document(study, path)
    kept = restored(study, document, path.name)
    if latest:
        return on_latest_tables(kept, document, path)
    return marked_outdated(kept, _changed_rows(kept, document, path))


def scenario_info(study: Study, name: str) -> ScenarioInfo:
    """A scenario's note, and whether the study's tables are newer than it.

    Args:
        study: The study that has the scenario.
        name: One of `list_scenarios`.
    """
    path = _existing_path(study, name)
    try:
        document = read_document(study, path)
        newer = _changed_rows(restored(study, document, path.name), document, path)
    except InputError:  # opening it says why
        newer = {}
    outdated = f"Since it was saved, {listed(newer.values())} changed in the study's files." if newer else ""
    return ScenarioInfo(_clean(name), _note(study, path), outdated)


def change_scenario(
    study: Study, name: str, *, new_name: str | None = None, note: str | None = None, copy: bool = False
) -> None:
    """Rename a scenario, copy it, or change its note.

    Args:
        study: The study that has the scenario.
        name: One of `list_scenarios`.
        new_name: A name that no other scenario has. If None, it keeps its own.
        note: Any text. If None, it keeps its own.
        copy: Leave the scenario as it is, and make another under `new_name`.
    """
    path = _existing_path(study, name)
    document = read_document(study, path)
    new_name = _clean(name if new_name is None else new_name)
    free = _path_to_write(study, new_name, overwrite=new_name == _clean(name) and not copy)
    _check_inside(study, path)
    document |= {"name": new_name, "note": _note(study, path) if note is None else note}
    # Where it has no record of its own changes, the file's date stands in for one.
    document.setdefault("saved_at", path.stat().st_mtime)
    write_text(free if copy else path, document_text(document))


def _changed_rows(kept: Study, document: Document, path: Path) -> dict[str, str]:
    """For each table that has changed on disk since `kept` was saved, how many of its rows."""
    try:
        latest = on_latest_tables(kept, document, path)._frames
    except InputError:
        latest = {key: kept._on_disk.tables[key].frame for key in kept._frames}
    newer = {}
    for key, frame in kept._frames.items():
        edits = edits_between(frame, latest[key])
        if rows := len(edits.changed) + len(edits.added) + len(edits.removed):
            newer[key] = counted(rows, key[:-1])
    return newer


def _note(study: Study, path: Path) -> str:
    try:
        return without_controls(str(read_document(study, path).get("note") or ""))
    except InputError:
        return ""


def _path_to_write(study: Study, name: str, *, overwrite: bool) -> Path:
    name = _clean(name)
    if not name:
        raise InputError("A scenario needs a name.")
    path = _by_name(study).get(name)
    if path and not overwrite:
        raise InputError(f"There is already a scenario {quoted(name)}. Choose another name, or replace it.")
    folder = study.folder / SCENARIO_FOLDER
    _check_inside(study, path or folder)
    # The name is inside the file, whose own name must be one that every system allows.
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    return path or unused(folder, "-".join(["scenario", *re.findall(r"[a-z0-9]+", letters)])[:60], ".json")


def _check_inside(study: Study, path: Path) -> None:
    if not is_inside(path, study.folder):
        raise InputError(f"{path} is a link that leads out of the study's folder. Remove it.")


def list_scenarios(study: Study) -> list[str]:
    """The names of the study's scenarios, in alphabetical order.

    Args:
        study: The study whose folder is looked in.
    """
    return sorted(_by_name(study), key=str.casefold)


def delete_scenario(study: Study, name: str) -> None:
    """Delete a scenario's file.

    Args:
        study: The study that has the scenario.
        name: One of `list_scenarios`.
    """
    path = _existing_path(study, name)
    try:
        path.unlink()
    except OSError as error:
        raise InputError(f"{path}: it cannot be deleted ({error.strerror}).") from None


def scenario_files(study: Study) -> list[Path]:
    return sorted((study.folder / SCENARIO_FOLDER).glob("scenario*.json"))


def _clean(name: str) -> str:
    return " ".join(without_controls(name).split())


def _by_name(study: Study) -> dict[str, Path]:
    """A file that cannot be read is listed under its own name, so that opening it says why."""
    found: dict[str, Path] = {}
    for path in scenario_files(study):
        try:
            name = _clean(str(read_document(study, path).get("name") or path.stem))
        except InputError:
            name = path.stem
        found[f"{name} ({path.stem})" if name in found else name] = path
    return found


def _existing_path(study: Study, name: str) -> Path:
    paths = _by_name(study)
    if _clean(name) not in paths:
        known = f"The study has {', '.join(map(quoted, paths))}." if paths else "The study has none."
        raise InputError(f"There is no scenario {quoted(name)}. {known}")
    return paths[_clean(name)]
