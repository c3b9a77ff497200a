"""Commands that make one plan, and `fit`, which prepares its costs."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import milkshed
from milkshed_app import printing
from milkshed_app.options import (
    AsJson,
    PlanOptions,
    StudyPath,
    SupplyCases,
    Vary,
    load,
    takes_plan_options,
    varied,
)
from milkshed_app.printing import number
from milkshed_app.terminal import progress_shown, say, say_json, say_table, tell, warn
from milkshed_app.wording import money

EXIT_WITHOUT_PLAN = {"infeasible": 3, "unknown": 4}

PageOut = Annotated[Path, typer.Option(metavar="FILE.html", help="The page to write.")]


def solved(study: milkshed.Study, *, as_json: bool = False) -> milkshed.Plan:
    """The study's plan. If there is none, say why and exit."""
    with progress_shown() as progress:
        plan = milkshed.solve(study, progress=progress)
    warn([*study.warnings, *plan.measured.warnings, *plan.warnings])
    if not plan.found:
        if as_json:
            say_json(plan.to_dict())
        tell(plan.reason or "")
        raise typer.Exit(EXIT_WITHOUT_PLAN[plan.status])
    return plan


@takes_plan_options()
def solve(
    study: StudyPath,
    options: PlanOptions,
    as_json: AsJson = False,
    hauls: Annotated[
        bool, typer.Option("--hauls", help="List each haul, and what one more tonne costs.")
    ] = False,
    alternatives: Annotated[
        int,
        typer.Option(
            metavar="N", min=0, help="Add the N next best site sets, and what forcing each site costs."
        ),
    ] = 0,
) -> None:
    """Choose the plants, and print them with their costs."""
    plan = solved(options.applied(load(study)), as_json=as_json)
    result = plan.to_dict() | {"accounts": milkshed.plan_accounts(plan).to_dict()} if as_json else {}
    if not as_json:
        printing.print_plan(plan)
        if hauls:
            printing.print_farms(plan)
    if alternatives:
        with progress_shown() as progress:
            others = milkshed.next_best(plan, alternatives, progress=progress)
            forcing = milkshed.site_costs(plan, progress=progress)
        if as_json:
            result["next_best"] = [other.to_dict() for other in others]
            result["site_costs"] = forcing.astype(object).where(forcing.notna(), None).to_dict("records")
        else:
            ranked = [plan, *others]
            printing.print_comparison(
                "This plan and the next best", ranked, milkshed.comparison_table(ranked)
            )
            printing.print_site_costs(plan.study, forcing)
    if as_json:
        say_json(result)


@takes_plan_options()
def draw_map(study: StudyPath, out: PageOut, options: PlanOptions) -> None:
    """Write the catchment map, as one page that works offline."""
    plan = solved(options.applied(load(study, outputs=[out])))
    with progress_shown() as progress:
        milkshed.write_map(plan, out, progress=progress)
    _say_written(plan, [out])


@takes_plan_options()
def export(
    study: StudyPath,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .gpkg, .geojson, .csv or .xlsx file.")],
    options: PlanOptions,
) -> None:
    """Write the plan for a GIS or a spreadsheet."""
    plan = solved(options.applied(load(study, outputs=[out])))
    with progress_shown() as progress:
        written = milkshed.export_plan(plan, out, progress=progress)
    if plan.measured.grid is None:
        tell("Distances are from a table, so there are no catchments or isochrones; hauls are straight.")
    _say_written(plan, written)


@takes_plan_options()
def report(
    study: StudyPath,
    out: PageOut,
    options: PlanOptions,
    vary: Vary = None,
    supply_cases: SupplyCases = 0,
    search_seconds: Annotated[
        float, typer.Option(metavar="S", min=0, help="Time for the further plans that the report shows.")
    ] = 120,
) -> None:
    """Write a report with the map, the economics and the methods side by side."""
    plan = solved(options.applied(load(study, outputs=[out])))
    with progress_shown() as progress:
        swept = None
        if vary or supply_cases:
            swept = milkshed.sweep(plan.study, varied(vary), supply_cases=supply_cases, progress=progress)
        milkshed.write_report(plan, out, sweep=swept, seconds=search_seconds, progress=progress)
    _say_written(plan, [out])


def fit(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="Costs per tonne by plant capacity.")],
    capital_charge: Annotated[float, typer.Option(metavar="R", help="Yearly charge on capital.")] = 0.15,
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
    plants = printing.site_names(plan.study, plan.plants["site"])
    say(f"{plants}: {number(plan.total_cost)} {money(plan.study, 'day')}. {plan.verdict}")
    say(f"Wrote {', '.join(map(str, paths))}")
