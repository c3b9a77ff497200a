"""What made an output: the version, the settings, and the inputs as they were when read."""

from collections.abc import Iterable
from pathlib import PureWindowsPath
from typing import Any

from milkshed.distances.measurement import Measurement
from milkshed.planning.plan import Plan
from milkshed.study.study import Study
from milkshed.version import __version__


def provenance(plan: Plan) -> dict[str, Any]:
    """The record that every output of a plan carries."""
    return study_provenance(plan.study, plan.measured, plan.warnings)


def study_provenance(study: Study, measured: Measurement | None, warnings: Iterable[str]) -> dict[str, Any]:
    """Inputs are given by SHA-256, and named without their folder, which is private."""
    settings = study.settings.model_dump(mode="json", exclude_none=True)
    inputs = dict(study.input_digests)
    named = {key: _file_name(name) for key, name in settings["inputs"].items()}
    for reading in settings["read"].values():
        if "join" in reading:
            reading["join"]["file"] = _file_name(reading["join"]["file"])
    if measured is not None:
        # Other roads than the study's may have been given.
        read = measured.input_digests
        named = {
            key: name for key, name in named.items() if key not in ("roads", "measurement") or name in read
        }
        inputs |= {f"{name} (roads)" if name in inputs else name: digest for name, digest in read.items()}
    return {
        "version": __version__,
        "study": study.name,
        "note": study.settings.note,
        "distances": measured.source if measured else "",
        "estimated": bool(measured and measured.estimated),
        "credit": credit_of(study, measured),
        "settings": settings | {"inputs": named},
        "inputs": inputs,
        "warnings": list(warnings),
    }


def credit_of(study: Study, measured: Measurement | None) -> str:
    return measured.credit if measured else study.settings.roads.credit or ""


def _file_name(path: str) -> str:
    return PureWindowsPath(path).name  # which splits at either kind of slash
