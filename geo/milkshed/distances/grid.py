"""The grid on which road distance is known for all ground, and not only for farms."""

from dataclasses import dataclass

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.frozen import immutable
from milkshed.roads.haul_limits import Lengths


@immutable
@dataclass(frozen=True, eq=False)
class Grid:
    """Square cells in a local projection. Cell [0, 0] is centred on (x0, y0), and rows go north."""

    crs: str
    x0: float
    y0: float
    cell: float  # metres
    shape: tuple[int, int]
    walk_km: Floats  # from each cell's centre to its position on a road; inf if that is far


@immutable
@dataclass(frozen=True, eq=False)
class Surface:
    """The haul to one site from a window of the grid that starts at [row, col]; inf where not reached."""

    row: int
    col: int
    km: Floats
    minutes: Floats

    @classmethod
    def cropped(cls, lengths: Lengths, row: int = 0, col: int = 0) -> "Surface":
        """The least window that holds all that is reached (one cell, if nothing is)."""
        reached = np.isfinite(lengths.km)
        rows, cols = (np.flatnonzero(reached.any(axis=axis)) if reached.any() else [0] for axis in (1, 0))
        window = np.s_[rows[0] : rows[-1] + 1, cols[0] : cols[-1] + 1]
        km, minutes = (values[window].astype(np.float32) for values in lengths)
        return cls(int(row + rows[0]), int(col + cols[0]), km, minutes)

    @classmethod
    def scattered(cls, rows: Ints, cols: Ints, lengths: Lengths) -> "Surface":
        """The least window that holds these cells."""
        if not len(rows):
            return cls(0, 0, *np.full((2, 1, 1), np.inf, dtype=np.float32))
        km, minutes = values = np.full((2, np.ptp(rows) + 1, np.ptp(cols) + 1), np.inf, dtype=np.float32)
        values[:, rows - rows.min(), cols - cols.min()] = lengths
        return cls(int(rows.min()), int(cols.min()), km, minutes)

    def at(self, rows: Ints, cols: Ints) -> Lengths:
        """The values at these cells of the grid."""
        rows, cols, (height, width) = rows - self.row, cols - self.col, self.km.shape
        inside = np.flatnonzero((rows >= 0) & (rows < height) & (cols >= 0) & (cols < width))
        km, minutes = np.full((2, len(rows)), np.inf, dtype=np.float32)
        flat = rows[inside] * width + cols[inside]
        km[inside], minutes[inside] = self.km.ravel()[flat], self.minutes.ravel()[flat]
        return Lengths(km, minutes)

    def spread(self, grid: Grid) -> Lengths:
        """The same values over the whole grid."""
        rows, cols = self.km.shape
        padding = ((self.row, grid.shape[0] - self.row - rows), (self.col, grid.shape[1] - self.col - cols))
        return Lengths(
            *(np.pad(values, padding, constant_values=np.inf) for values in (self.km, self.minutes))
        )
