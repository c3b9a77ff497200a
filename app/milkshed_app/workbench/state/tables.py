"""The study's editable tables in one shape: a frame with an `id` for each row."""

import itertools
import math
from collections.abc import Collection, Iterator, Mapping
from typing import Any, Literal

import pandas as pd

from milkshed import Study, make_study

Kind = Literal["farm", "site", "size", "season"]
Cells = Mapping[str, Mapping[str, object]]
"""Values by row id and column, in stored units."""

SITE_COLUMNS = {"current_site": "Today's plant", "locked_site": "Locked to"}
"""The farms' columns that name a site, and their titles."""
_SIZES = ["size", "capacity", "fixed_cost", "unit_cost", "min_capacity", "site"]
_SEASONS = ["name", "days", "factor", "column"]


def table_of(study: Study, kind: Kind) -> pd.DataFrame:
    """Sizes and seasons have no ids, so their rows are numbered."""
    if kind in ("farm", "site"):
        return study.farms if kind == "farm" else study.sites
    if kind == "size":
        frame = pd.DataFrame(columns=_SIZES) if study.sizes is None else study.sizes
    else:
        frame = pd.DataFrame([season.model_dump() for season in study.settings.seasons], columns=_SEASONS)
    return frame.assign(id=[f"#{number + 1}" for number in range(len(frame))])


def name_column(kind: Kind) -> str:
    return "size" if kind == "size" else "name"


def with_table(study: Study, kind: Kind, frame: pd.DataFrame) -> Study:
    if kind in ("farm", "site"):
        return study.with_farms(frame) if kind == "farm" else study.with_sites(frame)
    frame = frame.drop(columns="id")
    if kind == "size":
        return study.with_sizes(frame if len(frame) else None)
    seasons = [
        {key: cell for key, cell in row.items() if not _blank(cell)} for row in frame.to_dict("records")
    ]
    return study.with_settings({"seasons": seasons or None})


def with_cells(study: Study, kind: Kind, cells: Cells) -> Study:
    """Rows and columns that the table lacks are added. The result is checked as a file would be."""
    rows: dict[str, Any] = {row["id"]: row for row in table_of(study, kind).to_dict("records")}
    for row, values in cells.items():
        rows[row] = rows.get(row, {"id": row}) | dict(values)
    columns = dict.fromkeys([*table_of(study, kind), *itertools.chain(*cells.values())])
    return with_table(study, kind, pd.DataFrame(list(rows.values()), columns=list(columns)))


def blank_study(settings: Mapping[str, object]) -> Study:
    """A study of one farm whose supply is written as 1, for the library's units, defaults and checks."""
    point = pd.DataFrame({"id": ["1"], "lon": [10.0], "lat": [50.0]})
    return make_study(point.assign(supply=1.0), point, {"haul.cost_per_t_km": 0, **settings})


def unused_ids(kind: Kind, taken: Collection[str]) -> Iterator[str]:
    prefix = {"farm": "F", "site": "S"}.get(kind, "#")
    return (id_ for number in itertools.count(len(taken) + 1) if (id_ := f"{prefix}{number}") not in taken)


def _blank(cell: object) -> bool:
    return cell is None or cell == "" or (isinstance(cell, float) and math.isnan(cell))
