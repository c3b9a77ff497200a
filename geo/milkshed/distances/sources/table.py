"""A measurement that is the study's own table of distances."""

from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from milkshed.arrays import Floats
from milkshed.distances.legs import Legs, no_legs
from milkshed.distances.measurement import Measure, Measurement, refuse_road_edits
from milkshed.errors import InputError
from milkshed.progress import Progress
from milkshed.roads.cache import content_key
from milkshed.study.study import Study


class TableMeasurement(Measurement):
    @classmethod
    def _of(cls, study: Study, path: Path, measure: Measure, progress: Progress) -> Self:
        table = study.distances
        assert table is not None  # a study reads the table that it names
        if faults := study._distance_table.faults:
            raise InputError(*faults)
        km, minutes = _matrices(table, table["farm"], table["site"], study.farms["id"], study.sites["id"])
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
        refuse_road_edits(study, f"in {table}")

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

    def _legs(self, progress: Progress) -> Legs:
        table = self._study._distance_table.all_points
        if table is not None:
            outward = _matrices(table, table["end"], table["start"], self.farm_ids, self.site_ids)
            between = _matrices(table, table["start"], table["end"], self.farm_ids, self.farm_ids)
            if np.isfinite(outward[0]).any():
                return Legs.from_matrix(*outward, *between)
        raise no_legs(self.source)


def _matrices(
    table: pd.DataFrame,
    down: pd.Series,
    across: pd.Series,
    row_ids: Collection[str],
    column_ids: Collection[str],
) -> tuple[Floats, Floats | None]:
    """The table's km and any minutes, with a row and a column for each id, and inf where it has none."""
    rows, columns = pd.Index(row_ids).get_indexer(down), pd.Index(column_ids).get_indexer(across)
    listed = (rows >= 0) & (columns >= 0)

    def matrix(name: str) -> Floats:
        values = np.full((len(row_ids), len(column_ids)), np.inf)
        values[rows[listed], columns[listed]] = table[name].to_numpy(dtype=float)[listed]
        return values

    return matrix("km"), matrix("minutes") if "minutes" in table and table["minutes"].notna().all() else None
