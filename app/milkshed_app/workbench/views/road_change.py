"""What the latest change in the roads did to the distances and the plan."""

from functools import partial
from itertools import pairwise

import milkshed
from milkshed import RoadChange, Study
from milkshed_app.wording import counted
from milkshed_app.workbench.state import jobs
from milkshed_app.workbench.state.columns import Column
from milkshed_app.workbench.state.layers import OVERVIEW_LAYERS
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.export import save_page
from milkshed_app.workbench.views.side_by_side import MapRow, difference_caption, figures_table
from milkshed_app.workbench.views.wording import plan_summary
from milkshed_app.workbench.widgets.controls import box, button, text
from milkshed_app.workbench.widgets.data_table import DataTable
from milkshed_app.workbench.widgets.dialogs import dialog
from milkshed_app.workbench.widgets.map_view import shared_legend


def last_road_change(session: Session) -> tuple[Study, Study] | None:
    """The study before and after its roads last changed; failing that, without and with its road edits."""
    studies = [state.study for state in session.document.history.past]
    for after, before in pairwise(reversed(studies)):
        if _roads(before) != _roads(after):
            return (before, after) if any(_sources(before)) else None
    study = session.study
    return (study.with_settings({"roads.edits": None}), study) if study.settings.roads.edits else None


def _sources(study: Study) -> tuple[object, ...]:
    inputs = study.settings.inputs
    return inputs.roads, inputs.distances, inputs.measurement, study.settings.roads.straight_lines


def _roads(study: Study) -> object:
    return _sources(study), study.settings.roads.model_dump(exclude={"estimate_unmeasured"})


async def show_road_change(session: Session) -> None:
    studies = last_road_change(session)
    if studies is None:
        return
    run = partial(session.activities.run, "Comparing the roads")
    change: RoadChange = await run(jobs.call, "diff_roads", *studies)
    before, after = change.before, change.after
    colours = session.colours_for([before, after])
    scenes = [
        await run(jobs.draw_plan, before, colours, OVERVIEW_LAYERS),
        await run(jobs.draw_difference, before, after, colours),
    ]
    with dialog("What the change in the roads does", "wide") as made:
        text(_summary(change), "soft", "p")
        maps = MapRow("roads")
        shared_legend("roads")
        with box("results"):
            with box("scroll"):
                figures_table(milkshed.road_change_table(change), after.study)
            table = DataTable("Changed distances")
        with box("actions end"):
            button(
                "Save as a page…",
                partial(save_page, session, "write_road_change", change, "road-change.html"),
            )
            button("Close", made.close, look="primary")

    def fill() -> None:
        maps.show(["Before", "After"], [plan_summary(before), difference_caption(before, after)], scenes)
        names = {kind: change.changed[kind].map(after.study.names(kind)) for kind in ("farm", "site")}
        changed = change.changed.assign(**names)
        km = partial(Column, unit=after.study.units.km, places=2, absent="no route")
        columns = [
            Column("farm", "Farm"),
            Column("site", "Site"),
            km("km_before", "Before"),
            km("km_after", "After"),
        ]
        table.fill(columns, changed)

    made.on("show", fill, args=[])  # its contents exist in the browser only from then on
    made.open()


def _summary(change: RoadChange) -> str:
    if change.changed.empty:
        return "No distance from a farm to a site has changed."
    return (
        f"{counted(len(change.changed), 'distance')} changed, "
        f"and {len(change.crossed):,} of them came into reach or went out of it. "
        f"{counted(len(change.cut_off), 'farm')} can no longer reach the old plants."
    )
