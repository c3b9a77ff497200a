"""A scene's layers as a saved page holds them, for assets/map_data.js."""

import base64
import gzip
import hashlib
import json
from collections import defaultdict

from milkshed.output.scene.features import Layer

PACKED_FROM = 250_000
"""Characters. A smaller layer stays plain JSON, which the page can draw at once."""
_as_json = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False).encode


def store_layer(layer: Layer, stored: dict[str, str]) -> str:
    """Add the layer to `stored` as JavaScript values, and return the name of its head.

    Values are named by content, and a large layer is stored plant by plant, so that the maps of one page
    share their land, their roads and all that their plans have in common.
    """
    by_site = defaultdict(list)
    for feature in layer["features"]:
        by_site[feature["properties"].get("site")].append(feature)
    texts = [_as_json(features) for features in by_site.values()]
    if sum(map(len, texts)) < PACKED_FROM:
        parts = [_stored(_as_json(layer["features"]), stored)]
    else:
        parts = [_stored(text, stored, packed=True) for text in texts]
    return _stored(_as_json({**layer, "features": [], "parts": parts}), stored)


def _stored(text: str, stored: dict[str, str], *, packed: bool = False) -> str:
    data = text.encode()
    name = hashlib.sha256(data).hexdigest()[:16] + "z" * packed
    if packed and name not in stored:
        stored[name] = f'"{base64.b64encode(gzip.compress(data, 3, mtime=0)).decode()}"'
    elif name not in stored:
        stored[name] = text.replace("<", "\\u003c")
    return name
