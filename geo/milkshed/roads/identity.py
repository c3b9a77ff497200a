"""Telling whether files and road settings are still the ones that were measured."""

import hashlib
from pathlib import Path
from typing import Any

from milkshed.errors import InputError
from milkshed.study.settings.roads import ORDINARY_TANKER, Roads

MEASURED_SETTINGS = ("max_snap_km", "tracks", "ferries", "tanker_speed_kmh", *ORDINARY_TANKER)


def measured_settings(roads: Roads) -> dict[str, Any]:
    """The road settings on which distances depend, as JSON values. None matches a file that lacks one."""
    edits = [edit.model_dump(mode="json", exclude={"name"}, exclude_none=True) for edit in roads.edits]
    values = {key: getattr(roads, key) for key in MEASURED_SETTINGS}
    numbers = {key: None if value is None else float(value) for key, value in values.items()}
    return numbers | {"route": None if roads.route == "shortest" else roads.route, "edits": edits}


def file_stamp(path: Path) -> tuple[int, int] | None:
    """What changes when the file does. None if it is not there."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def file_digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror or error}).") from error
