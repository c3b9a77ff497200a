"""The map's layers: which there are, and how the planner has switched, faded and added to them."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from milkshed import InputError
from milkshed_app.workbench.state import user_files
from milkshed_app.workbench.state.activities import Activities
from milkshed_app.workbench.state.document import Document
from milkshed_app.workbench.state.overlays import overlay_layer
from milkshed_app.workbench.state.scene_json import LayerJson, SceneJson
from milkshed_app.workbench.state.worker import WorkerError

LAYERS = {  # from the top down
    "doubts": "Doubtful roads",
    "plants": "Plants",
    "sites": "Sites",
    "farms": "Farms",
    "edits": "Road edits",
    "rounds": "Rounds",
    "hauls": "Hauls",
    "catchments": "Catchments",
    "isochrones": "Isochrones",
    "limit": "Haul limit",
    "snaps": "Joins to the road",
    "roads": "Roads",
    "land": "Land",
}
BASE_LAYERS = frozenset({"land", "roads", "edits"})
"""These follow from the places and the roads, so most edits leave them as they are."""
OPTIONAL_LAYERS = frozenset({"isochrones", "limit", "snaps"})
"""These are drawn only when they are switched on."""
OVERVIEW_LAYERS = LAYERS.keys() - OPTIONAL_LAYERS - {"doubts"}
"""Those of a map that stands beside others."""


@dataclass(frozen=True)
class Overlay:
    path: Path
    layer: LayerJson


class Layers:
    def __init__(self, document: Document, activities: Activities, changed: Callable[[], None]) -> None:
        self._document, self._activities, self._changed = document, activities, changed
        self.switched: dict[str, bool] = {}
        self.opacity: dict[str, float] = {}
        self.overlays: dict[str, Overlay] = {}
        self._numbers = itertools.count()

    def titles(self, scene: SceneJson) -> dict[str, str]:
        """By key, of the layers that the map has or could draw."""
        own = {key: title for key, title in LAYERS.items() if key in scene.layers or key in scene.offered}
        return own | {key: overlay.path.name for key, overlay in self.overlays.items()}

    def set_opacity(self, key: str, opacity: float) -> None:
        self.opacity[key] = opacity
        self._changed()

    async def add_overlay(self, path: Path) -> None:
        number = next(self._numbers)
        key = f"overlay{number}"
        layer = await self._activities.run_aside(f"Reading {path.name}", overlay_layer, path, key, number)
        others = {other: overlay for other, overlay in self.overlays.items() if overlay.path != path}
        self._set_overlays(others | {key: Overlay(path, layer)})

    def remove_overlay(self, key: str) -> None:
        self._set_overlays({other: overlay for other, overlay in self.overlays.items() if other != key})

    async def restore_overlays(self) -> None:
        for path in user_files.overlays_of(self._document.study):
            try:
                await self.add_overlay(path)
            except (InputError, WorkerError) as error:
                self._document.warning = f"An overlay could not be shown again. {error}"
                self._document.stored.emit()

    def _set_overlays(self, overlays: dict[str, Overlay]) -> None:
        self.overlays = overlays
        user_files.remember(self._document.study, [overlay.path for overlay in overlays.values()])
        self._changed()
