"""Choosing one of a new study's tables: which of its columns is which, and which of its rows count."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

from milkshed import InputError, parse_number
from milkshed_app.wording import counted
from milkshed_app.workbench.state import new_study_jobs as jobs
from milkshed_app.workbench.state.activities import Activities
from milkshed_app.workbench.state.tables import SITE_COLUMNS
from milkshed_app.workbench.views.new_study.reading_options import (
    COLUMNS,
    DECIMALS,
    OPTIONS,
    REMEDIES,
    REPEATS,
    SUPPLY_UNITS,
    advised_options,
    with_titles,
)
from milkshed_app.workbench.views.new_study.row_filter import in_use, row_filter
from milkshed_app.workbench.widgets.controls import box, button, folded, icon_button, showing_errors, text
from milkshed_app.workbench.widgets.file_picker import TABLES
from milkshed_app.workbench.widgets.forms import (
    checkbox,
    choice,
    field,
    labelled,
    multiple_choice,
    read_fields,
)

ALWAYS_ASKED = ("id", "name", "supply")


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
        self._readings_begun = self._readings_done = 0
        with box("line"):
            button(f"Choose the {kind} file…", self._choose, icon="folder_open")
            self._file = text("", "soft grow clipped")
        # The folds outlive each reading, so that they stay open.
        with box() as self._details:
            self._first = box()
            with folded("Join another file, or leave rows out"):
                self._rows = box()
            with folded("More columns and options"):
                self._more = box()
        self._details.set_visibility(False)

    async def settings(self) -> dict[str, object]:
        """How to read the file. The last choice counts even if its reading is under way, or was cancelled."""
        if self._readings_done != self._readings_begun:
            await self.read()
        if self.preview is None:
            raise InputError(f"Choose the {self.kind} file first.")
        if self.preview.faults:
            raise InputError(f"Mend what is said about the {self.kind} first.")
        return self.preview.settings

    async def read(self) -> None:
        if self.path is None:
            return
        self._readings_begun = reading = self._readings_begun + 1
        options = {
            "needs_places": self.needs_places,
            **self._options,
            "keep": in_use(self._options.get("keep", {})),
        }
        self._details.props["aria-busy"] = "true"
        try:
            preview = await self._activities.run(
                f"Reading {self.path.name}", jobs.preview, self.path, self.kind, options
            )
        finally:
            self._details.props["aria-busy"] = str(reading != self._readings_begun).lower()
        if reading != self._readings_begun:
            return
        self.preview, self._readings_done = preview, reading
        if self.kind == "farms":
            for column in SITE_COLUMNS:  # these count by their own names, though a preview does not say so
                if column in preview.headers and column not in options.get("columns", {}):
                    preview.columns[column] = column
        self._show()
        await self._changed(self)

    async def _choose(self) -> None:
        if path := await self._browse(f"The table of {self.kind}", TABLES):
            self.path, self.preview, self._options, self._file.text = path, None, {}, path.name
            await self.read()

    async def _choose_join(self) -> None:
        if not (path := await self._browse(f"A file with more columns for the {self.kind}", TABLES)):
            return
        own = list(filter(None, self.preview.own_headers))
        if not own:
            raise InputError(f"Mend what is said about the {self.kind} first.")
        other = await self._activities.run(f"Reading {path.name}", jobs.preview, path, self.kind, {})
        theirs = {header.casefold() for header in other.headers}
        # The key is a column that both have, and that has many values.
        shared = sorted(
            (each for each in own if each.casefold() in theirs), key=lambda each: each in other.values
        )
        await self._set("join", {"file": str(path), "on": (shared or own)[0]})

    async def _set(self, option: str, value: object) -> None:
        section, _, name = option.rpartition(".")
        if section:
            others = {key: each for key, each in self._options.get(section, {}).items() if key != name}
            option, value = section, others | ({name: value} if value or section == "columns" else {})
        if value != self._options.get(option, ""):
            self._options[option] = value
            if option == "sheet":
                self._options.pop("columns", None)
            await self.read()

    def _option(self, option: str, default: object = "") -> Any:
        section, _, name = option.rpartition(".")
        given = self._options.get(section, {}).get(name, default) if section else default
        return self.preview.settings.get(f"read.{self.kind}.{option}", given)

    def _show(self) -> None:
        preview = self.preview
        in_metres = preview.columns["x"] and not preview.columns["lon"]
        is_placed = any(preview.columns[name] for name in ("lat_lon", "lon_lat", "wkt"))
        place = () if is_placed else ("x", "y") if in_metres else ("lon", "lat")
        first = [
            name for name, header in preview.columns.items() if header or name in (*ALWAYS_ASKED, *place)
        ]
        asks_crs = in_metres and not preview.columns["crs"]
        self._details.set_visibility(True)
        with self._first.clear():
            self._findings()
            if len(preview.sheets) > 1:
                self._picked("sheet", _as_is(preview.sheets))
            self._columns(first)
            if self.kind == "farms":
                unit = self._option("supply_unit", "t/day")
                choice(OPTIONS["supply_unit"], _as_is(SUPPLY_UNITS), unit, partial(self._set, "supply_unit"))
                if self._option("supply_unit") == "cows":
                    self._typed("kg_per_cow_day", "25", unit="kg/day")
            if asks_crs:
                self._typed("crs", "such as EPSG:3301")
            self._shown_columns()
        with self._rows.clear():
            self._row_options()
        with self._more.clear():
            self._columns([column for column in preview.columns if column not in first])
            if not asks_crs:
                self._typed("crs", "such as EPSG:3301")
            self._typed("encoding", "such as cp1257")
            self._picked("decimal", DECIMALS)

    def _findings(self) -> None:
        preview = self.preview
        if preview.faults:
            faults = "\n".join(with_titles(self.kind, each) for each in preview.faults)
            text(faults, "remark fault as-typed", "p", role="alert")
        else:
            said = preview.account or " ".join(preview.notes)
            if len(preview.points):
                said = f"{counted(len(preview.points), self.kind[:-1])} on the map. {said}".strip()
            text(said or "The table is read.", "remark good", "p", role="status")
        for warning in preview.warnings:
            text(with_titles(self.kind, warning), "remark warning", "p")
        if advised := advised_options([*preview.faults, *preview.warnings]):
            with box("line"):
                for option, value in advised.items():
                    button(REMEDIES[option], partial(self._set, option, value))

    def _row_options(self) -> None:
        preview, join = self.preview, self._options.get("join")
        with labelled(OPTIONS["join"]), box("line"):
            text(Path(join["file"]).name if join else "None", "soft grow clipped")
            icon_button(f"Join a file to the {self.kind}", "folder_open", self._choose_join)
            icon_button(f"Join no file to the {self.kind}", "close", partial(self._set, "join", ""))
        if join:
            self._picked("join.on", _as_is(preview.own_headers))
            self._picked("join.to", {"": "(the same)", **_as_is(preview.joined_headers)})
            if len(preview.joined_sheets) > 1:
                self._picked("join.sheet", _as_is(preview.joined_sheets))
            self._typed("join.encoding", "such as cp1257")
        of = f", of the {self.kind}"
        row_filter(
            OPTIONS["keep"], of, preview.values, self._options.get("keep", {}), partial(self._set, "keep")
        )
        self._picked("repeats", REPEATS)
        for option in ("skip_incomplete", "skip_totals"):
            with box(data_setting=f"read.{self.kind}.{option}"):
                checkbox(
                    OPTIONS[option],
                    self._option(option, False),
                    partial(self._set, option),
                    self._aria_label(option),
                )

    def _shown_columns(self) -> None:
        if own := self.preview.own_columns:
            shown, label = self._option("show", own), f"Columns of the {self.kind} that pages show"
            multiple_choice("Shown in pages", _as_is(own), shown, partial(self._set, "show"), label)
            text("Anyone who is sent a map, a report or an export sees these columns of yours.", "small", "p")

    def _columns(self, columns: list[str]) -> None:
        headers = _as_is(self.preview.headers)
        for column in columns if headers else ():
            header, title = self.preview.columns[column], COLUMNS.get(column, column)
            options = {"": "(number the rows)" if column == "id" else "(none)", **headers}
            chosen = partial(self._set, f"columns.{column}")
            choice(
                title,
                options,
                header if header in headers else "",
                chosen,
                f"{title} column of the {self.kind}",
            )

    def _picked(self, option: str, options: dict[str, str]) -> None:
        value = self._option(option) if self._option(option) in options else None
        choice(OPTIONS[option], options, value, partial(self._set, option), self._aria_label(option))

    def _typed(self, option: str, example: str, *, unit: str = "") -> None:
        """With a `unit`, it is a number."""

        async def entered() -> None:
            if values := read_fields({entry: parse_number if unit else str.strip}):
                await self._set(option, values[0])

        value = self._option(option)
        shown = f"{value:g}" if isinstance(value, float) else value
        entry = field(
            OPTIONS[option], shown, placeholder=example, unit=unit, aria_label=self._aria_label(option)
        )
        entry.on("change", showing_errors(entered), args=[])

    def _aria_label(self, option: str) -> str:
        return f"{OPTIONS[option]} of the {self.kind}"


def _as_is(names: Iterable[str]) -> dict[str, str]:
    """Options that are their own titles. A column with no header is none."""
    return {name: name for name in names if name}
