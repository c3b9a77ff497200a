"""The part of the new-study form that says where distances come from."""

from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import ui

from milkshed_app.workbench.state import new_study_jobs as jobs
from milkshed_app.workbench.state.activities import Activities
from milkshed_app.workbench.state.fields import USUAL_FACTOR
from milkshed_app.workbench.views.new_study.draft import Draft
from milkshed_app.workbench.views.new_study.row_filter import Wanted, in_use, row_filter
from milkshed_app.workbench.widgets.controls import box, folded, icon_button, text
from milkshed_app.workbench.widgets.file_picker import ROADS, SHAPES, TABLES
from milkshed_app.workbench.widgets.forms import checkbox, field, labelled

FILES = {
    "roads": ("Road file", ROADS),
    "distances": ("Distance table", TABLES),
    "land": ("Coastline", SHAPES),
}
LINE_FILTERS = {"keep": "Only lines where", "ferries": "Ferries are where"}


class RoadsPart:
    def __init__(
        self,
        activities: Activities,
        draft: Draft,
        browse: Callable[..., Any],
        changed: Callable[[], Awaitable[None]],
    ) -> None:
        self._activities, self._browse, self._changed = activities, browse, changed
        self.files: dict[str, Path] = {}
        self._names: dict[str, ui.label] = {}
        self._values: dict[str, dict[str, int]] = {}
        self._wanted: dict[str, Wanted] = {}
        text(
            "Optional. With neither roads nor distances, you can download the roads in the next step.",
            "small",
            "p",
        )
        for key, (title, _) in FILES.items():
            with labelled(title), box("line"):
                self._names[key] = text("None", "soft grow clipped")
                icon_button(f"Choose a {title.lower()}", "folder_open", partial(self._choose, key))
                icon_button(f"Use no {title.lower()}", "close", partial(self._set, key, None))
        self._straight = checkbox("Estimate distances from straight lines, for a first look")
        self._layer = box()
        with folded("More about roads"):
            draft.ask("roads.max_snap_km")
            self._ferries = checkbox("Use ferries")
            self._unreachable = checkbox("Plan without farms that no site can reach")
            self._credit = field("Credit for the roads", placeholder="unless from OpenStreetMap")

    def settings(self) -> dict[str, object]:
        return {
            **{f"inputs.{key}": str(path) for key, path in self.files.items()},
            **{f"read.roads.{key}": in_use(wanted) or None for key, wanted in self._wanted.items()},
            "roads.straight_lines": USUAL_FACTOR if self._straight.value and self._straight.visible else None,
            "roads.ferries": self._ferries.value or None,
            "roads.credit": (self._credit.value or "").strip() or None,
            "plan.leave_unreachable": self._unreachable.value or None,
        }

    async def _choose(self, key: str) -> None:
        if path := await self._browse(*FILES[key]):
            await self._set(key, path)

    async def _set(self, key: str, path: Path | None) -> None:
        roads = self.files.get("roads")
        replaced = ("roads", "distances") if path and key != "land" else (key,)  # a study has one of the two
        self.files = {name: file for name, file in self.files.items() if name not in replaced}
        self.files |= {key: path} if path else {}
        for name, label in self._names.items():
            label.text = self.files[name].name if name in self.files else "None"
        self._straight.set_visibility(not self.files.keys() & {"roads", "distances"})
        if self.files.get("roads") != roads:
            await self._read_layer(self.files.get("roads"))
        await self._changed()

    async def _read_layer(self, path: Path | None) -> None:
        """A GIS layer has no tags, so its own columns must say what a line is."""
        self._values, self._wanted = {}, {}
        self._layer.clear()
        if path and path.suffix.lower() in SHAPES:
            options = {"needs_places": False, "columns": {"id": ""}}
            preview = await self._activities.run(f"Reading {path.name}", jobs.preview, path, "sites", options)
            self._values = preview.values if path == self.files.get("roads") else {}
            self._show_layer()

    def _show_layer(self) -> None:
        with self._layer.clear():
            for key, label in LINE_FILTERS.items() if self._values else ():
                row_filter(label, "", self._values, self._wanted.get(key, {}), partial(self._want, key))

    def _want(self, key: str, wanted: Wanted) -> None:
        self._wanted[key] = wanted
        if key == "ferries" and in_use(wanted):
            self._ferries.value = True
        self._show_layer()
