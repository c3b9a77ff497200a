"""Starting a study from a planner's own files."""

import filecmp
import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import count
from pathlib import Path

import pandas as pd

from milkshed.errors import InputError
from milkshed.files import finish_writing, write_together
from milkshed.phrases import listed
from milkshed.study.csv_text import csv_bytes
from milkshed.study.guessing import first_reading
from milkshed.study.inputs import needs_of, read_inputs
from milkshed.study.load import STUDY_FILE, load_study
from milkshed.study.on_disk import OnDisk
from milkshed.study.paths import exists, locate, with_parts
from milkshed.study.reading.findings import Findings, quoted
from milkshed.study.reading.shapes import read_land
from milkshed.study.setting_changes import changed_settings, settings_with
from milkshed.study.settings import Settings
from milkshed.study.settings.roads import NEW_STUDY_ROADS
from milkshed.study.study import Study, assembled
from milkshed.study.table_changes import unwritten
from milkshed.study.table_file import TableFile, checked_frame, try_points
from milkshed.study.template import study_text
from milkshed.study.toml_file import PLACEHOLDERS, parse_settings

SiteFinder = Callable[[Study], pd.DataFrame]
SourceCheck = Callable[[Path, Settings, Study | None], None]
"""Refuses a source of distances that cannot be read, or cannot serve the study, if there is one yet."""

_CONFIRM = "If that is right, set "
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
    given = {key: value for key, value in given.items() if value is not None}
    given |= {"inputs.farms": farms, "inputs.sites": "sites.csv" if callable(sites) else sites}
    made_up = {key: value for key, value in PLACEHOLDERS.items() if key not in given}
    if given.keys() & {"inputs.cost_table", "inputs.sizes"}:
        made_up.pop("plant.fixed_cost", None)
    settings = settings_with({}, made_up | given)
    if not (settings.inputs.distances or settings.inputs.measurement or settings.roads.straight_lines):
        ordinary = {f"roads.{key}": value for key, value in NEW_STUDY_ROADS.items()}
        settings = changed_settings(
            settings, {key: value for key, value in ordinary.items() if key not in given}
        )
    trial, remarks = _tried(settings, sites if callable(sites) else None, check_source)
    if trial.sites["fixed_cost"].notna().all() and made_up.pop("plant.fixed_cost", None):
        trial = trial.with_settings({"plant.fixed_cost": None})

    files: dict[Path, Path | bytes] = {}
    named = trial._named_files
    found = named.pop("inputs.sites") if callable(sites) else None
    names = {key: _placed(path, folder, files, copy=key != "inputs.roads") for key, path in named.items()}
    if found:
        target = next(
            each for each in _numbered(folder, found.name) if each not in files and not exists(each)
        )
        table = trial.sites.dropna(axis="columns", how="all")
        names["inputs.sites"], files[target] = target.name, csv_bytes(table)
    text = study_text(changed_settings(trial.settings, names), made_up, trial.reading_notes)
    parse_settings(text, STUDY_FILE)
    write_together(files | {folder / STUDY_FILE: text.encode("utf-8")})
    return _with_remarks(load_study(folder), remarks)


def _tried(
    settings: Settings, find_sites: SiteFinder | None, check_source: SourceCheck
) -> tuple[Study, dict[str, list[str]]]:
    """The study of the files where they are now, with the options that they need, and remarks on each.

    Every file is tried, so that one InputError lists the faults of them all.
    """
    here, remarks, advice, faults = Path.cwd(), {}, list[str](), list[str]()

    @contextmanager
    def noting_faults() -> Iterator[None]:
        try:
            yield
        except InputError as error:
            faults.extend(error.faults)

    for key in ("farms",) if find_sites else ("farms", "sites"):
        path = locate(here, getattr(settings.inputs, key))
        attempt, options = first_reading(path, key, settings, needs_places=needs_of(settings).places)
        settings = changed_settings(settings, options)
        guesses = [_as_recorded(each) for each in attempt.findings.warnings if _CONFIRM in each]
        remarks[key] = guesses + attempt.findings.advice
        advice += attempt.findings.advice
    study = None
    with noting_faults():
        tables = _with_stand_in_site(here, settings) if find_sites else {}
        study = assembled(
            here / STUDY_FILE, settings, read_inputs(here, settings, OnDisk(tables=tables), {}), {}
        )
    with noting_faults():
        if study:
            study.land  # noqa: B018 (read now, so that a bad file stops the study from being made)
        elif settings.inputs.land and exists(land := locate(here, settings.inputs.land)):
            read_land(land, settings.read.land, settings.limits, ())
    with noting_faults():
        check_source(here, settings, None if find_sites else study)
    with noting_faults():
        if study and find_sites and not faults:
            study = study._changed(stored=True, sites=find_sites(study))
            site_file = unwritten(study._on_disk.tables["sites"].path, study.sites)
            study = replace(
                study, _on_disk=replace(study._on_disk, tables=study._on_disk.tables | {"sites": site_file})
            )
        if study and not (find_sites and faults):
            faults += study.faults
            study.site_ids(settings.plan.sites or ())
    if faults or study is None:
        if sections := dict.fromkeys(re.findall(r"\[(read\.\w+)\]", " ".join(faults))):
            forms = " or ".join(f"{section}.KEY=VALUE" for section in sections)
            faults += [*advice, f"With `milkshed init`, give such a setting as --set {forms}."]
        raise InputError(*dict.fromkeys(faults))
    return study, remarks


def _with_stand_in_site(here: Path, settings: Settings) -> dict[str, TableFile]:
    """The farms, and one site at the first of them."""
    needs = replace(needs_of(settings), places=True)
    farms = try_points(
        locate(here, settings.inputs.farms), "farms", settings.read.farms, settings.limits, needs
    ).table_file()
    site = checked_frame(farms.frame[["lon", "lat"]][:1].assign(id="S1"), "sites", needs)
    return {"farms": farms, "sites": unwritten(here / settings.inputs.sites, site)}


def _as_recorded(warning: str) -> str:
    return warning.replace(_CONFIRM, "If that is wrong, change ")


def _with_remarks(study: Study, remarks: Mapping[str, list[str]]) -> Study:
    """What was guessed is written in study.toml from now on, so it is pointed out this once."""
    tables = dict(study._on_disk.tables)
    for key, said in remarks.items():
        personal = [name for name in study._shown(key) if _PERSONAL.search(name)]
        if personal and getattr(study.settings.read, key).show is None:
            option = Findings("", key).option(
                "show", [name for name in study._shown(key) if name not in personal][:5]
            )
            said = [
                *said,
                f"{tables[key].path.name}: anyone who is sent a map, a page or an export will see "
                f"{listed(map(quoted, personal))}. To show only other columns, set {option}.",
            ]
        tables[key] = replace(tables[key], warnings=(*said, *tables[key].warnings))
    return replace(study, _on_disk=replace(study._on_disk, tables=tables))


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
    if (journal := path.with_name(f"{path.name}-wal")).is_file():
        parts.append(journal)
    choices = zip(*(_numbered(folder, part.name) for part in parts), strict=False)
    targets = next(each for each in choices if all(map(is_free, each, parts)))
    files |= {target: part for target, part in zip(targets, parts, strict=True) if not exists(target)}
    return targets[0].name
