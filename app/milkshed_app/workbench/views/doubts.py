"""Where the roads make the plan doubtful, and mending them."""

from functools import partial

from milkshed import Doubt, InputError, Plan
from milkshed_app.workbench.state import edits
from milkshed_app.workbench.state.rewording import doubt_text, settings_label
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.applying import apply_if_measurable
from milkshed_app.workbench.views.getting_roads import ensure_roads
from milkshed_app.workbench.views.messages import message
from milkshed_app.workbench.widgets.controls import box, link_button, section
from milkshed_app.workbench.widgets.map_view import MapView

EDIT_LABELS = {
    "open": "Open this road",
    "link": "Add the link",
    "close": "Close this road",
    "speed": "Change its speed",
}


def doubt_list(session: Session, plan: Plan, map_view: MapView) -> None:
    with section("Where the roads may be wrong"):
        for index, doubt in enumerate(plan.doubts):
            with box("remark warning"):
                message(session, doubt_text(doubt))
                with box("actions"):
                    link_button("Show", partial(map_view.run_method, "showDoubt", index))
                    for remedy, label in enumerate(remedies(plan, doubt)):
                        link_button(label, partial(mend, session, index, remedy)).classes("wraps")


def remedies(plan: Plan, doubt: Doubt) -> list[str]:
    """A label for each way to mend it: first a setting, which mends all of its kind, then a road edit."""
    by_setting = (
        [settings_label(plan.study, doubt.settings) or "Change the settings"] if doubt.settings else []
    )
    return by_setting + ([EDIT_LABELS[doubt.edit.action]] if doubt.edit else [])


async def mend(session: Session, index: int, remedy: int) -> None:
    if session.plan is None or not session.plan_is_current or index >= len(session.plan.doubts):
        raise InputError("The plan has changed since. Wait for the new one, and look again.")
    doubt = session.plan.doubts[index]
    label = remedies(session.plan, doubt)[remedy]
    if not await ensure_roads(session, "Mending a road needs roads"):
        return
    if doubt.settings and remedy == 0:
        edit = edits.Edit(session.study.with_settings(doubt.settings), label)
    else:
        assert doubt.edit is not None
        edit = edits.add_road_edit(session.study, label, **doubt.edit.model_dump(exclude_defaults=True))
    await apply_if_measurable(session, edit)
