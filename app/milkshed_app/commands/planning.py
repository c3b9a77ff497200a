"""Commands that make one plan, and `fit`, which prepares its costs."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import milkshed
from milkshed_app.commands.steps import load, solved
from milkshed_app.options import (
    AsJson,
    LeftOut,
    PlanOptions,
    StudyPath,
    SupplyCases,
    Vary,
    number_option,
    takes_plan_options,
)
from milkshed_app.parsing import varied
from milkshed_app.printing.comparisons import print_comparison, print_site_costs
from milkshed_app.printing.plans import print_hauls, print_plan
from milkshed_app.printing.tables import number, site_names
from milkshed_app.terminal import progress_shown, say, say_json, say_table, tell

MAP_FORMATS = (".html", ".png", ".pdf", ".svg")
EXPORT_FORMATS = (".gpkg", ".geojson", ".json", ".csv", ".xlsx")

PageOrPicture = Annotated[
    Path, typer.Option(metavar="FILE", help="An .html page, or a .png, .pdf or .svg picture.")
]


@takes_plan_options()
def solve(
    study: StudyPath,
    options: PlanOptions,
    as_json: AsJson = False,
    hauls: Annotated[
        bool,
        typer.Option("--hauls", help="List each haul and what more milk costs, or each stop of a round."),
    ] = False,
    alternatives: Annotated[
        int,
        typer.Option(
            metavar="N", min=0, help="Add the N next best site sets, and what forcing each site costs."
        ),
    ] = 0,
    left_out: LeftOut = None,
) -> None:
    """Choose the plants, and print them with their costs."""
    chosen = options.applied(load(study, left_out))
    if left_out:
        milkshed.write_csv(chosen.left_out, left_out)
    plan = solved(chosen, as_json=as_json)
    result = plan.to_dict() | {"accounts": milkshed.plan_accounts(plan).to_dict()} if as_json else {}
    if not as_json:
        print_plan(plan)
        if hauls:
            print_hauls(plan)
    if alternatives:
        with progress_shown() as progress:
            others = milkshed.next_best(plan, alternatives, progress=progress)
            forcing = milkshed.site_costs(plan, progress=progress)
        if as_json:
            result["next_best"] = [other.to_dict() for other in others]
            result["site_costs"] = forcing.astype(object).where(forcing.notna(), None).to_dict("records")
        else:
            ranked = [plan, *others]
            print_comparison("This plan and the next best", ranked, milkshed.comparison_table(ranked))
            print_site_costs(plan.study, forcing)
    if as_json:
        say_json(result)


@takes_plan_options()
def draw_map(
    study: StudyPath,
    out: PageOrPicture,
    options: PlanOptions,
    season: Annotated[str | None, typer.Option(metavar="NAME", help="Draw only this season.")] = None,
) -> None:
    """Write the catchment map, as one page that works offline or as a picture."""
    plan = solved(options.applied(load(study, out, formats=MAP_FORMATS)))
    with progress_shown() as progress:
        milkshed.write_map(plan.in_season(season) if season else plan, out, progress=progress)
    _say_written(plan, [out])


@takes_plan_options()
def export(
    study: StudyPath,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .gpkg, .geojson, .csv or .xlsx file.")],
    options: PlanOptions,
) -> None:
    """Write the plan for a GIS or a spreadsheet."""
    plan = solved(options.applied(load(study, out, formats=EXPORT_FORMATS)))
    with progress_shown() as progress:
        written = milkshed.export_plan(plan, out, progress=progress)
    if plan.measured.grid is None:
        tell("Distances are from a table, so there are no catchments or isochrones; hauls are straight.")
    _say_written(plan, written)


@takes_plan_options()
def report(
    study: StudyPath,
    out: Annotated[Path, typer.Option(metavar="FILE.html", help="The page to write.")],
    options: PlanOptions,
    vary: Vary = None,
    supply_cases: SupplyCases = 0,
    search_seconds: Annotated[
        float, number_option("S", "Time for the further plans that the report shows.")
    ] = 120,
) -> None:
    """Write a report with the map, the economics and the methods side by side."""
    if not search_seconds >= 0:
        raise milkshed.InputError(f"--search-seconds is {search_seconds:g}. Give 0 or more.")
    plan = solved(options.applied(load(study, out, formats=[".html"])))
    with progress_shown() as progress:
        swept = None
        if vary or supply_cases:
            swept = milkshed.sweep(plan.study, varied(vary), supply_cases=supply_cases, progress=progress)
        milkshed.write_report(plan, out, sweep=swept, seconds=search_seconds, progress=progress)
    _say_written(plan, [out])


@takes_plan_options()
def summary(study: StudyPath, out: PageOrPicture, options: PlanOptions) -> None:
    """Write one page for a board: the recommendation, the map, the costs and what is assumed."""
    plan = solved(options.applied(load(study, out, formats=MAP_FORMATS)))
    with progress_shown() as progress:
        milkshed.write_summary(plan, out, progress=progress)
    _say_written(plan, [out])


def fit(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="Costs per tonne by plant capacity.")],
    capital_charge: Annotated[float, number_option("R", "Yearly charge on capital.")] = 0.15,
    as_json: AsJson = False,
) -> None:
    """Fit the cost curve, unit_cost + fixed_cost / size, to a table."""
    curve = milkshed.fit_cost_curve(table, capital_charge=capital_charge)
    if as_json:
        say_json(curve.to_dict())
        return
    say(f"unit_cost = {number(curve.unit_cost, 4)}\nfixed_cost = {number(curve.fixed_cost)}")
    say(f"correlation = {number(curve.correlation, 4)}")
    points = zip(curve.capacities, curve.costs_per_t, strict=True)
    rows = [(f"{size:g}", number(cost), number(curve.cost_per_t(size))) for size, cost in points]
    say_table("", ["Size, t/day", "Cost per t", "Fitted"], rows, text=())


def _say_written(plan: milkshed.Plan, paths: list[Path]) -> None:
    plants = site_names(plan.study, plan.plants["site"])
    if plan.change:
        say(plan.change.summary)
    say(f"{plants}: {plan.study.units.cost.text(plan.total_cost)}. {plan.verdict}")
    say(f"Wrote {', '.join(map(str, paths))}")
