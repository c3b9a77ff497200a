"""Writing files so that a failure leaves the earlier ones whole."""

import hashlib
import json
import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from milkshed.errors import InputError

JOURNAL_FORMAT = 1
_PREFIX = ".milkshed-"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path of the same name; on success, what was written there becomes `path`."""
    target = _target(path)
    # A scratch folder, because GDAL wants the true extension and keeps journals beside its file. Not one
    # from tempfile, whose owner-only rights a file takes with it on Windows.
    folder = target.with_name(_PREFIX + secrets.token_hex(4))
    try:
        folder.mkdir(parents=True)
        yield (scratch := folder / target.name)
        _make_ready(scratch, target)
        scratch.replace(target)
    except OSError as error:
        raise _unwritable(path, error, "Any earlier file is unchanged.") from error
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def write_text(path: Path, text: str) -> None:
    """Replace `path` with `text` in UTF-8, all at once."""
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode("utf-8"))


def write_together(contents: Mapping[Path, bytes | Path | None], *, folder: Path | None = None) -> None:
    """Write every file, or none. A content that is a Path is copied, and None deletes the file.

    All are written in full under other names, and a journal of them is put in `folder`, or beside the last.
    Only then do they take their places. If one cannot, the others are put back. After a kill,
    `finish_writing` does the rest from the journal.
    """
    if not contents:
        return
    targets = {path: _target(path) for path, content in contents.items() if content is not None}
    folder, token = (folder or list(contents)[-1].parent).resolve(), secrets.token_hex(4)
    journal = folder / f"{_PREFIX}{token}.journal"
    new = {each: _aside(each, token, "new") for each in targets.values()}
    old = {each: _aside(each, token, "old") for each in new if each.exists()}
    deleted = {
        each: _aside(each, token, "old") for each in contents if each not in targets and each.is_file()
    }
    new_folders = [each for each in (folder, *folder.parents) if not each.exists()]
    finish_writing(folder)
    try:  # after a failure, `path` is the file that was at hand
        for path, target in targets.items():
            _stage(contents[path], new[target], old.get(target), target)
        _write_journal(journal, list(new))
        for path in targets:
            with suppress(FileNotFoundError):  # another process that opened the study has moved it
                new[targets[path]].replace(targets[path])
        for path, aside in deleted.items():
            path.replace(aside)
    except BaseException as error:
        for each, aside in deleted.items():
            with suppress(OSError):
                aside.replace(each)
        if not _put_back(journal, new, old):
            outcome = "The writing is finished when the study is next opened."
            raise _unwritable(path, error, outcome) from error
        _remove(journal, _draft(journal), *new.values(), *old.values())
        for each in new_folders:
            with suppress(OSError):
                each.rmdir()
        if isinstance(error, OSError):
            raise _unwritable(path, error, "No file was changed.") from error
        raise
    _remove(journal, *old.values(), *deleted.values())


def finish_writing(folder: Path) -> None:
    """Finish any `write_together` in `folder` that was killed midway. It touches nothing outside `folder`."""
    try:
        journals = sorted(folder.glob(f"{_PREFIX}*.journal"))
    except (OSError, ValueError):
        return
    for journal in journals:
        token = journal.stem.removeprefix(_PREFIX)
        for target, digest in _entries(journal).items():
            new = _aside(target, token, "new")
            try:
                if new.is_file():
                    # A file that has been edited since stays, and the interrupted one is put beside it.
                    kept = target.with_stem(f"{target.stem} (unsaved {token})")
                    new.replace(target if _digest(target) in (digest, _digest(new)) else kept)
            except FileNotFoundError:
                pass  # its writer is still at work, and came first
            except OSError as error:
                raise _unwritable(target, error, "An interrupted save waits to be finished.") from error
            _remove(_aside(target, token, "old"))
        _remove(journal)


def _target(path: Path) -> Path:
    target = path.resolve()  # write through a link, not over it
    if target.exists() and not target.is_file():
        raise InputError(f"{path}: this is a folder or a device. Name a file.")
    return target


def _aside(target: Path, token: str, age: str) -> Path:
    """Where the "new" or the "old" content of `target` waits during the writing that `token` names."""
    name = hashlib.sha256(os.fsencode(target.name)).hexdigest()[:8]
    return target.with_name(f"{_PREFIX}{token}-{name}.{age}")


def _draft(path: Path) -> Path:
    return path.with_suffix(".draft")


def _stage(content: bytes | Path | None, new: Path, old: Path | None, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, Path):
        shutil.copyfile(content, new)
    else:
        new.write_bytes(content or b"")
    _make_ready(new, target)
    if old:
        shutil.copy2(target, old)


def _make_ready(scratch: Path, target: Path) -> None:
    with scratch.open("rb+") as written:
        os.fsync(written.fileno())
    if target.exists():
        shutil.copymode(target, scratch)


def _write_journal(journal: Path, targets: list[Path]) -> None:
    inside = [each for each in targets if each.is_relative_to(journal.parent)]
    files = {each.relative_to(journal.parent).as_posix(): _digest(each) for each in inside}
    _draft(journal).write_bytes(json.dumps({"format": JOURNAL_FORMAT, "files": files}).encode())
    _make_ready(_draft(journal), journal)
    _draft(journal).replace(journal)


def _entries(journal: Path) -> dict[Path, str | None]:
    """Each file that the journal is to replace, with the digest that it had."""
    folder = journal.parent.resolve()
    try:
        document = json.loads(journal.read_bytes()) if journal.is_file() else {}
        files = document["files"] if document["format"] == JOURNAL_FORMAT else {}
        named = {Path(os.path.normpath(folder / name)): digest for name, digest in files.items()}
        return {
            path: digest
            for path, digest in named.items()
            if folder in path.parents and path.resolve() == path
        }
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {}


def _put_back(journal: Path, new: Mapping[Path, Path], old: Mapping[Path, Path]) -> bool:
    """Undo the files that have taken their places. At every step, the journal could still finish them all."""
    try:
        for target in reversed(list(new)) if journal.exists() else ():
            if new[target].exists():
                continue
            if target in old:
                shutil.copy2(target, _draft(new[target]))
                _draft(new[target]).replace(new[target])
                old[target].replace(target)
            else:
                target.replace(new[target])
        journal.unlink(missing_ok=True)
    except OSError:
        return not journal.exists()
    return True


def _digest(path: Path) -> str | None:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None


def _remove(*paths: Path) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()


def _unwritable(path: Path, error: BaseException, outcome: str) -> InputError:
    remedy = "Free some space, close the program that has it open, or choose another place."
    if isinstance(error, PermissionError):
        remedy = f"If {path.name} is open in Excel or another program, close it. Or choose another place."
    cause = getattr(error, "strerror", None) or error
    return InputError(f"{path}: cannot be written ({cause}). {outcome} {remedy}")
