"""Writing a new study, once all of its files have been tried."""

import filecmp
import os
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from itertools import count
from pathlib import Path

import pandas as pd

from milkshed.errors import InputError
from milkshed.files import finish_writing, write_together
from milkshed.phrases import listed
from milkshed.study.csv_text import csv_bytes
from milkshed.study.load import STUDY_FILE, load_study, read_study
from milkshed.study.new.guessing import first_reading
from milkshed.study.new.template import study_text
from milkshed.study.paths import exists, locate, with_parts, write_ahead_log
from milkshed.study.reading.attempt import checked_frame, try_points
from milkshed.study.reading.findings import CONFIRM, Findings, collecting, quoted
from milkshed.study.reading.points import Needs
from milkshed.study.reading.shapes import read_land
from milkshed.study.setting_changes import changed_settings, settings_with
from milkshed.study.settings import Settings
from milkshed.study.settings.roads import NEW_STUDY_ROADS
from milkshed.study.study import Study
from milkshed.study.tables.on_disk import OnDisk, TableFile
from milkshed.study.toml_file import PLACEHOLDERS, parse_settings

SiteFinder = Callable[[Study], pd.DataFrame]
SourceCheck = Callable[[Path, Settings, Study | None], None]
"""Refuses a source of distances that cannot be read, or cannot serve the study, if there is one yet."""

_PERSONAL = re.compile(
    r"owner|operator|contact|phone|\btel\b|mobile|mail|address|omanik|telefon|eier", re.IGNORECASE
)


def write_new_study(
    folder: Path,
    farms: str | Path,
    sites: str | Path | SiteFinder,
    given: Mapping[str, object],
    check_source: SourceCheck,
) -> Study:
    folder = folder.resolve()
    finish_writing(folder)
    if exists(folder / STUDY_FILE):
        raise InputError(f"{folder} already holds a study. Choose another folder.")
    find_sites = sites if callable(sites) else None
    given = {key: value for key, value in given.items() if value is not None}
    given |= {"inputs.farms": farms, "inputs.sites": "sites.csv" if find_sites else sites}
    made_up = {key: value for key, value in PLACEHOLDERS.items() if key not in given}
    if given.keys() & {"inputs.cost_table", "inputs.sizes"}:
        made_up.pop("plant.fixed_cost", None)
    settings = _with_ordinary_tanker(settings_with({}, made_up | given), given)
    settings, guessed = _with_guesses(settings, ["farms"] if find_sites else ["farms", "sites"])
    try:
        trial = _tried(settings, find_sites, check_source)
    except InputError as error:
        raise _with_advice(error, guessed) from None
    if trial.sites["fixed_cost"].notna().all() and made_up.pop("plant.fixed_cost", None):
        trial = trial.with_settings({"plant.fixed_cost": None})
    _write(trial, folder, made_up)
    return _with_remarks(load_study(folder), guessed)


def _with_ordinary_tanker(settings: Settings, given: Collection[str]) -> Settings:
    if settings.inputs.distances or settings.inputs.measurement or settings.roads.straight_lines:
        return settings
    ordinary = {f"roads.{key}": value for key, value in NEW_STUDY_ROADS.items()}
    return changed_settings(settings, {key: value for key, value in ordinary.items() if key not in given})


def _with_guesses(settings: Settings, keys: list[str]) -> tuple[Settings, dict[str, Findings]]:
    """The settings with the reading options that these tables need, and what was found in each."""
    guessed = {}
    for key in keys:
        path = locate(Path.cwd(), getattr(settings.inputs, key))
        attempt, options = first_reading(path, key, settings, needs_places=Needs.of(settings).places)
        settings, guessed[key] = changed_settings(settings, options), attempt.findings
    return settings, guessed


def _tried(settings: Settings, find_sites: SiteFinder | None, check_source: SourceCheck) -> Study:
    """The study of the files where they are now. Each is tried, so that one InputError lists all faults."""
    here, faults, study = Path.cwd(), list[str](), None
    with collecting(faults):
        tables = _with_stand_in_site(here, settings) if find_sites else {}
        study = read_study(here / STUDY_FILE, settings, OnDisk(tables=tables))
    with collecting(faults):
        if study:
            study.land  # noqa: B018 (read now, so that a bad file stops the study from being made)
        elif settings.inputs.land and exists(land := locate(here, settings.inputs.land)):
            read_land(land, settings.read.land, settings.limits, ())
    with collecting(faults):
        check_source(here, settings, None if find_sites else study)
    if study is None or (find_sites and faults):
        raise InputError(*faults)
    with collecting(faults):
        if find_sites:
            study = study._changed(stored=True, sites=find_sites(study))
            study = _with_file(study, "sites", TableFile.unwritten(here / settings.inputs.sites, study.sites))
        faults += study.faults
        study.site_ids(settings.plan.sites or ())
    if faults:
        raise InputError(*faults)
    return study


