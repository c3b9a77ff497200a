"""Coordinate systems, from definitions that name no file and fetch nothing."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from milkshed.arrays import Floats
from milkshed.study.reading.findings import Findings, quoted

_WGS84 = re.compile(
    r"((urn:ogc:def:crs:)?(epsg:+)?4326|(urn:ogc:def:crs:)?ogc:[\d.:]*crs84|wgs ?84)", re.IGNORECASE
)
_NAMES_A_FILE = re.compile(
    r"^\s*\{|(grids|init|file|model)\s*=(?!\s*@null(\s|\"|$))|_grids|parameterfile|geoidmodel|pipeline|\\\\",
    re.IGNORECASE,
)


def crs_of(declared: str | None, setting: str | None, findings: Findings) -> str:
    """The coordinate system of a GIS layer. GeoJSON that declares none is in WGS84."""
    if declared and setting:
        own, named = parse_crs(declared, findings), parse_crs(setting, findings)
        if not own.equals(named, ignore_axis_order=True):
            findings.warn(
                f"it declares its own coordinate system, so crs under [read.{findings.key}] is not used."
            )
    if declared is None and not setting:
        remedy = crs_remedy(findings) or "Give it one."
        raise findings.refusal(f"it declares no coordinate system (a Shapefile's is its .prj file). {remedy}")
    return declared or setting or "EPSG:4326"


def crs_remedy(findings: Findings) -> str:
    """Empty for a file that belongs to no study, and so has no settings."""
    return f"Set {findings.option('crs', 'EPSG:3301')}, with your own code." if findings.key else ""


def is_wgs84(definition: str) -> bool:
    return _WGS84.fullmatch(definition.strip()) is not None


def parse_crs(definition: str, findings: Findings) -> Any:
    import pyproj

    example = 'Use a code such as "EPSG:3301".'
    if _NAMES_A_FILE.search(definition):
        raise findings.refusal(
            f"its coordinate system refers to another file, which is not opened. {example}"
        )
    definition = "EPSG:4326" if is_wgs84(definition) else definition.strip()
    unknown = findings.refusal(f"the coordinate system {quoted(definition)} is not known. {example}")
    try:
        with _offline():
            code_or_text = int(definition) if definition.isdecimal() else definition
            crs = pyproj.CRS.from_user_input(code_or_text).to_2d()
    except (pyproj.exceptions.ProjError, ValueError):
        raise unknown from None
    # PROJ takes a bare word for part of some system's name, and picks one.
    if not re.search(r"^\d+$|[:\[=]", definition) and crs.name.casefold() != definition.casefold():
        raise unknown
    if not (crs.is_projected or crs.is_geographic):
        raise findings.refusal(f"the coordinate system {quoted(crs.name)} is not one for maps. {example}")
    return crs


def to_wgs84(crs: Any, x: Floats, y: Floats, findings: Findings) -> tuple[Floats, Floats]:
    """Longitudes and latitudes, infinite where there are none."""
    import pyproj

    try:
        with _offline():
            transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
            lon, lat = transformer.transform(x.tolist(), y.tolist())
    except pyproj.exceptions.ProjError:
        raise findings.refusal(f"its coordinate system, {quoted(crs.name)}, cannot be converted.") from None
    return np.array(lon, dtype=float), np.array(lat, dtype=float)


@contextmanager
def _offline() -> Iterator[None]:
    """With PROJ_NETWORK=ON in the environment, PROJ would download datum grids."""
    from pyproj import network

    enabled = network.is_network_enabled()
    network.set_network_enabled(False)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        network.set_network_enabled(enabled)
