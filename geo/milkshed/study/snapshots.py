"""A whole state of a study as JSON, which is how scenarios and unsaved work are kept."""

import json
from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from milkshed.errors import InputError
from milkshed.files import write_text
from milkshed.study.paths import exists, locate
from milkshed.study.reading.content import damaged, read_content
from milkshed.study.setting_changes import checked_settings
from milkshed.study.study import Study
from milkshed.study.tables.edits import TableEdits, edits_as_json, edits_between, with_nones
from milkshed.study.tables.loading import edited_frame
from milkshed.study.tables.on_disk import EDITABLE
from milkshed.study.toml_file import check_format

SCENARIO_FORMAT = 1
_POINTS = ("farms", "sites")

Document = dict[str, Any]


def write_snapshot(study: Study, path: str | Path) -> None:
    """Keep unsaved work in `path`, with a record of the files that it is based on.

    Args:
        study: The study, with its unsaved changes.
        path: The JSON file to write.
    """
    disk = study._on_disk
    based_on = {key: None if disk.is_outdated(key) else digest for key, digest in disk.digests.items()}
    write_text(Path(path), document_text(state_of(study, {"based_on": based_on})))


def read_snapshot(study: Study, path: str | Path) -> Study:
    """Take up the work kept in `path`. Saving it still notices a file that has changed since.

    Args:
        study: The study as it is on disk.
        path: A file that `write_snapshot` wrote.
    """
    path = Path(path)
    document = read_document(study, path)
    based_on = document.get("based_on")
    if not isinstance(based_on, dict):
        raise damaged(path.name)
    kept = restored(study, document, path.name, own_reading=based_on.get("study") == study._on_disk.digest)
    changed = [key for key, digest in kept._on_disk.digests.items() if based_on.get(key) != digest]
    # Edits that are kept apart from their file go as well over its newer state.
    changes, merged = document.get("changes"), []
    if isinstance(changes, dict):
        to_rewrite = [key for key in kept._frames if key in changes and kept._on_disk.tables[key].is_plain]
        merged = [key for key in kept._frames if based_on.get(key) and key not in to_rewrite]
    if merged:
        kept = on_latest_tables(kept, document, path, merged)
    return marked_outdated(kept, set(changed) - set(merged))


def state_of(study: Study, heading: Document) -> Document:
    """Beside the whole tables, it has how they differ from the saved ones: the state's own changes."""
    frames, tables = study._frames, study._on_disk.tables
    changes = {key: edits_between(tables[key].frame, frame) for key, frame in frames.items()}
    rows = {key: [list(frame), *with_nones(frame).to_numpy().tolist()] for key, frame in frames.items()}
    return {
        "format": SCENARIO_FORMAT,
        **{key: value for key, value in heading.items() if value != ""},
        "settings": study.settings.model_dump(mode="json", exclude_defaults=True),
        "changes": edits_as_json(changes),
        **rows,
    }


def document_text(document: Document) -> str:
    """JSON with a line for each farm and site, so that two versions can be compared."""

    def line(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    def member(key: str, value: object) -> str:
        if key in EDITABLE and isinstance(value, list):
            return f'"{key}": [\n  ' + ",\n  ".join(map(line, value)) + "\n ]"
        return f"{line(key)}: {line(value)}"

    return "{\n " + ",\n ".join(member(key, value) for key, value in document.items()) + "\n}\n"


def read_document(study: Study, path: Path) -> Document:
    try:
        document = json.loads(read_content(path, study.settings.limits))
    except (ValueError, RecursionError):
        raise damaged(path.name) from None
    if not isinstance(document, dict):
        raise damaged(path.name)
    check_format(document.get("format"), SCENARIO_FORMAT, path.name)
    return document


def restored(study: Study, document: Document, label: str, *, own_reading: bool = False) -> Study:
    """The state in `document`. Unless `own_reading`, it stands on the farms' and sites' files of `study`."""
    try:
        keys = [key for key in EDITABLE if key in _POINTS or key in document]
        frames = {
            key: pd.DataFrame(document[key][1:], columns=document[key][0], dtype=object) for key in keys
        }
        values = dict(document["settings"])
        inputs, read = dict(values.get("inputs", {})), dict(values.get("read", {}))
        shared = [] if own_reading else list(_POINTS)
        if "sizes" in frames and not exists(locate(study.folder, inputs.get("sizes") or "-")):
            shared.append("sizes")
        inputs |= {key: getattr(study.settings.inputs, key) for key in (*shared, "edits")}
        read |= {key: getattr(study.settings.read, key) for key in shared}
    except (LookupError, TypeError, ValueError):
        raise damaged(label) from None
    settings = checked_settings(values | {"inputs": inputs, "read": read}, lambda key: label)
    try:
        return marked_outdated(study, ())._changed(settings, stored=True, **frames)
    except InputError as error:
        raise InputError(*(f"{label}: {fault}" for fault in error.faults)) from None


def on_latest_tables(kept: Study, document: Document, path: Path, keys: Collection[str] = EDITABLE) -> Study:
    """The state's own changes, over the tables as they now are on disk."""
    frames = {}
    for key, frame in kept._frames.items():
        latest = kept._on_disk.tables[key]
        if key not in keys or latest.digest is None or frame.equals(latest.frame):
            continue
        if "changes" in document:
            try:
                edits = TableEdits.model_validate(document["changes"].get(key, {}))
            except (ValueError, AttributeError):
                raise damaged(path.name) from None
        elif _changed_after(latest.digests, document.get("saved_at") or path.stat().st_mtime):
            edits = TableEdits()
        else:
            continue
        frames[key] = edited_frame(latest.frame, key, edits, kept.settings, path.name)
        if key == "sites":
            frames[key] = _with_choices(frames[key], frame, kept.settings.plan.sites or ())
    return kept._changed(stored=True, **frames) if frames else kept


def _changed_after(files: Iterable[Path], moment: Any) -> bool:
    """For a state with no record of its own changes, the files' dates are all that there is to go by."""
    return any(file.is_file() and file.stat().st_mtime > float(moment) + 2 for file in files)


def _with_choices(latest: pd.DataFrame, kept: pd.DataFrame, chosen: Collection[str]) -> pd.DataFrame:
    """Which sites are pinned or chosen is what a scenario is about, so those stay as it has them."""
    needed = (kept["status"] == "open") | kept["id"].isin(chosen) | kept["name"].isin(chosen)
    lost = kept[needed & ~kept["id"].isin(latest["id"])]
    if len(lost):
        latest = pd.concat([latest, lost.reindex(columns=latest.columns)], ignore_index=True)
    return latest.assign(status=latest["id"].map(kept.set_index("id")["status"]).fillna(latest["status"]))


def marked_outdated(study: Study, keys: Iterable[str]) -> Study:
    disk = study._on_disk
    return replace(study, _on_disk=replace(disk, outdated={key: disk.version(key) for key in keys}))
