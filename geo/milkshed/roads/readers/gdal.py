"""Layers of lines in the formats that only GDAL reads, by way of a GeoPackage.

Some of GDAL's drivers fetch addresses that a file names, and drivers can be left out only before GDAL starts.
So it runs in a process of its own, which is this file.
"""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

from milkshed.errors import InputError

KINDS = (
    "OpenStreetMap roads (.osm.pbf, .osm, .osm.gz or .osm.bz2), an osmnx .graphml file, "
    "or a GIS layer of lines such as a GeoPackage or a Shapefile"
)
FILE_DRIVERS = {
    *("OpenFileGDB", "FlatGeobuf", "GML", "MapInfo File", "GeoJSONSeq", "ESRIJSON", "TopoJSON", "GPX"),
    *("DXF", "DGN", "CSV", "JML", "OGR_GMT", "ESRI Shapefile"),
}
_OWN_SUFFIXES = (".gpkg", ".shp", ".geojson", ".json", ".kml", ".kmz", ".gz")
_OWN_SIGNATURES = (b"SQLite format 3\0", b"\0\0\x27\x0a")
_NO_REQUESTS = {"GML_DOWNLOAD_SCHEMA": "NO", "GML_DOWNLOAD_WFS_SCHEMA": "NO", "GML_SKIP_RESOLVE_ELEMS": "ALL"}
_NO_REQUESTS |= {"CPL_VSIL_CURL_ALLOWED_FILENAME": "none", "PROJ_NETWORK": "OFF"}


def needs_gdal(path: Path) -> bool:
    """Whether this is none of the formats that a study's own readers know."""
    if path.is_dir():
        return True
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return not any(name.lower().endswith(_OWN_SUFFIXES) for name in archive.namelist())
    with path.open("rb") as file:
        return not (path.suffix.lower() in _OWN_SUFFIXES or file.read(16).startswith(_OWN_SIGNATURES))


def as_geopackage(path: Path, folder: Path) -> Path:
    """Copy the file's layers to a GeoPackage in this folder."""
    import pyogrio

    target = folder / "roads.gpkg"
    skipped = ",".join(pyogrio.list_drivers().keys() - FILE_DRIVERS - {"GPKG"})
    done = subprocess.run(
        [sys.executable, "-P", "-m", __name__, str(path.absolute()), str(target)],
        env=os.environ | _NO_REQUESTS | {"GDAL_SKIP": f"{skipped},"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        check=False,
    )
    if done.returncode or not target.exists():
        raise InputError(f"{path}: this is not a road file, or it is damaged. Give {KINDS}.")
    return target


def _copy_layers(source: str, target: str) -> None:
    import pyogrio

    if zipfile.is_zipfile(source):
        with zipfile.ZipFile(source) as archive:
            inner = [name for name in archive.namelist() if ".gdb/" in name.lower()]
        source = f"/vsizip/{{{source}}}/" + (inner[0].rpartition("/")[0] if inner else "")
    for name, shape in pyogrio.list_layers(source):
        if shape is None or "Point" in shape or "Polygon" in shape:
            continue
        about = pyogrio.read_info(source, layer=name)
        if about["driver"] == "GPKG":  # it is allowed only so as to write one
            return
        options = {"WRITE_GFS": "NO"} if about["driver"] == "GML" else {}
        frame = pyogrio.read_dataframe(source, layer=name, force_2d=True, **options)
        if len(frame):
            pyogrio.write_dataframe(frame, target, layer=name, layer_options={"FID": "milkshed_fid"})


if __name__ == "__main__":
    _copy_layers(*sys.argv[1:])
