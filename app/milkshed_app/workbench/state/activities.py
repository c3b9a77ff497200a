"""The long work that is going on, for the status bar to show and to cancel."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from nicegui import Event

from milkshed_app.workbench.state.worker import Worker

Result = TypeVar("Result")

QUIET_SECONDS = 0.8
"""Work that ends sooner than this is never announced, so that quick steps do not flicker."""


@dataclass(eq=False)
class Activity:
    title: str
    task: "asyncio.Task[Any]"
    step: str = ""
    done: float | None = None
    detail: str = ""


class Activities:
    """Two workers: the main one follows each edit, and need not wait for the long jobs of the other."""

    def __init__(self, main_worker: Worker, side_worker: Worker) -> None:
        self.main_worker, self.side_worker = main_worker, side_worker
        self.running: list[Activity] = []
        self.changed: Event[[]] = Event()

    async def run(self, title: str, job: Callable[..., Result], *args: Any) -> Result:
        return await self._run(self.main_worker, title, job, args)

    async def run_aside(self, title: str, job: Callable[..., Result], *args: Any) -> Result:
        return await self._run(self.side_worker, title, job, args)

    async def _run(
        self, worker: Worker, title: str, job: Callable[..., Result], args: tuple[Any, ...]
    ) -> Result:
        task = asyncio.current_task()
        assert task is not None
        activity = Activity(title, task)

        def announce() -> None:
            self.running.append(activity)
            self.changed.emit()

        def progress(step: str, done: float | None, detail: str) -> None:
            activity.step, activity.done, activity.detail = step, done, detail
            if activity in self.running:
                self.changed.emit()

        announcement = asyncio.get_running_loop().call_later(QUIET_SECONDS, announce)
        try:
            return await worker.run(job, *args, progress=progress)
        finally:
            announcement.cancel()
            if activity in self.running:
                self.running.remove(activity)
                self.changed.emit()
