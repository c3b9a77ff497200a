"""A measurement that is the study's own table of distances."""

from collections.abc import Iterable
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from milkshed.arrays import Floats
from milkshed.distances.measurement import GETTING_ROADS, Measure, Measurement
from milkshed.errors import InputError, RoadsNeededError
from milkshed.progress import Progress
from milkshed.roads.cache import content_key
from milkshed.study.study import Study


class TableMeasurement(Measurement):
    @classmethod
    def _of(cls, study: Study, path: Path, measure: Measure, progress: Progress) -> Self:
        table = study.distances
        assert table is not None  # a study reads the table that it names
        farms = pd.Index(study.farms["id"]).get_indexer(table["farm"])
        sites = pd.Index(study.sites["id"]).get_indexer(table["site"])
        listed = (farms >= 0) & (sites >= 0)

        def matrix(column: str) -> Floats:
            values = np.full((len(study.farms), len(study.sites)), np.inf)
            values[farms[listed], sites[listed]] = table[column].to_numpy(dtype=float)[listed]
            return values

        km = matrix("km")
        minutes = matrix("minutes") if "minutes" in table and table["minutes"].notna().all() else None
        measured = cls(
            farm_ids=tuple(study.farms["id"]),
            site_ids=tuple(study.sites["id"]),
            km=km,
            minutes=minutes,
            source=f"Distances are from the table {path.name}.",
            fingerprint=content_key(km, minutes),
            _study=study,
            _measure=measure,
        )
        measured._check(study)
        return measured

    def _check(self, study: Study) -> None:
        table = study.settings.inputs.distances
        if study.settings.haul.limit_minutes is not None and self.minutes is None:
            raise InputError(
                f"{table}: haul.limit_minutes needs a driving time for every pair. "
                "Fill in a column named minutes, or remove the limit."
            )
        if study.settings.roads.edits:
            raise RoadsNeededError(
                f"{study.path.name}: road edits cannot change the distances in {table}. "
                f"Remove the edits, or use roads. {GETTING_ROADS}"
            )

    def _covering(self, study: Study, progress: Progress) -> Measurement:
        mine, theirs = self._study.distances, study.distances
        same_table = mine is theirs or (mine is not None and mine.equals(theirs))
        if not (same_table and self._has_ids_of(study)):
            return self._measure(study, progress=progress)
        self._check(study)
        return self

    def why_no_route(self, farm_id: str, *, sites: Iterable[str] | None = None) -> str:
        if np.isfinite(self.km[self._farm_rows([farm_id])]).any():
            return "the distance table has no row from it to a site that may be used"
        return "it is absent from the distance table"
