"""Commands about the roads: measuring them, and seeing what a change in them does."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import milkshed
from milkshed_app.commands.steps import load, with_chosen_roads
from milkshed_app.options import (
    AsJson,
    Changes,
    Download,
    PlanOptions,
    RoadsFile,
    StudyPath,
    takes_plan_options,
)
from milkshed_app.printing.comparisons import print_road_change
from milkshed_app.printing.tables import figures, print_columns, texts
from milkshed_app.terminal import progress_shown, say, say_json, tell, warn

if TYPE_CHECKING:
    import pandas as pd

FURTHEST_SHOWN = 5


def measure(
    study: StudyPath,
    roads: RoadsFile = None,
    download: Download = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A .csv table of distances, or a .npz that maps can use too."),
    ] = None,
    snaps: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="A table of where each point joins the road.")
    ] = None,
    changes: Changes = None,
) -> None:
    """Measure the road from each farm to each site."""
    chosen = with_chosen_roads(load(study, out, snaps), roads=roads, download=download, changes=changes)
    for output in filter(None, [out, snaps]):
        milkshed.check_output(chosen, output)
    with progress_shown() as progress:
        measured = milkshed.measure(chosen, progress=progress)
    if snaps and measured.snaps is None:
        raise milkshed.InputError(
            "--snaps: the distances were not measured on roads, so no point was joined to a road."
        )
    warn([*chosen.warnings, *measured.warnings])
    table = measured.table()
    say(measured.source)
    points = f"{len(chosen.farms)} farms, {len(chosen.sites)} sites"
    say(f"{points}: {len(table)} pairs have a route{_searched(measured)}.")
    if measured.snaps is not None:
        _print_snaps(chosen, measured.snaps)
    _print_unrouted(chosen, measured, table)
    if out and out.suffix.lower() == ".npz":
        measured.save(out)
    elif out:
        rows = table[["farm", "site", "km", *([] if measured.minutes is None else ["minutes"])]]
        milkshed.write_csv(rows.assign(note=measured.source) if measured.estimated else rows, out)
    if snaps and measured.snaps is not None:
        milkshed.write_csv(measured.snaps, snaps)
    for output in filter(None, [out, snaps]):
        say(f"Wrote {output}")


def _searched(measured: milkshed.Measurement) -> str:
    reach = [(measured.searched_km, "km"), (measured.searched_minutes, "minutes")]
    return "".join(f" within {limit:g} {unit}" for limit, unit in reach if limit < float("inf"))


def _print_snaps(study: milkshed.Study, snaps: pd.DataFrame) -> None:
    furthest = snaps.nlargest(FURTHEST_SHOWN, "km")
    names = [study.names(snap.kind)[snap.id] for snap in furthest.itertuples()]
    columns = [texts("", furthest["kind"]), texts("Id", furthest["id"]), texts("Name", names)]
    columns.append(figures("Metres", 1000 * furthest["km"]))
    print_columns("Furthest from a road (--snaps lists all)", columns)


def _print_unrouted(study: milkshed.Study, measured: milkshed.Measurement, table: pd.DataFrame) -> None:
    unrouted = study.farms[~study.farms["id"].isin(table["farm"])]
    if len(unrouted):
        columns = [texts("Id", unrouted["id"]), texts("Farm", unrouted["name"])]
        columns.append(texts("Why", map(measured.why_no_route, unrouted["id"])))
        print_columns("Farms with no route to a site", columns, cut=True)


@takes_plan_options(without=["roads"])
def diff(
    study: StudyPath,
    options: PlanOptions,
    roads: Annotated[Path | None, typer.Option(metavar="NEW", help="The new roads.")] = None,
    close: Annotated[
        list[str] | None, typer.Option(metavar="LON,LAT", help="Close the road at this place. Repeatable.")
    ] = None,
    scenario: Annotated[
        str | None, typer.Option(metavar="NAME", help="Take this scenario's roads and edits.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write before-and-after maps.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show what new roads do to the distances and the plan.

    With no new roads named, it shows what the road edits in study.toml do.
    """
    before = after = options.applied(load(study, out))
    if scenario:
        kept = milkshed.load_scenario(before, scenario).settings
        after = after.with_settings({f"roads.{key}": value for key, value in kept.roads.model_dump().items()})
        after = after.with_settings({"inputs.roads": kept.inputs.roads}) if kept.inputs.roads else after
    if close:
        edits = [edit.model_dump() for edit in after.settings.roads.edits]
        closures = [{"action": "close", "at": place.split(",")} for place in close]
        after = after.with_settings({"roads.edits": edits + closures})
    after = PlanOptions(roads=roads).applied(after)
    if not (roads or close or scenario):
        if not before.settings.roads.edits:
            raise milkshed.InputError(
                "There is nothing to compare. Give --roads NEW or --close LON,LAT, "
                "or add [[roads.edits]] to study.toml."
            )
        before = before.with_settings({"roads.edits": []})
    with progress_shown() as progress:
        change = milkshed.diff_roads(before, after, progress=progress)
        if out:
            milkshed.write_road_change(change, out, progress=progress)
    warn([*change.before.warnings, *change.after.warnings])
    if as_json:
        say_json(change.to_dict())
    else:
        print_road_change(change)
    if out:
        (tell if as_json else say)(f"Wrote {out}")
