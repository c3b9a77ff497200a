"""A figure to a file."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from milkshed.files import replacing
from milkshed.output.pictures.lettering import missing_letters_allowed, printable
from milkshed.study.study import Study

DOTS_PER_INCH = 200


def save_figure(figure: Figure, path: Path, study: Study) -> Path:
    """Write PNG, PDF or SVG, as the path's suffix says. Text stays text that can be searched and edited."""
    options = matplotlib.rc_context(
        {"svg.fonttype": "none", "pdf.fonttype": 42, "hatch.linewidth": 0.5, "savefig.bbox": "standard"}
    )
    with options, missing_letters_allowed(), replacing(path) as scratch:
        kind, about = path.suffix[1:].lower(), {"Title": printable(study.name)}
        figure.savefig(scratch, format=kind, dpi=DOTS_PER_INCH, facecolor="white", metadata=about)
    return path
