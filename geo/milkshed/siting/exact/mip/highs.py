"""Running HiGHS in a thread, so that the caller's thread stays free for progress and Ctrl-C."""

import threading
from collections.abc import Callable
from typing import Any

import highspy

from milkshed.stopping import Stop

_TICK_SECONDS = 0.1
_GRACE_SECONDS = 0.3
_Status = highspy.HighsModelStatus


def new_highs() -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    return highs


def run_highs(highs: highspy.Highs, stop: Stop, tick: Callable[[], None] = lambda: None) -> bool | None:
    """True if it reached an optimum, False if there is no solution, and None at a limit of time or nodes.

    After None or Ctrl-C, `highs` must be left alone. It hears nothing during a long linear program,
    and may still be running, to stop when that ends.
    """
    if stop.seconds_left <= 0:
        return None
    cancelled, ended = threading.Event(), threading.Event()

    def stop_if_cancelled(event: Any) -> None:
        if cancelled.is_set():
            event.interrupt()

    def run() -> None:
        try:
            highs.run()
            highs.resetGlobalScheduler(False)  # let go of this thread's helpers before it ends
        finally:
            ended.set()

    highs.cbMipInterrupt.subscribe(stop_if_cancelled)
    highs.setOptionValue("time_limit", max(stop.seconds_left, 0) + _TICK_SECONDS)
    try:
        threading.Thread(target=run, name="milkshed-highs", daemon=True).start()
        while not ended.wait(_TICK_SECONDS):
            tick()
            if stop.late:
                return None
    finally:
        cancelled.set()
        ended.wait(_GRACE_SECONDS)
    highs.cbMipInterrupt.unsubscribe(stop_if_cancelled)
    status = highs.getModelStatus()
    if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
        return False
    if status not in (_Status.kOptimal, _Status.kTimeLimit, _Status.kSolutionLimit):
        raise ArithmeticError(f"HiGHS ended with: {highs.modelStatusToString(status)}")
    return True if status == _Status.kOptimal else None
