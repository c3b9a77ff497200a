"""From a road file of any kind to its ways, or to a message that says what is wrong with it."""

import bz2
import gzip
import zlib
from pathlib import Path

from milkshed.errors import InputError
from milkshed.roads.osm.profile import Profile
from milkshed.roads.readers.gdal import KINDS
from milkshed.roads.readers.ways import Ways
from milkshed.study.limits import MB, check_limit
from milkshed.study.settings.inputs import Limits, RoadLayerOptions

END_BYTES = 1 << 16


def read_ways(path: Path, profile: Profile, layer: RoadLayerOptions, limits: Limits) -> Ways:
    try:
        return _read_ways(path, profile, layer, limits)
    except (RuntimeError, ValueError, KeyError, TypeError, EOFError, zlib.error) as error:
        raise InputError(
            f"{path}: the roads cannot be read ({error}). If the file is cut off or damaged, get it again."
        ) from error
    except OSError as error:
        raise InputError(f"{path}: the roads cannot be read ({error.strerror or error}).") from error


def _read_ways(path: Path, profile: Profile, layer: RoadLayerOptions, limits: Limits) -> Ways:
    head, tail, packing = (b"", b"", "") if path.is_dir() else _unpacked_ends(path, limits)
    if b"<graphml" in head and not packing:
        from milkshed.roads.readers.graphml import read_graphml

        return read_graphml(path, profile)
    from milkshed.roads.readers.osm import read_osm

    if head[4:15] == b"\x0a\x09OSMHeader" and not packing:
        from milkshed.roads.readers.pbf_size import unpacked_bytes

        _check_unpacked(path, unpacked_bytes(path), limits)
        return read_osm(path, "pbf", profile)
    if b"<osm" in head and b"<osmChange" not in head:
        if b"<remark>" in tail:  # how Overpass ends a reply that it gave up on
            raise InputError(f"{path}: this is a partial reply from an Overpass server. Download it again.")
        return read_osm(path, f"osm{packing}", profile)
    meant_as_osm = b"<osm" in head or {".osm", ".pbf", ".graphml"} & set(path.suffixes[-2:])
    if meant_as_osm or not (head or path.is_dir()):
        raise InputError(f"{path}: this is {'not a road file' if head else 'empty'}. Give {KINDS}.")
    from milkshed.roads.readers.lines import read_lines

    return read_lines(path, profile, layer, limits)


def _unpacked_ends(path: Path, limits: Limits) -> tuple[bytes, bytes, str]:
    """How the file begins and ends, and how it is packed. Its name may mislead, as browsers unpack files."""
    with path.open("rb") as file:
        head = file.read(END_BYTES)
        if not head.startswith((b"\x1f\x8b", b"BZh")):
            file.seek(max(path.stat().st_size - END_BYTES, 0))
            return head, file.read(), ""
    packed_by_bz2 = head.startswith(b"BZh")
    with bz2.open(path) if packed_by_bz2 else gzip.open(path) as unpacked:
        head = tail = more = unpacked.read(END_BYTES)
        while more and b"<osm" in head:
            _check_unpacked(path, unpacked.tell(), limits)
            more = unpacked.read(16 * END_BYTES)
            tail = (tail + more)[-END_BYTES:]
    return head, tail, ".bz2" if packed_by_bz2 else ".gz"


def _check_unpacked(path: Path, size: int, limits: Limits) -> None:
    megabytes = size / MB
    check_limit(limits, "road_unpacked_mb", megabytes, f"{path}: it unpacks to at least {megabytes:,.1f} MB")
