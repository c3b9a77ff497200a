"""Arrays kept between runs, named by their content. The cache only saves time: no fault in it is an error."""

import hashlib
import json
import os
import re
import time
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs

from milkshed.version import __version__

CACHE_FORMAT = 12
DEFAULT_MEGABYTES = 2000
ABANDONED_SECONDS = 3600
# The folder may be one that holds other things, so only names of this form are ever removed.
_OWN_NAME = re.compile(r"(network|pairs|cells|findings|legs)(-[0-9a-f]{32})+\.(npz|part)")

Arrays = dict[str, Any]


def content_key(*content: object) -> str:
    """A name for whatever these values and arrays determine."""
    digest = hashlib.sha256(f"{CACHE_FORMAT} {__version__}".encode())
    for each in content:
        data = each.tobytes() if isinstance(each, np.ndarray) else json.dumps(each, sort_keys=True).encode()
        digest.update(hashlib.sha256(data).digest())
    return digest.hexdigest()[:32]


def cache_folder() -> Path:
    return Path(os.environ.get("MILKSHED_CACHE") or platformdirs.user_cache_dir("milkshed", appauthor=False))


def load(name: str) -> Arrays | None:
    """An entry's arrays, or None if it is absent or damaged."""
    path = cache_folder() / f"{name}.npz"
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as entry:
            arrays = dict(entry)
        # The archive's checksums cover the arrays; this covers its list of them, and its name.
        if arrays.pop("seal") != content_key(name, sorted(arrays)):
            return None
    except Exception:  # damage shows as any of a dozen errors of zipfile and numpy
        return None
    with suppress(OSError):
        os.utime(path)
    return arrays


def store(name: str, arrays: Mapping[str, Any]) -> None:
    """Keep an entry if possible. It appears all at once, so runs can share the folder with no lock."""
    folder = cache_folder()
    scratch = folder / f"{name}-{uuid.uuid4().hex}.part"
    try:
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with scratch.open("wb") as file:
                np.savez(file, allow_pickle=False, seal=content_key(name, sorted(arrays)), **arrays)
            scratch.replace(folder / f"{name}.npz")
    finally:
        with suppress(OSError):
            scratch.unlink()
    _trim()


def recent(prefix: str, count: int) -> list[str]:
    """The names of the entries with this prefix that were used last."""
    return [path.stem for path, _ in _entries() if path.match(f"{prefix}*.npz")][:count]


def _entries() -> list[tuple[Path, os.stat_result]]:
    found = []
    with suppress(OSError):
        for path in cache_folder().iterdir():
            if _OWN_NAME.fullmatch(path.name):
                with suppress(OSError):  # another run may have just removed it
                    found.append((path, path.stat()))
    return sorted(found, key=lambda entry: -entry[1].st_mtime_ns)


def _trim() -> None:
    room = DEFAULT_MEGABYTES * 1e6
    with suppress(KeyError, ValueError):
        room = float(os.environ["MILKSHED_CACHE_MB"]) * 1e6
    for path, status in _entries():
        if path.suffix == ".part":
            stale = time.time() - status.st_mtime > ABANDONED_SECONDS
        else:
            stale = status.st_size > room
            room -= 0 if stale else status.st_size
        if stale:
            with suppress(OSError):
                path.unlink()
