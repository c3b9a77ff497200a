"""Measuring a study, from whichever source of distances it names."""

from os import PathLike
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from milkshed.distances.measurement import GETTING_ROADS, Measurement, named_input
from milkshed.errors import RoadsNeededError
from milkshed.progress import Progress, silent
from milkshed.study.study import Study

# By name, so that a study imports only its own source: a table needs no graph library.
SOURCES = {
    "roads": "roads:RoadMeasurement",
    "distances": "table:TableMeasurement",
    "measurement": "saved:SavedMeasurement",
    "straight_lines": "straight_lines:StraightLineMeasurement",
}
"""The class in `sources` for each setting that can give a study its distances."""


def measure(study: Study, *, roads: Any = None, progress: Progress = silent) -> Measurement:
    """Find the distance from each farm to each site, as far as the study's haul limits.

    Args:
        study: Its farms and sites are measured on its roads, distance table or saved measurement.
        roads: The path of a road file, or an osmnx graph, to use in place of those.
        progress: Called as the work goes on.

    >>> import milkshed
    >>> measured = milkshed.measure(milkshed.copy_example(getfixture("tmp_path")))
    >>> measured.km.shape
    (61, 9)
    >>> list(measured.table().columns)
    ['farm', 'site', 'km', 'minutes']
    """
    if isinstance(roads, str | PathLike):
        roads = Path(roads)
    key, path = ("roads", roads) if roads is not None else named_input(study) or (None, None)
    if key is None:
        raise RoadsNeededError(f"{study.path.name}: it names no roads and no distances. {GETTING_ROADS}")
    return resolve_name(f"milkshed.distances.sources.{SOURCES[key]}")._of(study, path, measure, progress)
