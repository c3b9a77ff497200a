"""What the Plan panel says in place of a plan: why there is none, and buttons that get one."""

from functools import partial

from milkshed import InputError, Plan, Remedy, RoadsNeededError
from milkshed_app.workbench.state import edits
from milkshed_app.workbench.state.rewording import remedy_label
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.applying import apply_to
from milkshed_app.workbench.views.getting_roads import road_buttons, straight_lines_button
from milkshed_app.workbench.views.messages import message, remedy_button
from milkshed_app.workbench.widgets.controls import box, button, text


def cancelled(session: Session) -> None:
    with box("problem calm"):
        text("Cancelled", tag="h2")
        text("The work was stopped before there was a plan.", tag="p")
        with box("actions"):
            button("Start again", partial(session.view, session.preview))
            _undo_button(session)


def error(session: Session, raised: Exception) -> None:
    needs_roads, inputs = isinstance(raised, RoadsNeededError), session.study.settings.inputs
    first_time = needs_roads and not (inputs.roads or inputs.distances or inputs.measurement)
    with box("problem calm" if first_time else "problem", role="alert"):
        text("Roads are needed" if needs_roads else "This cannot be worked out", tag="h2")
        invitation = "Hauls are measured along real roads. Choose where to get them."
        message(session, invitation if first_time else str(raised))
        with box("actions"):
            if isinstance(raised, InputError):
                remedy_button(session, raised)
            if needs_roads:
                road_buttons(session)
            else:
                button("Try again", session.retry)
            if first_time:
                straight_lines_button(session)
            _undo_button(session)


def cause(session: Session, plan: Plan) -> None:
    """A reason has a headline, details, and last a sentence of remedies, for which the buttons stand."""
    headline, *details = (plan.reason or "").split("\n")
    title, _, why = headline.partition(": ")
    with box("problem", role="alert"):
        text(title, tag="h2")
        for line in filter(None, [why[:1].upper() + why[1:], *(details[:-1] if plan.remedies else details)]):
            message(session, line.strip(), "cause")
        if plan.remedies:
            text("Any one of these gives a plan" if len(plan.remedies) > 1 else "This gives a plan", tag="h3")
        with box("remedies"):
            for remedy in plan.remedies:
                _tried_remedy(session, plan, remedy)
        with box("actions"):
            _undo_button(session)
            optimise_button(session, plan)


def optimise_button(session: Session, plan: Plan) -> None:
    def optimise() -> None:
        session.document.apply(edits.Edit(edits.without_choice(session.study), "Optimise the sites"))

    if plan.study.settings.plan.sites is not None and not session.preview:
        made = button("Optimise", optimise, icon="auto_fix_high", look="primary")
        made.props["title"] = "Let Milkshed choose the sites. Pins are kept."


def _tried_remedy(session: Session, plan: Plan, remedy: Remedy) -> None:
    before, label = session.study, remedy_label(plan.study, remedy)
    button(label, lambda: apply_to(session, before, edits.Edit(remedy.apply(before), label))).classes("wraps")
    if not remedy.smallest:
        text("A smaller change may do.", "small")


def _undo_button(session: Session) -> None:
    history = session.document.history
    if history.previous:
        button(f"Undo: {history.current.label}", session.document.undo, icon="undo")
