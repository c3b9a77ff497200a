"""The three ways in which long work ends early.

- A time limit: the work calls `Stop.check` now and then, and keeps what it has found.
- Ctrl-C: Python's own KeyboardInterrupt travels up untouched, unless a Stop was asked to catch it.
- Cancel: the caller's progress function raises `Cancelled`, which nothing in the library catches.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

Reason = Literal["time_limit", "interrupt"]


class Cancelled(BaseException):
    """Raise this from a progress function to abandon the work. It comes back out of the call you made."""


class OutOfTimeError(Exception):
    """The time limit has passed."""


class UnsettledError(Exception):
    """The work allowed for one question did not settle it. Unlike time, that is the same in every run."""


class Stop:
    """When one piece of work must end and, afterwards, why it did.

    Args:
        seconds: The time limit, counted from now. None for no limit.
        catch_interrupt: Whether Ctrl-C ends only this work, as the time limit does. Leave it off for one
            run among many, since Ctrl-C is meant for them all.

    >>> stop = Stop(0)
    >>> with stop.catching():
    ...     while True:
    ...         stop.check()
    >>> stop.reason
    'time_limit'
    """

    def __init__(self, seconds: float | None = None, *, catch_interrupt: bool = False) -> None:
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds
        self._catch_interrupt = catch_interrupt
        self.reason: Reason | None = None

    @property
    def seconds_left(self) -> float:
        """Infinite if there is no limit, and negative once it has passed."""
        return self._deadline - time.monotonic()

    @property
    def late(self) -> bool:
        """Whether the time limit has passed, or Ctrl-C has ended the work."""
        return self.seconds_left <= 0

    def check(self) -> None:
        """Raise OutOfTimeError if the work is `late`."""
        if self.late:
            raise OutOfTimeError

    def extend(self, seconds: float) -> None:
        """Move the time limit on.

        Args:
            seconds: Time that was spent on something that does not count.
        """
        self._deadline += seconds

    def stage(self, seconds: float = math.inf, share: float = 1) -> "Stop":
        """The Stop for one stage of the work. Ctrl-C passes through it.

        Args:
            seconds: The most that the stage may take.
            share: The most that it may take of the time that is left, above 0 and up to 1.
        """
        return Stop(min(seconds, share * self.seconds_left))

    @contextmanager
    def catching(self) -> Iterator[None]:
        """End the block quietly when the work is stopped, and note the `reason`."""
        try:
            yield
        except OutOfTimeError:
            self.reason = self.reason or "time_limit"
        except KeyboardInterrupt:
            if not self._catch_interrupt:
                raise
            self.reason, self._deadline = "interrupt", time.monotonic()
