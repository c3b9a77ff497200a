"""The steps that several commands take: loading a study, getting its roads, and solving it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import typer

import milkshed
from milkshed_app.options import PlanOptions
from milkshed_app.parsing import key_values
from milkshed_app.terminal import progress_shown, say_json, tell, warn

EXIT_WITHOUT_PLAN = {"infeasible": 3, "unknown": 4}
NO_PLAN = "No plan exists"


def load(path: Path, *outputs: Path | None, formats: Sequence[str] = ()) -> milkshed.Study:
    """Load a study. Before any long work, refuse an output that is an input, or is not of these `formats`."""
    study = milkshed.load_study(path)
    for output in filter(None, outputs):
        milkshed.check_output(study, output)
        suffix = ".html" if output.suffix.lower() == ".htm" else output.suffix.lower()
        if formats and suffix and suffix not in formats:  # a name with no suffix promises no format
            raise milkshed.InputError(
                f"{output}: this cannot be written as {output.suffix}. Use {' or '.join(formats)}."
            )
    return study


def with_chosen_roads(
    study: milkshed.Study, *, roads: Path | None, download: bool, changes: list[str] | None = None
) -> milkshed.Study:
    """The study on the roads that the command line asks for. Only a download is written to study.toml."""
    if roads and download:
        raise milkshed.InputError("Give --roads or --download, not both.")
    chosen = PlanOptions(roads=roads, changes=changes).applied(study)
    if not download:
        return chosen
    with progress_shown() as progress:
        chosen = milkshed.download_roads(chosen, progress=progress)
    road_file = chosen.settings.inputs.roads
    saved = milkshed.save_study(study.with_settings({"inputs.roads": road_file}))
    tell(f"Saved the roads as {road_file}, and named them in {study.path.name}.")
    return saved.with_settings(key_values(changes))


def solved(study: milkshed.Study, *, as_json: bool = False) -> milkshed.Plan:
    """The study's plan. If there is none, say why and exit."""
    cause = ""
    with progress_shown() as progress:

        def show(step: str, done: float | None, detail: str) -> None:
            # The search for a remedy can take a while, and the cause is known before it.
            nonlocal cause
            if detail.startswith(NO_PLAN) and not cause:
                tell(cause := detail)
            progress(step, done, "" if detail == cause else detail)

        plan = milkshed.solve(study, progress=show)
    if not plan.found:
        if as_json:
            say_json(plan.to_dict())
        tell((plan.reason or "").removeprefix(cause).lstrip("\n"))
    warn(plan.warnings)
    if not plan.found:
        raise typer.Exit(EXIT_WITHOUT_PLAN[plan.status])
    return plan
