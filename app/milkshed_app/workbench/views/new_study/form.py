"""New study: a planner's own tables, previewed on the map before anything is written."""

from functools import partial
from pathlib import Path

import pandas as pd
from nicegui import ui

from milkshed import InputError
from milkshed_app.workbench.state import new_study_jobs as jobs
from milkshed_app.workbench.state.columns import Column
from milkshed_app.workbench.state.fields import whole_number
from milkshed_app.workbench.state.workspace import Workspace
from milkshed_app.workbench.views.layer_panel import base_map_choice
from milkshed_app.workbench.views.messages import ErrorBar
from milkshed_app.workbench.views.new_study.draft import Draft
from milkshed_app.workbench.views.new_study.roads_part import RoadsPart
from milkshed_app.workbench.views.new_study.table_picker import TablePicker
from milkshed_app.workbench.views.status_bar import StatusBar
from milkshed_app.workbench.widgets.controls import box, button, empty_state, icon_button, section, text
from milkshed_app.workbench.widgets.data_table import DataTable
from milkshed_app.workbench.widgets.file_picker import choose_file, choose_folder, typed_path
from milkshed_app.workbench.widgets.forms import checkbox, field, read_fields
from milkshed_app.workbench.widgets.map_view import MapView

COSTS = (
    "plant.fixed_cost",
    "plant.unit_cost",
    "plant.max_capacity",
    "haul.cost_per_t",
    "haul.cost_per_t_km",
    "haul.limit_km",
)


class NewStudy:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._activities = workspace, workspace.activities
        self._folder, self._draft = Path.cwd(), Draft()
        with box("window"):
            with box("header", "header"), box("line"):
                box("logo", "img", src="/static/logo.svg", alt="Milkshed")
                text("New study", "study-name", "h1")
            with box("views"), box("view"):
                with box("side left new-study"):
                    with box("scroll"):
                        self._form()
                    with box("panel-foot end"):
                        button("Cancel", lambda: ui.navigate.to("/"), look="plain")
                        button("Create the study", self._create, look="primary")
                with box("work"):
                    self._preview()
            StatusBar(workspace.activities, None)
            self._errors = ErrorBar(None)

    def _form(self) -> None:
        self._tables: dict[str, TablePicker] = {}
        with section("1. Farms"):
            self._table("farms", "Their milk supply and place")
        with section("2. Sites"):
            self._table("sites", "Where a plant could be built")
            self._suggestions()
        with section("3. Roads"):
            self._roads = RoadsPart(self._activities, self._draft, self._browse, self._files_changed)
        with section("4. Costs"):
            text(
                "All of these can be changed later. A fixed or haul cost left empty gets a placeholder.",
                "small",
                "p",
            )
            self._draft.ask_units()
            self._draft.ask(*COSTS)
        with section("5. Name and place"):
            self._name = field("Name of the study", "My study")
            self._parent = field("Inside the folder", str(self._folder))
            with self._parent.add_slot("append"):
                icon_button("Choose the folder", "folder_open", self._choose_parent)
            text(
                "A new folder of that name is made, with copies of your tables. "
                "Your own files are never changed.",
                "small",
                "p",
            )

    def _table(self, kind: str, words: str) -> None:
        text(f"{words}. Excel, CSV or a GIS file, as it is.", "small", "p")
        self._tables[kind] = TablePicker(kind, self._activities, self._browse, self._table_read)

    def _suggestions(self) -> None:
        self._suggest = checkbox(
            "I have no list: suggest sites among the farms", False, lambda on: count.set_visibility(on)
        )
        with box() as count:
            self._site_count = field("Sites to suggest", "20").on("blur", self._sites, args=[])
        count.set_visibility(False)

    def _sites(self) -> Path | int | None:
        """Their file, or how many to suggest."""
        if not self._suggest.value:
            return self._tables["sites"].path
        counts = read_fields({self._site_count: partial(whole_number, least=1)})
        return counts[0] if counts else None

    def _preview(self) -> None:
        with box("map-frame"):
            self._map = MapView("Preview of the farms and sites", group="new")
            with box("no-map") as self._blank:
                words = "Choose their files on the left, and check that they lie where they should."
                empty_state("map", "Your farms and sites appear here", words)
            with box("corner"):
                base_map_choice(self._map)
        with box("first-rows") as self._first_rows:
            self._rows_title = text("", "panel-head", "h2")
            self._grid = DataTable("First rows of the file")
        self._first_rows.set_visibility(False)

    async def _browse(self, title: str, suffixes: tuple[str, ...]) -> Path | None:
        path = await choose_file(title, self._folder, suffixes)
        if path is not None:
            is_first = not any(table.path for table in self._tables.values())
            if is_first and self._parent.value == str(self._folder):
                self._parent.value = str(path.parent)
            self._folder = path.parent
        return path

    async def _choose_parent(self) -> None:
        if folder := await choose_folder("Where to put the study", self._folder):
            self._parent.value = str(folder)

    async def _files_changed(self) -> None:
        for table in self._tables.values():
            if table.needs_places == ("distances" in self._roads.files):
                table.needs_places = not table.needs_places
                await table.read()
        await self._draw()

    async def _table_read(self, table: TablePicker) -> None:
        preview = table.preview
        if table.kind == "farms":
            self._draft.follow_supply_unit(preview.settings.get("read.farms.supply_unit"))
        columns = [Column(str(number), header) for number, header in enumerate(preview.headers)]
        rows = pd.DataFrame(list(preview.rows)).reindex(columns=range(len(columns))).rename(columns=str)
        self._rows_title.text = f"The first rows of {table.path.name if table.path else ''}"
        self._first_rows.set_visibility(bool(columns))
        self._grid.fill(columns, rows)
        await self._draw()

    async def _draw(self) -> None:
        self._errors.clear()
        farms, sites = (table.preview and table.preview.points for table in self._tables.values())
        picture = await self._activities.run(
            "Drawing the map", jobs.draw_preview, farms, sites, self._roads.files.get("land")
        )
        self._blank.set_visibility(not picture.layers)
        self._map.show(picture, refit=True)

    async def _create(self) -> None:
        tables = [self._tables["farms"]] if self._suggest.value else list(self._tables.values())
        from_tables: dict[str, object] = {}
        for table in tables:
            from_tables |= await table.settings()
        farms, sites, typed = self._tables["farms"].path, self._sites(), self._draft.settings()
        if sites is None or typed is None:
            raise InputError("Mend the field that is marked first.")
        name = (self._name.value or "").strip()
        settings = {"name": name or None, **self._roads.settings(), **typed, **from_tables}
        folder = typed_path(self._parent.value or "", Path.cwd()) / _folder_name(name)
        study = await self._activities.run("Making the study", jobs.init, folder, farms, sites, settings)
        self._workspace.open(study)
        ui.navigate.to("/")


def _folder_name(name: str) -> str:
    return "".join(c if c.isalnum() or c in " -_" else "-" for c in name).strip(" -")[:80] or "study"
