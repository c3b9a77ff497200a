"""From study.toml to a Study."""

import tomllib
from pathlib import Path

import pandas as pd

from milkshed.errors import InputError
from milkshed.study.changes import checked_settings
from milkshed.study.cost_table import read_cost_table
from milkshed.study.settings import Settings
from milkshed.study.study import FARM, SITE, Study


def load_study(path: str | Path) -> Study:
    path = Path(path).absolute()
    path = path / "study.toml" if path.is_dir() else path
    if not path.is_file():
        raise InputError(f"{path}: no such file.")
    return build(path, checked_settings(tomllib.loads(path.read_text("utf-8")), path.name))


def shaped(frame: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    frame = frame.reindex(columns=[*columns, *(c for c in frame if c not in columns)]).reset_index(drop=True)
    for column in columns[2:]:
        if column == "status":
            frame[column] = frame[column].astype(object).fillna("").replace("", "candidate").astype(str)
        else:
            frame[column] = pd.to_numeric(frame[column]).astype(float)
    frame["name"] = [
        n if isinstance(n, str) and n else i for i, n in zip(frame["id"], frame["name"], strict=True)
    ]
    return frame


def build(path: Path, settings: Settings) -> Study:
    def read(name: str) -> pd.DataFrame:
        return pd.read_csv(path.parent / name, dtype=str, keep_default_na=False)

    inputs = settings.inputs
    distances = read(inputs.distances) if inputs.distances else None
    if distances is not None:
        distances = distances.astype({c: float for c in ("km", "minutes") if c in distances})
    costs = read_cost_table(path.parent / inputs.cost_table) if inputs.cost_table else None
    return Study(
        path, settings, shaped(read(inputs.farms), FARM), shaped(read(inputs.sites), SITE), distances, costs
    )
