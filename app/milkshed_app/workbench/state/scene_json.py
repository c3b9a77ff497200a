"""A scene as JSON text, which the server compares and passes on without reading."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

_as_text = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class LayerJson(NamedTuple):
    head: str
    """The layer without its features."""
    features: tuple[str, ...]

    @classmethod
    def of(cls, layer: Mapping[str, Any]) -> Self:
        return cls(_as_text({**layer, "features": []}), tuple(map(_as_text, layer["features"])))

    def since(self, earlier: "LayerJson | None") -> list[object]:
        """The head, then each feature: its place in `earlier` if it is there, and else its text."""
        known = {text: place for place, text in enumerate(earlier.features if earlier else ())}
        return [self.head, *(known.pop(text, text) for text in self.features)]


@dataclass(frozen=True)
class SceneJson:
    layers: dict[str, LayerJson] = field(default_factory=dict)
    bounds: list[list[float]] | None = None
    credit: str = ""
    offered: frozenset[str] = frozenset()
    """Layers that are drawn only when they are switched on, and that this plan has."""

    @classmethod
    def of(cls, scene: Mapping[str, Any]) -> Self:
        layers = {layer["key"]: LayerJson.of(layer) for layer in scene["layers"]}
        return cls(layers, scene["bounds"], scene["credit"])
