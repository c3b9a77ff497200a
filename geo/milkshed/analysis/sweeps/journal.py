"""The file from which a stopped sweep resumes: a line of JSON for each case that is solved."""

import json
import os
from contextlib import suppress
from dataclasses import asdict, fields
from pathlib import Path

from milkshed.analysis.sweeps.job import Outcome
from milkshed.errors import InputError
from milkshed.files import write_text

JOURNAL_FORMAT = 1
_MARK = "milkshed_sweep_journal"


def open_journal(path: Path) -> dict[str, Outcome]:
    """The outcomes kept so far, by the key of their case. Starts the file if there is none."""
    try:
        lines = path.read_bytes().splitlines() if path.is_file() else []
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Name another journal.") from error
    if not lines:
        write_text(path, json.dumps({_MARK: JOURNAL_FORMAT}))
        return {}
    _check_format(path, lines[0])
    outcomes = {}
    for line in lines[1:]:
        with suppress(ValueError, KeyError, TypeError):  # a line cut short by a crash is solved again
            row = json.loads(line)
            figures = {each.name: row[each.name] for each in fields(Outcome) if each.name in row}
            figures |= {key: tuple(value) for key, value in figures.items() if isinstance(value, list)}
            outcomes[row["case"]] = Outcome(**figures)
    return outcomes


def _check_format(path: Path, header: bytes) -> None:
    try:
        version = int(json.loads(header)[_MARK])
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{path}: this is not a sweep's journal, and is unchanged. Name another file."
        ) from None
    if version > JOURNAL_FORMAT:
        raise InputError(f"{path}: a newer Milkshed wrote this journal. Upgrade, or name another file.")


def append_outcome(path: Path, key: str, outcome: Outcome) -> None:
    try:
        with path.open("ab") as journal:
            # The line break comes first, so that a line cut short never spoils the next.
            journal.write(b"\n" + json.dumps({"case": key, **asdict(outcome)}).encode())
            journal.flush()
            os.fsync(journal.fileno())
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Free some space, and run the sweep again."
        ) from error
