"""What made an output: the version, the settings and the inputs."""

import hashlib
from typing import Any

from milkshed.planning.plan import Plan
from milkshed.study.csv_text import csv_bytes
from milkshed.study.save import edited_tables
from milkshed.study.study import Study
from milkshed.version import __version__

OSM_CREDIT = "Map data © OpenStreetMap contributors, ODbL"


def provenance(plan: Plan) -> dict[str, Any]:
    """The record that every output of a plan carries."""
    credit = OSM_CREDIT if plan.measured.from_osm else ""
    return study_provenance(plan.study) | {"distances": plan.measured.source, "credit": credit}


def study_provenance(study: Study) -> dict[str, Any]:
    """Inputs are given by SHA-256, and named without their folder, which is private."""
    inputs = {}
    for path in study.input_files():
        if path.is_file():
            with path.open("rb") as file:
                inputs[path.name] = hashlib.file_digest(file, "sha256").hexdigest()
    for key in edited_tables(study):
        inputs[f"{key}, as edited"] = hashlib.sha256(csv_bytes(getattr(study, key))).hexdigest()
    settings = study.settings.model_dump(mode="json", exclude_none=True)
    settings["inputs"] = {key: named.name for key in settings["inputs"] if (named := study.input_path(key))}
    return {
        "version": __version__,
        "study": study.name,
        "note": study.settings.note,
        "distances": "",
        "credit": OSM_CREDIT if study.distances is None else "",
        "settings": settings,
        "inputs": inputs,
    }
