"""Writing a file so that a failure leaves the earlier one whole."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from milkshed.errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path of the same name; on success, what was written there becomes `path`."""
    target = path.resolve()  # write through a link, not over it
    if target.exists() and not target.is_file():
        raise InputError(f"{path}: this is a folder or a device. Name a file.")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        # A scratch folder, because GDAL wants the true extension and keeps journals beside its file.
        with tempfile.TemporaryDirectory(
            prefix=".milkshed-", dir=target.parent, ignore_cleanup_errors=True
        ) as folder:
            scratch = Path(folder) / target.name
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror or error}). Any earlier file is unchanged. "
            "Free some space, close the program that has it open, or choose another place."
        ) from error


def write_text(path: Path, text: str) -> None:
    """Replace `path` with `text` in UTF-8, all at once."""
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode("utf-8"))
