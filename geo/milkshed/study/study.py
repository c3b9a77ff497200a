"""A study: its settings, farms, sites and other inputs, checked and ready for use."""

import difflib
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import Any

import pandas as pd

from milkshed.errors import InputError
from milkshed.frozen import immutable
from milkshed.study.changes import changed_settings
from milkshed.study.columns import FARMS, SITES
from milkshed.study.inputs import absent_from, check_together, pairs_among, read_inputs, unchanged_inputs
from milkshed.study.paths import locate, with_parts
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.shapes import read_land
from milkshed.study.settings import Settings
from milkshed.study.settings.inputs import Inputs
from milkshed.study.table_file import TableFile, checked_points


@dataclass(frozen=True, eq=False, kw_only=True)
class OnDisk:
    """What the study's files held when they were read, by which saving tells what has changed."""

    settings: Settings | None = None
    digest: str | None = None
    placeholders: tuple[str, ...] = ()
    tables: dict[str, TableFile] = field(default_factory=dict)


@immutable
@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """A siting question. It never changes: each `with_` method returns another study.

    Each reading of a table gives a copy. Edit that, and pass it to `with_farms` or `with_sites`.
    """

    path: Path
    """Its study.toml."""
    settings: Settings
    farms: pd.DataFrame
    """id, name, supply (t/day), lon and lat, then the user's own columns as text."""
    sites: pd.DataFrame
    """id, name, lon, lat, fixed_cost, unit_cost, min_capacity, max_capacity (NaN takes the default) and
    status, then the user's own columns as text."""
    distances: pd.DataFrame | None = None
    """farm, site, km and perhaps minutes, if the study names a table of distances."""
    cost_table: pd.DataFrame | None = None
    _on_disk: OnDisk = field(default_factory=OnDisk)

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {len(self.farms):,} farms, {len(self.sites):,} sites>"

    @property
    def name(self) -> str:
        return self.settings.name.strip() or self.folder.name or "Study"

    @property
    def folder(self) -> Path:
        return self.path.parent

    @property
    def farm_extras(self) -> tuple[str, ...]:
        """The names of the user's own columns among the farms."""
        return tuple(name for name in self.farms.columns if name not in FARMS.names)

    @property
    def site_extras(self) -> tuple[str, ...]:
        """The names of the user's own columns among the sites."""
        return tuple(name for name in self.sites.columns if name not in SITES.names)

    @property
    def has_coordinates(self) -> bool:
        """Whether there is anything to draw. With a distance table, farms and sites need no place."""
        return bool(self.farms["lon"].notna().any() or self.sites["lon"].notna().any())

    def names(self, kind: str) -> dict[str, str]:
        """The name of each farm or each site, by its id.

        Args:
            kind: "farm" or "site".
        """
        table = {"farm": self.farms, "site": self.sites}[kind]
        return dict(zip(table["id"].tolist(), table["name"].tolist(), strict=True))

    @cached_property
    def land(self) -> Any:
        """The land as a shapely geometry in WGS84, or None if the study names none."""
        path = self.input_path("land")
        if path is None:
            return None
        lon_lat = pd.concat([self.farms[["lon", "lat"]], self.sites[["lon", "lat"]]]).dropna().to_numpy()
        return read_land(path, self.settings.read.land, self.settings.limits, lon_lat)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What is usable but worth a look."""
        disk = self._on_disk
        found = [warning for file in disk.tables.values() for warning in file.warnings]
        if self.distances is not None:
            found += absent_from(self.distances, "farm", self.farms) + absent_from(
                self.distances, "site", self.sites
            )
        made_up = [
            key
            for key in disk.placeholders
            if attrgetter(key)(self.settings) == attrgetter(key)(disk.settings)
        ]
        if made_up:
            found.append(
                f"These costs are placeholders: {', '.join(made_up)}. Put your own in {self.path.name}."
            )
        return tuple(found)

    @property
    def reading_notes(self) -> tuple[str, ...]:
        """How each table was read: a line that sums it up, then its details, indented."""
        lines = []
        for key, file in self._on_disk.tables.items():
            noun = "plant sizes" if key == "cost_table" else key
            supply = f", {file.frame['supply'].sum():,.6g} t/day in all" if key == "farms" else ""
            lines.append(f"{file.path.name}: {len(file.frame):,} {noun}{supply}.")
            lines.extend(f"  {note}" for note in file.notes)
        return tuple(lines)

    def input_path(self, key: str) -> Path | None:
        """The file that the study names for an input, or None.

        Args:
            key: A key of [inputs], such as "roads".
        """
        name = getattr(self.settings.inputs, key)
        return None if name is None else locate(self.folder, name)

    def input_files(self) -> list[Path]:
        """study.toml and every file that it names, with all the parts of a Shapefile."""
        named = filter(None, map(self.input_path, Inputs.model_fields))
        return list(dict.fromkeys([self.path, *(part for path in named for part in with_parts(path))]))

    def with_settings(self, changes: Mapping[str, object]) -> "Study":
        """Change settings.

        Naming one of inputs.roads, inputs.distances and inputs.measurement removes the other two.

        Args:
            changes: Values by dotted key, as in {"haul.limit_km": 30}, in the units of study.toml.
                None removes a setting.
        """
        return self._changed(settings=changed_settings(self.settings, changes))

    def with_farms(self, frame: pd.DataFrame) -> "Study":
        """Replace the farms. They are checked as a file would be.

        Args:
            frame: id, supply in t/day, and perhaps name, lon and lat in degrees, and columns of your own.
        """
        return self._changed(farms=frame)

    def with_sites(self, frame: pd.DataFrame) -> "Study":
        """Replace the sites. They are checked as a file would be.

        Args:
            frame: id, and any other columns of `sites`: costs in money/day and money/t, capacities in t/day.
        """
        return self._changed(sites=frame)

    def rebased(self, saved: "Study") -> "Study":
        """This state on the files as `saved` left them, so that it can be saved after a later one was.

        Args:
            saved: The study that `save_study` last returned.
        """
        keys = ("farms", "sites")
        files = {f"inputs.{key}": getattr(saved.settings.inputs, key) for key in keys}
        files |= {f"read.{key}": getattr(saved.settings.read, key) for key in keys}
        tables = self._on_disk.tables | {key: saved._on_disk.tables[key] for key in keys}
        settings = changed_settings(self.settings, files)
        return replace(self, settings=settings, _on_disk=replace(saved._on_disk, tables=tables))

    def _changed(self, settings: Settings | None = None, **frames: pd.DataFrame) -> "Study":
        before, settings = self.settings, settings or self.settings
        if not frames and all(
            getattr(before, key) == getattr(settings, key) for key in ("inputs", "read", "limits")
        ):
            study = replace(self, settings=settings)
        else:
            study = self._with_tables(settings, frames)
        if "land" in vars(self) and (before.inputs.land, before.read.land) == (
            settings.inputs.land,
            settings.read.land,
        ):
            vars(study)["land"] = self.land
        return study

    def _with_tables(self, settings: Settings, frames: Mapping[str, pd.DataFrame]) -> "Study":
        kept = unchanged_inputs(self._on_disk.tables, self.settings, settings)
        needed = settings.inputs.distances is None
        points: dict[str, pd.DataFrame] = {
            key: getattr(self, key) for key in ("farms", "sites") if key in kept
        }
        points |= {key: checked_points(frame, key, needs_places=needed) for key, frame in frames.items()}
        # A scenario may name a distance table from before some of the farms and sites were removed.
        tables = read_inputs(self.folder, settings, kept, points, strict=not frames)
        return assembled(self.path, settings, replace(self._on_disk, tables=tables), points)

    def site_ids(self, names_or_ids: Iterable[str]) -> tuple[str, ...]:
        """The ids of these sites, each once.

        Args:
            names_or_ids: Each a site's id or name, in any case. An id wins over a name.
        """
        found, faults = [], []
        ids, names = self.sites["id"].tolist(), self.sites["name"].tolist()
        for given in [names_or_ids] if isinstance(names_or_ids, str) else names_or_ids:
            wanted = unicodedata.normalize("NFC", str(given)).strip()
            fitting = _fitting(wanted, ids, names)
            if len(fitting) == 1:
                found += fitting
            elif fitting:
                faults.append(f"Several sites are called {quoted(wanted)}. Use an id: {', '.join(fitting)}.")
            else:
                nearest = difflib.get_close_matches(wanted, [*names, *ids], 1, 0)[0]
                faults.append(f"No site has the id or name {quoted(wanted)}. Did you mean {quoted(nearest)}?")
        if faults:
            raise InputError(*faults)
        return tuple(dict.fromkeys(found))


def _fitting(wanted: str, ids: list[str], names: list[str]) -> list[str]:
    if wanted in ids:
        return [wanted]
    sites = list(zip(ids, names, strict=True))
    exactly = [each for each, name in sites if name == wanted]
    return exactly or [
        each for each, name in sites if wanted.casefold() in (each.casefold(), name.casefold())
    ]


def assembled(path: Path, settings: Settings, on_disk: OnDisk, edited: Mapping[str, pd.DataFrame]) -> Study:
    """The study of the tables on disk, but for those that are `edited`."""
    frames = {key: file.frame for key, file in on_disk.tables.items()} | dict(edited)
    farms, sites, distances = frames["farms"], frames["sites"], frames.get("distances")
    check_together(settings, farms, sites)
    if edited and distances is not None:
        distances = pairs_among(distances, farms, sites)
    return Study(path, settings, farms, sites, distances, frames.get("cost_table"), on_disk)
