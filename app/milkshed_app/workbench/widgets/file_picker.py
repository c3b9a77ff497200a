"""Choosing a file or a folder on this computer. A browser's own dialog would hide where it lies."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from milkshed import InputError
from milkshed_app.workbench.widgets.controls import box, button, icon_button, text
from milkshed_app.workbench.widgets.dialogs import ask, dialog
from milkshed_app.workbench.widgets.forms import bare_input

SHAPES = (".geojson", ".json", ".gpkg", ".shp", ".zip")
TABLES = (".csv", ".tsv", ".txt", ".gz", ".xlsx", ".xlsm", ".xls", ".ods", ".kml", ".kmz", *SHAPES)
ROADS = (".pbf", ".osm", ".gz", ".bz2", ".graphml", ".xml", *SHAPES)
MOST_LISTED = 300


async def choose_file(title: str, folder: Path, suffixes: tuple[str, ...]) -> Path | None:
    def existing(path: Path) -> Path:
        if not os.path.isfile(path):  # noqa: PTH113 (this one never raises)
            raise InputError(f"There is no file {path}.")
        return path

    return await _Picker(title, folder, suffixes, "Open", existing).chosen()


async def choose_folder(title: str, folder: Path) -> Path | None:
    return await _Picker(title, folder, (), "Choose this folder", lambda path: path).chosen()


async def choose_output(
    title: str, suggested: Path, check: Callable[[Path], None], others: tuple[str, ...] = ()
) -> Path | None:
    """Where to save, with the suggested suffix or one of `others`. `check` refuses a place by InputError."""
    suffixes = (suggested.suffix, *others)

    def allowed(path: Path) -> Path:
        if path.suffix.lower() not in suffixes:
            path = path.with_name(path.name + suggested.suffix)
        check(path)
        return path

    path = await _Picker(title, suggested.parent, suffixes, "Save", allowed, suggested.name).chosen()
    if path is not None and os.path.exists(path):  # noqa: PTH110
        return path if await ask("Replace the file?", f"{path} already exists.", {"yes": "Replace"}) else None
    return path


def typed_path(typed: str, folder: Path) -> Path:
    """Windows puts quotes round a path that is copied."""
    return Path(os.path.abspath(folder / os.path.expanduser(typed.strip().strip('"'))))  # noqa: PTH100, PTH111


class _Picker:
    """With no `suffixes`, it picks a folder."""

    def __init__(
        self,
        title: str,
        folder: Path,
        suffixes: tuple[str, ...],
        verb: str,
        accept: Callable[[Path], Path],
        name: str = "",
    ) -> None:
        self._suffixes, self._accept, self._saving = suffixes, accept, bool(name)
        with dialog(title, "picker") as self._dialog:
            with box("line"):
                icon_button("Parent folder", "arrow_upward", lambda: self._enter(self._folder.parent))
                icon_button("Home folder", "home", lambda: self._enter(Path.home()))
                self._where = text("", "path grow")
            self._list = box("listing", role="group", aria_label="Files and folders")
            self._name = bare_input("Name or full path", name, placeholder="Name or full path").props(
                "autofocus"
            )
            self._name.on("keydown.enter", self._submit, args=[])
            self._fault = text("", "fault", role="alert")
            with box("actions end"):
                button("Cancel", self._dialog.close, look="plain")
                button(verb, self._submit, look="primary")
        self._enter(folder)

    async def chosen(self) -> Path | None:
        path: Path | None = await self._dialog
        return path

    def _enter(self, folder: Path) -> None:
        self._folder, self._where.text, self._fault.text = folder, str(folder), ""
        with self._list.clear():
            entries = self._entries()
            for is_file, name in entries[:MOST_LISTED]:
                action = partial(self._take, name) if is_file else partial(self._enter, folder / name)
                button(name, action, icon="draft" if is_file else "folder", look="plain").props("align=left")
            if len(entries) > MOST_LISTED:
                text(f"And {len(entries) - MOST_LISTED:,} more. Type the name below.", "soft")
            elif not entries:
                text("Nothing suitable is in this folder.", "soft")

    def _entries(self) -> list[tuple[bool, str]]:
        try:
            with os.scandir(self._folder) as found:
                entries = [(not entry.is_dir(), entry.name) for entry in found if entry.name.isprintable()]
        except OSError as error:
            self._fault.text = f"This folder cannot be read ({error.strerror})."
            return []
        suitable = (
            (is_file, name)
            for is_file, name in entries
            if not name.startswith((".", "~$")) and (not is_file or name.lower().endswith(self._suffixes))
        )
        return sorted(suitable, key=lambda entry: (entry[0], entry[1].casefold()))

    def _take(self, name: str) -> None:
        self._name.value = name
        if not self._saving:
            self._submit()

    def _submit(self) -> None:
        try:
            path = typed_path(self._name.value or "", self._folder)
            if self._suffixes and os.path.isdir(path):  # noqa: PTH112
                self._name.value = ""
                self._enter(path)
            else:
                self._dialog.submit(self._accept(path))
        except (InputError, OSError, ValueError) as error:
            self._fault.text = str(error)
