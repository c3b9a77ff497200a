"""The new-study form's long work, which a worker process does."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

import milkshed
from milkshed import Progress, Study, TablePreview
from milkshed_app.workbench.state.scene_json import SceneJson


def preview(path: Path, kind: Any, options: Mapping[str, Any], *, progress: Progress) -> TablePreview:
    return milkshed.preview_table(path, kind, **options)


def draw_preview(
    farms: pd.DataFrame | None, sites: pd.DataFrame | None, land: Path | None, *, progress: Progress
) -> SceneJson:
    import shapely

    farms, sites = (
        (pd.DataFrame() if table is None else table).reindex(columns=["id", "name", "supply", "lon", "lat"])
        for table in (farms, sites)
    )
    if farms.empty and sites.empty:
        return SceneJson()
    features = milkshed.read_overlay(land)["features"] if land else []
    parts = shapely.get_parts([shapely.geometry.shape(feature["geometry"]) for feature in features] or None)
    coast = shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon"])
    return SceneJson.of(milkshed.points_scene(farms, sites, land=coast, compact=True))


def init(
    folder: Path, farms: Path, sites: Path | int, settings: Mapping[str, object], *, progress: Progress
) -> Study:
    """`sites` is their file, or how many to suggest."""
    source = (
        partial(milkshed.suggest_sites, count=sites, progress=progress) if isinstance(sites, int) else sites
    )
    return milkshed.init_study(folder, farms=farms, sites=source, settings=settings)
