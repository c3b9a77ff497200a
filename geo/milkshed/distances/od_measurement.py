"""What measurements made on roads have in common, whether the roads are still at hand or not."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import inf
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from milkshed.arrays import Ints
from milkshed.distances.grid import Grid, Surface
from milkshed.distances.measurement import Measurement
from milkshed.distances.od_matrix import ODMatrix
from milkshed.distances.snap_checks import across_water, check_snaps
from milkshed.roads.haul_limits import HaulLimits, Metric
from milkshed.study.study import Study

MOST_CELLS_KEPT = 6_000_000
"""Of surfaces, at 8 bytes each. A country's are quick to make again, and large."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ODMeasurement(Measurement):
    _matrix: ODMatrix
    _limits: HaulLimits

    @staticmethod
    def _fields_of(study: Study, matrix: ODMatrix) -> dict[str, Any]:
        limits = HaulLimits.of(study.settings.haul)
        km, minutes = limits.choose(matrix.found)
        searched = {metric: matrix.searched[metric] for metric in limits.searches}
        return {
            "farm_ids": tuple(study.farms["id"]),
            "site_ids": tuple(study.sites["id"]),
            "km": km,
            "minutes": minutes,
            "searched_km": searched.get("km", inf),
            "searched_minutes": searched.get("minutes", inf),
            "warnings": matrix.warnings + check_snaps(study, matrix),
            "from_osm": matrix.from_osm and not study.settings.roads.credit,
            "_study": study,
            "_matrix": matrix,
            "_limits": limits,
        }

    def _serves(self, study: Study) -> bool:
        """Whether the study has these points and asks no more of them. Road settings are not compared."""
        limits = HaulLimits.of(study.settings.haul)
        return (
            self._has_points_of(study)
            and study.settings.roads.credit == self._study.settings.roads.credit
            and limits.chooses_like(self._limits)
            and self._matrix.reaches(limits.searches)
            and self._matrix.warnings + check_snaps(study, self._matrix) == self.warnings
        )

    @property
    def snaps(self) -> pd.DataFrame:
        return self._snaps.copy()

    @cached_property
    def _snaps(self) -> pd.DataFrame:
        farms, sites = self._matrix.farms, self._matrix.sites
        lon, lat = np.vstack([farms.on_road, sites.on_road]).T
        kind = ["farm"] * len(self.farm_ids) + ["site"] * len(self.site_ids)
        km = np.concatenate([farms.walk, sites.walk])
        snaps = {"kind": kind, "id": self.farm_ids + self.site_ids, "lon": lon, "lat": lat, "km": km}
        return pd.DataFrame(snaps)[np.isfinite(km)].reset_index(drop=True)

    @property
    @abstractmethod
    def grid(self) -> Grid: ...

    @abstractmethod
    def _surface_by(self, site: int, metric: Metric) -> Surface: ...

    @cached_property
    def _surfaces(self) -> dict[str, Surface]:
        return {}

    def surface(self, site_id: str) -> Surface:
        if site_id in self._surfaces:
            return self._surfaces[site_id]
        site = self._site_row(site_id)
        each = {metric: self._surface_by(site, metric) for metric in self._limits.searches}
        if len(each) == 1:
            [surface] = each.values()
        else:
            whole = {metric: surface.spread(self.grid) for metric, surface in each.items()}
            surface = Surface.cropped(self._limits.choose(whole))
        if sum(kept.km.size for kept in (surface, *self._surfaces.values())) <= MOST_CELLS_KEPT:
            self._surfaces[site_id] = surface
        return surface

    def why_no_route(self, farm_id: str, *, sites: Iterable[str] | None = None) -> str:
        [farm] = self._farm_rows([farm_id]).tolist()
        roads = self._study.settings.roads
        if np.isinf(self._matrix.farms.walk[farm]):
            if self._matrix.farms.nearest_km[farm] <= roads.max_snap_km:
                return across_water(roads)
            return f"no road lies within {roads.max_snap_km:g} km of it"
        rows = np.flatnonzero(np.isinf(self.km[farm])) if sites is None else self._site_rows(sites)
        return self._obstacle(farm, rows) or "its routes are all past the haul limit"

    @abstractmethod
    def _obstacle(self, farm: int, sites: Ints) -> str | None: ...

    @property
    @abstractmethod
    def _origin(self) -> str:
        """The roads that were measured, as a phrase."""

    def _to_save(self) -> "ODMeasurement":
        return self

    def save(self, path: str | Path) -> None:
        from milkshed.distances.saved_file import write_measurement
        from milkshed.study.outputs import check_output

        if Path(path).absolute() != self._study.input_path("measurement"):
            check_output(self._study, Path(path))
        whole = self._to_save()
        stranded = np.flatnonzero(np.isinf(self.km).all(axis=1)).tolist()
        write_measurement(
            Path(path),
            matrix=whole._matrix,
            grid=whole.grid,
            surface=whole._surface_by,
            study=self._study,
            origin=self._origin,
            fingerprint=self.fingerprint,
            obstacles={farm: self._obstacle(farm, np.arange(len(self.site_ids))) for farm in stranded},
        )
