"""What the workbench remembers for this user: recent studies, their overlays, and unsaved work."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import platformdirs

import milkshed

FORMAT = 1
RECENT_KEPT = 30


def state_folder() -> Path:
    return Path(
        os.environ.get("MILKSHED_STATE") or platformdirs.user_state_dir("milkshed", appauthor=False)
    ).resolve()


def example_folder() -> Path:
    return state_folder() / "example"


def unsaved_path(study_path: Path) -> Path:
    return state_folder() / "unsaved" / f"{hashlib.sha256(os.fsencode(study_path)).hexdigest()[:20]}.json"


def recent_studies() -> list[tuple[str, Path]]:
    """Names and paths, the latest first, of those that still exist."""
    studies = [(entry["name"], Path(entry["path"])) for entry in _entries() or []]
    return [(name, path) for name, path in studies if os.access(path, os.R_OK)]


def overlays_of(study: milkshed.Study) -> list[Path]:
    own = (entry for entry in _entries() or [] if entry["path"] == str(study.path))
    return [Path(path) for entry in own for path in entry["overlays"]]


def remember(study: milkshed.Study, overlays: list[Path]) -> None:
    """Put the study first among the recent ones. This is a convenience, so failing to is no error."""
    entries = _entries()
    if entries is None:
        return
    own = {"name": study.name, "path": str(study.path), "overlays": list(map(str, overlays))}
    others = [entry for entry in entries if entry["path"] != own["path"]]
    scratch = state_folder() / f"recent-{os.getpid()}.json"
    with suppress(OSError):
        scratch.parent.mkdir(parents=True, exist_ok=True)
        scratch.write_text(
            json.dumps({"format": FORMAT, "studies": [own, *others][:RECENT_KEPT]}, indent=1), "utf-8"
        )
        scratch.replace(state_folder() / "recent.json")


def _entries() -> list[dict[str, Any]] | None:
    """None if a newer Milkshed wrote the list, which is then left alone."""
    try:
        stored = json.loads((state_folder() / "recent.json").read_text("utf-8"))
        if stored["format"] > FORMAT:
            return None
        return [
            {
                "name": str(entry["name"]),
                "path": str(entry["path"]),
                "overlays": list(map(str, entry["overlays"])),
            }
            for entry in stored["studies"]
        ]
    except (OSError, ValueError, KeyError, TypeError):
        return []
