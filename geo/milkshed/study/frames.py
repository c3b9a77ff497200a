"""A study from data frames, with no files."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from milkshed.errors import InputError
from milkshed.study.csv_text import csv_bytes
from milkshed.study.distance_file import checked_distances
from milkshed.study.inputs import needs_of, read_inputs
from milkshed.study.load import STUDY_FILE
from milkshed.study.on_disk import OnDisk
from milkshed.study.setting_changes import changed_settings, settings_with
from milkshed.study.settings.inputs import DistanceOptions
from milkshed.study.study import Study, assembled
from milkshed.study.table_file import TableFile, try_frame


def make_study(
    farms: pd.DataFrame,
    sites: pd.DataFrame,
    settings: Mapping[str, object],
    *,
    distances: pd.DataFrame | None = None,
    sizes: pd.DataFrame | None = None,
    folder: str | Path = ".",
) -> Study:
    """Make a study from DataFrames or GeoDataFrames. They are read and checked as files would be.

    Args:
        farms: id, supply in t/day, and lon and lat or a geometry in any coordinate system. The id may be
            the index, under that name. With none, the rows are numbered.
        sites: id and a place, and perhaps the other columns of `Study.sites`.
        settings: Dotted keys, as for `Study.with_settings`. haul.cost_per_t_km is required.
        distances: Rows of farm, site and km, or a matrix. Without them, pass roads to `measure`.
        sizes: Standard sizes, as for `Study.with_sizes`.
        folder: What any file in `settings` is relative to, and where `save_study` would write the study.

    >>> import geopandas, milkshed, networkx, pandas
    >>> graph = networkx.MultiDiGraph(crs="EPSG:4326")  # or osmnx.graph_from_place(...)
    >>> graph.add_nodes_from([(1, {"x": 22.0, "y": 58.0}), (2, {"x": 22.0, "y": 58.1})])
    >>> _ = graph.add_edges_from([(1, 2), (2, 1)], highway="primary")
    >>> places = geopandas.points_from_xy([22.0, 22.0], [58.0, 58.1], crs="EPSG:4326")
    >>> farms = geopandas.GeoDataFrame({"supply": [3, 8]}, geometry=places)
    >>> sites = pandas.DataFrame({"id": ["South", "North"], "lon": 22.0, "lat": [58.0, 58.1]})
    >>> study = milkshed.make_study(farms, sites, {"plant.fixed_cost": 100, "haul.cost_per_t_km": 0.1})
    >>> plan = milkshed.solve(study, milkshed.measure(study, roads=graph))
    >>> plan.sites, round(plan.total_cost, 1)
    (('North',), 103.3)
    """
    folder, frames = Path(folder).resolve(), {"farms": farms, "sites": sites}
    names = {f"inputs.{key}": f"{key}.csv" for key in (*frames, *(["distances"] * (distances is not None)))}
    given = settings_with({}, {**settings, **names})
    if given.read.farms.join or given.read.sites.join or given.read.distances != DistanceOptions():
        raise InputError(
            "Settings: join and [read.distances] are for files. Merge or convert the frames instead."
        )
    tables, faults = dict[str, TableFile](), list[str]()
    for key, frame in frames.items():
        try:
            read = try_frame(
                frame, key, getattr(given.read, key), needs_of(given), numbered=True
            ).table_file()
            tables[key] = replace(read, path=folder / f"{key}.csv", headers=())
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    if distances is not None:
        table = checked_distances(distances, tables["farms"].frame, tables["sites"].frame)
        content = csv_bytes(
            distances if isinstance(distances.index, pd.RangeIndex) else distances.reset_index()
        )
        tables["distances"] = replace(table, path=folder / "distances.csv", content=content)
    # The tables are now as Milkshed writes them, so only the choice of columns still applies.
    plain: dict[str, Any] = {f"read.{key}": {"show": getattr(given.read, key).show} for key in frames}
    final = changed_settings(given, plain)
    study = assembled(folder / STUDY_FILE, final, read_inputs(folder, final, OnDisk(tables=tables), {}), {})
    return study if sizes is None else study.with_sizes(sizes)
