import copy
import pickle
from dataclasses import FrozenInstanceError, dataclass, replace

import numpy as np
import pandas as pd
import pytest

from milkshed.frozen import immutable


@immutable
@dataclass(frozen=True)
class Value:
    table: pd.DataFrame
    km: np.ndarray
    note: str = ""


def made():
    return Value(pd.DataFrame({"id": ["a", "b"], "supply": [1.0, 2.0]}), np.array([3.0, 4.0]))


@pytest.mark.parametrize(
    "passed_on",
    [lambda v: v, lambda v: replace(v, note="x"), lambda v: pickle.loads(pickle.dumps(v)), copy.deepcopy],
)
def test_nothing_that_a_caller_is_handed_changes_the_value(passed_on):
    first = made()
    value = passed_on(first)
    table = value.table
    table.loc[0, "supply"] = 9
    table.iloc[1, 0] = "z"
    table["more"] = 1
    value.table["id"].to_numpy()[:] = "y"
    table.index.name = "row"
    assert table["supply"].tolist() == [9, 2]
    with pytest.raises(ValueError, match="read-only"):
        value.km[0] = 9
    with pytest.raises(FrozenInstanceError):
        value.table = table
    for each in (first, value):
        pd.testing.assert_frame_equal(each.table, made().table)
        assert each.km.tolist() == [3, 4]


def test_the_frame_that_a_value_was_made_from_stays_the_callers_own():
    table = made().table
    value = Value(table, np.zeros(1))
    table.loc[0, "supply"] = 9
    assert value.table["supply"].tolist() == [1, 2]
