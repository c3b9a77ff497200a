"""The main map, with its toolbar, its notices and its selection."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from nicegui import Event

from milkshed_app.workbench.state.edits import pins
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.doubts import mend, remedies
from milkshed_app.workbench.views.map_tools import MapTools
from milkshed_app.workbench.views.notices import Notices
from milkshed_app.workbench.views.search import search_box
from milkshed_app.workbench.widgets.controls import (
    Action,
    box,
    change_props,
    empty_state,
    icon_button,
    listen,
    menu,
    menu_item,
)
from milkshed_app.workbench.widgets.forms import choice
from milkshed_app.workbench.widgets.map_view import MapView


class MapArea:
    def __init__(self, session: Session, toggle_layers: Action, show_plan: Action) -> None:
        self._session = session
        self.selection: tuple[str, list[str]] = ("farm", [])
        """The kind (farm, site, haul or round) and the ids of what is selected."""
        self.picked: Event[[]] = Event()
        """The selection was changed from outside the tables."""
        toolbar = box("toolbar", role="toolbar", aria_label="Map tools")
        with box("map-frame"):
            self.map = MapView(
                "Map. Arrow keys pan, + and - zoom, and Enter uses the tool at the centre.", main=True
            )
            with box("over-map"):
                Notices(session, self.map, show_plan)
            hint = box("hint")
            with box("no-map") as self._no_map:
                words = "Give the farms and sites a longitude and latitude in the tables below."
                empty_state("location_off", "There is nothing to draw", words)
        box("shared-legend on-paper", data_legend_of="")
        with toolbar:
            icon_button("Layers", "layers", toggle_layers).classes("when-narrow")
            self.tools = MapTools(session, self.map, hint, lambda: self.selection)
            box("grow")
            _season_switch(session)
            self._zoom_buttons()
            search_box(session, self._go_to)
        listen(self.map, "pick", lambda kind, id: self.pick(kind or self.selection[0], [id] if kind else []))
        listen(self.map, "mend", partial(mend, session))
        session.drawn.subscribe(self._draw)
        session.planned.subscribe(self._mark_busy)
        session.document.changed.subscribe(self._mark_busy)
        self._draw()

    def select(self, kind: str, ids: Sequence[str]) -> None:
        self.selection = kind, list(ids)
        self.map.run_method("select", *self.selection)

    def pick(self, kind: str, ids: Sequence[str]) -> None:
        self.select(kind, ids)
        self.picked.emit()

    def identify(self, kind: str, point: str) -> None:
        self.pick(kind, [point])
        self.map.run_method("identify", kind, point)

    def _go_to(self, kind: str, point: str) -> None:
        self.map.run_method("zoomTo", kind, [point])
        self.identify(kind, point)

    def _draw(self) -> None:
        session = self._session
        layers = session.scene.layers | {key: each.layer for key, each in session.layers.overlays.items()}
        self._mark_busy()
        self._no_map.set_visibility(not session.study.has_coordinates)
        self.map.show(
            replace(session.scene, layers=layers),
            look={key: (session.is_visible(key), session.layers.opacity.get(key, 1)) for key in layers},
            pins=[(site, pin) for site, pin in pins(session.viewed.study).items() if pin != "candidate"],
            remedies=[remedies(session.plan, each) for each in session.plan.doubts] if session.plan else [],
        )

    def _mark_busy(self) -> None:
        change_props(self.map, {"outdated": not self._session.map_is_current})

    def _zoom_buttons(self) -> None:
        def list_layers() -> None:
            with listed.clear():
                for key, title in self._session.layers.titles(self._session.scene).items():
                    if self._session.is_visible(key):
                        menu_item(title, partial(self.map.run_method, "zoomToLayer", key), icon="layers")

        icon_button("Zoom to the whole study", "fit_screen", partial(self.map.run_method, "fit"))
        listed = menu(icon_button("Zoom to layer", "zoom_in_map", list_layers))


def _season_switch(session: Session) -> None:
    def shown() -> str | None:
        plan = session.season_plan
        return plan.season.name if plan and plan.season else None

    def chosen(name: str | None) -> None:
        if name and name != shown():
            session.switch_season(name)

    def refresh() -> None:
        names = [each.season.name for each in session.plan.seasons if each.season] if session.plan else []
        switch.set_visibility(bool(names))
        if names:
            select.set_options(names, value=shown())

    with box("season-switch") as switch:
        select = choice("Season", {}, None, chosen)
    session.planned.subscribe(refresh)
    refresh()
