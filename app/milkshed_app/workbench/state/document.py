"""The open study as a document: edited, undone, saved, and never lost."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from nicegui import Event

import milkshed
from milkshed import Study
from milkshed_app.workbench.state import user_files
from milkshed_app.workbench.state.edits import Edit
from milkshed_app.workbench.state.history import History, Scenario, State


class Document:
    def __init__(self, study: Study) -> None:
        self.history = History(study)
        self.changed: Event[[]] = Event()
        """The current state is another one."""
        self.stored: Event[[]] = Event()
        """The study was saved, or its unsaved work was put in safe keeping."""
        self.scenario_changed: Event[str] = Event()
        """The scenario of this name was kept, changed or deleted."""
        self.warning = ""
        """Why unsaved work could not be brought back, or cannot be kept."""
        self.restored = False
        self._set_on_disk(study)
        self._disk = ThreadPoolExecutor(1)  # one thread, so that writes keep their order
        self._unsaved = user_files.unsaved_path(study.path)
        self._kept: State | None = None
        self._restore()
        self._restore_scenario()

    @property
    def study(self) -> Study:
        return self.history.current.study

    @property
    def modified(self) -> bool:
        return not self.study.same_content(self.on_disk)

    @property
    def safe(self) -> bool:
        """Whether the current state would outlive the server."""
        return self._kept is self.history.current

    def changed_files(self) -> list[Path]:
        """The study's files that another program has written since they were read."""
        return [path for path, stamp in self._stamps.items() if _stamp(path) not in (stamp, None)]

    def apply(self, edit: Edit, scenario: Scenario | None = None) -> None:
        """`scenario` is the one that this edit opens."""
        current = self.history.current
        if not edit.study.same_content(self.study):
            self.history.push(State(edit.study, edit.label, scenario or current.scenario, current.recovered))
            self._moved()
        elif scenario is not None:
            self.set_scenario(current, scenario)

    def set_scenario(self, state: State, scenario: Scenario) -> None:
        state.scenario = scenario
        self._remember_scenario()
        self.stored.emit()

    def rename_scenario(self, old: str, new: str | None) -> None:
        """None if it was deleted."""
        for state in self.history.states:
            if state.scenario and state.scenario.name == old:
                state.scenario = None if new is None else Scenario(new, state.scenario.study)
        self._remember_scenario()
        self.stored.emit()

    def undo(self) -> None:
        if self.history.step(-1):
            self._moved()

    def redo(self) -> None:
        if self.history.step(+1):
            self._moved()

    async def save(self, *, overwrite: bool = False) -> None:
        state = self.history.current
        study = self._rebased(state)
        saved = await asyncio.wrap_future(self._disk.submit(milkshed.save_study, study, overwrite=overwrite))
        state.study = saved
        self._set_on_disk(saved)
        self._keep_unsaved()
        self.stored.emit()

    async def reload(self) -> None:
        """Take the files as they now are. What was here before stays one Undo away."""
        self._set_on_disk(await asyncio.wrap_future(self._disk.submit(milkshed.load_study, self.study.path)))
        self.history.push(State(self.on_disk, "Reload from disk"))
        self._moved()

    def _set_on_disk(self, study: Study) -> None:
        self.on_disk = study
        self._recovered_from: Study | None = None
        self._stamps = {path: _stamp(path) for path in study.input_files()}

    def _rebased(self, state: State) -> Study:
        """Recovered work keeps its older base, so that saving it notices files that changed meanwhile."""
        return state.study.rebased((state.recovered and self._recovered_from) or self.on_disk)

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
        if not unsaved.same_content(self.study):
            self._recovered_from = self.study.rebased(unsaved)
            self.history.push(State(unsaved, "Bring back unsaved work", recovered=True))
            self._kept, self.restored = self.history.current, True

    def _restore_scenario(self) -> None:
        if name := user_files.scenario_of(self.study):
            with suppress(milkshed.InputError):  # it may have been deleted since
                self.history.current.scenario = Scenario(name, milkshed.load_scenario(self.on_disk, name))

    def _remember_scenario(self) -> None:
        scenario = self.history.current.scenario
        user_files.remember_scenario(self.study, scenario.name if scenario else None)

    def _moved(self) -> None:
        self.restored = False
        self.changed.emit()
        self._remember_scenario()
        self._keep_unsaved()

    def _keep_unsaved(self) -> None:
        state, loop = self.history.current, asyncio.get_running_loop()

        def write() -> None:
            if state is not self.history.current:
                return  # a later write is queued
            try:
                if state.study.same_content(self.on_disk):
                    self._unsaved.unlink(missing_ok=True)
                else:
                    milkshed.write_snapshot(self._rebased(state), self._unsaved)
                self._kept = state
            except (milkshed.InputError, OSError) as error:
                self.warning = f"Unsaved work would be lost if the workbench stopped, so save often. {error}"
            loop.call_soon_threadsafe(self.stored.emit)

        self._disk.submit(write)


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
