"""A study's tables together: reading those that its settings name, and checking them against each other."""

from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from milkshed.errors import InputError
from milkshed.study.columns import SCHEMAS
from milkshed.study.cost_table import read_cost_file
from milkshed.study.limits import check_limit
from milkshed.study.paths import exists, locate
from milkshed.study.reading.coordinates import FAR_KM, centre_of, km_from
from milkshed.study.reading.distances import Known
from milkshed.study.reading.findings import quoted
from milkshed.study.settings import Settings
from milkshed.study.table_file import TableFile, read_distance_file, try_points


def read_inputs(
    folder: Path,
    settings: Settings,
    kept: Mapping[str, TableFile],
    edited: Mapping[str, pd.DataFrame],
    *,
    strict: bool = True,
) -> dict[str, TableFile]:
    """Read each table that is not `kept`, and list the faults of them all in one InputError.

    A distance table may also use the ids of the `edited` farms and sites or, unless `strict`, any id.
    """
    tables, faults = dict(kept), list[str]()
    read, limits, currency = settings.read, settings.limits, settings.currency

    def add(key: str, reader: Callable[[Path], TableFile]) -> None:
        name = getattr(settings.inputs, key)
        if name is not None and key not in tables:
            try:
                tables[key] = reader(locate(folder, name))
            except InputError as error:
                faults.extend(error.faults)

    def points(key: str) -> Callable[[Path], TableFile]:
        options, needed = getattr(read, key), settings.inputs.distances is None
        return lambda path: try_points(
            path, key, options, limits, needs_places=needed, currency=currency
        ).table_file()

    def names(key: str) -> dict[str, str]:
        frames = (tables[key].frame, edited.get(key, tables[key].frame))
        return {each: name for frame in frames for each, name in zip(frame["id"], frame["name"], strict=True)}

    def distances(path: Path) -> TableFile:
        return read_distance_file(path, read.distances, limits, Known(names("farms"), names("sites"), strict))

    add("farms", points("farms"))
    add("sites", points("sites"))
    if not faults:
        add("distances", distances)
    add("cost_table", lambda path: read_cost_file(path, read.cost_table, limits, currency))
    if settings.inputs.land and not exists(land := locate(folder, settings.inputs.land)):
        faults.append(f"{land}: there is no such file. Check land under [inputs].")
    if faults:
        raise InputError(*faults)
    return tables


def unchanged_inputs(
    tables: Mapping[str, TableFile], before: Settings, after: Settings
) -> dict[str, TableFile]:
    """Those that are named and read under `after` as they were under `before`."""

    def origin(settings: Settings, key: str) -> tuple[object, object]:
        return getattr(settings.inputs, key), getattr(settings.read, key)

    return {
        key: tables[key] for key in SCHEMAS if key in tables and origin(before, key) == origin(after, key)
    }


def pairs_among(distances: pd.DataFrame, farms: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    """The distances without those of farms and sites that have been removed."""
    kept = distances["farm"].isin(farms["id"]) & distances["site"].isin(sites["id"])
    return distances if kept.all() else distances[kept].reset_index(drop=True)


def check_together(settings: Settings, farms: pd.DataFrame, sites: pd.DataFrame) -> None:
    pairs = len(farms) * len(sites)
    check_limit(
        settings.limits, "pairs", pairs, f"{len(farms):,} farms and {len(sites):,} sites make {pairs:,} pairs"
    )
    files = f"{Path(settings.inputs.farms).name} and {Path(settings.inputs.sites).name}"
    lon = np.concatenate([farms["lon"], sites["lon"]])
    if settings.inputs.distances is None and np.isnan(lon).any():
        raise InputError(f"{files}: without a distance table, every farm and site needs a lon and lat.")

    centre = centre_of(farms["lon"].to_numpy(), farms["lat"].to_numpy())
    site_lon, site_lat = sites[["lon", "lat"]].dropna().to_numpy().T
    if centre and len(site_lon):
        apart = km_from(site_lon, site_lat, centre).min()
        slips = {
            "latitude and longitude look swapped": (site_lat, site_lon),
            "the longitudes seem to lack a minus sign": (-site_lon, site_lat),
            "the latitudes seem to lack a minus sign": (site_lon, -site_lat),
        }
        for cause, points in slips.items():
            if apart > FAR_KM and km_from(*points, centre).min() < FAR_KM / 5:
                raise InputError(
                    f"{files}: the farms are {apart:,.0f} km from the sites, and in one of the two {cause}. "
                    "Longitude is east (negative for west), and latitude is north (negative for south)."
                )

    lon = lon[np.isfinite(lon)]
    if len(lon) and np.ptp(lon) > 180 > np.ptp(lon % 360):
        raise InputError(
            f"{files}: the study crosses the date line (longitude 180), which Milkshed does not support. "
            "Make a study for each side, or correct the sign of a longitude."
        )


def absent_from(distances: pd.DataFrame, noun: str, table: pd.DataFrame) -> list[str]:
    """A warning of the farms or sites that a distance table never mentions, if there are any."""
    absent = table["id"][~table["id"].isin(distances[noun].unique())].tolist()
    listed = ", ".join(map(quoted, absent[:5])) + (
        f" and {len(absent) - 5:,} more" if len(absent) > 5 else ""
    )
    return [f"The distance table has no row for {noun} {listed}."] if absent else []
