"""A first look with no roads: every distance is estimated from the straight line."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from milkshed.distances.estimating import PAST_THE_LIMIT, USUAL_KMH, Estimate
from milkshed.distances.grid import Grid, Surface
from milkshed.distances.legs import Legs, nearby_pairs
from milkshed.distances.measurement import (
    Measure,
    Measurement,
    refuse_road_edits,
    study_points,
)
from milkshed.distances.snap_checks import check_coordinates
from milkshed.frozen import immutable
from milkshed.progress import Progress
from milkshed.roads.cache import content_key
from milkshed.study.study import Study

GRID_CELLS = 400_000
"""Borders between straight-line catchments are simple curves, which a coarse grid draws well."""


@immutable
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StraightLineMeasurement(Measurement):
    _estimate: Estimate

    @classmethod
    def _of(cls, study: Study, factor: float, /, measure: Measure, progress: Progress) -> Self:
        check_coordinates(study)
        refuse_road_edits(study, "of roads.straight_lines")
        estimate = Estimate(factor, min(USUAL_KMH, study.settings.roads.tanker_speed_kmh))
        farms, sites = study_points(study)
        km, minutes = estimate.between(farms[:, None], sites[None])
        too_short = f"roads.straight_lines is {factor:g}, but no road is shorter than the straight line."
        return cls(
            farm_ids=tuple(study.farms["id"]),
            site_ids=tuple(study.sites["id"]),
            km=km,
            minutes=minutes,
            source=f"Distances are estimates: {estimate}.",
            fingerprint=content_key(estimate.factor, estimate.kmh),
            warnings=(too_short,) * (factor < 1),
            estimated=True,
            estimated_sites=tuple(study.sites["id"]),
            _study=study,
            _measure=measure,
            _estimate=estimate,
        )

    def _covering(self, study: Study, progress: Progress) -> Measurement:
        same = study.settings.roads == self._study.settings.roads and self._has_points_of(study)
        return self if same else self._measure(study, progress=progress)

    def why_no_route(self, farm_id: str, *, sites: Iterable[str] | None = None) -> str:
        return PAST_THE_LIMIT

    @cached_property
    def grid(self) -> Grid:
        """Its ground is the neighbourhood of the points, as wide as the usual gap between them."""
        from pyproj import Proj
        from scipy.spatial import KDTree

        points = np.vstack(self._points)
        lon, lat = (points.min(axis=0) + points.max(axis=0)) / 2
        crs = f"+proj=laea +lon_0={lon:.1f} +lat_0={lat:.1f} +datum=WGS84 +units=m +no_defs"
        tree = KDTree(np.column_stack(Proj(crs)(*points.T)))
        spacing = np.quantile(tree.query(tree.data, k=[2])[0], 0.9)
        around = max(3 * spacing, 0.03 * np.ptp(tree.data, axis=0).max(), 5000)
        low, high = tree.mins - 1.5 * around, tree.maxes + 1.5 * around
        cell = float(np.ceil(np.sqrt(np.prod(high - low) / GRID_CELLS)))
        x, y = (np.arange(start, end, cell) for start, end in zip(low, high, strict=True))
        nearest = tree.query(np.stack(np.meshgrid(x, y), axis=-1), distance_upper_bound=around)[0]
        walk_km = np.where(np.isfinite(nearest), 0, np.inf).astype(np.float32)
        return Grid(crs, float(x[0]), float(y[0]), cell, (len(y), len(x)), walk_km)

    def surface(self, site_id: str) -> Surface:
        _, sites = self._points
        return self._estimate.surface(self.grid, sites[self._site_row(site_id)])

    def _legs(self, progress: Progress) -> Legs:
        assert self.minutes is not None
        farms, _ = self._points
        start, end = nearby_pairs(farms)
        return Legs(self.km, self.minutes, start, end, *self._estimate.between(farms[start], farms[end]))
