"""What the workbench remembers for this user: recent studies, what was open in each, and unsaved work."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs

import milkshed

FORMAT = 1
RECENT_KEPT = 30


class _Entry(NamedTuple):
    name: str
    path: str
    overlays: list[str]
    scenario: str | None = None


def state_folder() -> Path:
    folder = os.environ.get("MILKSHED_STATE") or platformdirs.user_state_dir("milkshed", appauthor=False)
    return Path(folder).resolve()


def example_folder() -> Path:
    return state_folder() / "example"


def unsaved_path(study_path: Path) -> Path:
    return state_folder() / "unsaved" / f"{hashlib.sha256(os.fsencode(study_path)).hexdigest()[:20]}.json"


def recent_studies() -> list[tuple[str, Path]]:
    """Names and paths, the latest first, of those that still exist."""
    studies = [(entry.name, Path(entry.path)) for entry in _entries() or []]
    return [(name, path) for name, path in studies if os.access(path, os.R_OK)]


def overlays_of(study: milkshed.Study) -> list[Path]:
    return list(map(Path, _entry_of(study).overlays))


def scenario_of(study: milkshed.Study) -> str | None:
    name = _entry_of(study).scenario
    return name if isinstance(name, str) else None


def remember(study: milkshed.Study, overlays: list[Path]) -> None:
    _put_first(_entry_of(study), name=study.name, overlays=list(map(str, overlays)))


def remember_scenario(study: milkshed.Study, name: str | None) -> None:
    if (entry := _entry_of(study)).scenario != name:
        _put_first(entry, scenario=name)


def _entry_of(study: milkshed.Study) -> _Entry:
    own = (entry for entry in _entries() or [] if entry.path == str(study.path))
    return next(own, _Entry(study.name, str(study.path), []))


def _put_first(entry: _Entry, **changes: Any) -> None:
    """The list is a convenience, so failing to write it is no error."""
    if (entries := _entries()) is None:
        return
    entries = [entry._replace(**changes), *(other for other in entries if other.path != entry.path)]
    studies = [
        {key: value for key, value in each._asdict().items() if value is not None}
        for each in entries[:RECENT_KEPT]
    ]
    scratch = state_folder() / f"recent-{os.getpid()}.json"
    with suppress(OSError):
        scratch.parent.mkdir(parents=True, exist_ok=True)
        scratch.write_text(json.dumps({"format": FORMAT, "studies": studies}, indent=1), "utf-8")
        scratch.replace(state_folder() / "recent.json")


def _entries() -> list[_Entry] | None:
    """None if a newer Milkshed wrote the list, which is then left alone."""
    try:
        stored = json.loads((state_folder() / "recent.json").read_text("utf-8"))
        if stored["format"] > FORMAT:
            return None
        return [
            _Entry(
                str(each["name"]), str(each["path"]), list(map(str, each["overlays"])), each.get("scenario")
            )
            for each in stored["studies"]
        ]
    except (OSError, ValueError, KeyError, TypeError):
        return []
