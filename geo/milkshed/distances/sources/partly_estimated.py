"""A saved measurement, with estimates for the farms and sites that were added or moved since."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from milkshed.arrays import Floats
from milkshed.distances.estimating import PAST_THE_LIMIT, Estimate
from milkshed.distances.grid import Grid, Surface
from milkshed.distances.measurement import Measurement, points_of
from milkshed.frozen import immutable
from milkshed.phrases import listed
from milkshed.progress import Progress
from milkshed.roads.haul_limits import Lengths
from milkshed.study.study import Study


@immutable
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PartlyEstimated(Measurement):
    _saved: Measurement
    """Of the points that the file holds."""
    _estimate: Estimate

    @classmethod
    def _of(cls, study: Study, saved: Measurement, /, measure: object, progress: Progress) -> Self:
        assert saved.minutes is not None
        estimate = Estimate.fitted(*saved._points, Lengths(saved.km, saved.minutes))
        farms, sites = study.farms, study.sites
        old_farms = farms["id"].isin(saved.farm_ids).to_numpy()
        old_sites = sites["id"].isin(saved.site_ids).to_numpy()
        km, minutes = estimate.between(points_of(farms)[:, None], points_of(sites)[None])
        old, from_new = np.ix_(old_farms, old_sites), np.ix_(~old_farms, old_sites)
        km[old], minutes[old] = saved.km, saved.minutes
        km[from_new], minutes[from_new] = _from_surfaces(
            saved, points_of(farms)[~old_farms], Lengths(km[from_new], minutes[from_new])
        )
        names = listed([*sites["name"][~old_sites], *farms["name"][~old_farms]], 4)
        how = f"{estimate} for a new site" if not old_sites.all() else "those of the ground where each stands"
        return cls(
            farm_ids=tuple(farms["id"]),
            site_ids=tuple(sites["id"]),
            km=km,
            minutes=minutes,
            searched_km=saved.searched_km,
            searched_minutes=saved.searched_minutes,
            source=f"{saved.source} Those of {names} are estimates: {how}.",
            fingerprint=saved.fingerprint,
            warnings=saved.warnings,
            from_osm=saved.from_osm,
            estimated=True,
            estimated_sites=tuple(sites["id"][~old_sites]),
            input_digests=saved.input_digests,
            _study=study,
            _measure=saved._measure,
            _saved=saved,
            _estimate=estimate,
        )

    def _covering(self, study: Study, progress: Progress) -> Measurement:
        mine, theirs = self._study.settings, study.settings
        same = (mine.roads, mine.haul) == (theirs.roads, theirs.haul) and self._has_points_of(study)
        return self if same else self._saved.covering(study, progress=progress)

    def why_no_route(self, farm_id: str, *, sites: Iterable[str] | None = None) -> str:
        if farm_id not in self._saved.farm_ids:
            return PAST_THE_LIMIT
        saved_sites = None if sites is None else [each for each in sites if each in self._saved.site_ids]
        return self._saved.why_no_route(farm_id, sites=saved_sites)

    @property
    def grid(self) -> Grid:
        assert self._saved.grid is not None
        return self._saved.grid

    def surface(self, site_id: str) -> Surface:
        if site_id in self._saved.site_ids:
            return self._saved.surface(site_id)
        return self._estimate.surface(self.grid, points_of(self._study.sites)[self._site_row(site_id)])


def _from_surfaces(saved: Measurement, points: Floats, otherwise: Lengths) -> Lengths:
    """Point by site, the road haul from the nearest cell. It knows of bays, as a straight line does not."""
    grid = saved.grid
    if grid is None or not len(points):
        return otherwise
    from pyproj import Proj

    x, y = Proj(grid.crs)(*points.T)
    rows, cols = (np.rint((at - origin) / grid.cell) for at, origin in ((y, grid.y0), (x, grid.x0)))
    inside = (rows >= 0) & (rows < grid.shape[0]) & (cols >= 0) & (cols < grid.shape[1])
    cells = np.where(inside, rows, 0).astype(int), np.where(inside, cols, 0).astype(int)
    near_road = inside & np.isfinite(grid.walk_km[cells])
    km, minutes = (values.copy() for values in otherwise)
    for column, site in enumerate(saved.site_ids):
        found = saved.surface(site).at(*cells)
        km[near_road, column], minutes[near_road, column] = (values[near_road] for values in found)
    return Lengths(km, minutes)
