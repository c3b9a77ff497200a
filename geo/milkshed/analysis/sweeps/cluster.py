"""Running a sweep's tasks on a Dask cluster, which solves a lost worker's cases again elsewhere."""

import asyncio
import logging
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from milkshed.analysis.sweeps.job import Job, Results, Run, Task
from milkshed.errors import InputError
from milkshed.progress import Progress

try:
    import distributed
except ImportError as error:
    raise InputError('A scheduler needs Dask. In a clone, run: pip install ".[cluster]"') from error

CONNECT_SECONDS = 10.0


class _JobHolder(distributed.WorkerPlugin):
    """The scheduler hands a plugin to each worker once, also to one that joins later."""

    def __init__(self, job: Job) -> None:
        self.job = job


@contextmanager
def on_cluster(job: Job, address: str, progress: Progress) -> Iterator[Run]:
    name = f"milkshed-sweep-{uuid.uuid4().hex}"
    with _closing_quietly(), _connect(address) as client:

        def run(task: Task, items: Sequence[Any]) -> Results:
            try:
                if items and not client.nthreads():
                    progress("Waiting for workers", None, f"none has joined {address}")
                futures = {
                    client.submit(_work, name, task, item, pure=False): index
                    for index, item in enumerate(items)
                }
                for future in distributed.as_completed(futures, loop=client.loop):
                    yield futures[future], future.result()
            except (CancelledError, OSError, distributed.KilledWorker) as error:
                lost = isinstance(error, distributed.KilledWorker)
                fault = "one case ended every worker that tried it" if lost else "the connection was lost"
                raise InputError(
                    f"The cluster at {address} failed: {fault}. Mend it and run the sweep again; "
                    "cases that are in the journal are not solved twice."
                ) from error

        try:
            client.register_plugin(_JobHolder(job), name=name)
        except ImportError as error:
            raise InputError(
                f"The cluster at {address} cannot load the sweep ({error}). "
                "Install this version of Milkshed for the scheduler and every worker."
            ) from error
        try:
            yield run
        finally:
            if client.status == "running":
                with suppress(OSError, ValueError):
                    client.unregister_worker_plugin(name)


def _connect(address: str) -> Any:
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). "
            "Start one with `dask scheduler`, and give the address that it prints."
        ) from error


@contextmanager
def _closing_quietly() -> Iterator[None]:
    """Dask logs a traceback when a client is closed while it looks for a lost scheduler."""

    def is_news(entry: logging.LogRecord) -> bool:
        return not (entry.exc_info and isinstance(entry.exc_info[1], asyncio.CancelledError))

    logger = logging.getLogger("distributed.client")
    logger.addFilter(is_news)
    try:
        yield
    finally:
        logger.removeFilter(is_news)


def _work(name: str, task: Task, item: Any) -> Any:
    holder: Any = distributed.get_worker().plugins[name]
    return task(holder.job, item)
