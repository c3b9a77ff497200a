"""Starting a study from a planner's own files."""

import filecmp
import os
import shutil
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from milkshed.errors import InputError
from milkshed.files import replacing
from milkshed.study.changes import changed_settings, settings_with
from milkshed.study.inputs import read_inputs
from milkshed.study.load import STUDY_FILE, load_study
from milkshed.study.on_disk import OnDisk
from milkshed.study.paths import exists, with_parts
from milkshed.study.preview import first_reading
from milkshed.study.settings import Settings
from milkshed.study.settings.inputs import Inputs
from milkshed.study.study import Study, assembled
from milkshed.study.template import study_text
from milkshed.study.toml_file import PLACEHOLDERS, parse_settings


def init_study(
    folder: str | Path, *, farms: str | Path, sites: str | Path, settings: Mapping[str, object] | None = None
) -> Study:
    """Make a study, with a commented study.toml and copies of the files, and return it.

    A road file stays where it is. Costs that are not given get placeholders, marked as such.
    Nothing is written unless every table can be read. The result's `reading_notes` say how each was.

    Args:
        folder: Where to make it. It must not hold a study yet.
        farms: The table of farms.
        sites: The table of candidate sites.
        settings: Dotted keys, as for `Study.with_settings`. Files that they name are relative to the
            current folder.
    """
    folder = Path(folder).resolve()
    if exists(folder / STUDY_FILE):
        raise InputError(f"{folder} already holds a study. Choose another folder.")
    given = {key: value for key, value in (settings or {}).items() if value is not None}
    given |= {"inputs.farms": farms, "inputs.sites": sites}
    made_up = {key: value for key, value in PLACEHOLDERS.items() if key not in given}
    if "inputs.cost_table" in given:
        made_up.pop("plant.fixed_cost", None)
    trial, warnings = _tried(settings_with({}, made_up | given))
    if trial.sites["fixed_cost"].notna().all() and made_up.pop("plant.fixed_cost", None):
        trial = trial.with_settings({"plant.fixed_cost": None})

    copies: dict[Path, Path] = {}
    names = {
        f"inputs.{key}": _placed(path.resolve(), folder, copies, copy=key != "roads")
        for key in Inputs.model_fields
        if (path := trial.input_path(key))
    }
    text = study_text(changed_settings(trial.settings, names), made_up, trial.reading_notes)
    parse_settings(text, STUDY_FILE)
    with ExitStack() as stack:
        stack.enter_context(replacing(folder / STUDY_FILE)).write_bytes(text.encode("utf-8"))
        for target, original in copies.items():
            shutil.copyfile(original, stack.enter_context(replacing(target)))
    return _with_warnings(load_study(folder), warnings)


def _tried(settings: Settings) -> tuple[Study, dict[str, tuple[str, ...]]]:
    """The study of the files where they are now, with the options that they need, and what was guessed."""
    here, guesses = Path.cwd(), {}
    for key in ("farms", "sites"):
        path = here / getattr(settings.inputs, key)
        attempt, options = first_reading(path, key, settings, needs_places=settings.inputs.distances is None)
        settings = changed_settings(settings, options)
        guesses[key] = tuple(_as_recorded(each) for each in attempt.findings.warnings if _CONFIRM in each)
    try:
        on_disk = read_inputs(here, settings, OnDisk(), {})
    except InputError as error:
        hints = [_SET_HINT] if "[read." in str(error) else []
        raise InputError(*error.faults, *hints) from None
    study = assembled(here / STUDY_FILE, settings, on_disk, {})
    study.land  # noqa: B018 (read now, so that a bad file stops the study from being made)
    for key in ("roads", "measurement"):
        if (named := study.input_path(key)) and not named.is_file():
            raise InputError(f"{named}: there is no such file. Check its name and folder.")
    return study, guesses


_CONFIRM = "If that is right, set "
_SET_HINT = "With `milkshed init`, give such a setting as --set read.farms.KEY=VALUE (or read.sites.KEY)."


def _as_recorded(warning: str) -> str:
    return warning.replace(_CONFIRM, "If that is wrong, change ")


def _with_warnings(study: Study, guesses: Mapping[str, tuple[str, ...]]) -> Study:
    """What was guessed is written in study.toml from now on, so it is pointed out this once."""
    disk = study._on_disk
    tables = {
        key: replace(each, warnings=guesses.get(key, ()) + each.warnings) for key, each in disk.tables.items()
    }
    return replace(study, _on_disk=replace(disk, tables=tables))


def _placed(path: Path, folder: Path, copies: dict[Path, Path], *, copy: bool) -> str:
    """The name by which the study will know `path`. Files to copy are added to `copies`, by target."""
    if path.is_relative_to(folder):
        return path.relative_to(folder).as_posix()
    if not copy:
        is_near = path.is_relative_to(folder.parent)
        return Path(os.path.relpath(path, folder) if is_near else path).as_posix()

    def is_free(target: Path, original: Path) -> bool:
        if target in copies or not exists(target):
            return copies.get(target, original) == original and target.name != STUDY_FILE
        return target.is_file() and filecmp.cmp(target, original, shallow=False)

    parts, prefix, number = with_parts(path), "", 1
    if (journal := path.with_name(f"{path.name}-wal")).is_file():
        parts.append(journal)
    while not all(is_free(folder / f"{prefix}{part.name}", part) for part in parts):
        number += 1
        prefix = f"{number}-"
    copies |= {
        folder / f"{prefix}{part.name}": part for part in parts if not exists(folder / f"{prefix}{part.name}")
    }
    return prefix + path.name
