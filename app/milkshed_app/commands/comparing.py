"""Commands that make many plans: `compare` and `sweep`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

import milkshed
from milkshed_app import printing
from milkshed_app.options import AsJson, PlanOptions, StudyPath, key_values, load, takes_plan_options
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
    """
    base = load(study, outputs=[out])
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
        names = list(milkshed.comparison_table(plans)["name"])
        names[len(names) - len(scenario or ()) :] = scenario or ()
        if out:
            milkshed.write_comparison(plans, out, names=names, progress=progress)
    warn([*base.warnings, *(text for plan in plans for text in (*plan.measured.warnings, *plan.warnings))])
    if as_json:
        say_json(
            {"plans": [plan.to_dict() | {"name": name} for plan, name in zip(plans, names, strict=True)]}
        )
    else:
        printing.print_heading(plans[0])
        printing.print_comparison("", plans, milkshed.comparison_table(plans, names))
    if out:
        (tell if as_json else say)(f"Wrote {out}")


def varied(texts: list[str] | None) -> dict[str, list[str]]:
    """The values of each --vary KEY=V1,V2."""
    return {
        key: [value.strip() for value in str(values or "").split(",")]
        for key, values in key_values(texts, "--vary").items()
    }


def sweep() -> None:
    pass
