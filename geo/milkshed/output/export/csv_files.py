"""Writing any table as CSV."""

from pathlib import Path

import pandas as pd

from milkshed.files import replacing
from milkshed.study.csv_text import csv_bytes


def write_csv(frame: pd.DataFrame, path: str | Path) -> None:
    """Write `frame`, without its index, as CSV that is safe to open in a spreadsheet.

    Text that starts with =, +, - or @ gets a leading apostrophe, which Milkshed takes off when it reads.
    """
    with replacing(Path(path)) as scratch:
        scratch.write_bytes(csv_bytes(frame))
