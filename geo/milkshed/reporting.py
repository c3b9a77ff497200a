"""The report: `analysis` finds its further plans, and `output` draws them."""

from pathlib import Path

from milkshed.analysis.review import review_plan
from milkshed.analysis.sweeps.sweeping import Sweep
from milkshed.errors import InputError
from milkshed.output.pages.report import write_report_page
from milkshed.planning.plan import Plan
from milkshed.progress import Progress, silent


def write_report(
    plan: Plan,
    path: str | Path,
    *,
    sweep: Sweep | None = None,
    seconds: float = 120,
    progress: Progress = silent,
) -> Path:
    """Save the report as one offline page. It solves the study again in many ways.

    Args:
        plan: A plan that was found.
        path: The file to write or replace.
        sweep: A sweep of the same study, to show as well.
        seconds: About the most that the further searches take. What that leaves unproved is marked.
        progress: Told of each step.
    """
    if not plan.found:
        raise InputError(f"There is no plan to report on. {plan.reason}")
    review = review_plan(plan, seconds=seconds, progress=progress)
    return write_report_page(plan, review, path, sweep=sweep, progress=progress)
