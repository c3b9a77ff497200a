"""How long work reports to its caller, since the library prints nothing."""

from collections.abc import Callable

Progress = Callable[[str, float | None, str], None]
"""Called with the step's name, the share of it that is done (None if unknown), and a detail."""


def silent(step: str, done: float | None, detail: str) -> None:
    """Report nothing."""
