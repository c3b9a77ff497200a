"""Commands that make many plans: `compare` and `sweep`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

import milkshed
from milkshed_app.commands.steps import load
from milkshed_app.options import (
    AsJson,
    PlanOptions,
    StudyPath,
    SupplyCases,
    Vary,
    number_option,
    takes_plan_options,
)
from milkshed_app.parsing import varied
from milkshed_app.printing.comparisons import print_comparison, print_sweep
from milkshed_app.printing.plans import print_heading
from milkshed_app.terminal import progress_shown, say, say_json, tell, warn


@takes_plan_options(without=["sites"])
def compare(
    study: StudyPath,
    options: PlanOptions,
    sites: Annotated[
        list[str] | None, typer.Option(metavar="A,B", help="A set of sites, by id or name. Repeatable.")
    ] = None,
    scenario: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A saved scenario. Repeatable.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write the maps side by side.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Set plans side by side.

    With no --sites or --scenario, it compares the best plan for each sensible number of plants.
    Today's network comes first, where the farms have a current_site.
    """
    base = load(study, out, formats=[".html"])
    cases = [replace(options, sites=chosen).applied(base) for chosen in sites or ()]
    cases += [options.applied(milkshed.load_scenario(base, name)) for name in scenario or ()]
    if not cases and (options.plants is not None or options.method not in (None, "exact")):
        raise milkshed.InputError(
            "With no --sites or --scenario, compare proves the best plan for each number of plants. "
            "Leave out --plants and --method."
        )
    with progress_shown() as progress:
        plans = [milkshed.solve(case, progress=progress) for case in cases]
        plans = plans or milkshed.best_by_count(options.applied(base), progress=progress)
        plans = milkshed.with_today(plans)
        names = list(milkshed.comparison_table(plans)["name"])
        names[len(names) - len(scenario or ()) :] = scenario or ()
        if out:
            milkshed.write_comparison(plans, out, names=names, progress=progress)
    warn(warning for plan in plans for warning in plan.warnings)
    if as_json:
        named = [plan.to_dict() | {"name": name} for plan, name in zip(plans, names, strict=True)]
        say_json({"plans": named})
    else:
        print_heading(plans[0])
        table = milkshed.comparison_table(plans, names, baseline=milkshed.baseline_of(plans))
        print_comparison("", plans, table)
    if out:
        (tell if as_json else say)(f"Wrote {out}")


@takes_plan_options()
def sweep(
    study: StudyPath,
    options: PlanOptions,
    vary: Vary = None,
    supply_cases: SupplyCases = 0,
    supply_spread: Annotated[float, number_option("SHARE", "How far a farm's supply may change.")] = 0.2,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the random supplies.")] = 0,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Local processes. Default: one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write a row for each case.")] = None,
    page: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write the charts and the map.")
    ] = None,
) -> None:
    """Solve the study under many settings or supplies.

    With --out or --page, a sweep that was stopped goes on where it left off when it is run again.
    """
    if not (vary or supply_cases):
        raise milkshed.InputError(
            "There is nothing to sweep. Give --vary haul.limit_km=30,45 or --supply-cases 20."
        )
    chosen = options.applied(load(study, out, page, formats=[".csv", ".html"]))
    journal = next((output.with_name(f"{output.name}.journal") for output in (out, page) if output), None)
    with progress_shown() as progress:
        swept = milkshed.sweep(
            chosen,
            varied(vary),
            supply_cases=supply_cases,
            supply_spread=supply_spread,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            journal=journal,
            progress=progress,
        )
        written = [milkshed.write_sweep(swept, path, progress=progress) for path in (out, page) if path]
    if journal:
        journal.unlink(missing_ok=True)
    warn(swept.warnings)
    if swept.resumed:
        tell(f"Resumed: {swept.resumed} of {len(swept.rows)} cases were solved already.")
    print_sweep(swept)
    if written:
        say(f"\nWrote {', '.join(map(str, written))}")
