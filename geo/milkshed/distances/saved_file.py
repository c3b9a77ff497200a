"""The file that a measurement is saved in: a NumPy archive of distances, with no roads and no pickles."""

import io
import json
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np

from milkshed.arrays import Bools, Floats
from milkshed.distances.grid import Grid, Surface
from milkshed.distances.measurement import GETTING_ROADS
from milkshed.distances.od_matrix import ODMatrix
from milkshed.errors import InputError, RoadsNeededError
from milkshed.files import replacing
from milkshed.roads.haul_limits import Lengths, Metric
from milkshed.roads.identity import file_stamp, measured_settings
from milkshed.study.limits import MB, check_file_size, check_limit
from milkshed.study.settings.inputs import Limits
from milkshed.study.study import Study

MEASUREMENT_FORMAT = 1
STEPS = {"km": 0.015, "minutes": 0.05, "walk_km": 0.025}
OFFSHORE_METRES = 1000
_MATRIX = "survey_"  # what the names of the matrix's arrays start with


def write_measurement(
    path: Path,
    *,
    matrix: ODMatrix,
    grid: Grid,
    surface: Callable[[int, Metric], Surface],
    study: Study,
    origin: str,
    fingerprint: str,
    obstacles: Mapping[int, str | None],
) -> None:
    kept = _near_land(grid, study, matrix)
    header = {
        "format": MEASUREMENT_FORMAT,
        "origin": origin,
        "fingerprint": fingerprint,
        "roads": measured_settings(study.settings.roads),
        "obstacles": obstacles,
        "grid": {"crs": grid.crs, "x0": grid.x0, "y0": grid.y0, "cell": grid.cell},
        "steps": STEPS,
    }
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:

        def put(name: str, array: Any) -> None:
            member = zipfile.ZipInfo(f"{name}.npy")  # undated, so that the same distances give the same file
            member.compress_type = zipfile.ZIP_DEFLATED
            with archive.open(member, "w") as file:
                np.save(file, array, allow_pickle=False)

        put("header", np.frombuffer(json.dumps(header).encode(), dtype=np.uint8))
        for name, array in matrix.arrays().items():
            put(_MATRIX + name, array)
        put("walk_km", _packed(np.where(kept, grid.walk_km, np.inf), STEPS["walk_km"]))
        for metric in matrix.found:
            for site in range(len(matrix.sites.points)):
                km, minutes = (np.where(kept, each, np.inf) for each in surface(site, metric).spread(grid))
                window = Surface.cropped(Lengths(km, minutes))
                put(f"by_{metric}_{site}_corner", [window.row, window.col])
                put(f"by_{metric}_{site}_km", _packed(window.km, STEPS["km"]))
                put(f"by_{metric}_{site}_minutes", _packed(window.minutes, STEPS["minutes"]))


def _near_land(grid: Grid, study: Study, matrix: ODMatrix) -> Bools:
    """The cells that a zone can need. Leaving out the open sea makes the file much smaller."""
    if study.land is None:
        return np.ones(grid.shape, dtype=bool)
    import shapely
    from pyproj import Proj

    points = shapely.multipoints(np.vstack([matrix.farms.points, matrix.sites.points]))
    ground = shapely.transform(shapely.union(study.land, points), Proj(grid.crs), interleaved=False)
    rows, cols = np.indices(grid.shape) * grid.cell
    near = ground.buffer(max(OFFSHORE_METRES, 3 * grid.cell))
    return shapely.contains_xy(near, grid.x0 + cols, grid.y0 + rows)


def _packed(values: Floats, step: float) -> Any:
    """Whole steps (0 for inf), each less its western neighbour, with like bytes together: that packs well."""
    steps = np.where(np.isfinite(values), np.round(values / step) + 1, 0).astype(np.int32)
    change = np.diff(steps, prepend=np.int32(0))
    signed_last = ((change << 1) ^ (change >> 31)).astype("<u4")
    return np.ascontiguousarray(np.moveaxis(signed_last[..., None].view(np.uint8), -1, 0))


def _unpacked(packed: Any, step: float) -> Floats:
    signed_last = np.ascontiguousarray(np.moveaxis(packed, 0, -1)).view("<u4")[..., 0].astype(np.int64)
    steps = np.cumsum((signed_last >> 1) ^ -(signed_last & 1), axis=1)
    return np.where(steps > 0, (steps - 1) * step, np.inf).astype(np.float32)


@dataclass(frozen=True, eq=False)
class SavedFile:
    """A saved measurement. It keeps the file's bytes, and unpacks a surface only when asked."""

    path: Path
    stamp: tuple[int, int] | None
    content: bytes = field(repr=False)
    limits: Limits
    origin: str
    fingerprint: str
    road_settings: dict[str, Any]
    obstacles: dict[int, str | None]
    matrix: ODMatrix

    @classmethod
    def at(cls, path: Path, limits: Limits) -> Self:
        if not path.is_file():
            raise RoadsNeededError(f"{path}: there is no such saved measurement. {GETTING_ROADS}")
        check_file_size(limits, "table_mb", path)
        with _refusing_damage(path):
            stamp, content = file_stamp(path), path.read_bytes()
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                megabytes = sum(member.file_size for member in archive.infolist()) / MB
            check_limit(limits, "unpacked_mb", megabytes, f"{path}: it unpacks to {megabytes:,.1f} MB")
            arrays = _arrays(content)
            header = _header(arrays)
            if header["format"] > MEASUREMENT_FORMAT:
                raise InputError(
                    f"{path}: a newer Milkshed saved it, in format {header['format']}. "
                    "Upgrade Milkshed, or measure again from roads."
                )
            matrix = {name.removeprefix(_MATRIX): arrays[name] for name in arrays if name.startswith(_MATRIX)}
            return cls(
                path=path,
                stamp=stamp,
                content=content,
                limits=limits,
                origin=str(header["origin"]),
                fingerprint=str(header["fingerprint"]),
                road_settings=dict(header["roads"]),
                obstacles={int(farm): clause for farm, clause in header["obstacles"].items()},
                matrix=ODMatrix.from_arrays(matrix),
            )

    @cached_property
    def grid(self) -> Grid:
        with _refusing_damage(self.path):
            arrays = _arrays(self.content)
            header = _header(arrays)
            walk_km = _unpacked(arrays["walk_km"], header["steps"]["walk_km"])
            cells = walk_km.size
            check_limit(self.limits, "grid_cells", cells, f"{self.path}: it has {cells:,} cells")
            return Grid(**header["grid"], shape=(walk_km.shape[0], walk_km.shape[1]), walk_km=walk_km)

    def surface(self, site: int, metric: Metric) -> Surface:
        with _refusing_damage(self.path):
            arrays, name = _arrays(self.content), f"by_{metric}_{site}"
            steps = _header(arrays)["steps"]
            row, col = arrays[f"{name}_corner"].tolist()
            km, minutes = (_unpacked(arrays[f"{name}_{unit}"], steps[unit]) for unit in ("km", "minutes"))
            return Surface(row, col, km, minutes)


def _arrays(content: bytes) -> Any:
    return np.load(io.BytesIO(content), allow_pickle=False)


def _header(arrays: Any) -> Any:
    return json.loads(arrays["header"].tobytes())


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # damage shows as any of a dozen errors of zipfile and numpy
        raise InputError(
            f"{path}: this is not a saved measurement, or it is cut off or damaged. "
            f"Get it again, or measure from roads. {GETTING_ROADS}"
        ) from error
