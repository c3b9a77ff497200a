"""From study.toml to a Study."""

import os
from pathlib import Path

from milkshed.errors import InputError
from milkshed.files import finish_writing
from milkshed.study.inputs import read_inputs
from milkshed.study.on_disk import OnDisk
from milkshed.study.paths import exists
from milkshed.study.reading.content import digest_of, kind_of, read_content
from milkshed.study.settings.inputs import Limits
from milkshed.study.study import Study, assembled
from milkshed.study.toml_file import parse_settings, placeholder_keys, toml_text

STUDY_FILE = "study.toml"


def load_study(path: str | Path) -> Study:
    """Read and check a study. An InputError lists every fault.

    Args:
        path: The study's folder, or its TOML file.

    >>> import milkshed
    >>> folder = milkshed.copy_example(getfixture("tmp_path")).folder
    >>> study = milkshed.load_study(folder)
    >>> len(study.farms), len(study.sites), round(study.farms["supply"].sum())
    (61, 9, 468)
    """
    path = _study_file(Path(path))
    content = read_content(path, Limits(table_mb=20))
    if path.suffix.lower() in (".csv", ".tsv") or kind_of(content) != "text":
        raise InputError(
            f"{path}: this is not a study. Name a {STUDY_FILE}, or make one with `milkshed init`."
        )
    text = toml_text(content, path.name)
    settings = parse_settings(text, path.name)
    on_disk = OnDisk(
        settings=settings,
        digest=digest_of(path, content),
        placeholders=tuple(placeholder_keys(text)),
    )
    return assembled(path, settings, read_inputs(path.parent, settings, on_disk, {}), {})


def _study_file(path: Path) -> Path:
    if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        finish_writing(folder := path.parent.resolve())
        return folder / path.name
    finish_writing(folder := path.resolve())
    if exists(folder / STUDY_FILE):
        return folder / STUDY_FILE
    if exists(folder / f"{STUDY_FILE}.txt"):
        raise InputError(f"{folder}: {STUDY_FILE} was saved as {STUDY_FILE}.txt. Rename it.")
    raise InputError(f"{folder}: there is no {STUDY_FILE} in this folder. `milkshed init` writes one.")
