"""A measurement read from a file. It serves only the points and road settings that it was made for."""

import hashlib
from dataclasses import dataclass, replace
from math import inf
from pathlib import Path

import numpy as np

from milkshed.arrays import Ints
from milkshed.distances.grid import Grid, Surface
from milkshed.distances.measurement import (
    GETTING_ROADS,
    Measure,
    Measurement,
    points_of,
    study_points,
)
from milkshed.distances.od_measurement import ODMeasurement
from milkshed.distances.saved_file import SavedFile
from milkshed.distances.snap_checks import check_coordinates, few, point_label, tables
from milkshed.distances.sources.partly_estimated import PartlyEstimated
from milkshed.errors import RoadsNeededError
from milkshed.progress import Progress, silent
from milkshed.roads.haul_limits import HaulLimits, Metric
from milkshed.roads.identity import file_stamp, measured_settings
from milkshed.roads.restrictions import ANOTHER_ISLAND
from milkshed.study.study import Study


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SavedMeasurement(ODMeasurement):
    _file: SavedFile

    @classmethod
    def _of(cls, study: Study, path: Path, measure: Measure, progress: Progress) -> Measurement:
        return cls._selected(study, SavedFile.at(path, study.settings.limits), measure)

    @classmethod
    def _selected(cls, study: Study, file: SavedFile, measure: Measure) -> Measurement:
        check_coordinates(study)
        if study.settings.roads.estimate_unmeasured:
            farms, sites = (
                table[snaps.rows_of(points_of(table)) >= 0]
                for table, snaps in ((study.farms, file.matrix.farms), (study.sites, file.matrix.sites))
            )
            if len(farms) < len(study.farms) or len(sites) < len(study.sites):
                saved = cls._selected(replace(study, farms=farms, sites=sites), file, measure)
                return PartlyEstimated._of(study, saved, measure, silent)
        matrix = file.matrix.select(*study_points(study))
        if (gaps := _gaps(study, file)) or matrix is None:
            raise RoadsNeededError(*few([f"{file.path.name}: {gap}." for gap in gaps]), GETTING_ROADS)
        return cls(
            **cls._fields_of(study, matrix),
            source=f"Distances are from {file.path.name}, saved from {file.origin}.",
            fingerprint=file.fingerprint,
            input_digests={file.path.name: hashlib.sha256(file.content).hexdigest()},
            _file=file,
            _measure=measure,
        )

    def _covering(self, study: Study, progress: Progress) -> Measurement:
        if file_stamp(self._file.path) not in (None, self._file.stamp):
            return self._of(study, self._file.path, self._measure, progress)
        if self._serves(study) and measured_settings(study.settings.roads) == self._file.road_settings:
            return self
        return self._selected(study, self._file, self._measure)

    @property
    def _origin(self) -> str:
        return self._file.origin

    @property
    def grid(self) -> Grid:
        return self._file.grid

    def _surface_by(self, site: int, metric: Metric) -> Surface:
        [saved_row] = self._file.matrix.sites.rows_of(self._matrix.sites.points[[site]]).tolist()
        return self._file.surface(saved_row, metric)

    def _obstacle(self, farm: int, sites: Ints) -> str | None:
        [saved_row] = self._file.matrix.farms.rows_of(self._matrix.farms.points[[farm]]).tolist()
        if saved_row in self._file.obstacles:
            return self._file.obstacles[saved_row]
        if not len(sites) or np.isfinite(self.km[farm, sites]).any():
            return None
        if self.searched_km == self.searched_minutes == inf:
            return ANOTHER_ISLAND
        return "the saved measurement has no route from it, as far as it searched"


def _gaps(study: Study, file: SavedFile) -> list[str]:
    """What the study asks that the file does not hold."""
    gaps = [
        "it was measured with " + ("other road edits" if key == "edits" else f"another roads.{key}")
        for key, value in measured_settings(study.settings.roads).items()
        if file.road_settings.get(key) != value
    ]
    for metric, bound in HaulLimits.of(study.settings.haul).searches.items():
        searched = file.matrix.searched.get(metric)
        if searched is None:
            kind = "shortest" if metric == "km" else "quickest"
            gaps.append(f"it holds no {kind} routes, which these limits need")
        elif searched < bound:
            gaps.append(f"it holds routes only up to {searched:g} {metric}, and the haul limit is further")
    for (kind, _, table), snaps in zip(tables(study), (file.matrix.farms, file.matrix.sites), strict=True):
        rows = np.flatnonzero(snaps.rows_of(points_of(table)) < 0).tolist()
        gaps += [
            f"{point_label(kind, table, row)} is new or has moved, so it must be measured on roads"
            for row in rows
        ]
    return gaps
