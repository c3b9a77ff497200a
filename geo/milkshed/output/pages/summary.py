"""The one-page summary as a page of its own."""

from pathlib import Path

from milkshed.output.pages.page import Frame, write_page
from milkshed.output.pages.scene_map import SceneMap
from milkshed.output.palette import site_colours
from milkshed.output.provenance import provenance
from milkshed.output.scene.scenes import plan_scene
from milkshed.output.summary import Summary
from milkshed.output.wording import plan_headline
from milkshed.planning.plan import Plan
from milkshed.progress import Progress


def write_summary_page(
    plan: Plan,
    summary: Summary,
    path: str | Path,
    progress: Progress,
    *,
    template: str = "summary.html",
    maps: tuple[SceneMap | None, ...] = (),
    **content: object,
) -> Path:
    """A `template` that opens with the summary may go on with further `maps` and `content`."""
    study, colours = plan.study, site_colours([plan])
    drawn = None
    if study.has_coordinates:
        drawn = SceneMap(plan_scene(plan, colours=colours, compact=True, progress=progress))
    frame = Frame(
        template,
        study,
        plan_headline(plan),
        [provenance(plan)],
        plan=plan,
        summary=summary,
        map=drawn,
        colours=colours,
        **content,
    )
    return write_page(path, frame, [drawn, *maps], studies=[study])
