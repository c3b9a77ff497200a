"""The main window: its header, its three views and its status bar."""

from nicegui import app, ui

from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.state.workspace import Workspace
from milkshed_app.workbench.views.attribute_tables import AttributeTables, table_splitter
from milkshed_app.workbench.views.compare import CompareView
from milkshed_app.workbench.views.header import Header
from milkshed_app.workbench.views.layer_panel import LayerPanel
from milkshed_app.workbench.views.map_area import MapArea
from milkshed_app.workbench.views.messages import ErrorBar
from milkshed_app.workbench.views.plan_panel import PlanPanel
from milkshed_app.workbench.views.roads_panel import RoadsPanel
from milkshed_app.workbench.views.sensitivity import SensitivityView
from milkshed_app.workbench.views.settings import settings_panel
from milkshed_app.workbench.views.status_bar import StatusBar
from milkshed_app.workbench.widgets.controls import box, change_props, show_only, tabs

VIEWS = {"map": "Map", "compare": "Compare", "sensitivity": "How sure is it?"}
PANELS = {"plan": "Plan", "settings": "Settings", "roads": "Roads"}


class Window:
    def __init__(self, workspace: Workspace, session: Session) -> None:
        self._session = session
        app.storage.client["go_to_field"] = self._go_to_field
        with box("window", data_view="map") as self._box:
            with Header(workspace, session).middle:
                self._tabs = tabs("Views", VIEWS, self._show)
            with box("views"):
                self._views = {name: box(f"view {name}") for name in VIEWS}
            with self._views["map"]:
                self._map_view()
            with self._views["compare"]:
                self._compare = CompareView(session, self._to_map)
            with self._views["sensitivity"]:
                self._sensitivity = SensitivityView(session, self._to_map)
            StatusBar(session.activities, session)
            ErrorBar(session)
        show_only(self._views, "map")

    def _map_view(self) -> None:
        session = self._session
        with table_splitter() as splitter:
            with splitter.before, box("beside-map"):
                layers = box("side left layer-panel", "aside", aria_label="Layers")
                with box("work"):
                    area = MapArea(
                        session,
                        lambda: layers.classes(toggle="unfolded"),
                        lambda: self._panel_tabs.set_value("plan"),
                    )
                right = box("side right", "aside", aria_label="Plan and settings")
            with splitter.after:
                tables = AttributeTables(session, area, splitter)
        with layers:
            LayerPanel(session, area.map)
        with right:
            self._panel_tabs = tabs("Panels", PANELS, lambda name: show_only(panels, name))
            panels = {
                name: box("scroll", role="tabpanel", aria_label=title) for name, title in PANELS.items()
            }
        with panels["plan"]:
            PlanPanel(session, area, lambda: self._tabs.set_value("compare"), tables.open)
        with panels["settings"]:
            settings_panel(session, tables.open)
        with panels["roads"]:
            RoadsPanel(session, area.map)
        show_only(panels, "plan")

    def _to_map(self) -> None:
        self._tabs.set_value("map")

    def _go_to_field(self, key: str) -> None:
        self._to_map()
        self._panel_tabs.set_value("roads" if key.startswith("roads.") else "settings")
        ui.run_javascript(f"revealSetting({key!r})")

    def _show(self, name: str) -> None:
        show_only(self._views, name)
        change_props(self._box, {"data-view": name})
        self._compare.set_active(name == "compare")
        self._sensitivity.set_active(name == "sensitivity")
