"""A scene as a folium map."""

from collections.abc import Mapping, Sequence
from typing import Any

import folium
from branca.element import Element, MacroElement
from folium.template import Template

from milkshed.output.pages.map_data import store_layer
from milkshed.output.scene.features import Layer, Scene


def online_tiles() -> dict[str, tuple[str, str, int]]:
    """The tile servers that maps offer, by name: address, credit and deepest zoom."""
    credit = "© OpenStreetMap contributors"
    topo_credit = f"{credit}, SRTM; style © OpenTopoMap (CC-BY-SA)"
    # OpenStreetMap's own server may refuse a page that is opened from disk, so there is a second choice.
    return {
        "OpenStreetMap (online)": ("https://tile.openstreetmap.org/{z}/{x}/{y}.png", credit, 19),
        "OpenTopoMap (online)": ("https://{s}.tile.opentopomap.org/{z}/{x}/{y}.png", topo_credit, 17),
    }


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
                ...{{ this.view|tojson }},
            });
        {% endmacro %}
    """)

    def __init__(self, layers: list[SceneLayer], **view: object) -> None:
        super().__init__()
        self.layers, self.view = layers, view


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
        for name, (url, credit, deepest) in online_tiles().items():
            folium.TileLayer(url, attr=credit, name=name, show=False, max_native_zoom=deepest).add_to(self)
        switch = folium.LayerControl("topright" if alone else "topleft", autoZIndex=False)
        switch.options["collapsed"] = folium.JsCode("innerWidth < 900") if alone else True  # type: ignore[assignment]
        switch.add_to(self)
        _FirstView(layers, seasons=heads, bounds=scene["bounds"], linked=linked).add_to(self)
