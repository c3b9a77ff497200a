"""A map that shows scenes, and is sent only the features that have changed."""

from collections.abc import Mapping, Sequence

from nicegui import ui

from milkshed_app.workbench.state.scene_json import LayerJson, SceneJson

ui.leaflet  # noqa: B018 (loading this element makes the Leaflet that NiceGUI ships available to ours)


class MapView(ui.element, component="map_view.js"):
    """The `main` map has the tools. Maps of one `group` pan together and share a legend."""

    def __init__(self, label: str, *, main: bool = False, group: str = "") -> None:
        super().__init__()
        self.props.update(label=label, main=main, group=group, sent=0)
        self._sent: dict[str, LayerJson] = {}

    def show(
        self,
        scene: SceneJson,
        *,
        look: Mapping[str, tuple[bool, float]] | None = None,
        pins: Sequence[tuple[str, str]] = (),
        remedies: Sequence[Sequence[str]] = (),
        refit: bool = False,
    ) -> None:
        """`look` gives layers a visibility and an opacity. `remedies` has the buttons of each doubt."""
        layers = scene.layers
        changed = dict.fromkeys(self._sent.keys() - layers.keys()) | {
            key: layer.since(self._sent.get(key))
            for key, layer in layers.items()
            if layer != self._sent.get(key)
        }
        self._sent = dict(layers)
        self.props["sent"] += 1  # the map counts as busy until the browser has drawn as many
        news = {"changed": changed, "look": look or {}, "bounds": scene.bounds, "credit": scene.credit}
        self.run_method("draw", news | {"pins": pins, "remedies": remedies, "refit": refit})


def shared_legend(group: str) -> None:
    ui.element().classes("shared-legend").props["data-legend-of"] = group
