"""Where names stand in a picture, by the rules of assets/scene_labels.js. Lengths are in points."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Rectangle

from milkshed.arrays import Floats
from milkshed.output.palette import INK
from milkshed.output.pictures.lettering import LINE_SPACING, SOFT, font, shortened, width_of, write

DIRECTIONS = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, 1), (1, -1), (-1, 1), (-1, -1)])
LEADERS = np.array([0, 8, 17, 29, 45, 66])
ON_OTHERS_GROUND = 110
WIDEST = 150
AREA_PER_LABEL = 9000
_SAMPLES = np.array([((across + 0.5) / 5, (up + 0.5) / 3) for across in range(5) for up in range(3)])

Item = tuple[Floats, dict[str, Any]]
"""A place, and its feature's properties."""
Line = tuple[str, FontProperties, str]
"""Words, their font and their colour."""


def draw_labels(
    axes: Axes,
    plants: Sequence[Item],
    sites: Sequence[Item],
    *,
    catchments: Mapping[str, shapely.Geometry],
    taken: Sequence[shapely.Geometry],
    pixel: float,
) -> None:
    """Name every plant, clear of what is `taken`, and the other sites where there is room."""
    frame = shapely.box(2, 2, axes.get_xlim()[1] - 2, axes.get_ylim()[1] - 2)
    room = frame.area / AREA_PER_LABEL
    major = sorted(plants, key=lambda item: -item[1]["style"]["radius"])
    major += [item for item in sites if item[1].get("sublabel")]
    minor = [item for item in sites if not item[1].get("sublabel")] * (len(sites) <= room)
    reaches = ((at, own["style"]["radius"] * pixel + 1) for at, own in major + minor)
    taken = [*taken, *(shapely.Point(at).buffer(reach, cap_style="square") for at, reach in reaches)]
    leaders: list[shapely.Geometry] = []
    for rank, (at, own) in enumerate(major + minor):
        is_plant, size = rank < len(plants), round(12 * pixel, 1)
        lines = [(own["label"], font(size, bold=True) if is_plant else font(0.9 * size), INK)]
        if own.get("sublabel") and len(major) <= 1.5 * room:
            lines.append((own["sublabel"], font(0.88 * size), INK if is_plant else SOFT))
        lines = [(shortened(text, face, WIDEST), face, colour) for text, face, colour in lines]
        width = max(width_of(text, face) for text, face, _ in lines)
        box = np.array([width + 8, len(lines) * LINE_SPACING * size + 1])

        lengths = LEADERS if rank < len(major) else LEADERS[:1]
        leader, way = np.repeat(lengths, len(DIRECTIONS)), np.tile(DIRECTIONS, (len(lengths), 1))
        ends = at + way * (own["style"]["radius"] * pixel + 2.5 + leader / np.hypot(*way.T))[:, None]
        corners = ends + box * (way - 1) / 2
        boxes = shapely.box(*corners.T, *(corners + box).T)
        strokes = shapely.linestrings(np.stack([np.broadcast_to(at, ends.shape), ends], axis=1))
        clashes = shapely.intersects(boxes[:, None], taken).sum(axis=1) + 9 * ~shapely.contains(frame, boxes)
        cost = leader + np.arange(len(leader)) % len(DIRECTIONS) * 0.6 + 1000 * clashes
        cost += 80 * shapely.intersects(strokes[:, None], taken).sum(axis=1)
        cost += 80 * shapely.intersects(boxes[:, None], leaders).sum(axis=1) if leaders else 0
        x, y = (corners[:, None] + _SAMPLES * box).T
        for site, area in catchments.items() if is_plant else ():
            penalty = 10 if site == own["site"] else ON_OTHERS_GROUND
            cost += penalty * shapely.contains_xy(area, x, y).mean(axis=0)
        best = int(cost.argmin())
        if clashes[best] and not is_plant:
            continue

        taken.append(boxes[best])
        if leader[best]:
            leaders.append(strokes[best])
            axes.plot(*shapely.get_coordinates(strokes[best]).T, color=INK, linewidth=0.6, zorder=8.5)
        _draw_label(axes, corners[best], box, lines, size, own["style"]["fillColor"] if is_plant else None)


def _draw_label(
    axes: Axes, corner: Floats, box: Floats, lines: list[Line], size: float, stripe: str | None
) -> None:
    """A plant's name stands on a card with a `stripe` of its colour. Any other has a halo."""
    left, bottom = corner
    if stripe:
        card: dict[str, Any] = {"facecolor": "#fffffff0", "edgecolor": "#00000030", "linewidth": 0.4}
        axes.add_artist(Rectangle((left, bottom), *box, **card, zorder=20))
        axes.add_artist(Rectangle((left, bottom), 1.8, box[1], color=stripe, lw=0, zorder=21))
    halo = [] if stripe else [patheffects.withStroke(linewidth=2, foreground="white")]
    for row, (text, face, colour) in enumerate(lines):
        middle = bottom + box[1] - 0.5 - (row + 0.5) * LINE_SPACING * size
        write(axes, left + 3.8, middle, text, face, color=colour, path_effects=halo)
