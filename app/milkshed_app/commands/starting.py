"""Ways in: the example, a new study, and the workbench."""

from __future__ import annotations

import webbrowser
from pathlib import Path
from typing import Annotated

import typer

import milkshed
from milkshed_app import printing
from milkshed_app.commands.planning import solved
from milkshed_app.commands.roads import with_chosen_roads
from milkshed_app.options import Changes, Download, NoOpen, RoadsFile, key_values
from milkshed_app.terminal import progress_shown, say, warn


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the example and its map go.")] = Path(
        "milkshed-demo"
    ),
    roads: RoadsFile = None,
    download: Download = False,
    no_open: NoOpen = False,
) -> None:
    """Copy out the Saaremaa example, solve it and open its map. Needs no network."""
    plan = solved(with_chosen_roads(milkshed.copy_example(out), roads=roads, download=download))
    printing.print_plan(plan)
    with progress_shown() as progress:
        page = milkshed.write_map(plan, out / "map.html", progress=progress)
    say(f"\nThe study is in {out}, and its map is {page}.\nTo try other sites: milkshed open {out}")
    if not no_open:
        webbrowser.open(page.resolve().as_uri())


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where study.toml goes.")],
    farms: Annotated[
        Path, typer.Option(metavar="FILE", help="Farms: CSV, Excel, GeoJSON, GeoPackage or Shapefile.")
    ],
    sites: Annotated[Path, typer.Option(metavar="FILE", help="Candidate sites, in any of those forms.")],
    roads: Annotated[Path | None, typer.Option(metavar="FILE", help="OpenStreetMap roads.")] = None,
    distances: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A distance table, in place of roads.")
    ] = None,
    land: Annotated[Path | None, typer.Option(metavar="FILE", help="Land polygons.")] = None,
    name: Annotated[str | None, typer.Option(help="The study's title.")] = None,
    currency: Annotated[str | None, typer.Option(help="A label for costs.")] = None,
    fixed_cost: Annotated[float | None, typer.Option(help="Cost of a plant, per day.")] = None,
    unit_cost: Annotated[float | None, typer.Option(help="Cost of processing a tonne.")] = None,
    max_capacity: Annotated[float | None, typer.Option(help="Largest plant, t/day.")] = None,
    cost_per_t: Annotated[
        float | None, typer.Option(help="Cost of hauling a tonne, whatever the distance.")
    ] = None,
    cost_per_t_km: Annotated[float | None, typer.Option(help="Cost of hauling a tonne one km.")] = None,
    limit_km: Annotated[float | None, typer.Option(help="Longest haul, km.")] = None,
    changes: Changes = None,
) -> None:
    """Write a study from your own files, and say how they were read."""
    if roads and distances:
        raise milkshed.InputError("Give --roads or --distances, not both.")
    files = {"inputs.roads": roads, "inputs.distances": distances, "inputs.land": land}
    given: dict[str, object] = {
        **{key: path and str(path.absolute()) for key, path in files.items()},
        "name": name,
        "currency": currency,
        "plant.fixed_cost": fixed_cost,
        "plant.unit_cost": unit_cost,
        "plant.max_capacity": max_capacity,
        "haul.cost_per_t": cost_per_t,
        "haul.cost_per_t_km": cost_per_t_km,
        "haul.limit_km": limit_km,
    }
    settings = key_values(changes) | {key: value for key, value in given.items() if value is not None}
    study = milkshed.init_study(folder, farms=farms, sites=sites, settings=settings)
    say("\n".join(study.reading_notes))
    warn(study.warnings)
    say(f"\nWrote {folder / study.path.name}. Check the costs in it, then:")
    if not (
        study.settings.inputs.roads or study.settings.inputs.distances or study.settings.inputs.measurement
    ):
        say(f"  milkshed measure {folder} --download")
    say(f"  milkshed map {folder} --out map.html")


def open_workbench(
    study: Annotated[
        Path | None, typer.Argument(metavar="[STUDY]", help="A study's folder, or its study.toml.")
    ] = None,
    port: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=65535, help="Default: any free port.")
    ] = None,
    no_open: NoOpen = False,
    window: Annotated[
        bool, typer.Option("--window", help="Use a native window (the extra `window`).")
    ] = False,
) -> None:
    """Start the workbench: a map, tables and scenarios in the browser."""
    from milkshed_app.workbench.server import serve

    serve(study, port=port, open_browser=not no_open, window=window)
