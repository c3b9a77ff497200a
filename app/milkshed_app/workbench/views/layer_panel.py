"""The layer panel: each layer's switch, legend and opacity, and the planner's own overlays."""

from functools import partial

from nicegui import ui

import milkshed
from milkshed_app.workbench.state.layers import LAYERS
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.widgets.controls import box, button, icon_button, text
from milkshed_app.workbench.widgets.file_picker import SHAPES, choose_file
from milkshed_app.workbench.widgets.forms import checkbox, choice
from milkshed_app.workbench.widgets.map_view import MapView


def base_map_choice(map_view: MapView) -> None:
    tiles = milkshed.online_tiles()
    options = {"": "None (offline)", **{name: name for name in tiles}}
    choice("Base map", options, "", lambda name: map_view.run_method("setTiles", tiles.get(name)))


class LayerPanel:
    def __init__(self, session: Session, map_view: MapView) -> None:
        self._session, self._map = session, map_view
        self._rows: dict[str, tuple[ui.element, ui.checkbox]] = {}
        with box("panel-head"):
            text("Layers", "grow", "h2")
            icon_button("Add your own layer", "add", self._add_overlay)
        with box("scroll layers"):
            self._overlays = box()
            for key, title in LAYERS.items():
                self._row(key, title)
        with box("panel-foot stacked"):
            base_map_choice(map_view)
        session.drawn.subscribe(self._refresh)
        self._refresh()

    def _row(self, key: str, title: str) -> None:
        session = self._session
        with box("layer", role="group", aria_label=f"{title} layer") as row:
            with box("line"):
                switch = checkbox(title, session.is_visible(key), partial(session.switch, key))
                switch.classes("grow")
                with icon_button(f"Options of {title}", "more_horiz").props("aria-haspopup=true"), ui.menu():
                    self._options(key, title)
            box("legend", data_legend=key)
        self._rows[key] = row, switch

    def _options(self, key: str, title: str) -> None:
        layers = self._session.layers
        with box("layer-options"):
            text("Opacity", "small")
            opacity = ui.slider(min=0.1, max=1, step=0.1, value=layers.opacity.get(key, 1))
            opacity.on_value_change(lambda event: layers.set_opacity(key, event.value))
            opacity.props("dense").props["aria-label"] = f"Opacity of {title}"
            zoom = partial(self._map.run_method, "zoomToLayer", key)
            button("Zoom to layer", zoom, icon="zoom_in_map", look="plain")
            if key in layers.overlays:
                button("Remove layer", partial(layers.remove_overlay, key), icon="delete", look="plain")

    def _refresh(self) -> None:
        present = self._session.layers.titles(self._session.scene)
        for key, title in present.items():
            if key not in self._rows:
                with self._overlays:
                    self._row(key, title)
        for key, (row, switch) in list(self._rows.items()):
            if key not in present and key not in LAYERS:
                self._rows.pop(key)[0].delete()
                continue
            switch.value = self._session.is_visible(key)
            row.set_visibility(key in present)
            row.classes(**{"remove" if switch.value else "add": "off"})

    async def _add_overlay(self) -> None:
        self._session.activities.side_worker.start()
        if path := await choose_file("Add a GeoJSON or GeoPackage layer", self._session.study.folder, SHAPES):
            await self._session.layers.add_overlay(path)
