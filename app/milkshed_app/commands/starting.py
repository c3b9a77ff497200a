"""Ways in: the example, a new study, and the workbench."""

from __future__ import annotations

import filecmp
import webbrowser
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import milkshed
from milkshed_app.commands.steps import solved, with_chosen_roads
from milkshed_app.options import Changes, Download, LeftOut, NoOpen, RoadsFile, number_option
from milkshed_app.parsing import key_values
from milkshed_app.printing.plans import print_plan
from milkshed_app.terminal import progress_shown, say, warn

if TYPE_CHECKING:
    import pandas as pd

DEMO_FOLDER = Path("milkshed-demo")


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the example and its map go.")] = DEMO_FOLDER,
    roads: RoadsFile = None,
    download: Download = False,
    today: Annotated[bool, typer.Option("--today", help="Show the saving against today's plants.")] = False,
    no_open: NoOpen = False,
) -> None:
    """Copy out the Saaremaa example, solve it and open its map. Needs no network."""
    study = milkshed.copy_example(out, today=today)
    folder = out / study.folder.name if today else out
    plan = solved(with_chosen_roads(study, roads=roads, download=download))
    print_plan(plan)
    with progress_shown() as progress:
        page = milkshed.write_map(plan, folder / "map.html", progress=progress)
    say(f"\nThe study is in {folder}, and its map is {page}.\nTo try other sites: milkshed open {folder}")
    if not no_open:
        webbrowser.open(page.resolve().as_uri())


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where study.toml goes.")],
    farms: Annotated[
        Path,
        typer.Option(metavar="FILE", help="Farms: CSV, a workbook, GeoJSON, GeoPackage, KML or Shapefile."),
    ],
    sites: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Candidate sites, in any of those forms.")
    ] = None,
    suggest_sites: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Propose N candidate sites, in place of --sites.")
    ] = None,
    roads: Annotated[
        Path | None, typer.Option(metavar="FILE", help="OpenStreetMap roads, or a GIS layer of lines.")
    ] = None,
    distances: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A distance table, in place of roads.")
    ] = None,
    straight_lines: Annotated[
        float | None, number_option("F", "Estimate distances as the straight line times F, such as 1.3.")
    ] = None,
    land: Annotated[Path | None, typer.Option(metavar="FILE", help="Land polygons.")] = None,
    name: Annotated[str | None, typer.Option(help="The study's title.")] = None,
    currency: Annotated[str | None, typer.Option(help="A label for costs.")] = None,
    fixed_cost: Annotated[float | None, number_option("X", "Cost of a plant, per day.")] = None,
    unit_cost: Annotated[float | None, number_option("X", "Cost of processing a tonne.")] = None,
    max_capacity: Annotated[float | None, number_option("X", "Largest plant, t/day.")] = None,
    cost_per_t: Annotated[
        float | None, number_option("X", "Cost of hauling a tonne, whatever the distance.")
    ] = None,
    cost_per_t_km: Annotated[float | None, number_option("X", "Cost of hauling a tonne one km.")] = None,
    limit_km: Annotated[float | None, number_option("X", "Longest haul, km.")] = None,
    changes: Changes = None,
    left_out: LeftOut = None,
) -> None:
    """Write a study from your own files, and say how they were read."""
    sources = {"--roads": roads, "--distances": distances, "--straight-lines": straight_lines}
    if len(named := [flag for flag, value in sources.items() if value is not None]) > 1:
        raise milkshed.InputError(f"Give {named[0]} or {named[1]}, not both.")
    if (sites is None) == (suggest_sites is None):
        raise milkshed.InputError("Give either --sites FILE, or --suggest-sites N to have some proposed.")
    if suggest_sites and distances:
        raise milkshed.InputError("A table has no distances to suggested sites. Give --sites, or use roads.")
    files = {"inputs.roads": roads, "inputs.distances": distances, "inputs.land": land}
    given: dict[str, object] = {
        **{key: path and str(path.absolute()) for key, path in files.items()},
        "roads.straight_lines": straight_lines,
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
    with progress_shown() as progress:

        def suggested(study: milkshed.Study) -> pd.DataFrame:
            assert suggest_sites
            return milkshed.suggest_sites(
                study, suggest_sites, seed=study.settings.plan.seed, progress=progress
            )

        study = milkshed.init_study(folder, farms=farms, sites=sites or suggested, settings=settings)
    say("\n".join(study.reading_notes))
    warn(study.warnings)
    if left_out:
        milkshed.check_output(study, left_out)
        if left_out.is_file() and any(filecmp.cmp(left_out, each, False) for each in study.input_files()):
            raise milkshed.InputError(f"{left_out} is the original of an input. Choose another --left-out.")
        milkshed.write_csv(study.left_out, left_out)
    if farms.resolve() != study.input_path("farms"):
        say(f"\nThe study reads its own copies of your tables, in {folder}. From now on, edit those.")
    say(f"\nWrote {folder / study.path.name}. Check the costs in it, then:")
    inputs = study.settings.inputs
    if not (inputs.roads or inputs.distances or inputs.measurement or study.settings.roads.straight_lines):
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
