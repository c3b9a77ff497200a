"""Choosing one of a new study's tables, and which of its columns is which."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from milkshed_app.wording import counted
from milkshed_app.workbench.state import jobs
from milkshed_app.workbench.state.activities import Activities
from milkshed_app.workbench.widgets.controls import (
    box,
    button,
    checkbox,
    choice,
    field,
    folded,
    showing_errors,
    text,
)
from milkshed_app.workbench.widgets.file_picker import TABLES

COLUMNS = {
    "id": "Id",
    "name": "Name",
    "supply": "Supply",
    "lon": "Longitude",
    "lat": "Latitude",
    "x": "Easting (x)",
    "y": "Northing (y)",
    "fixed_cost": "Fixed cost",
    "unit_cost": "Processing cost",
    "min_capacity": "Least size",
    "max_capacity": "Largest size",
    "status": "Status",
}
ALWAYS_ASKED = ("id", "name", "supply")
SUPPLY_UNITS = ("t/day", "kg/day", "l/day", "t/year", "kg/year", "l/year")
DECIMALS = {"": "As it seems", ".": "Point (1.5)", ",": "Comma (1,5)"}


class TablePicker:
    def __init__(
        self,
        kind: str,
        activities: Activities,
        browse: Callable[..., Any],
        changed: Callable[["TablePicker"], Any],
    ) -> None:
        self.kind, self._activities, self._browse, self._changed = kind, activities, browse, changed
        self.path: Path | None = None
        self.preview: Any = None
        self.needs_places = True
        self._options: dict[str, Any] = {}
        self._readings = 0
        with box("line"):
            button(f"Choose the {kind} file…", self._choose, icon="folder_open")
            self._file = text("", "soft grow clipped")
        self._details = box()

    @property
    def ready(self) -> bool:
        return self.preview is not None and not self.preview.faults

    async def read(self) -> None:
        if self.path is None:
            return
        self._readings = reading = self._readings + 1
        options = {"needs_places": self.needs_places, **self._options}
        preview = await self._activities.plan(
            f"Reading {self.path.name}", jobs.preview, self.path, self.kind, options
        )
        if reading == self._readings:
            self.preview = preview
            with self._details.clear():
                self._findings()
                self._controls()
            await self._changed(self)

    async def _choose(self) -> None:
        if path := await self._browse(f"The table of {self.kind}", TABLES):
            self.path, self.preview, self._options, self._file.text = path, None, {}, path.name
            await self.read()

    async def _set(self, option: str, value: object) -> None:
        if value != self._options.get(option, ""):
            self._options[option] = value
            if option == "sheet":
                self._options.pop("columns", None)
            await self.read()

    async def _set_column(self, column: str, header: str) -> None:
        await self._set("columns", {**self._options.get("columns", {}), column: header})

    def _option(self, option: str, default: object = "") -> Any:
        return self.preview.settings.get(f"read.{self.kind}.{option}", default)

    def _findings(self) -> None:
        preview = self.preview
        if preview.faults:
            text("\n".join(preview.faults), "remark fault", "p", role="alert")
        else:
            placed = (
                f"{counted(len(preview.points), self.kind[:-1])} on the map. " if len(preview.points) else ""
            )
            text(
                f"{placed}{' '.join(preview.notes)}".strip() or "The table is read.",
                "remark good",
                "p",
                role="status",
            )
        for warning in preview.warnings:
            text(warning, "remark warning", "p")

    def _controls(self) -> None:
        preview, of = self.preview, f" of the {self.kind}"
        if len(preview.sheets) > 1:
            sheet = self._option("sheet", None)
            sheets = {name: name for name in preview.sheets}
            choice("Sheet", sheets, sheet if sheet in sheets else None, partial(self._set, "sheet")).props[
                "aria-label"
            ] = f"Sheet{of}"
        place = ("x", "y") if preview.columns["x"] and not preview.columns["lon"] else ("lon", "lat")
        first = [
            column
            for column in preview.columns
            if column in (*ALWAYS_ASKED, *place) or preview.columns[column]
        ]
        self._columns(first)
        if self.kind == "farms":
            units = {unit: unit for unit in SUPPLY_UNITS}
            choice(
                "Supply is in", units, self._option("supply_unit", "t/day"), partial(self._set, "supply_unit")
            )
        crs = partial(self._typed, "crs", "Coordinate system", "such as EPSG:3301")
        if place == ("x", "y"):
            crs()
        with folded("More columns and options"):
            self._columns([column for column in preview.columns if column not in first])
            if place != ("x", "y"):
                crs()
            self._typed("encoding", "Text encoding", "such as cp1257")
            choice("Decimal mark", DECIMALS, self._option("decimal"), partial(self._set, "decimal"))
            checkbox(
                "Leave out rows of totals",
                self._option("skip_totals", False),
                partial(self._set, "skip_totals"),
            )

    def _columns(self, columns: list[str]) -> None:
        headers = {"": "(none)", **{header: header for header in self.preview.headers if header}}
        for column in columns if self.preview.headers else ():
            header, title = self.preview.columns[column], COLUMNS.get(column, column)
            select = choice(
                title, headers, header if header in headers else "", partial(self._set_column, column)
            )
            select.props["aria-label"] = f"{title} column of the {self.kind}"

    def _typed(self, option: str, title: str, example: str) -> None:
        entry = field(title, self._option(option), placeholder=example)
        entry.props["aria-label"] = f"{title} of the {self.kind}"
        entry.on("change", showing_errors(lambda: self._set(option, (entry.value or "").strip())), args=[])
