"""Checking a study's tables against each other."""

from pathlib import Path

import numpy as np
import pandas as pd

from milkshed.errors import InputError
from milkshed.phrases import listed
from milkshed.study.limits import check_limit
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.matching import columns_named, headers_are
from milkshed.study.reading.places.one_cell import OTHER_ORDER
from milkshed.study.reading.places.strays import FAR_KM, SWAPPED, centre_of, km_from
from milkshed.study.reading.points import Needs
from milkshed.study.settings import Settings


def supply_columns(settings: Settings, farms: pd.DataFrame) -> list[str]:
    """The column of `farms` that each season's supply comes from."""
    headers, found, faults = list(farms.columns), [], []
    for season in settings.seasons:
        named = [headers[at] for at in columns_named(headers, season.column or "supply")]
        found += named[:1]
        if len(named) != 1 or named[0] in ("lon", "lat") or farms[named[0]].dtype != float:
            faults.append(
                f"{Path(settings.inputs.farms).name}: the season {quoted(season.name)} needs one column "
                f"{quoted(season.column or '')} of supplies. Add it, or correct column under [[seasons]]."
            )
    if faults:
        raise InputError(*faults[:-1], f"{faults[-1]} {headers_are(headers)}")
    return found


def pairs_among(distances: pd.DataFrame, farms: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    """The distances without those of farms and sites that have been removed."""
    kept = distances["farm"].isin(farms["id"]) & distances["site"].isin(sites["id"])
    return distances if kept.all() else distances[kept].reset_index(drop=True)


def check_together(settings: Settings, farms: pd.DataFrame, sites: pd.DataFrame) -> None:
    supply_columns(settings, farms)
    pairs = len(farms) * len(sites)
    check_limit(
        settings.limits, "pairs", pairs, f"{len(farms):,} farms and {len(sites):,} sites make {pairs:,} pairs"
    )
    files = f"{Path(settings.inputs.farms).name} and {Path(settings.inputs.sites).name}"
    lon = np.concatenate([farms["lon"], sites["lon"]])
    if Needs.of(settings).places and np.isnan(lon).any():
        raise InputError(f"{files}: without a distance table, every farm and site needs a lon and lat.")

    _check_near_each_other(settings, farms, sites, files)
    lon = lon[np.isfinite(lon)]
    if len(lon) and np.ptp(lon) > 180 > np.ptp(lon % 360):
        raise InputError(
            f"{files}: the study crosses the date line (longitude 180), which Milkshed does not support. "
            "Make a study for each side, or correct the sign of a longitude."
        )


def _check_near_each_other(settings: Settings, farms: pd.DataFrame, sites: pd.DataFrame, files: str) -> None:
    """Refuse farms and sites that are far apart, if one slip in all of either would explain that."""
    centre = centre_of(farms["lon"].to_numpy(), farms["lat"].to_numpy())
    lon, lat = sites[["lon", "lat"]].dropna().to_numpy().T
    if not (centre and len(lon)) or (apart := km_from(lon, lat, centre).min()) <= FAR_KM:
        return
    remedy = "Longitude is east (negative for west), and latitude is north (negative for south)."
    if OTHER_ORDER.keys() & {*settings.read.farms.columns, *settings.read.sites.columns}:
        remedy += (
            " For both in one cell, name it as columns.lat_lon if north is first, or else columns.lon_lat."
        )
    slips = {
        SWAPPED: (lat, lon),
        "the longitudes seem to lack a minus sign": (-lon, lat),
        "the latitudes seem to lack a minus sign": (lon, -lat),
    }
    for cause, points in slips.items():
        if km_from(*points, centre).min() < FAR_KM / 5:
            fault = f"the farms are {apart:,.0f} km from the sites, and in one of the two {cause}"
            raise InputError(f"{files}: {fault}. {remedy}")


def absent_from(distances: pd.DataFrame, noun: str, table: pd.DataFrame) -> list[str]:
    """A warning of the farms or sites that a distance table never mentions, if there are any."""
    absent = table["id"][~table["id"].isin(distances[noun].unique())].tolist()
    return [f"The distance table has no row for {noun} {listed(map(quoted, absent), 5)}."] if absent else []
