"""Lengths and directions on the sphere. Points in space need no projection, so they work anywhere."""

import numpy as np

from milkshed.arrays import Floats

EARTH_KM = 6371.009
KM_PER_DEGREE = EARTH_KM * np.pi / 180


def to_space(lon: Floats, lat: Floats) -> Floats:
    """Vectors in km from the Earth's centre, one row for each point."""
    lon, lat = np.radians(lon), np.radians(lat)
    from_axis = np.cos(lat)
    return EARTH_KM * np.stack([from_axis * np.cos(lon), from_axis * np.sin(lon), np.sin(lat)], axis=-1)


def to_lon_lat(space: Floats) -> Floats:
    """The points on the surface above these vectors, as rows of lon and lat."""
    x, y, z = np.moveaxis(space, -1, 0)
    return np.degrees(np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))], axis=-1))


def norms(vectors: Floats) -> Floats:
    return np.sqrt(np.einsum("...i,...i", vectors, vectors))


def arc_km(chord_km: Floats) -> Floats:
    """The great-circle distance between points that are this far apart in a straight line."""
    return 2 * EARTH_KM * np.arcsin(np.minimum(chord_km / (2 * EARTH_KM), 1))


def degrees_around(lat: float, km: float) -> tuple[float, float]:
    """Degrees of longitude and of latitude that take in all within `km` of a point at this latitude."""
    north = km / KM_PER_DEGREE
    return float(north / np.cos(np.radians(min(abs(lat) + north, 89.9)))), float(north)


def apart_km(starts: Floats, ends: Floats) -> Floats:
    """The great-circle distance between places, each with its lon and lat along the last axis."""
    start, end = (to_space(places[..., 0], places[..., 1]) for places in (starts, ends))
    return arc_km(norms(start - end))
