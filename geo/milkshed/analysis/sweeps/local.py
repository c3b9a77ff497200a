"""Running a sweep's tasks in this process, or in a pool of processes on this machine."""

import multiprocessing
import os
import pickle
import signal
import tempfile
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from functools import cache
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from milkshed.analysis.sweeps.job import Job, Results, Run, Task
from milkshed.errors import InputError

_FRUITLESS_POOLS = 3


@contextmanager
def on_this_machine(job: Job, workers: int) -> Iterator[Run]:
    if workers == 1 or multiprocessing.current_process().daemon:  # a daemon may start no processes
        yield lambda task, items: ((index, task(job, item)) for index, item in enumerate(items))
        return
    with tempfile.TemporaryDirectory(prefix="milkshed-sweep-", ignore_cleanup_errors=True) as folder:
        # By file, since a large job sent down a pipe would hang on a worker that died as it started.
        job_file = Path(folder) / "job"
        job_file.write_bytes(pickle.dumps(job))
        pool = _Pool(job_file, workers)
        try:
            yield pool.run
        finally:
            pool.close()


class _Pool:
    """Processes that are started again if one is lost, and that end when this one does."""

    def __init__(self, job_file: Path, workers: int) -> None:
        self._job_file, self._workers = job_file, min(workers, 61)  # the most that Windows can wait for
        self._start()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")  # forking is unsafe beside solver threads
        watched, self._lifeline = context.Pipe(duplex=False)
        self._executor = ProcessPoolExecutor(self._workers, context, _start_worker, (watched,))

    def close(self) -> None:
        self._lifeline.close()
        self._executor.shutdown(cancel_futures=True)

    def run(self, task: Task, items: Sequence[Any]) -> Results:
        left, fruitless = dict(enumerate(items)), 0
        while left:
            try:
                futures = {
                    self._executor.submit(_work, self._job_file, task, item): index
                    for index, item in left.items()
                }
                for future in as_completed(futures):
                    yield futures[future], future.result()
                    del left[futures[future]]
                    fruitless = 0
            except BrokenProcessPool as error:
                if (fruitless := fruitless + 1) == _FRUITLESS_POOLS:
                    raise InputError(
                        "The sweep's worker processes keep ending. If memory is short, use fewer workers. "
                        'In a script, call sweep under `if __name__ == "__main__":`, or pass workers=1.'
                    ) from error
                self.close()
                self._start()


def _start_worker(lifeline: Any) -> None:
    def end_with_parent() -> None:
        with suppress(OSError):
            wait([lifeline])
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=end_with_parent, daemon=True).start()


def _work(job_file: Path, task: Task, item: Any) -> Any:
    return task(_read_job(job_file), item)


@cache
def _read_job(job_file: Path) -> Any:
    return pickle.loads(job_file.read_bytes())
