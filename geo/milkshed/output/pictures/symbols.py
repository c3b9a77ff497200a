"""A scene's styles in matplotlib's terms, as assets/scene_symbols.js has them in SVG's."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

from milkshed.arrays import Floats
from milkshed.output.scene.features import Style


def _polygon(*corners: tuple[float, float]) -> Path:
    return Path([*corners, corners[0]], closed=True)


def _strokes(*ends: tuple[float, float]) -> Path:
    return Path(ends, [Path.MOVETO, Path.LINETO] * (len(ends) // 2))


# All of radius 1.
_OUTLINES = {
    "circle": Path.unit_circle(),
    "pie": Path.unit_circle(),
    "square": _polygon((-1, -1), (1, -1), (1, 1), (-1, 1)),
    "diamond": _polygon((0, 1), (1, 0), (0, -1), (-1, 0)),
    "hexagon": _polygon((-1, 0), (-0.5, 0.87), (0.5, 0.87), (1, 0), (0.5, -0.87), (-0.5, -0.87)),
    "warning": _polygon((0, 1), (1, -0.8), (-1, -0.8)),
}
_SIGNS = {
    "+": _strokes((-0.5, 0), (0.5, 0), (0, -0.5), (0, 0.5)),
    "×": _strokes((-0.5, -0.5), (0.5, 0.5), (-0.5, 0.5), (0.5, -0.5)),
    "!": _strokes((0, 0.35), (0, -0.2), (0, -0.5), (0, -0.52)),
}
_WORKS = _polygon(
    (-0.6, -0.55), (-0.6, 0.1), (-0.24, 0.36), (-0.24, 0.1), (0.12, 0.36), (0.12, 0.1),
    (0.3, 0.1), (0.3, 0.6), (0.6, 0.6), (0.6, -0.55),
)  # fmt: skip


def draw_symbols(axes: Axes, places: Floats, styles: Sequence[Style], pixel: float, *, order: float) -> None:
    """Point symbols, the last on top. `pixel` is how many points a style's pixel takes."""
    rows = [
        (at, style["radius"], *piece)
        for at, style in zip(places, styles, strict=True)
        for piece in _pieces(style)
    ]
    if not rows:
        return
    offsets, radii, paths, fills, edges, weights = zip(*rows, strict=True)
    symbols = PathCollection(
        paths,
        sizes=(np.array(radii) * pixel) ** 2,
        offsets=offsets,
        offset_transform=axes.transData,
        transform=IdentityTransform(),
        facecolors=fills,
        edgecolors=edges,
        linewidths=np.array(weights) * pixel,
        capstyle="round",
        zorder=order,
    )
    axes.add_collection(symbols, autolim=False)


def _pieces(style: Style) -> Iterator[tuple[Path, str, str, float]]:
    """Each piece's path, fill, edge and the edge's weight."""
    shape, outline = style["shape"], _OUTLINES[style["shape"]]
    if shape == "square":
        yield outline, "white", "white", style["weight"] + 3
    if shape == "pie":
        turns = np.cumsum([0, *(share for _, share in style["slices"])])
        angles = 90 - 360 * turns / turns[-1]
        for (colour, share), start, end in zip(style["slices"], angles[1:], angles, strict=False):
            if share > 0:
                yield Path.wedge(start, end), colour, "none", 0
    yield outline, "none" if shape == "pie" else style["fillColor"], style["color"], style["weight"]
    if sign := "!" if shape == "warning" else style.get("sign"):
        yield _SIGNS[sign], "none", "white", 2.2
    elif shape == "square":
        yield _WORKS, "white", "none", 0


def shape_look(style: Style, pixel: float) -> dict[str, Any]:
    """The arguments of a patch for a line or an area."""
    if style.get("hatched"):
        return {"facecolor": "#eceeee", "edgecolor": "#9aa4ac", "hatch": "//////", "linewidth": 0}
    look = {
        "linewidth": style["weight"] * pixel,
        "edgecolor": to_rgba(style["color"], style.get("opacity", 1)),
    }
    look |= {"joinstyle": "round", "capstyle": "round"}
    if style["shape"] == "area":
        return look | {"facecolor": to_rgba(style["fillColor"], style["fillOpacity"])}
    if dashes := style.get("dashArray"):
        look["linestyle"] = 0, [float(length) / style["weight"] for length in dashes.split()]
    return look | {"fill": False}
