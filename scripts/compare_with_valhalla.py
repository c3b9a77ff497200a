"""Compare the practical route with Valhalla's truck, for pairs over 1 km.

The Isle of Man's figures come with the public data. For Andorra, Malta and part of Estonia, Valhalla
itself is run, if `valhalla_build_tiles` is on PATH (`pip install pyvalhalla`, on Python 3.12 or later).
"""

import json
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from timing import SHARED, need_shared, print_heading, print_row

import milkshed
from milkshed.study.settings.roads import ORDINARY_TANKER

TRUCK = {"weight": 26, "height": 3.5, "width": 2.5, "top_speed": 80, "use_ferry": 0}
SETTINGS = {f"roads.{key}": size for key, size in ORDINARY_TANKER.items()} | {"haul.limit_km": None}
"""The tanker that `init` writes, which is a little higher and wider than the truck of the public figures."""
ROUTING = SHARED / "routing"


def figures(study: milkshed.Study, valhalla: pd.DataFrame, route: str) -> dict[str, float]:
    """A pair with no route here counts as a miss."""
    ours = milkshed.measure(study.with_settings(SETTINGS | {"roads.route": route})).table()
    both = valhalla[valhalla["valhalla_km"] > 1].merge(ours, on=["farm", "site"], how="left")
    time = (both["minutes"] / both["valhalla_minutes"]).dropna()
    return {
        "pairs": len(both),
        "km_within_10%": float(((both["km"] / both["valhalla_km"] - 1).abs() <= 0.1).mean()),
        "minutes_median": float(time.median()),
        "minutes_5th": float(time.quantile(0.05)),
    }


def study_on(roads: Path, farms: pd.DataFrame, sites: pd.DataFrame, folder: Path) -> milkshed.Study:
    folder.mkdir()
    farms.to_csv(folder / "farms.csv", index=False)
    sites.to_csv(folder / "sites.csv", index=False)
    inputs = f"farms = 'farms.csv'\nsites = 'sites.csv'\nroads = '{roads}'"
    (folder / "study.toml").write_text(f"[inputs]\n{inputs}\n[haul]\ncost_per_t_km = 1\n", encoding="utf-8")
    return milkshed.load_study(folder)


def on_public_roads(study: milkshed.Study, folder: Path) -> milkshed.Study:
    """The study with its points moved to the nearest public road, so that both routers start alike."""
    roads = milkshed.measure(study)._roads  # type: ignore[attr-defined]
    tables = []
    for kind, table in (("farm", study.farms), ("site", study.sites)):
        edge, along, _ = roads.snapper.nearest(table["lon"].to_numpy(), table["lat"].to_numpy(), 2, kind)
        lon, lat = roads.network.lon_lat(edge, along).T
        tables.append(pd.DataFrame({"id": table["id"], "lon": lon, "lat": lat, "supply": 1}))
    return study_on(roads.source.path, tables[0], tables[1], folder)


def isle_of_man() -> tuple[milkshed.Study, pd.DataFrame]:
    return milkshed.load_study(SHARED / "studies/isle-of-man"), pd.read_csv(ROUTING / "isle_of_man_truck.csv")


def andorra(folder: Path) -> milkshed.Study:
    farms, sites = (pd.read_csv(ROUTING / f"andorra_{kind}.csv") for kind in ("farms", "sites"))
    return study_on(ROUTING / "andorra.osm.pbf", farms, sites, folder)


def malta(folder: Path) -> milkshed.Study:
    lon, lat = np.random.default_rng(0).uniform((14.38, 35.85), (14.52, 35.91), (46, 2)).T
    points = pd.DataFrame({"id": [f"P{row}" for row in range(len(lon))], "lon": lon, "lat": lat, "supply": 1})
    seeds = study_on(ROUTING / "malta.osm.pbf", points[6:], points[:6], folder.with_suffix(".seeds"))
    return on_public_roads(seeds, folder)


def estonia(folder: Path) -> milkshed.Study:
    """Some farms and sites of its centre and east."""
    study, middle = milkshed.load_study(SHARED / "studies/estonia"), "25.3 < lon < 27 and 58.1 < lat < 59"
    part = study.with_farms(study.farms.query(middle)[::3][:50]).with_sites(study.sites.query(middle)[:12])
    return on_public_roads(part, folder)


def driven_by_valhalla(study: milkshed.Study) -> pd.DataFrame:
    def call(*command: object) -> bytes:
        return subprocess.run(list(map(str, command)), capture_output=True, check=False).stdout

    config = study.folder / "valhalla.json"
    config.write_bytes(call("valhalla_build_config", "--mjolnir-tile-dir", study.folder / "tiles"))
    call("valhalla_build_tiles", "-c", config, study.input_path("roads"))
    rows = []
    for farm, site in product(study.farms.to_dict("records"), study.sites.to_dict("records")):
        request = {
            "locations": [{"lon": point["lon"], "lat": point["lat"]} for point in (farm, site)],
            "costing": "truck",
            "costing_options": {"truck": TRUCK},
            "directions_type": "none",
        }
        reply = call("valhalla_service", config, "route", json.dumps(request))
        if found := re.search(rb'\{"trip".*', reply):  # it comes among lines of log
            summary = json.JSONDecoder().raw_decode(found[0].decode())[0]["trip"]["summary"]
            rows.append((farm["id"], site["id"], summary["length"], summary["time"] / 60))
    return pd.DataFrame(rows, columns=["farm", "site", "valhalla_km", "valhalla_minutes"])


def places(scratch: Path) -> Iterator[tuple[str, milkshed.Study, pd.DataFrame]]:
    study, valhalla = isle_of_man()
    yield "Isle of Man", study, valhalla
    yield "Isle of Man, from the public road", on_public_roads(study, scratch / "man"), valhalla
    if not shutil.which("valhalla_build_tiles"):
        print("\nValhalla is not on PATH, so the other places are left out.")
        return
    for name, make in (("Andorra", andorra), ("Malta", malta), ("Estonia", estonia)):
        study = make(scratch / name)
        yield name, study, driven_by_valhalla(study)


def main() -> None:
    need_shared()
    print_heading("Roads", "Pairs", "Route", "km within 10%", "Minutes, median", "Minutes, 5th percentile")
    with tempfile.TemporaryDirectory() as scratch:
        for name, study, valhalla in places(Path(scratch)):
            for route in ("practical", "shortest"):
                pairs, within, median, fifth = figures(study, valhalla, route).values()
                print_row(name, f"{pairs:,}", route, f"{within:.1%}", f"{median:.2f}", f"{fifth:.2f}")


if __name__ == "__main__":
    main()
