"""A plan as a GeoPackage, with the styles that QGIS applies when it opens a layer."""

import json
import tempfile
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio

from milkshed.errors import InputError
from milkshed.output.export.plan_tables import about_table, further_tables, plan_record, without_infinity
from milkshed.output.export.qgis_styles import layer_style
from milkshed.output.layers import NO_ZONES, plan_layers
from milkshed.planning.plan import Plan

_GEOMETRY_COLUMN = "geom"
_LAYERS = {
    "farms": ("Point", "Farms, with their supply in t/day and the site that takes most of it"),
    "plants": ("Point", "Open plants, with their intake in t/day and their costs per day"),
    "flows": ("LineString", "Hauls from farm to plant, in t/day"),
    "rounds": ("LineString", "Tanker rounds, in driving order, with their loads in tonnes"),
    "sites": ("Point", "Every candidate site, used or not"),
    "land": ("MultiPolygon", "The study's land"),
    "catchments": ("MultiPolygon", "The ground that each plant serves"),
    "isochrones": ("MultiPolygon", "The ground within each limit of a plant, by road"),
}


def geopackage_bytes(plan: Plan) -> bytes:
    layers, record = plan_layers(plan), plan_record(plan)
    about = about_table(plan).astype(str)
    if "catchments" not in layers:
        about.loc[len(about)] = ["zones", NO_ZONES]
    try:
        # GDAL reads meaning into some file names, so it writes under a plain one.
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            path = Path(folder) / "plan.gpkg"
            pyogrio.write_dataframe(
                about,
                path,
                layer="about",
                dataset_options={"VERSION": "1.2"},  # older QGIS warns of a newer one
                dataset_metadata={"milkshed": json.dumps(record, ensure_ascii=False)},
            )
            for name, layer in layers.items():
                _write_layer(layer, name, path, record["credit"])
            for name, table in further_tables(plan).items():
                if name not in layers:
                    pyogrio.write_dataframe(table, path, layer=name)
            pyogrio.write_dataframe(
                _styles(plan, layers), path, layer="layer_styles", layer_options={"FID": "id"}
            )
            return path.read_bytes()
    except (OSError, pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        raise InputError(
            f"The GeoPackage cannot be made ({error}). Any earlier file is unchanged. "
            "Check that the folder for temporary files has room."
        ) from error


def check_closed(path: Path) -> None:
    """SQLite would apply another program's journal to the new file, and so ruin it."""
    target = path.resolve()
    for journal in (target.with_name(target.name + ending) for ending in ("-wal", "-journal")):
        if journal.exists():
            raise InputError(
                f"{path}: another program, such as QGIS, has it open. Close it, or choose another name. "
                f"If nothing has it open, delete {journal.name} beside it."
            )


def _write_layer(layer: gpd.GeoDataFrame, name: str, path: Path, credit: str) -> None:
    kind, description = _LAYERS[name]
    pyogrio.write_dataframe(
        without_infinity(layer),
        path,
        layer=name,
        geometry_type=kind,
        promote_to_multi=kind.startswith("Multi"),
        layer_options={"GEOMETRY_NAME": _GEOMETRY_COLUMN, "DESCRIPTION": f"{description}. {credit}".strip()},
    )


def _styles(plan: Plan, layers: dict[str, gpd.GeoDataFrame]) -> pd.DataFrame:
    names = plan.study.names("site")
    plants = [(site, names[site], colour) for site, colour in layers["plants"][["site", "colour"]].to_numpy()]
    return pd.DataFrame(
        {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": name,
            "f_geometry_column": _GEOMETRY_COLUMN,
            "styleName": name,
            "styleQML": layer_style(name, layer, plants),
            "styleSLD": "",
            "useAsDefault": True,
            "description": "Coloured by plant, as on Milkshed's maps",
            "owner": "",
            "ui": "",
            "update_time": "",
        }
        for name, layer in layers.items()
    )
