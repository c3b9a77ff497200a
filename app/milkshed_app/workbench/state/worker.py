"""A process that does long work, so that the page never waits for a solver that holds the interpreter."""

import asyncio
import gc
import multiprocessing
import os
import pickle
import signal
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import milkshed

Result = TypeVar("Result")

GRACE_SECONDS = 1.5
"""A cancelled job has this long to notice. Then its process is ended, and with it all that was kept warm."""
REPORT_SECONDS = 0.1


class WorkerError(Exception):
    """A job failed, and not because of its input. Its argument is the traceback, if there is one."""

    def __str__(self) -> str:
        return f"Milkshed failed, and your work is unchanged. {self.args[0].strip().splitlines()[-1]}"


class Worker:
    """Runs one job at a time. Cancelling the task that awaits a job stops the job."""

    def __init__(self) -> None:
        self._context = multiprocessing.get_context("spawn")
        self._stop = self._context.RawValue("b", 0)
        self._queue = ThreadPoolExecutor(1, thread_name_prefix="worker")
        self._process: multiprocessing.process.BaseProcess | None = None
        self._closed = False

    def start(self) -> None:
        """Have a process ready before the first job."""
        self._queue.submit(self._ensure_process)

    def close(self) -> None:
        self._closed = True
        self._queue.shutdown(wait=False, cancel_futures=True)
        self._end_process()
        self._queue.shutdown()
        self._end_process()  # one may have been starting

    async def run(self, job: Callable[..., Result], *args: Any, progress: milkshed.Progress) -> Result:
        """Await `job(*args, progress=...)`, which must be a module's function."""
        loop, cancelled = asyncio.get_running_loop(), threading.Event()

        def report(*news: Any) -> None:
            loop.call_soon_threadsafe(progress, *news)

        # Not in the other thread: this one would fill a plan's caches while they were being pickled.
        request = pickle.dumps((job, args))
        try:
            result: Result = await loop.run_in_executor(
                self._queue, self._send_and_wait, request, report, cancelled
            )
            return result
        finally:
            cancelled.set()

    def _send_and_wait(self, request: bytes, report: Callable[..., None], cancelled: threading.Event) -> Any:
        self._ensure_process()
        self._stop.value = 0
        try:
            self._pipe.send_bytes(request)
            kind, content = self._outcome(report, cancelled)
        except (EOFError, OSError):
            self._end_process()
            raise WorkerError(
                "The process that does the computing stopped. It may have run out of memory."
            ) from None
        if kind == "raised":
            raise content
        return content

    def _outcome(self, report: Callable[..., None], cancelled: threading.Event) -> tuple[str, Any]:
        begun, deadline = False, None
        while deadline is None or time.monotonic() < deadline:
            if self._pipe.poll(0.02):
                kind, content = self._pipe.recv()
                if kind in ("returned", "raised"):
                    return kind, content
                begun = True
                if kind == "progress" and not cancelled.is_set():
                    report(*content)
            if cancelled.is_set():
                self._stop.value = 1
                if begun and deadline is None:  # a process that is still starting is not stuck
                    deadline = time.monotonic() + GRACE_SECONDS
        self._end_process()
        self._ensure_process()
        return "returned", None

    def _ensure_process(self) -> None:
        if self._closed or (self._process is not None and self._process.is_alive()):
            return
        self._pipe, theirs = self._context.Pipe()
        process = self._context.Process(target=_serve_jobs, args=(theirs, self._stop), name="milkshed-worker")
        process.start()
        theirs.close()
        self._process = process

    def _end_process(self) -> None:
        if (process := self._process) is not None:
            process.kill()
            process.join()


def _serve_jobs(pipe: Any, stop: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends this process
    threading.Thread(target=_die_with_server, daemon=True).start()
    from milkshed_app.workbench.state.jobs import warm_up

    gc.set_threshold(200_000)  # a scene is very many small lists, and collecting among them finds nothing
    warm_up()
    gc.freeze()
    try:
        while True:
            job, args = pipe.recv()
            pipe.send(("begun", None))
            pipe.send(_attempt(job, args, _reporter(pipe, stop)))
    except (EOFError, OSError):
        return


def _attempt(job: Callable[..., Any], args: tuple[Any, ...], progress: milkshed.Progress) -> tuple[str, Any]:
    try:
        progress("", None, "")
        return "returned", job(*args, progress=progress)
    except milkshed.Cancelled:
        return "returned", None
    except milkshed.InputError as error:
        return "raised", error
    except Exception:
        return "raised", WorkerError(traceback.format_exc())


def _reporter(pipe: Any, stop: Any) -> milkshed.Progress:
    last_sent, last_step, lock = time.monotonic(), "", threading.Lock()

    def progress(step: str, done: float | None, detail: str) -> None:
        nonlocal last_sent, last_step
        if stop.value:
            raise milkshed.Cancelled
        if step != last_step or time.monotonic() - last_sent > REPORT_SECONDS:
            last_sent, last_step = time.monotonic(), step
            with lock:  # a solver may report from a thread of its own
                pipe.send(("progress", (step, done, detail)))

    return progress


def _die_with_server() -> None:
    server = multiprocessing.parent_process()
    assert server is not None
    server.join()
    os._exit(0)
