"""A study: its settings, farms, sites and other inputs, checked and ready for use."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from milkshed.arrays import Floats
from milkshed.errors import InputError
from milkshed.frozen import immutable
from milkshed.study.cautions import cautions
from milkshed.study.columns import SCHEMAS
from milkshed.study.csv_text import csv_bytes
from milkshed.study.display_units import Units
from milkshed.study.paths import labelled, locate, with_parts
from milkshed.study.reading.content import digests_of
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.matching import header_key
from milkshed.study.reading.shapes import read_land
from milkshed.study.setting_changes import changed_settings
from milkshed.study.settings import Settings
from milkshed.study.tables.changing import changed_tables, newer_files, on_newer_files, reads_alike
from milkshed.study.tables.cross_checks import absent_from, check_together, pairs_among, supply_columns
from milkshed.study.tables.on_disk import EDITABLE, OnDisk, TableFile
from milkshed.study.tables.site_names import SITE_COLUMNS, SiteColumn, SiteNames, check_sizes, site_column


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
    """id, name, supply (t/day), lon and lat, then any seasons' columns (t/day), and as text any current_site
    and locked_site and the user's own columns."""
    sites: pd.DataFrame
    """id, name, lon, lat, fixed_cost, unit_cost, min_capacity, max_capacity (NaN takes the default) and
    status, then any build_cost, extend_cost and close_cost, and the user's own columns as text."""
    distances: pd.DataFrame | None = None
    """farm, site, km and perhaps minutes, if the study names a table of distances."""
    cost_table: pd.DataFrame | None = None
    _on_disk: OnDisk = field(default_factory=OnDisk)
    sizes: pd.DataFrame | None = None
    """size, capacity, fixed_cost, unit_cost, min_capacity and site (an id, or empty), if it has sizes."""

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {len(self.farms):,} farms, {len(self.sites):,} sites>"

    @property
    def name(self) -> str:
        return self.settings.name.strip() or self.folder.name or "Study"

    @property
    def folder(self) -> Path:
        return self.path.parent

    @property
    def units(self) -> Units:
        """How its amounts are shown, as chosen under [display]."""
        return Units(self.settings)

    @cached_property
    def farm_extras(self) -> tuple[str, ...]:
        """The user's own columns among the farms, as far as read.farms.show lets them be shown."""
        return self._shown("farms")

    @cached_property
    def site_extras(self) -> tuple[str, ...]:
        """The user's own columns among the sites, as far as read.sites.show lets them be shown."""
        return self._shown("sites")

    def own_columns(self, key: str) -> tuple[str, ...]:
        """The names of all the user's own columns in a table, whether or not they are shown.

        Args:
            key: "farms" or "sites".
        """
        known = [*SCHEMAS[key].names, *(each.name for each in SCHEMAS[key].optional if each.unit)]
        if key == "farms":
            known += [*self.season_columns, *filter(self._uses, SITE_COLUMNS)]
        return tuple(name for name in getattr(self, key).columns if name not in known)

    def _shown(self, key: str) -> tuple[str, ...]:
        own, show = self.own_columns(key), getattr(self.settings.read, key).show
        if show is None:
            return own
        loosely = {header_key(name) for name in show if name not in own} - {""}
        return tuple(name for name in own if name in show or header_key(name) in loosely)

    @property
    def season_columns(self) -> tuple[str, ...]:
        """The columns of `farms` that hold a season's supply."""
        columns = dict.fromkeys(supply_columns(self.settings, self.farms))
        return tuple(name for name in columns if name != "supply")

    @property
    def season_supplies(self) -> Floats | None:
        """Supply in t/day, as seasons by farms, before plan.supply_factor. None if there are no seasons."""
        if not self.settings.seasons:
            return None
        farms = self.farms
        factors = np.array([[1 if each.factor is None else each.factor] for each in self.settings.seasons])
        return factors * farms[supply_columns(self.settings, farms)].to_numpy(dtype=float).T

    @property
    def current_sites(self) -> dict[str, str]:
        """By farm id, the id of the site that takes its milk today, where it names one."""
        return dict(self._site_columns["current_site"].sites)

    @property
    def locked_sites(self) -> dict[str, str]:
        """By farm id, the id of the site that must take its milk, where it names one."""
        return dict(self._site_columns["locked_site"].sites)

    @cached_property
    def _site_columns(self) -> dict[str, SiteColumn]:
        farms, sites, label = self.farms, self.sites, Path(self.settings.inputs.farms).name
        headers = self.settings.read.farms.columns
        return {name: site_column(name, farms, sites, label, headers.get(name)) for name in SITE_COLUMNS}

    @property
    def _distance_table(self) -> TableFile:
        return self._on_disk.tables["distances"]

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

    @property
    def land(self) -> Any:
        """The land as a shapely geometry in WGS84, or None if the study names none."""
        return self._land[0]

    @cached_property
    def _land(self) -> tuple[Any, dict[Path, str]]:
        """It is read when first needed, and its digests are of that moment."""
        path = self.input_path("land")
        if path is None:
            return None, {}
        lon_lat = pd.concat([self.farms[["lon", "lat"]], self.sites[["lon", "lat"]]]).dropna().to_numpy()
        return read_land(path, self.settings.read.land, self.settings.limits, lon_lat), digests_of(path)

    @property
    def faults(self) -> tuple[str, ...]:
        """What must be mended before it can be solved, though it opens: a farm's unknown site, for one."""
        return self._faults(self)

    def _faults(self, earlier: "Study") -> tuple[str, ...]:
        """An edit does not turn a column that named sites in the `earlier` study into the user's own."""
        used = [each for name, each in self._site_columns.items() if each.in_use or earlier._uses(name)]
        of_tables = [fault for file in self._on_disk.tables.values() for fault in file.faults]
        return (*(fault for each in used for fault in each.faults), *of_tables)

    def _uses(self, column: str) -> bool:
        return self._site_columns[column].in_use

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What is usable but worth a look, and the account of any rows that are left out."""
        disk = self._on_disk
        found = [*self.row_accounts, *(warning for file in disk.tables.values() for warning in file.warnings)]
        found += [warning for column in self._site_columns.values() for warning in column.warnings]
        if (distances := self.distances) is not None:
            found += absent_from(distances, "farm", self.farms) + absent_from(distances, "site", self.sites)
        found += [*self.faults, *cautions(self.settings, self.farms, self.sites, disk, self.path.name)]
        return tuple(dict.fromkeys(found))

    @property
    def row_accounts(self) -> tuple[str, ...]:
        """For each table whose settings leave rows out: how many were read, left out and kept."""
        return tuple(file.account for file in self._on_disk.tables.values() if file.account)

    @property
    def left_out(self) -> pd.DataFrame:
        """table, file, row, id, name and reason for each row that the reading settings leave out."""
        rows = [
            (key, file.path.name, *row) for key, file in self._on_disk.tables.items() for row in file.left_out
        ]
        return pd.DataFrame(rows, columns=["table", "file", "row", "id", "name", "reason"], dtype=str)

    @property
    def input_digests(self) -> dict[str, str]:
        """The SHA-256 of each file as it was read, by its name, and of each table with unsaved edits.

        Those of the roads and of a saved measurement are the measurement's.
        """
        disk = self._on_disk
        files = {self.path: disk.digest}
        for file in disk.tables.values():
            files |= {file.path: file.digest, **file.digests}
        files |= self._land[1] if "_land" in vars(self) else disk.land_digests
        if edits := self.input_path("edits"):
            files[edits] = disk.edits_digest
        edited = {
            f"{key}, as edited": hashlib.sha256(csv_bytes(getattr(self, key))).hexdigest()
            for key in self._edited
        }
        return labelled({path: digest for path, digest in files.items() if digest}) | edited

    @property
    def _edited(self) -> list[str]:
        """The keys of the tables that differ from what is saved."""
        saved = {key: file.frame for key, file in self._on_disk.tables.items() if file.digest}
        return [key for key, frame in self._frames.items() if not frame.equals(saved.get(key))]

    @property
    def _frames(self) -> dict[str, pd.DataFrame]:
        return {key: frame for key in EDITABLE if (frame := getattr(self, key)) is not None}

    @property
    def reading_notes(self) -> tuple[str, ...]:
        """How each table was read: a line that sums it up, then its details, indented."""
        lines = []
        for key, file in self._on_disk.tables.items():
            noun = "plant sizes" if key in ("cost_table", "sizes") else key
            supply = f", {file.frame['supply'].sum():,.6g} t/day in all" if key == "farms" else ""
            lines.append(f"{file.path.name}: {len(file.frame):,} {noun}{supply}.")
            lines.extend(f"  {note}" for note in dict.fromkeys(file.notes))
            if key in ("farms", "sites") and (shown := self._shown(key)):
                lines.append(
                    f"  Maps, pages and exports show your own columns {', '.join(map(quoted, shown))}. "
                    f"Choose among them with show under [read.{key}]."
                )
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
        named = self._named_files.values()
        return list(dict.fromkeys([self.path, *(part for path in named for part in with_parts(path))]))

    @property
    def _named_files(self) -> dict[str, Path]:
        """By the dotted key that names each."""
        named = {f"inputs.{key}": name for key, name in self.settings.inputs}
        for key in ("farms", "sites"):
            if join := getattr(self.settings.read, key).join:
                named[f"read.{key}.join.file"] = join.file
        return {key: locate(self.folder, name) for key, name in named.items() if name}

    def with_settings(self, changes: Mapping[str, object]) -> "Study":
        """Change settings.

        Naming one of inputs.roads, inputs.distances and inputs.measurement removes the other two. A table
        whose reading settings change is read again, and keeps its edits.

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

    def with_sizes(self, frame: pd.DataFrame | None) -> "Study":
        """Replace the standard sizes. They are checked as a file would be.

        Args:
            frame: size, capacity in t/day and fixed_cost a day, and perhaps unit_cost a tonne, min_capacity
                and site. None, or no rows, means that the study has no sizes.
        """
        if frame is None or frame.empty:
            return self.with_settings({"inputs.sizes": None, "read.sizes": None})
        return self._changed(sizes=frame)

    def same_content(self, other: "Study") -> bool:
        """Whether the two have the same settings, farms, sites and sizes.

        Args:
            other: Another study, or another state of this one.
        """
        mine, theirs, where = self._frames, other._frames, {"inputs": {"edits"}}
        return (
            self.settings.model_dump(exclude=where) == other.settings.model_dump(exclude=where)
            and mine.keys() == theirs.keys()
            and all(frame.equals(theirs[key]) for key, frame in mine.items())
        )

    def rebased(self, saved: "Study") -> "Study":
        """This state on the files as `saved` left them, so that it can be saved after a later one was.

        Args:
            saved: The study that `save_study` last returned.
        """
        settings = changed_settings(self.settings, {"inputs.edits": saved.settings.inputs.edits})
        disk = newer_files(self.folder, self._on_disk, settings, self._frames, saved._on_disk, saved.settings)
        frames = on_newer_files(self._on_disk, disk, settings, self._frames)
        return assembled(self.path, settings, disk, frames)

    def _changed(
        self, settings: Settings | None = None, *, stored: bool = False, **given: pd.DataFrame
    ) -> "Study":
        """Tables that were `stored` may be older than a check, so their `faults` are not raised."""
        before, settings = self.settings, settings or self.settings
        if not given and reads_alike(before, settings):
            study = replace(self, settings=settings)
        else:
            settings, disk, frames = changed_tables(
                self.folder, self._on_disk, before, settings, self._frames, given, stored=stored
            )
            study = assembled(self.path, settings, disk, frames)
            if given and not stored and len(faults := study._faults(self)) > len(self.faults):
                raise InputError(*(fault for fault in faults if fault not in self.faults))
        same_land = (before.inputs.land, before.read.land) == (settings.inputs.land, settings.read.land)
        if same_land and "_land" in vars(self):
            vars(study)["_land"] = self._land
        return study

    def site_ids(self, names_or_ids: Iterable[str]) -> tuple[str, ...]:
        """The ids of these sites, each once.

        Args:
            names_or_ids: Each a site's id or name, in any case. An id wins over a name.
        """
        known = SiteNames(self.sites)
        given = [names_or_ids] if isinstance(names_or_ids, str) else list(map(str, names_or_ids))
        if faults := [known.why_not(each.strip()) for each in given if len(known.fitting(each)) != 1]:
            raise InputError(*faults)
        return tuple(dict.fromkeys(known.fitting(each)[0] for each in given))


def assembled(path: Path, settings: Settings, on_disk: OnDisk, edited: Mapping[str, pd.DataFrame]) -> Study:
    """The study of the tables on disk, but for those that are `edited`."""
    frames = {key: file.frame for key, file in on_disk.tables.items()} | dict(edited)
    farms, sites, sizes, distances = (frames.get(key) for key in ("farms", "sites", "sizes", "distances"))
    check_together(settings, farms, sites)
    if sizes is not None:
        check_sizes(sizes, sites, on_disk.tables["sizes"].path.name)
    if distances is not None:
        distances = pairs_among(distances, farms, sites)
    return Study(path, settings, farms, sites, distances, frames.get("cost_table"), on_disk, sizes)
