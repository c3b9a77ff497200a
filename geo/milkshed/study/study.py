"""A study: its settings, farms, sites and other inputs, checked and ready for use."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from milkshed.errors import InputError
from milkshed.study.changes import changed_settings
from milkshed.study.settings import Inputs, Settings

FARM = ["id", "name", "supply", "lon", "lat"]
SITE = ["id", "name", "lon", "lat", "fixed_cost", "unit_cost", "min_capacity", "max_capacity", "status"]


@dataclass(frozen=True, eq=False)
class Study:
    path: Path
    settings: Settings
    farms: pd.DataFrame
    sites: pd.DataFrame
    distances: pd.DataFrame | None = None
    cost_table: pd.DataFrame | None = None
    warnings: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.settings.name or self.folder.name or "Study"

    @property
    def folder(self) -> Path:
        return self.path.parent

    @property
    def farm_extras(self) -> tuple[str, ...]:
        return tuple(self.farms.columns[len(FARM) :])

    @property
    def site_extras(self) -> tuple[str, ...]:
        return tuple(self.sites.columns[len(SITE) :])

    @cached_property
    def land(self) -> Any:
        import geopandas

        path = self.input_path("land")
        return path and geopandas.read_file(path).to_crs(4326).make_valid().union_all()

    def input_path(self, key: str) -> Path | None:
        name = getattr(self.settings.inputs, key)
        return None if name is None else self.folder / name

    def input_files(self) -> list[Path]:
        return [self.path, *filter(None, map(self.input_path, Inputs.model_fields))]

    def with_settings(self, changes: Mapping[str, object]) -> "Study":
        from milkshed.study.load import build

        settings = changed_settings(self.settings, changes)
        if settings.inputs != self.settings.inputs:
            return build(self.path, settings)
        return replace(self, settings=settings)

    def with_farms(self, frame: pd.DataFrame) -> "Study":
        from milkshed.study.load import shaped

        return replace(self, farms=shaped(frame, FARM))

    def with_sites(self, frame: pd.DataFrame) -> "Study":
        from milkshed.study.load import shaped

        return replace(self, sites=shaped(frame, SITE))

    def site_ids(self, names_or_ids: Iterable[str]) -> tuple[str, ...]:
        known = dict(zip(self.sites["name"], self.sites["id"], strict=True)) | {
            i: i for i in self.sites["id"]
        }
        try:
            return tuple(known[name] for name in names_or_ids)
        except KeyError as error:
            raise InputError(f"No site has the id or name {error}.") from None
