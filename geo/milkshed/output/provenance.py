"""What made an output: the version, the settings and the inputs."""

import hashlib
from typing import Any

from milkshed.planning.plan import Plan
from milkshed.version import __version__

OSM_CREDIT = "Map data © OpenStreetMap contributors, ODbL"


def provenance(plan: Plan) -> dict[str, Any]:
    """The record that every output carries. Files are named without their folder, which is private."""
    study = plan.study
    inputs = {}
    for path in study.input_files():
        if path.is_file():
            with path.open("rb") as file:
                inputs[path.name] = hashlib.file_digest(file, "sha256").hexdigest()
    settings = study.settings.model_dump(mode="json", exclude_none=True)
    settings["inputs"] = {key: path.name for key in settings["inputs"] if (path := study.input_path(key))}
    return {
        "version": __version__,
        "study": study.name,
        "note": study.settings.note,
        "distances": plan.measured.source,
        "credit": OSM_CREDIT if plan.measured.from_osm else "",
        "settings": settings,
        "inputs": inputs,
    }
