"""The objects that an editor's XML file keeps, and marks as deleted. osmium reads them like any other."""

import bz2
import gzip
import re
from io import BufferedIOBase
from pathlib import Path
from xml.parsers import expat

_MARK = re.compile(rb"""=\s*["'](?:delete|false)["']""")
_CHUNK = 1 << 22


def deleted_ids(path: Path, file_format: str) -> dict[str, set[int]]:
    """The ids of the deleted objects, under "node" and "way"."""
    deleted: dict[str, set[int]] = {"node": set(), "way": set()}

    def note(kind: str, attributes: dict[str, str]) -> None:
        if kind in deleted and (attributes.get("action") == "delete" or attributes.get("visible") == "false"):
            deleted[kind].add(int(attributes["id"]))

    if file_format != "pbf" and _has_mark(path, file_format):
        parser = expat.ParserCreate()
        parser.StartElementHandler = note
        with _opened(path, file_format) as file:
            try:
                parser.ParseFile(file)
            except expat.ExpatError as error:
                raise ValueError(error) from error
    return deleted


def _has_mark(path: Path, file_format: str) -> bool:
    with _opened(path, file_format) as file:
        text = b""
        while more := file.read(_CHUNK):
            text = text[-32:] + more
            if (b"delete" in text or b"false" in text) and _MARK.search(text):
                return True
    return False


def _opened(path: Path, file_format: str) -> BufferedIOBase:
    if file_format == "osm":
        return path.open("rb")
    return bz2.BZ2File(path) if file_format == "osm.bz2" else gzip.GzipFile(path)
