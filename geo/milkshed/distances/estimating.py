"""Road distances estimated from straight lines."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from milkshed.arrays import Floats
from milkshed.distances.grid import Grid, Surface
from milkshed.roads.haul_limits import Lengths
from milkshed.roads.sphere import apart_km

USUAL_FACTOR = 1.3
USUAL_KMH = 50
PAST_THE_LIMIT = "its estimated distances are all past the haul limit"


@dataclass(frozen=True)
class Estimate:
    factor: float
    """Road km for each km of straight line."""
    kmh: float

    @classmethod
    def fitted(cls, farms: Floats, sites: Floats, measured: Lengths) -> Self:
        """The medians of pairs that were measured, farm by site. The points are rows of lon and lat."""
        line = apart_km(farms[:, None], sites[None])
        telling = np.isfinite(measured.km) & (line > 1) & (measured.minutes > 0)
        if not telling.any():
            return cls(USUAL_FACTOR, USUAL_KMH)
        km, minutes = measured.km[telling], measured.minutes[telling]
        return cls(round(float(np.median(km / line[telling])), 2), round(float(np.median(60 * km / minutes))))

    def between(self, starts: Floats, ends: Floats) -> Lengths:
        """Both end in an axis of lon and lat, and are broadcast against each other."""
        km = self.factor * apart_km(starts, ends)
        return Lengths(km, 60 * km / self.kmh)

    def surface(self, grid: Grid, site: Floats) -> Surface:
        """The haul to a site from every cell that has ground. The grid's projection keeps lengths nearly."""
        from pyproj import Proj

        x, y = Proj(grid.crs)(*site)
        north = grid.y0 + grid.cell * np.arange(grid.shape[0]) - y
        east = grid.x0 + grid.cell * np.arange(grid.shape[1]) - x
        km = np.where(np.isfinite(grid.walk_km), self.factor * np.hypot(north[:, None], east) / 1000, np.inf)
        return Surface.cropped(Lengths(km, 60 * km / self.kmh))

    def __str__(self) -> str:
        return f"the straight line times {self.factor:g}, driven at {self.kmh:g} km/h"
