"""Keeping the frames and arrays of a frozen dataclass from being changed by whoever reads them."""

from dataclasses import MISSING, fields
from typing import Any, TypeVar

import numpy as np
import pandas as pd

T = TypeVar("T")

# From pandas 3 on, a shallow copy shares its data only until one of the two is written to. That is relied on
# for long tables alone, since writing into a text column's `to_numpy()` gets round it.
_MOST_ROWS_COPIED = 50_000 if int(pd.__version__.partition(".")[0]) >= 3 else np.inf


def protected(value: T) -> T:
    """A frame as a copy that is the caller's to edit, an array as a read-only view, all else as it is."""
    if isinstance(value, pd.DataFrame | pd.Series):
        return value.copy(deep=len(value) <= _MOST_ROWS_COPIED)  # type: ignore[return-value]
    if isinstance(value, np.ndarray) and value.flags.writeable:
        view = value.view()
        view.flags.writeable = False
        return view  # type: ignore[return-value]
    return value


def immutable(cls: type[T]) -> type[T]:
    """Put above `@dataclass(frozen=True)`: each field is then `protected`, both when set and when read.

    Each reading of a frame makes a copy, so read it once before a loop, and never compare frames with `is`.
    """
    for each in fields(cls):  # type: ignore[arg-type]
        setattr(cls, each.name, _Field(each.name, each.default))
    return cls


class _Field:
    def __init__(self, name: str, default: object) -> None:
        self.name, self.default = name, default

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        value = self.default if instance is None else instance.__dict__.get(self.name, self.default)
        if value is MISSING:
            raise AttributeError(self.name)
        return protected(value)

    def __set__(self, instance: object, value: object) -> None:
        instance.__dict__[self.name] = protected(value)
