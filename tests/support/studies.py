"""Small studies written to a folder, and the example's tables in other forms."""

import csv
import io
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest

import milkshed

EXAMPLE = Path(__file__).resolve().parents[2] / "data" / "saaremaa"

FARMS = (
    "id,name,lon,lat,supply\nF1,Mõntu,22.11,57.95,5.5\nF2,Ansi,22.39,58.31,8\nF3,Tornimäe,23.1,58.5,2.25\n"
)
SITES = "id,name,lon,lat\nS1,Kuressaare,22.48,58.25\nS2,Pöide,23.05,58.51\n"
DISTANCES = "farm,site,km\nF1,S1,44\nF2,S1,10.5\nF2,S2,50\nF3,S2,4\n"

AWKWARD_NAMES = [
    *("<b>", "{{ x }}", "${x}", "[bold]", "=1+1", "O'Hara", "+372 5", "-x", "@home", "'=kept", "#N/A!"),
    *('say "hi", twice', "a;=1", "two\nlines", "Пёйде", "牧場 🐄", "مزرعة", "_x0041_", "007", "NA"),
]


def write_study(folder, *, farms=FARMS, sites=SITES, distances=None, inputs="", toml=""):
    """Write a study and return its folder. A table is text, bytes, or the Path of a file in the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    lines = ["format = 1", "[inputs]"]
    for key, table in {"farms": farms, "sites": sites, "distances": distances}.items():
        if isinstance(table, Path):
            lines.append(f'{key} = "{table.name}"')
        elif table is not None:
            (folder / f"{key}.csv").write_bytes(table.encode() if isinstance(table, str) else table)
            lines.append(f'{key} = "{key}.csv"')
    lines += [inputs, "[plant]", "fixed_cost = 1  # a day", "[haul]", "cost_per_t_km = 0.04", toml]
    (folder / "study.toml").write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
    return folder


def small_study(folder, **files):
    return milkshed.load_study(write_study(folder, **files))


def refusal(folder, **files):
    """The message with which a study is refused."""
    with pytest.raises(milkshed.InputError) as caught:
        small_study(folder, **files).land  # noqa: B018
    return str(caught.value)


def delimited(rows, delimiter=",", **options):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, **options).writerows(rows)
    return out.getvalue()


def example_rows(name):
    with (EXAMPLE / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def farm_layer(text=FARMS):
    table = pd.read_csv(io.StringIO(text), dtype={"id": str})
    points = gpd.points_from_xy(table.pop("lon"), table.pop("lat"))
    return gpd.GeoDataFrame(table, geometry=points, crs="EPSG:4326")


def write_workbook(path, **sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
