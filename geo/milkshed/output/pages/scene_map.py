"""A scene as a folium map."""

from collections.abc import Mapping, Sequence
from typing import Any

import folium
from branca.element import Element, MacroElement
from folium.template import Template

from milkshed.output.pages.map_data import store_layer
from milkshed.output.scene.features import Layer, Scene

# OpenStreetMap's own server may refuse a page that is opened from disk, so there is a second choice.
_ONLINE_TILES = {
    "OpenStreetMap (online)": (
        "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
        "© OpenStreetMap contributors",
        19,
    ),
    "OpenTopoMap (online)": (
        "https://{s}.tile.opentopomap.org/{z}/{x}/{y}.png",
        "© OpenStreetMap contributors, SRTM; style © OpenTopoMap (CC-BY-SA)",
        17,
    ),
}


def online_tiles() -> dict[str, tuple[str, str, int]]:
    """The tile servers that maps offer, by name: address, credit and deepest zoom."""
    return dict(_ONLINE_TILES)


class Verbatim(Element):
    """Finished text. folium would otherwise run it, and the users' words in it, as a template."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class SceneLayer(folium.map.Layer):
    _template = Template("""
        {% macro script(this, kwargs) %}
            var {{ this.get_name() }} =
                Milkshed.stored({{ this._parent.get_name() }}, Milkshed.data["{{ this.head }}"]);
        {% endmacro %}
    """)

    def __init__(self, layer: Layer, head: str) -> None:
        is_base = layer["key"] == "land"
        super().__init__(
            name=layer["title"] + " (offline)" * is_base, overlay=not is_base, show=layer["visible"]
        )
        self._name, self.head = "SceneLayer", head


class _Data(MacroElement):
    def __init__(self, stored: Mapping[str, str]) -> None:
        super().__init__()
        self.stored = stored

    def render(self, **kwargs: Any) -> Any:
        for name, text in self.stored.items():
            script = Verbatim(f'Milkshed.data["{name}"] = {text};')
            self.get_root().script.add_child(script, name=name)  # type: ignore[attr-defined]


class _FirstView(MacroElement):
    _template = Template("""
        {% macro script(this, kwargs) %}
            Milkshed.show({
                map: {{ this._parent.get_name() }},
                layers: [{% for layer in this.layers %}{{ layer.get_name() }}, {% endfor %}],
                seasons: {{ this.seasons|tojson }},
                bounds: {{ this.bounds|tojson }},
                linked: {{ this.linked|tojson }},
            });
        {% endmacro %}
    """)

    def __init__(
        self,
        layers: list[SceneLayer],
        seasons: list[dict[str, str]],
        bounds: list[list[float]],
        *,
        linked: bool,
    ) -> None:
        super().__init__()
        self.layers, self.seasons, self.bounds, self.linked = layers, seasons, bounds, linked


class SceneMap(folium.Map):
    """A map that loads nothing from the network, and whose page places and sizes it."""

    _template = Template("""
        {% macro script(this, kwargs) %}
            var {{ this.get_name() }} = L.map({{ this.get_name()|tojson }}, {
                center: {{ this.location|tojson }}, ...{{ this.options|tojavascript }}
            });
            {{ this.get_name() }}.attributionControl.setPrefix("Leaflet")
                .addAttribution({{ this.credit|tojson }});
            L.control.scale({imperial: false}).addTo({{ this.get_name() }});
        {% endmacro %}
    """)

    def __init__(
        self, scene: Scene, *, seasons: Sequence[Scene] = (), alone: bool = False, linked: bool = False
    ) -> None:
        """A map that is `alone` fills the window. Those that are `linked` pan together.

        Each of `seasons` has the layers that take the place of the scene's in that season.
        """
        super().__init__(scene["bounds"][0], tiles=None, zoom_snap=0.1, scroll_wheel_zoom=alone)
        self.options["max_zoom"] = 18
        self.default_js, self.default_css = [], []
        self.credit = scene["credit"]
        stored: dict[str, str] = {}
        layers = [SceneLayer(layer, store_layer(layer, stored)) for layer in reversed(scene["layers"])]
        heads = [{layer["key"]: store_layer(layer, stored) for layer in each["layers"]} for each in seasons]
        _Data(stored).add_to(self)
        for layer in layers:
            layer.add_to(self)
        if all(layer.overlay for layer in layers):
            folium.FeatureGroup("No base (offline)", overlay=False).add_to(self)
        for name, (url, credit, deepest) in _ONLINE_TILES.items():
            folium.TileLayer(url, attr=credit, name=name, show=False, max_native_zoom=deepest).add_to(self)
        switch = folium.LayerControl("topright" if alone else "topleft", autoZIndex=False)
        switch.options["collapsed"] = folium.JsCode("innerWidth < 900") if alone else True  # type: ignore[assignment]
        switch.add_to(self)
        _FirstView(layers, heads, scene["bounds"], linked=linked).add_to(self)
