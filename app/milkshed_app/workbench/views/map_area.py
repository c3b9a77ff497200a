"""The main map, with its toolbar, its notices and its selection."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from nicegui import Event, ui

from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.state.text_search import folded_text
from milkshed_app.workbench.views.doubts import mend, remedies
from milkshed_app.workbench.views.map_tools import MapTools
from milkshed_app.workbench.views.notices import Notices
from milkshed_app.workbench.views.seasons import SeasonSwitch
from milkshed_app.workbench.widgets.controls import (
    Action,
    bare_input,
    box,
    button,
    change_props,
    empty_state,
    icon_button,
    listen,
    menu_item,
    text,
)
from milkshed_app.workbench.widgets.map_view import MapView

MOST_FOUND = 8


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
            with (
                box("no-map") as self._no_map,
                empty_state(
                    "location_off",
                    "There is nothing to draw",
                    "Give the farms and sites a longitude and latitude in the tables below.",
                ),
            ):
                pass
        box("shared-legend on-paper", data_legend_of="")
        with toolbar:
            icon_button("Layers", "layers", toggle_layers).classes("when-narrow")
            self.tools = MapTools(session, self.map, hint, lambda: self.selection)
            box("grow")
            SeasonSwitch(session)
            self._zoom_buttons()
            self._search()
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

    def _draw(self) -> None:
        session, sites = self._session, self._session.viewed.study.sites
        layers = session.scene.layers | {key: each.layer for key, each in session.layers.overlays.items()}
        self._mark_busy()
        self._no_map.set_visibility(not session.study.has_coordinates)
        self.map.show(
            replace(session.scene, layers=layers),
            look={key: (session.is_visible(key), session.layers.opacity.get(key, 1)) for key in layers},
            pins=[pin for pin in zip(sites["id"], sites["status"], strict=True) if pin[1] != "candidate"],
            remedies=[remedies(session.plan, each) for each in session.plan.doubts] if session.plan else [],
        )

    def _mark_busy(self) -> None:
        change_props(self.map, {"outdated": not self._session.map_is_current})

    def _zoom_buttons(self) -> None:
        def list_layers() -> None:
            with menu.clear():
                for key, title in self._session.layers.titles(self._session.scene).items():
                    if self._session.is_visible(key):
                        menu_item(title, partial(self.map.run_method, "zoomToLayer", key), icon="layers")

        icon_button("Zoom to the whole study", "fit_screen", partial(self.map.run_method, "fit"))
        with icon_button("Zoom to layer", "zoom_in_map", list_layers).props("aria-haspopup=menu"):
            menu = ui.menu()

    def _search(self) -> None:
        def go(kind: str, point: str) -> None:
            entry.value = ""
            self.map.run_method("zoomTo", kind, [point])
            self.identify(kind, point)

        def go_to_first() -> None:
            for kind, point, _ in self._found(entry.value)[:1]:
                go(kind, point)

        def list_found() -> None:
            found = self._found(entry.value)
            with results.clear():
                for kind, point, name in found:
                    with button(name, partial(go, kind, point), look="plain").props("align=between"):
                        text(f"{kind} {point}", "small", "span")
                if entry.value and not found:
                    text("No farm or site has that name.", "soft")

        with box("search", role="search"):
            entry = bare_input("Find a farm or site", placeholder="Find a farm or site", icon="search")
            entry.props('aria-keyshortcuts="Control+F"').on_value_change(list_found)
            entry.on("keydown.enter", go_to_first, args=[]).on(
                "keydown.escape", lambda: entry.set_value(""), args=[]
            )
            results = box("found")

    def _found(self, typed: str | None) -> list[tuple[str, str, str]]:
        """Kind, id and name of the best matches, whatever their case and accents."""
        wanted = folded_text(typed or "")
        kinds = ("site", "farm") if wanted else ()
        found = [
            (str(kind), point, name)
            for kind in kinds
            for point, name in self._session.study.names(kind).items()
            if wanted in folded_text(name) or wanted == folded_text(point)
        ]
        return sorted(
            found, key=lambda hit: (folded_text(hit[2]) != wanted, not folded_text(hit[2]).startswith(wanted))
        )[:MOST_FOUND]
