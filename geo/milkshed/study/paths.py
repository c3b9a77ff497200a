"""The file names in a study, which may have been written by somebody else on another system."""

import re
import unicodedata
from collections.abc import Mapping
from itertools import count
from pathlib import Path

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")

# Addresses, Windows shares and device paths, automounted hosts, and GDAL's virtual file systems.
_REMOTE = re.compile(r"[a-z][a-z0-9+.-]+:/|//|/\?\?/|/net/|/vsi", re.IGNORECASE)


def local_name(name: str) -> str:
    """Return `name` with forward slashes, or raise ValueError if it is not a file on this computer."""
    if not name.strip():
        raise ValueError("Name a file, or remove the line")
    if re.search(r"[\x00-\x1f]", name):
        raise ValueError("A backslash in double quotes starts a special character. Write / between folders")
    name = name.replace("\\", "/")
    if any(len(part.encode("utf-8", "replace")) > 255 for part in name.split("/")):
        raise ValueError("No file has so long a name")
    if _REMOTE.match(name):
        raise ValueError("A study never reads from the network. Copy the file to the study's folder")
    return name


def locate(folder: Path, name: str) -> Path:
    """The file that `name` means, whichever way its accents are stored."""
    spellings = (name, unicodedata.normalize("NFC", name), unicodedata.normalize("NFD", name))
    return next((folder / each for each in spellings if exists(folder / each)), folder / name)


def exists(path: Path) -> bool:
    try:
        path.lstat()
    except (OSError, ValueError):
        return False
    return True


def same_file(one: Path, other: Path) -> bool:
    """Whether two names mean one file, through links and on disks that ignore case."""
    try:
        return one.samefile(other)
    except (OSError, ValueError):
        return one.absolute() == other.absolute()


def is_inside(path: Path, folder: Path) -> bool:
    """Whether `path` is in `folder`, wherever its links lead."""
    return path.resolve().is_relative_to(folder.resolve())


def with_parts(path: Path) -> list[Path]:
    """`path` and, for a Shapefile, the files that belong to it."""
    if path.suffix.lower() != ".shp" or not path.parent.is_dir():
        return [path]
    beside = sorted(file for file in path.parent.iterdir() if file.stem == path.stem and file != path)
    return [path, *(file for file in beside if file.suffix.lower() in SHAPEFILE_PARTS)]


def write_ahead_log(path: Path) -> Path | None:
    """The file that holds a GeoPackage's latest edits while QGIS has it open, if there is one."""
    log = path.with_name(f"{path.name}-wal")
    return log if log.is_file() else None


def labelled(digests: Mapping[Path, str]) -> dict[str, str]:
    """Files by their names, without the folders, which are private. Those of one name are numbered."""
    found: dict[str, str] = {}
    for path, digest in digests.items():
        labels = (path.name if number == 1 else f"{path.name} ({number})" for number in count(1))
        found[next(label for label in labels if label not in found)] = digest
    return found


def unused(folder: Path, stem: str, suffix: str) -> Path:
    """The first of stem, stem-2, stem-3 ... that is free in `folder`."""
    names = (f"{stem}{'' if number == 1 else f'-{number}'}{suffix}" for number in count(1))
    return next(folder / name for name in names if not exists(folder / name))
