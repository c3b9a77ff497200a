"""Keeping an output from overwriting an input."""

from dataclasses import replace
from pathlib import Path

from milkshed.errors import InputError
from milkshed.study.paths import same_file
from milkshed.study.scenarios import scenario_files
from milkshed.study.study import Study


def check_output(study: Study, path: str | Path) -> None:
    """Raise InputError if writing `path` would replace one of the study's own files.

    Args:
        study: The study whose inputs and scenarios are protected.
        path: The file that is about to be written.
    """
    # An input stays protected while an option such as --roads stands in for it.
    as_saved = replace(study, settings=study._on_disk.settings or study.settings)
    inputs = [*study.input_files(), *as_saved.input_files(), *scenario_files(study)]
    # Resolved as the writer resolves it, since "new/../farms.csv" does not exist until "new" does.
    target = Path(path).resolve()
    if any(same_file(target, file.resolve()) for file in inputs):
        raise InputError(f"{path} is one of the study's inputs. Choose another name for the output.")
