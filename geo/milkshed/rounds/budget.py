"""How much searching is left, and the threads that do it."""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import AbstractContextManager
from typing import TypeVar

from milkshed.progress import Progress, silent
from milkshed.stopping import Stop

T = TypeVar("T")

_MOST_THREADS = 4
_TICK_SECONDS = 0.1
_ITERATIONS_A_SECOND = 2500  # about what two cores do; it sizes the tasks until the true pace is known


class Budget:
    """A number of PyVRP's iterations, a time limit, or whichever ends first.

    With `by_clock` the search paces itself by the time that is left. Without, it looks at nothing but
    the work done, and so repeats exactly unless it is stopped. It takes at most a `share` of the time.
    """

    def __init__(
        self, iterations: int, stop: Stop, progress: Progress = silent, *, by_clock: bool, share: float = 1
    ) -> None:
        self._whole, self.stop = stop, stop.stage(share=share)
        self._progress, self._iterations = progress, max(iterations, 1)
        self._seconds = max(self.stop.seconds_left, 1e-9) if by_clock else math.inf
        self.spent, self._abandoned = 0, False
        self.label, self.step = "Planning rounds", "Fitting the farms to the sites"
        self.best = math.inf
        """The least cost a day so far, for the progress line."""

    @property
    def interrupted(self) -> bool:
        return self._whole.reason == "interrupt"

    @property
    def halted(self) -> bool:
        """Whether work in hand must end now."""
        return self.interrupted or self._abandoned or self.stop.late

    @property
    def used(self) -> float:
        """The share of the search that is over."""
        by_clock = 1 - self.stop.seconds_left / self._seconds if self._seconds < math.inf else 0
        return 1 if self.halted else min(max(self.spent / self._iterations, by_clock), 1)

    @property
    def expected(self) -> float:
        """The iterations that the whole search will probably make."""
        if self._seconds == math.inf:
            return self._iterations
        pace = self.spent / self.used if self.used > 0.1 else self._seconds * _ITERATIONS_A_SECOND
        return min(self._iterations, pace)

    def catching(self) -> AbstractContextManager[None]:
        """End the block quietly on Ctrl-C, if the whole work's Stop catches it."""
        return self._whole.catching()

    def note_stop(self) -> None:
        """Tell the whole work's Stop if its time ended the search before the iterations did."""
        with self._whole.catching():
            if self.spent < self._iterations:
                self._whole.check()

    def run(self, tasks: Sequence[Callable[[], T]], iterations: int) -> list[T]:
        """The results of tasks that take these iterations in all. On Ctrl-C they return what they have.

        PyVRP and HiGHS release the GIL, so threads use the cores. Tasks share nothing that changes.
        """
        with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS), "milkshed-rounds") as threads:
            futures = [threads.submit(task) for task in tasks]
            try:
                with self.catching():
                    self._report()
                    while wait(futures, _TICK_SECONDS).not_done:
                        self._report()
            except BaseException:
                self._abandoned = True
                threads.shutdown(cancel_futures=True)
                raise
        self.spent += iterations
        return [future.result() for future in futures]

    def _report(self) -> None:
        best = f"; best {self.best:,.2f}" if self.best < math.inf else ""
        self._progress(self.label, self.used, self.step + best)
