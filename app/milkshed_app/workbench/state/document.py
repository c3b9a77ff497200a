"""The open study as a document: edited, undone, saved, and never lost."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from nicegui import Event

import milkshed
from milkshed import Study
from milkshed_app.workbench.state import user_files
from milkshed_app.workbench.state.edits import Edit
from milkshed_app.workbench.state.history import History, State


class Document:
    def __init__(self, study: Study) -> None:
        self.history = History(study)
        self.changed: Event[[]] = Event()
        """The current state is another one."""
        self.stored: Event[[]] = Event()
        """The study was saved, or its unsaved work was put in safe keeping."""
        self.warning = ""
        """Why unsaved work could not be brought back, or cannot be kept."""
        self.restored = False
        self._on_disk = study
        self._disk = ThreadPoolExecutor(1)  # one thread, so that writes keep their order
        self._unsaved = user_files.unsaved_path(study.path)
        self._kept: State | None = None
        self._restore()

    @property
    def study(self) -> Study:
        return self.history.current.study

    @property
    def modified(self) -> bool:
        return not same_content(self.study, self._on_disk)

    @property
    def safe(self) -> bool:
        """Whether the current state would outlive the server."""
        return self._kept is self.history.current

    def apply(self, edit: Edit) -> None:
        if not same_content(edit.study, self.study):
            self.history.push(State(edit.study, edit.label))
            self._moved()

    def undo(self) -> None:
        if self.history.previous:
            self.history.undo()
            self._moved()

    def redo(self) -> None:
        if self.history.following:
            self.history.redo()
            self._moved()

    async def save(self, *, overwrite: bool = False) -> None:
        state = self.history.current
        study = state.study.rebased(self._on_disk)
        saved = await asyncio.wrap_future(self._disk.submit(milkshed.save_study, study, overwrite=overwrite))
        self._on_disk = state.study = saved
        self._keep_unsaved()
        self.stored.emit()

    async def reload(self) -> None:
        """Take the files as they now are. What was here before stays one Undo away."""
        self._on_disk = await asyncio.wrap_future(self._disk.submit(milkshed.load_study, self.study.path))
        self.history.push(State(self._on_disk, "Reload from disk"))
        self._moved()

    def _restore(self) -> None:
        if not self._unsaved.is_file():
            return
        try:
            unsaved = milkshed.read_snapshot(self.study, self._unsaved)
        except milkshed.InputError as error:
            aside = self._unsaved.with_suffix(".unread.json")
            with suppress(OSError):
                self._unsaved.replace(aside)
            self.warning = f"Unsaved work could not be brought back, and is kept in {aside}. {error}"
            return
        if not same_content(unsaved, self.study):
            # Its base, so that saving notices files that changed while the workbench was not running.
            self._on_disk = self.study.rebased(unsaved)
            self.history.push(State(unsaved, "Bring back unsaved work"))
            self._kept, self.restored = self.history.current, True

    def _moved(self) -> None:
        self.restored = False
        self.changed.emit()
        self._keep_unsaved()

    def _keep_unsaved(self) -> None:
        state, loop = self.history.current, asyncio.get_running_loop()

        def write() -> None:
            if state is not self.history.current:
                return  # a later write is queued
            try:
                if same_content(state.study, self._on_disk):
                    self._unsaved.unlink(missing_ok=True)
                else:
                    milkshed.write_snapshot(state.study.rebased(self._on_disk), self._unsaved)
                self._kept = state
            except (milkshed.InputError, OSError) as error:
                self.warning = f"Unsaved work would be lost if the workbench stopped, so save often. {error}"
            loop.call_soon_threadsafe(self.stored.emit)

        self._disk.submit(write)


def same_content(one: Study, other: Study) -> bool:
    return (
        one.settings.model_dump() == other.settings.model_dump()
        and one.farms.equals(other.farms)
        and one.sites.equals(other.sites)
    )
