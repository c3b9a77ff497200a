"""A plan as one GeoJSON file, whose features say which layer they belong to."""

import json

import shapely

from milkshed.output.export.plan_tables import further_tables, plan_record
from milkshed.output.layers import NO_ZONES, plan_layers
from milkshed.planning.json_rows import json_rows
from milkshed.planning.plan import Plan


def geojson_bytes(plan: Plan) -> bytes:
    layers, features = plan_layers(plan), []
    # Viewers draw in the file's order, so areas go first and points last.
    for name in ("isochrones", "catchments", "flows", "rounds", "farms", "plants"):
        if name not in layers:
            continue
        table = layers[name].drop(columns="geometry")
        own = {column: f"{column}_input" for column in table.columns if column.casefold() == "layer"}
        shapes = shapely.to_geojson(shapely.orient_polygons(layers[name].geometry.to_numpy()))
        for row, shape in zip(json_rows(table.rename(columns=own)), shapes, strict=True):
            properties, geometry = _json({"layer": name, **row}), shape or "null"
            features.append(f'{{"type": "Feature", "properties": {properties}, "geometry": {geometry}}}')
    record = plan_record(plan) | ({} if "catchments" in layers else {"zones": NO_ZONES})
    tables = {name: json_rows(table) for name, table in further_tables(plan).items() if name not in layers}
    record |= {"tables": tables} if tables else {}
    members = ['"type": "FeatureCollection"', '"features": [\n' + ",\n".join(features) + "\n]"]
    return ("{" + ",\n".join([*members, f'"milkshed": {_json(record)}']) + "}\n").encode()


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)
