"""Making a Study: from study.toml, or from data frames."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from milkshed.errors import InputError
from milkshed.files import finish_writing
from milkshed.study.paths import exists
from milkshed.study.reading.attempt import try_frame
from milkshed.study.reading.content import digest_of, kind_of, read_content
from milkshed.study.reading.findings import collecting
from milkshed.study.reading.points import Needs
from milkshed.study.setting_changes import changed_settings, settings_with
from milkshed.study.settings import Settings
from milkshed.study.settings.inputs import DistanceOptions, Limits
from milkshed.study.study import Study, assembled
from milkshed.study.tables.loading import read_tables
from milkshed.study.tables.on_disk import OnDisk, TableFile
from milkshed.study.toml_file import parse_settings, placeholder_keys, toml_text

STUDY_FILE = "study.toml"


def load_study(path: str | Path) -> Study:
    """Read and check a study. An InputError lists every fault.

    Args:
        path: The study's folder, or its TOML file.

    >>> import milkshed
    >>> folder = milkshed.copy_example(getfixture("tmp_path")).folder
    >>> study = milkshed.load_study(folder)
    >>> len(study.farms), len(study.sites), round(study.farms["supply"].sum())
    (61, 9, 468)
    """
    path = _study_file(Path(path))
    content = read_content(path, Limits(table_mb=20))
    if path.suffix.lower() in (".csv", ".tsv") or kind_of(content) != "text":
        raise InputError(
            f"{path}: this is not a study. Name a {STUDY_FILE}, or make one with `milkshed init`."
        )
    text = toml_text(content, path.name)
    settings = parse_settings(text, path.name)
    on_disk = OnDisk(settings=settings, digest=digest_of(path, content), placeholders=placeholder_keys(text))
    return read_study(path, settings, on_disk)


def read_study(path: Path, settings: Settings, disk: OnDisk) -> Study:
    """The study at `path`, once the tables that `disk` lacks are read."""
    return assembled(path, settings, read_tables(path.parent, settings, disk, {}), {})


def _study_file(path: Path) -> Path:
    if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        finish_writing(folder := path.parent.resolve())
        return folder / path.name
    finish_writing(folder := path.resolve())
    if exists(folder / STUDY_FILE):
        return folder / STUDY_FILE
    if exists(folder / f"{STUDY_FILE}.txt"):
        raise InputError(f"{folder}: {STUDY_FILE} was saved as {STUDY_FILE}.txt. Rename it.")
    raise InputError(f"{folder}: there is no {STUDY_FILE} in this folder. `milkshed init` writes one.")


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
    keys = [*frames] if distances is None else [*frames, "distances"]
    given = settings_with({}, {**settings, **{f"inputs.{key}": f"{key}.csv" for key in keys}})
    if given.read.farms.join or given.read.sites.join or given.read.distances != DistanceOptions():
        raise InputError(
            "Settings: join and [read.distances] are for files. Merge or convert the frames instead."
        )
    tables, faults = dict[str, TableFile](), list[str]()
    for key, frame in frames.items():
        with collecting(faults):
            attempt = try_frame(frame, key, getattr(given.read, key), Needs.of(given), numbered=True)
            tables[key] = replace(TableFile.of(attempt), path=folder / f"{key}.csv", headers=())
    if faults:
        raise InputError(*faults)
    if distances is not None:
        from milkshed.study.tables.distance_file import distances_of_frame

        farms, sites = tables["farms"].frame, tables["sites"].frame
        tables["distances"] = distances_of_frame(distances, farms, sites, folder / "distances.csv")
    # The tables are now as Milkshed writes them, so only the choice of columns still applies.
    plain = {f"read.{key}": {"show": getattr(given.read, key).show} for key in frames}
    study = read_study(folder / STUDY_FILE, changed_settings(given, plain), OnDisk(tables=tables))
    return study if sizes is None else study.with_sizes(sizes)
