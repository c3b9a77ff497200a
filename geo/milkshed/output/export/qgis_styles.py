"""QGIS styles (QML) for a plan's layers: a category for each plant, in its colour."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, tostring

import pandas as pd

from milkshed.output.palette import INK, MUTED

WHITE = "#ffffff"
_ONE_COLOUR = {"sites": WHITE, "land": "#f5f3ee"}
_MARKERS = {"farms": ("circle", 2.5, WHITE), "plants": ("square", 5, INK), "sites": ("diamond", 2.6, MUTED)}


@dataclass(frozen=True)
class Sizing:
    """A symbol property that grows with the square root of a column, in mm."""

    property: str
    column: str
    least: float
    most: float


_SIZINGS = {
    "farms": Sizing("size", "supply", 1.2, 4),
    "plants": Sizing("size", "intake", 3, 7.5),
    "flows": Sizing("outlineWidth", "tonnes", 0.15, 0.9),
}


def layer_style(name: str, layer: pd.DataFrame, plants: Sequence[tuple[str, str, str]]) -> str:
    """`plants` are each open plant's id, name and colour."""
    root = Element(
        "qgis",
        version="3.22.0",
        styleCategories="Symbology|Labeling",
        labelsEnabled=str(int(name == "plants")),
    )
    if name in _ONE_COLOUR:
        renderer, colours = SubElement(root, "renderer-v2", type="singleSymbol"), [_ONE_COLOUR[name]]
    else:
        renderer = SubElement(root, "renderer-v2", type="categorizedSymbol", attr="site")
        categories = SubElement(renderer, "categories")
        classes = [*plants, *([("", "No plant", MUTED)] if layer["site"].isna().any() else [])]
        for number, (site, label, _) in enumerate(classes):
            SubElement(categories, "category", value=site, label=label, symbol=str(number), render="true")
        colours = [colour for _, _, colour in classes]
    symbols = SubElement(renderer, "symbols")
    for number, colour in enumerate(colours):
        kind, painter, properties = _look(name, colour)
        symbol = SubElement(symbols, "symbol", name=str(number), type=kind, alpha="1")
        painted = SubElement(symbol, "layer", {"class": painter, "enabled": "1", "pass": "0"})
        _options(painted, properties)
        if name in _SIZINGS:
            _options(SubElement(painted, "data_defined_properties"), _sized(_SIZINGS[name], layer))
    if name == "plants":
        _labels(root)
    return "<!DOCTYPE qgis>\n" + tostring(root, encoding="unicode")


def _look(name: str, colour: str) -> tuple[str, str, dict[str, object]]:
    """The symbol's type, its QGIS symbol layer, and that layer's properties."""
    if name in ("flows", "rounds"):
        stroke = {"line_color": _rgba(colour, 0.8), "line_width": 0.4, "capstyle": "round"}
        return "line", "SimpleLine", stroke
    if name == "land":
        return "fill", "SimpleFill", {"color": _rgba(colour), "outline_color": _rgba(MUTED, 0.5)}
    if name in _MARKERS:
        shape, size, outline = _MARKERS[name]
        edge = {"outline_color": _rgba(outline), "outline_width": 0.3}
        return "marker", "SimpleMarker", {"name": shape, "size": size, "color": _rgba(colour), **edge}
    # Isochrone bands lie on top of each other, so nearer ground comes out darker.
    opacity, line = (0.3, "solid") if name == "catchments" else (0.06, "dash")
    edge = {"outline_color": _rgba(colour), "outline_width": 0.25, "outline_style": line}
    return "fill", "SimpleFill", {"color": _rgba(colour, opacity), **edge}


def _sized(sizing: Sizing, layer: pd.DataFrame) -> dict[str, object]:
    largest = float(layer[sizing.column].to_numpy().max(initial=0)) or 1
    expression = f'{sizing.least:g} + {sizing.most - sizing.least:g} * sqrt("{sizing.column}" / {largest!r})'
    by_expression = {"active": True, "expression": expression, "type": 3}
    return {"name": "", "type": "collection", "properties": {sizing.property: by_expression}}


def _labels(root: Element) -> None:
    settings = SubElement(SubElement(root, "labeling", type="simple"), "settings")
    text = SubElement(
        settings,
        "text-style",
        fieldName="name",
        isExpression="0",
        fontSize="10",
        fontWeight="75",
        textColor=_rgba(INK),
    )
    SubElement(
        text, "text-buffer", bufferDraw="1", bufferSize="1", bufferColor=_rgba(WHITE), bufferOpacity="1"
    )
    SubElement(settings, "placement", placement="6", dist="1", distUnits="MM", offsetType="1")
    SubElement(settings, "rendering", drawLabels="1")


def _options(parent: Element, values: Mapping[str, object], name: str | None = None) -> None:
    """Add `values` in QGIS's form for nested settings."""
    group = SubElement(parent, "Option", {"type": "Map", **({"name": name} if name else {})})
    for key, value in values.items():
        if isinstance(value, Mapping):
            _options(group, value, key)
        else:
            kind = {bool: "bool", int: "int"}.get(type(value), "QString")
            text = str(value).lower() if kind == "bool" else str(value)
            SubElement(group, "Option", name=key, type=kind, value=text)


def _rgba(colour: str, opacity: float = 1) -> str:
    return ",".join(map(str, [*bytes.fromhex(colour[1:]), round(255 * opacity)]))
