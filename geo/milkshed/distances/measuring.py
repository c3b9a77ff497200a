"""Measuring a study, from whichever source of distances it names."""

from pathlib import Path

from milkshed.distances.measurement import GETTING_ROADS, Measurement
from milkshed.distances.sources.table import TableMeasurement
from milkshed.errors import RoadsNeededError
from milkshed.progress import Progress, silent
from milkshed.study.settings.inputs import DISTANCE_SOURCES
from milkshed.study.study import Study


def measure(study: Study, *, roads: str | Path | None = None, progress: Progress = silent) -> Measurement:
    """Find the distance from each farm to each site, as far as the study's haul limits.

    They come from the study's roads, distance table or saved measurement, or from the road file `roads`.
    """
    key, path = ("roads", Path(roads)) if roads is not None else named_input(study) or (None, None)
    if path is None:
        raise RoadsNeededError(f"{study.path.name}: it names no roads and no distances. {GETTING_ROADS}")
    if key == "distances":
        return TableMeasurement.of(study)
    if key == "measurement":
        from milkshed.distances.sources.saved import SavedMeasurement

        return SavedMeasurement.of(study, path)
    from milkshed.distances.sources.roads import RoadMeasurement

    return RoadMeasurement.of(study, path, progress)


def named_input(study: Study) -> tuple[str, Path] | None:
    """The key of [inputs] that gives this study its distances, and its file."""
    return next(((key, path) for key in DISTANCE_SOURCES if (path := study.input_path(key))), None)
