"""The planner's own columns, beside a table of results."""

from collections.abc import Callable, Iterable

import pandas as pd


def with_own_columns(
    results: pd.DataFrame, own: pd.DataFrame, *, reserved: Iterable[str] = (), key: Callable[[str], str] = str
) -> pd.DataFrame:
    """A name that is taken or `reserved`, as compared by `key`, gets `_input` after it."""
    table, taken = results.reset_index(drop=True), {*results.columns, *reserved}
    for column in own.columns:
        name = column
        while key(name) in taken:
            name += "_input"
        taken.add(key(name))
        table[name] = own[column].to_numpy()
    return table