def _with_advice(error: InputError, guessed: Mapping[str, Findings]) -> InputError:
    """Where the faults name reading options, it says how to give them."""
    faults = list(error.faults)
    if sections := dict.fromkeys(re.findall(r"\[(read\.\w+)\]", str(error))):
        forms = " or ".join(f"{section}.KEY=VALUE" for section in sections)
        faults += [each for findings in guessed.values() for each in findings.advice]
        faults.append(f"With `milkshed init`, give such a setting as --set {forms}.")
    return InputError(*dict.fromkeys(faults))


def _with_stand_in_site(here: Path, settings: Settings) -> dict[str, TableFile]:
    """The farms, and one site at the first of them."""
    path, needs = locate(here, settings.inputs.farms), replace(Needs.of(settings), places=True)
    farms = TableFile.of(try_points(path, "farms", settings.read.farms, settings.limits, needs))
    site = checked_frame(farms.frame[["lon", "lat"]][:1].assign(id="S1"), "sites", needs)
    return {"farms": farms, "sites": TableFile.unwritten(here / settings.inputs.sites, site)}


def _with_file(study: Study, key: str, file: TableFile) -> Study:
    return replace(study, _on_disk=replace(study._on_disk, tables=study._on_disk.tables | {key: file}))


def _with_remarks(study: Study, guessed: Mapping[str, Findings]) -> Study:
    """What was guessed is written in study.toml from now on, so it is pointed out this once."""
    for key, findings in guessed.items():
        file, shown = study._on_disk.tables[key], study._shown(key)
        guesses = [each for each in findings.warnings if CONFIRM in each]
        remarks = [each.replace(CONFIRM, "If that is wrong, change ") for each in guesses] + findings.advice
        personal = [name for name in shown if _PERSONAL.search(name)]
        if personal and getattr(study.settings.read, key).show is None:
            option = findings.option("show", [name for name in shown if name not in personal][:5])
            remarks.append(
                f"{file.path.name}: anyone who is sent a map, a page or an export will see "
                f"{listed(map(quoted, personal))}. To show only other columns, set {option}."
            )
        study = _with_file(study, key, replace(file, warnings=(*remarks, *file.warnings)))
    return study


def _write(trial: Study, folder: Path, made_up: Collection[str]) -> None:
    """Write study.toml, copies of the files that it names, and any sites that come from no file."""
    files: dict[Path, Path | bytes] = {}
    named = trial._named_files
    found = None if trial._on_disk.tables["sites"].digest else named.pop("inputs.sites")
    names = {key: _placed(path, folder, files, copy=key != "inputs.roads") for key, path in named.items()}
    if found:
        target = next(each for each in _numbered(folder, found.name) if not (each in files or exists(each)))
        names["inputs.sites"] = target.name
        files[target] = csv_bytes(trial.sites.dropna(axis="columns", how="all"))
    text = study_text(changed_settings(trial.settings, names), made_up, trial.reading_notes)
    parse_settings(text, STUDY_FILE)  # never write what could not be opened again
    write_together(files | {folder / STUDY_FILE: text.encode("utf-8")})


def _numbered(folder: Path, name: str) -> Iterator[Path]:
    return (folder / f"{f'{number}-' * (number > 1)}{name}" for number in count(1))


def _placed(given: Path, folder: Path, files: dict[Path, Path | bytes], *, copy: bool) -> str:
    """The name by which the study will know a file. Files to copy are added to `files`, by target."""
    path = given.resolve()
    if path.is_relative_to(folder):
        return path.relative_to(folder).as_posix()
    if not copy:
        # On Windows, resolving turns a mapped drive into a network path, which a study may not name.
        is_near = path.is_relative_to(folder.parent)
        return Path(os.path.relpath(path, folder) if is_near else os.path.normpath(given)).as_posix()

    def is_free(target: Path, original: Path) -> bool:
        if target in files or not exists(target):
            return files.get(target, original) == original and target.name != STUDY_FILE
        return target.is_file() and filecmp.cmp(target, original, shallow=False)

    parts = with_parts(path)
    if log := write_ahead_log(path):
        parts.append(log)
    choices = zip(*(_numbered(folder, part.name) for part in parts), strict=False)
    targets = next(each for each in choices if all(map(is_free, each, parts)))
    files |= {target: part for target, part in zip(targets, parts, strict=True) if not exists(target)}
    return targets[0].name
