"""A plan's scene on matplotlib's axes. Their unit is the point, so that ground, symbols and text share it."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from html import unescape

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path
from pyproj import Proj

from milkshed.arrays import Floats
from milkshed.output.palette import INK
from milkshed.output.pictures.labels import Item, draw_labels
from milkshed.output.pictures.lettering import (
    LINE_SPACING,
    SOFT,
    font,
    missing_letters_allowed,
    width_of,
    wrapped,
    write,
)
from milkshed.output.pictures.symbols import draw_symbols, shape_look
from milkshed.output.scene.areas import MOST_LIMITS_SHOWN
from milkshed.output.scene.detail import TILE_PIXELS
from milkshed.output.scene.encoding import strokes
from milkshed.output.scene.features import LAYER_KEYS, Layer, Scene, Style
from milkshed.output.scene.rounds import MOST_COLOURED
from milkshed.output.scene.scenes import plan_drawing
from milkshed.planning.plan import Plan
from milkshed.progress import Progress, silent

SEA = "#e4eaee"
EQUATOR_M = 40_075_000
CLOSE_ZOOM = 6.5
"""Further out than this, crowded farms are drawn smaller, and unused sites are not named."""
LEGEND_SIZE = 7
LEGEND_COLUMN = 165


@missing_letters_allowed()
def draw_map(
    figure: FigureBase, plan: Plan, *, colours: Mapping[str, str] | None = None, progress: Progress = silent
) -> None:
    """Fill a figure, whose size is settled, with the map, its scale and credit, and the legend below it."""
    scene, page = first_look(plan, colours, progress), sheet_axes(figure, (0, 0, 1, 1))
    width, height = page.get_xlim()[1], page.get_ylim()[1]
    entries, across = legend_entries(scene), max(1, int(width // LEGEND_COLUMN))
    down = math.ceil(len(entries) / across)
    columns = [entries[start : start + down] for start in range(0, len(entries), down)]
    used = 4 + max(legend_height(column, width / across) for column in columns)
    for number, column in enumerate(columns):
        draw_legend(page, column, number * width / across, used - 4, width / across)
    draw_scene(sheet_axes(figure, (0, used / height, 1, 1 - used / height)), scene)


def first_look(plan: Plan, colours: Mapping[str, str] | None, progress: Progress) -> Scene:
    """The layers with which the plan's map opens."""
    hidden = {"snaps", *["isochrones"] * plan.found, *["limit"] * (len(plan.sites) > MOST_LIMITS_SHOWN)}
    scene = plan_drawing(plan, colours=colours, only=set(LAYER_KEYS) - hidden, progress=progress)
    return scene | {"layers": [layer for layer in scene["layers"] if layer["visible"]]}


def sheet_axes(figure: FigureBase, share: tuple[float, float, float, float]) -> Axes:
    """Bare axes over this left, bottom, width and height of the figure."""
    axes = figure.add_axes(share)
    width, height = axes.bbox.size * 72 / figure.dpi  # type: ignore[attr-defined]
    axes.set(xlim=(0, width), ylim=(0, height), autoscale_on=False)
    axes.set_axis_off()
    return axes


def draw_scene(axes: Axes, scene: Scene) -> None:
    size = np.array([axes.get_xlim()[1], axes.get_ylim()[1]])
    pixel = float(np.clip(math.sqrt(size.prod()) / 800, 0.52, 0.7))
    project, metres = _projection(scene, size)
    latitude = math.radians((scene["bounds"][0][0] + scene["bounds"][1][0]) / 2)
    zoom = math.log2(EQUATOR_M * math.cos(latitude) / TILE_PIXELS / (metres * pixel))
    axes.add_artist(Rectangle((0, 0), *size, facecolor=SEA, edgecolor="none", zorder=-1))
    points: dict[str, list[Item]] = defaultdict(list)
    catchments = {}
    for layer in scene["layers"]:
        # Paper is finer than a screen, and cannot be zoomed.
        due = [each for each in layer["features"] if each["properties"].get("zoom", 0) <= zoom + 1.2]
        shapes = [each for each in due if not isinstance(each["geometry"], tuple)]
        placed = shapely.transform(np.array([each["geometry"] for each in shapes], dtype=object), project)
        _draw_shapes(axes, placed, [each["properties"]["style"] for each in shapes], pixel, layer["order"])
        if layer["key"] == "catchments":
            owners = (each["properties"].get("site") for each in shapes)
            catchments = {site: area for site, area in zip(owners, placed, strict=True) if site}
        if marks := [each for each in due if isinstance(each["geometry"], tuple)]:
            places = project(np.array([each["geometry"] for each in marks]))
            points[layer["key"]] = list(zip(places, (each["properties"] for each in marks), strict=True))
            shrink = 0.55 if any("zoom" in each["properties"] for each in marks) and zoom < CLOSE_ZOOM else 1
            styles = [each["properties"]["style"] for each in marks]
            draw_symbols(axes, places, styles, pixel * shrink, order=layer["order"])
        if layer["key"] == "rounds":
            _number_rounds(axes, layer, project)
    taken = [_draw_scale(axes, metres), _draw_credit(axes, unescape(scene["credit"]))]
    taken += [shapely.Point(at).buffer(9 * pixel) for at, _ in points["doubts"]]
    sites = [item for item in points["sites"] if zoom >= CLOSE_ZOOM or item[1].get("sublabel")]
    draw_labels(axes, points["plants"], sites, catchments=catchments, taken=taken, pixel=pixel)


