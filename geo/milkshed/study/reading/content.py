"""A file's bytes, within the limits, and what kind of file they really are."""

import gzip
import hashlib
import io
import re
import stat
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from milkshed.errors import InputError
from milkshed.study.limits import MB, check_file_size, check_limit
from milkshed.study.paths import with_parts
from milkshed.study.settings.inputs import Limits

_SIGNATURES = {
    b"PK": "zip",
    b"SQLite format 3\0": "geopackage",
    b"\0\0\x27\x0a": "shapefile",
    b"\xd0\xcf\x11\xe0": "xls",
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "a formatted document",
}


def read_content(path: Path, limits: Limits) -> bytes:
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError(f"{path}: this is a folder or a device. Name a file.")
        check_file_size(limits, "table_mb", path)
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        raise no_such_file(path) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: it cannot be read ({cause}). Check its name and permissions.") from None


def digest_of(path: Path, content: bytes | None = None) -> str | None:
    """A fingerprint of a file (whose `content` may be at hand) and its parts. None if it cannot be read."""
    digest = hashlib.sha256()
    try:
        for part in with_parts(path):
            if not part.is_file():
                return None
            digest.update(content if content is not None and part == path else part.read_bytes())
    except OSError:
        return None
    return digest.hexdigest()


def digests_of(path: Path, content: bytes | None = None) -> dict[Path, str]:
    """The SHA-256 of a file (whose `content` may be at hand) and of each part that can be read."""
    digests = {} if content is None else {path: hashlib.sha256(content).hexdigest()}
    with suppress(OSError):
        for part in with_parts(path):
            if part not in digests and part.is_file():
                with part.open("rb") as file:
                    digests[part] = hashlib.file_digest(file, "sha256").hexdigest()
    return digests


def kind_of(content: bytes) -> str:
    """One of zip, xls, kml, geopackage, shapefile, json and text, or words for what cannot be read."""
    for signature, kind in _SIGNATURES.items():
        if content.startswith(signature) and (kind != "zip" or content[2:4] in (b"\3\4", b"\5\6")):
            return kind
    start = content[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    if start.startswith(b"<") and re.search(rb"<(\w+:)?kml[\s>]", content[:8000].replace(b"\0", b"")):
        return "kml"
    if start.startswith((b"<?xml", b"<!doctype", b"<html", b"<ogr", b"<kml", b"<osm", b"<table")):
        return "XML or a web page"
    return "json" if start[:1] == b"{" and start[1:].lstrip()[:1] in (b'"', b"}", b"") else "text"


def unpacked(content: bytes, label: str, limits: Limits) -> bytes:
    """Undo gzip, if it was used. The size is counted first, so that a refusal takes no memory."""
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        with gzip.open(io.BytesIO(content)) as stream:
            first = stream.read(32 * MB)
            while True:
                size = stream.tell() / MB
                check_limit(limits, "unpacked_mb", size, f"{label} unpacks to {size:,.4g} MB or more")
                if not stream.read(32 * MB):
                    return first if stream.tell() == len(first) else gzip.decompress(content)
    except (OSError, EOFError, zlib.error):
        raise damaged(label) from None


@contextmanager
def open_zip(content: bytes, label: str, limits: Limits) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # zipfile never gives more of a member than the size it declares.
            size = sum(member.file_size for member in archive.infolist()) / MB
            check_limit(limits, "unpacked_mb", size, f"{label} unpacks to {size:,.4g} MB")
            if any(member.flag_bits & 1 for member in archive.infolist()):
                raise InputError(f"{label}: it has a password. Unpack it, and name the file inside.")
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError):
        raise damaged(label) from None


def damaged(label: str) -> InputError:
    return InputError(f"{label}: the file is cut off or damaged. Save or copy it again.")


def no_such_file(path: Path, remedy: str = "Check its name and folder.") -> InputError:
    return InputError(f"{path}: there is no such file. {remedy}")
