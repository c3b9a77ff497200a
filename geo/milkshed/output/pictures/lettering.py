"""Text in a picture. A user's words are set as they stand, never read as mathematics."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.textpath import text_to_path

from milkshed.output.palette import INK

SOFT, ACCENT, RULE = "#5a6772", "#1f5c8b", "#dde2e6"
LINE_SPACING = 1.3
# matplotlib's own font has no Chinese, Japanese, Korean, Thai or Indic letters.
_FALLBACKS = (
    "Noto Sans CJK SC", "Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "PingFang SC", "Nirmala UI",
    "Leelawadee UI", "Noto Sans Thai", "Noto Sans Devanagari", "Arial Unicode MS",
)  # fmt: skip


@cache
def font(size: float, *, bold: bool = False) -> FontProperties:
    installed = {each.name for each in fontManager.ttflist}
    families = ["DejaVu Sans", *(name for name in _FALLBACKS if name in installed), "sans-serif"]
    return FontProperties(family=families, size=size, weight="bold" if bold else "normal")


@contextmanager
def missing_letters_allowed() -> Iterator[None]:
    """A letter that no installed font has is drawn as a box, without a warning for each."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        yield


def printable(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f\ufffe\uffff]", " ", text)


def width_of(text: str, face: FontProperties) -> float:
    """In points."""
    return float(text_to_path.get_text_width_height_descent(printable(text), face, ismath=False)[0])


def shortened(text: str, face: FontProperties, width: float) -> str:
    text = text[:400]
    while len(text) > 2 and (over := width_of(text, face) / width) > 1:
        text = text[: min(len(text) - 2, int(len(text) / over))].rstrip() + "…"
    return text


def wrapped(text: str, face: FontProperties, width: float, *, most: int = 6) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and (len(lines) == most or width_of(f"{lines[-1]} {word}", face) <= width):
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return [shortened(line, face, width) for line in lines]


def write(axes: Axes, x: float, y: float, text: str, face: FontProperties, **look: Any) -> None:
    """Set one line, centred on `y`."""
    look = {"color": INK, "va": "center_baseline", "zorder": 30, **look}
    axes.text(x, y, printable(text), fontproperties=face, parse_math=False, usetex=False, **look)
