"""The table of cost per tonne by plant size."""

from pathlib import Path

import pandas as pd


def read_cost_table(path: str | Path) -> pd.DataFrame:
    return pd.read_csv(path).astype(float)