def _projection(scene: Scene, size: Floats) -> tuple[Callable[[Floats], Floats], float]:
    """From degrees to the axes, with one scale for all the map; and the metres in a point."""
    (south, west), (north, east) = scene["bounds"]
    laea = Proj(proj="laea", lon_0=(west + east) / 2, lat_0=(south + north) / 2, ellps="WGS84")
    features = [each["geometry"] for layer in scene["layers"] for each in layer["features"]]
    coast = [
        each["geometry"] for layer in scene["layers"] if layer["key"] == "land" for each in layer["features"]
    ]
    shown = np.vstack([[at for at in features if isinstance(at, tuple)], shapely.get_coordinates(coast)])
    shown = np.column_stack(laea(*shown[((shown >= (west, south)) & (shown <= (east, north))).all(axis=1)].T))
    centre = (shown.min(axis=0) + shown.max(axis=0)) / 2
    metres = float((np.maximum(np.ptp(shown, axis=0), 1000) / (size - 44)).max())
    return lambda lon_lat: (np.column_stack(laea(*lon_lat.T)) - centre) / metres + size / 2, metres


def _draw_shapes(axes: Axes, shapes: np.ndarray, styles: Sequence[Style], pixel: float, order: float) -> None:
    """All of one style are one path."""
    alike = defaultdict(list)
    for row, style in enumerate(styles):
        alike[repr(style), row * (style["shape"] == "area")].append(row)
    for rows in alike.values():
        points, line, _ = strokes(shapely.orient_polygons(shapes[rows]))  # holes must wind the other way
        path = Path(points, np.where(np.diff(line, prepend=-1), Path.MOVETO, Path.LINETO).astype(np.uint8))
        axes.add_artist(PathPatch(path, **shape_look(styles[rows[0]], pixel), zorder=order))


def _number_rounds(axes: Axes, layer: Layer, project: Callable[[Floats], Floats]) -> None:
    taken: list[Floats] = []
    for each in layer["features"] if len(layer["features"]) <= MOST_COLOURED else []:
        own = each["properties"]
        spots = project(np.array([own["turn"]])) + np.array([(0, 9), (11, 0), (-11, 0), (0, -9)])
        x, y = max(spots, key=lambda spot: min([13, *(math.dist(spot, other) for other in taken)]))
        taken.append(np.array([x, y]))
        box = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": own["style"]["color"], "lw": 0.8}
        write(axes, x, y, str(own["round"]), font(6, bold=True), ha="center", bbox=box, zorder=8.7)


def _draw_scale(axes: Axes, metres: float) -> shapely.Geometry:
    longest = metres * min(110, axes.get_xlim()[1] / 4)
    power = 10 ** math.floor(math.log10(longest))
    length = max(step * power for step in (1, 2, 5) if step * power <= longest)
    right = 10 + length / metres
    axes.plot([10, 10, right, right], [13, 9, 9, 13], color=INK, linewidth=0.9, zorder=30)
    label = f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"
    write(axes, (10 + right) / 2, 16, label, font(7), ha="center")
    return shapely.box(0, 0, right + 4, 24)


def _draw_credit(axes: Axes, credit: str) -> shapely.Geometry:
    right, face = axes.get_xlim()[1] - 4, font(6)
    lines = wrapped(credit, face, 0.68 * right, most=3)
    for row, line in enumerate(reversed(lines)):
        box = {"facecolor": "#ffffffb0", "edgecolor": "none", "pad": 1}
        write(axes, right, 7 + 8 * row, line, face, ha="right", color=SOFT, bbox=box)
    width = max((width_of(line, face) for line in lines), default=0)
    return shapely.box(right - width, 0, right, 4 + 8 * len(lines))


def legend_entries(scene: Scene) -> list[tuple[str, Style]]:
    layers = reversed(scene["layers"])
    return list({entry["text"]: entry["style"] for layer in layers for entry in layer["legend"]}.items())


def legend_height(entries: Sequence[tuple[str, Style]], width: float) -> float:
    lines = sum(len(wrapped(text, font(LEGEND_SIZE), width - 24)) for text, _ in entries)
    return lines * LEGEND_SIZE * LINE_SPACING + 4 * len(entries)


def draw_legend(
    axes: Axes, entries: Sequence[tuple[str, Style]], left: float, top: float, width: float
) -> None:
    face = font(LEGEND_SIZE)
    for text, style in entries:
        height = legend_height([(text, style)], width)
        middle = top - height / 2
        if style["shape"] == "area":
            axes.add_artist(Rectangle((left + 1, middle - 4), 14, 8, **shape_look(style, 0.6)))
        elif style["shape"] == "line":
            stroke = Path([(left + 1, middle), (left + 15, middle)])
            axes.add_artist(PathPatch(stroke, **shape_look(style, 0.6)))
        else:
            draw_symbols(axes, np.array([(left + 8, middle)]), [style], 0.55, order=1)
        for row, line in enumerate(wrapped(text, face, width - 24)):
            write(axes, left + 21, top - 2 - (row + 0.5) * LEGEND_SIZE * LINE_SPACING, line, face)
        top -= height
