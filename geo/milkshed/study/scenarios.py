"""Whole states of a study, kept as JSON: named scenarios, and snapshots of unsaved work."""

import json
import re
import unicodedata
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from milkshed.errors import InputError
from milkshed.files import write_text
from milkshed.study.changes import checked_settings
from milkshed.study.paths import unused
from milkshed.study.reading.content import damaged, read_content
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.sheet import without_controls
from milkshed.study.study import Study
from milkshed.study.toml_file import check_format

SCENARIO_FORMAT = 1
SCENARIO_FOLDER = "scenarios"
_POINTS = ("farms", "sites")


def save_scenario(study: Study, name: str, *, overwrite: bool = False) -> None:
    """Keep the study's settings, farms and sites under `name`, in its scenarios folder.

    Args:
        study: The state to keep.
        name: Any text.
        overwrite: Replace a scenario of that name.
    """
    name = _clean(name)
    if not name:
        raise InputError("A scenario needs a name.")
    path = _by_name(study).get(name)
    if path and not overwrite:
        raise InputError(f"There is already a scenario {quoted(name)}. Choose another name, or replace it.")
    folder = study.folder / SCENARIO_FOLDER
    if not (path or folder).resolve().is_relative_to(study.folder.resolve()):
        raise InputError(f"{path or folder} is a link that leads out of the study's folder. Remove it.")
    # The name is inside the file, whose own name must be one that every system allows.
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    stem = "-".join(["scenario", *re.findall(r"[a-z0-9]+", letters)])[:60]
    write_text(path or unused(folder, stem, ".json"), _text(study, {"name": name}))


def load_scenario(study: Study, name: str) -> Study:
    """The study as it was when the scenario was saved. Saving it makes that the study's own state.

    Args:
        study: The study that has the scenario.
        name: One of `list_scenarios`.
    """
    path = _path(study, name)
    return _restored(study, _document(study, path), path.name)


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
    path = _path(study, name)
    try:
        path.unlink()
    except OSError as error:
        raise InputError(f"{path}: it cannot be deleted ({error.strerror}).") from None


def write_snapshot(study: Study, path: str | Path) -> None:
    """Keep unsaved work in `path`, with a record of the files that it is based on.

    Args:
        study: The study, with its unsaved changes.
        path: The JSON file to write.
    """
    disk = study._on_disk
    based_on = {"study": disk.digest} | {key: file.digest for key, file in disk.tables.items()}
    write_text(Path(path), _text(study, {"based_on": based_on}))


def read_snapshot(study: Study, path: str | Path) -> Study:
    """Take up the work kept in `path`. Saving it still notices a file that has changed since.

    Args:
        study: The study as it is on disk.
        path: A file that `write_snapshot` wrote.
    """
    path = Path(path)
    document = _document(study, path)
    restored, based_on = _restored(study, document, path.name), document.get("based_on")
    if not isinstance(based_on, dict):
        raise damaged(path.name)
    disk = restored._on_disk
    tables = {key: replace(file, digest=based_on.get(key)) for key, file in disk.tables.items()}
    return replace(restored, _on_disk=replace(disk, digest=based_on.get("study"), tables=tables))


def scenario_files(study: Study) -> list[Path]:
    return sorted((study.folder / SCENARIO_FOLDER).glob("scenario*.json"))


def _clean(name: str) -> str:
    return " ".join(without_controls(name).split())


def _by_name(study: Study) -> dict[str, Path]:
    """A file that cannot be read is listed under its own name, so that opening it says why."""
    found: dict[str, Path] = {}
    for path in scenario_files(study):
        try:
            name = _clean(str(_document(study, path).get("name") or path.stem))
        except InputError:
            name = path.stem
        found[f"{name} ({path.stem})" if name in found else name] = path
    return found


def _path(study: Study, name: str) -> Path:
    paths = _by_name(study)
    if _clean(name) not in paths:
        known = f"The study has {', '.join(map(quoted, paths))}." if paths else "The study has none."
        raise InputError(f"There is no scenario {quoted(name)}. {known}")
    return paths[_clean(name)]


def _text(study: Study, heading: dict[str, object]) -> str:
    """JSON with a line for each farm and site, so that two versions can be compared."""

    def line(value: object) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    settings = study.settings.model_dump(mode="json", exclude_defaults=True)
    members = {"format": SCENARIO_FORMAT, **heading, "settings": settings}
    parts = [f"{line(key)}: {line(value)}" for key, value in members.items()]
    for key in _POINTS:
        frame = getattr(study, key)
        rows = [list(frame.columns), *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()]
        parts.append(f'"{key}": [\n  ' + ",\n  ".join(map(line, rows)) + "\n ]")
    return "{\n " + ",\n ".join(parts) + "\n}\n"


def _document(study: Study, path: Path) -> dict[str, Any]:
    try:
        document = json.loads(read_content(path, study.settings.limits))
    except (ValueError, RecursionError):
        raise damaged(path.name) from None
    if not isinstance(document, dict):
        raise damaged(path.name)
    check_format(document.get("format"), SCENARIO_FORMAT, path.name)
    return document


def _restored(study: Study, document: dict[str, Any], label: str) -> Study:
    try:
        frames = {
            key: pd.DataFrame(document[key][1:], columns=document[key][0], dtype=object) for key in _POINTS
        }
        values = dict(document["settings"])
        # The farms and sites come from the scenario, so their files stay those that the study has now.
        for section in ("inputs", "read"):
            current = getattr(study.settings, section)
            values[section] = {**values.get(section, {}), **{key: getattr(current, key) for key in _POINTS}}
    except (LookupError, TypeError, ValueError):
        raise damaged(label) from None
    settings = checked_settings(values, lambda key: label)
    try:
        return study._changed(settings, **frames)
    except InputError as error:
        raise InputError(*(f"{label}: {fault}" for fault in error.faults)) from None
