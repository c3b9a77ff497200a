"""Where the roads make the plan doubtful, and mending them."""

from functools import partial

from milkshed import InputError, Plan
from milkshed_app.workbench.state import edits
from milkshed_app.workbench.state.rewording import doubt_text, settings_label
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.getting_roads import ensure_roads
from milkshed_app.workbench.views.messages import message
from milkshed_app.workbench.widgets.controls import box, button, section
from milkshed_app.workbench.widgets.map_view import MapView


def doubt_list(session: Session, plan: Plan, map_view: MapView) -> None:
    with section("Where the roads may be wrong"):
        for index, doubt in enumerate(plan.doubts):
            with box("remark warning"):
                message(session, doubt_text(doubt))
                with box("actions"):
                    button("Show", partial(map_view.run_method, "showDoubt", index), look="plain").classes(
                        "compact"
                    )
                    if doubt.edit or doubt.settings:
                        label = (
                            "Mend it"
                            if doubt.edit
                            else settings_label(plan.study, doubt.settings) or "Mend it"
                        )
                        button(label, partial(mend, session, index), look="plain").classes("compact wraps")


async def mend(session: Session, index: int) -> None:
    if session.plan is None or session.shown is not session.viewed or index >= len(session.plan.doubts):
        raise InputError("The plan has changed since. Wait for the new one, and look again.")
    doubt = session.plan.doubts[index]
    if not await ensure_roads(session, "Mending a road needs roads"):
        return
    if doubt.edit:
        edit = edits.add_road_edit(
            session.study, "Mend a road", **doubt.edit.model_dump(exclude_defaults=True)
        )
    else:
        label = settings_label(session.study, doubt.settings) or "Mend the roads"
        edit = edits.Edit(session.study.with_settings(doubt.settings), label)
    await session.apply_if_measurable(edit)
