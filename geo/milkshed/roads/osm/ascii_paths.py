"""Paths for osmium, which on Windows cannot open one with letters outside ASCII."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from milkshed.errors import InputError

# Folders that any user may write in, for when the temporary folder lies under a name such as Jõgi.
WINDOWS_FOLDERS = ("PUBLIC", "PROGRAMDATA")
POSIX_FOLDERS = ("/tmp", "/var/tmp")


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A new folder with an ASCII path, which is removed afterwards."""
    others = [os.environ.get(name) for name in WINDOWS_FOLDERS] if os.name == "nt" else POSIX_FOLDERS
    for parent in (tempfile.gettempdir(), *others):
        if parent and parent.isascii():
            try:
                made = tempfile.TemporaryDirectory(prefix="milkshed-", dir=parent, ignore_cleanup_errors=True)
            except OSError:
                continue
            with made as folder:
                yield Path(folder)
            return
    raise InputError(
        f"Roads need a temporary folder with only English letters in its path, and {tempfile.gettempdir()} "
        "is none that can be written. Set the environment variable TMPDIR to one, such as C:\\Temp."
    )


def readable(path: Path, scratch: Path) -> str:
    """An ASCII path of the same content. It is absolute, as osmium fetches a name that looks like a URL."""
    name = str(path.absolute())
    if name.isascii():
        return name
    twin = scratch / "roads"
    with suppress(OSError):
        twin.symlink_to(name)
    if not twin.is_file():  # Windows lets few users make links, and Wine only says that it has
        shutil.copyfile(path, twin)
    return str(twin)
