"""Keeping an output from overwriting an input."""

from pathlib import Path

from milkshed.errors import InputError
from milkshed.study.study import Study


def check_output(study: Study, path: str | Path) -> None:
    if Path(path).resolve() in [file.resolve() for file in study.input_files()]:
        raise InputError(f"{path} is one of the study's inputs. Choose another name for the output.")
