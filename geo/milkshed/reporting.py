"""The report and its one-page summary: `analysis` finds their further plans, and `output` draws them."""

from pathlib import Path

from milkshed.analysis.review import review_plan
from milkshed.analysis.runners_up import runners_up
from milkshed.analysis.sweeps.sweeping import Sweep
from milkshed.errors import InputError
from milkshed.output.maps import PICTURE_SUFFIXES
from milkshed.output.pages.page import check_html
from milkshed.output.pages.report import write_report_page
from milkshed.output.pages.summary import write_summary_page
from milkshed.output.summary import summarise
from milkshed.phrases import isolated
from milkshed.planning.plan import Plan
from milkshed.progress import Progress, silent
from milkshed.study.outputs import check_output


def write_report(
    plan: Plan,
    path: str | Path,
    *,
    sweep: Sweep | None = None,
    seconds: float = 120,
    progress: Progress = silent,
) -> Path:
    """Save the report as one offline page, summary first. It solves the study again in many ways.

    Args:
        plan: A plan that was found.
        path: The .html file to write or replace.
        sweep: A sweep of the same study, to show as well.
        seconds: About the most that the further searches take. What that leaves unproved is marked.
        progress: Told of each step.
    """
    _check(plan, path)
    check_html(path, "Use .html, which a browser prints to PDF. The one-page summary can be a .pdf.")
    review = review_plan(plan, seconds=seconds, progress=progress)
    return write_report_page(plan, review, path, sweep=sweep, progress=progress)


def write_summary(plan: Plan, path: str | Path, *, seconds: float = 20, progress: Progress = silent) -> Path:
    """Save one page for a board: the advice, the map, the plants, the cost, runners-up and assumptions.

    Args:
        plan: A plan that was found.
        path: The file to write or replace: an offline page (.html), or an A4 sheet (.pdf, .png or .svg).
        seconds: About the most that the search for the runners-up takes.
        progress: Told of each step.
    """
    _check(plan, path)
    as_picture = Path(path).suffix.lower() in PICTURE_SUFFIXES
    if not as_picture:
        check_html(path, "Use .html, .pdf, .png or .svg.")
    summary = summarise(plan, runners_up(plan, 1, seconds=seconds, progress=progress).sentence)
    if not as_picture:
        return write_summary_page(plan, summary, path, progress)
    from milkshed.output.pictures.summary_sheet import write_summary_sheet

    return write_summary_sheet(plan, summary, Path(path), progress)


def _check(plan: Plan, path: str | Path) -> None:
    if not plan.found:
        raise InputError(f"There is no plan to report on. {plan.reason}")
    if plan.season:
        raise InputError(
            f"This is the plan for {isolated(plan.season.name)} alone. Report on the year's plan."
        )
    check_output(plan.study, path)
