"""Whichever step of a save fails, and however, what is found afterwards is the old study or the new
one, whole."""

import errno
import os
import random
import shutil
from itertools import count
from pathlib import Path

import pytest

from milkshed import InputError, init_study, load_study, save_study
from milkshed.files import finish_writing, write_together
from support.studies import FARMS, SITES, contents, small_study, write_workbook

STEPS = [
    (Path, "write_bytes"),
    (Path, "replace"),
    (Path, "unlink"),
    (os, "fsync"),
    (shutil, "copy2"),
    (shutil, "copyfile"),
]


class Failure:
    """Fails one step. A kill also fails every later one, so that nothing can be tidied up."""

    def __init__(self, patch, step, how):
        self.left, self.how, self.struck = step, how, False
        for owner, name in STEPS:
            patch.setattr(owner, name, self.wrapped(getattr(owner, name)))

    def wrapped(self, real):
        def step(*arguments, **options):
            self.left -= 1
            if self.left == -1 or (self.struck and self.how == "kill"):
                self.struck = True
                raise {
                    "held": PermissionError(errno.EACCES, "In use"),
                    "Ctrl-C": KeyboardInterrupt(),
                    "kill": SystemExit(),
                }[self.how]
            return real(*arguments, **options)

        return step


def failed(step, how, action, *arguments, **options):
    """Whether the step was reached, and the error."""
    with pytest.MonkeyPatch.context() as patch:
        failure = Failure(patch, step, how)
        try:
            action(*arguments, **options)
        except (InputError, KeyboardInterrupt, SystemExit) as error:
            return True, error
    return failure.struck, None


@pytest.mark.parametrize(("seed", "how"), list(enumerate(["held", "Ctrl-C", "kill"])))
def test_each_step_of_a_save_fails_in_turn(tmp_path, seed, how):
    chance, outcomes = random.Random(seed), set()
    for step in count():
        folder = tmp_path / str(step)
        old = small_study(folder, sites=SITES.replace(",", ";"))
        new = old.with_farms(old.farms.assign(supply=[chance.randint(10, 99) for _ in range(3)]))
        new = new.with_sites(old.sites.assign(max_capacity=chance.randint(1, 9))).with_settings(
            {"haul.limit_km": step}
        )
        before = contents(folder)
        struck, error = failed(step, how, save_study, new)
        found = load_study(folder)
        assert found.same_content(old) or found.same_content(new)
        outcomes.add(found.same_content(new))
        if how == "held":
            assert contents(folder) == before if error else found.same_content(new)
        if not struck:
            break
    assert step > 10
    assert outcomes == {True, False}


@pytest.mark.parametrize("how", ["held", "kill"])
def test_each_step_of_init_fails_in_turn(tmp_path, how):
    (tmp_path / "f.csv").write_text(FARMS, encoding="utf-8")
    sites = write_workbook(tmp_path / "s.xlsx", A=[["id", "lon", "lat"], ["S", 22, 58]])
    files = {"farms": tmp_path / "f.csv", "sites": sites}
    for step in count():
        folder = tmp_path / str(step)
        struck, error = failed(step, how, init_study, folder, **files)
        assert not (error and how == "held" and folder.exists())
        finish_writing(folder)
        assert (
            len(
                (
                    load_study(folder) if (folder / "study.toml").exists() else init_study(folder, **files)
                ).farms
            )
            == 3
        )
        if not struck:
            break
    assert step > 5


def test_the_file_that_is_held_open_is_named(tmp_path, monkeypatch):
    files = {tmp_path / name: b"old" for name in ("a.csv", "b.csv", "c.csv")}
    write_together(files)
    before, replace = contents(tmp_path), Path.replace

    def held(path, target):
        if "b.csv" in (path.name, target.name):
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", held)
    for content in (b"new", None):
        with pytest.raises(
            InputError, match=r"No file was changed. If b.csv is open in Excel or another program, close it"
        ):
            write_together(
                {tmp_path / "a.csv": b"new", tmp_path / "c.csv": None, tmp_path / "b.csv": content}
            )
        assert contents(tmp_path) == before


def test_a_file_that_was_edited_after_a_kill_is_not_overwritten(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("old")
    for step in count():
        failed(step, "kill", write_together, {path: b"new"})
        if list(tmp_path.glob("*.journal")):
            break
    path.write_text("edited")
    finish_writing(tmp_path)
    assert sorted(file.read_text() for file in tmp_path.glob("a*")) == ["edited", "new"]
    assert path.read_text() == "edited"
