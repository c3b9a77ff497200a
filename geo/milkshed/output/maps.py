"""Saving a plan's map, as a page or a picture."""

from collections.abc import Mapping
from pathlib import Path

from milkshed.errors import InputError
from milkshed.planning.plan import Plan
from milkshed.progress import Progress, silent
from milkshed.study.outputs import check_output

PAGE_SUFFIXES = (".html", ".htm", "")
PICTURE_SUFFIXES = (".png", ".pdf", ".svg")


def write_map(
    plan: Plan, path: str | Path, *, colours: Mapping[str, str] | None = None, progress: Progress = silent
) -> Path:
    """Save the map as one offline HTML page, or as a picture with its title, legend, scale and credit.

    Args:
        plan: The plan to show. A picture shows its fullest season, unless this is `plan.in_season(name)`.
        path: The file to write. It ends in .html, .png, .pdf or .svg, which chooses the format.
        colours: A colour for each site's id, as `site_colours` gives them.
        progress: Called with the step, the share of it that is done, and a detail.
    """
    suffix = Path(path).suffix.lower()
    check_output(plan.study, path)
    # Each format needs a library that is slow to import, and not the other's.
    if suffix in PICTURE_SUFFIXES:
        from milkshed.output.pictures.map_sheet import map_sheet
        from milkshed.output.pictures.saving import save_figure

        return save_figure(map_sheet(plan, colours=colours, progress=progress), Path(path), plan.study)
    if suffix in PAGE_SUFFIXES:
        from milkshed.output.pages.map import plan_map
        from milkshed.output.pages.page import write_html

        page = plan_map(plan, colours=colours, progress=progress)
        return write_html(path, page.get_root().render(), studies=[plan.study])
    raise InputError(f"{path}: a map cannot be saved as {suffix}. Name a .html, .png, .pdf or .svg file.")
