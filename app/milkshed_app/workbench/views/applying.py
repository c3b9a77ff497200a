"""Applying an edit that has to wait: for the planner's word, or for the roads to be measured."""

from milkshed import InputError, Study
from milkshed_app.workbench.state import jobs
from milkshed_app.workbench.state.edits import Edit, allowing_estimates
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.widgets.dialogs import ask


class UnmeasurableError(InputError):
    """An edit was refused. It is kept, so that a remedy can bring it along."""

    def __init__(self, cause: InputError, edit: Edit) -> None:
        super().__init__(*cause.faults)
        self.edit = edit


async def apply_asking(session: Session, edit: Edit) -> bool:
    """Apply the edit, first asking if it undoes an earlier choice. Returns whether it was applied."""
    before = session.study
    if edit.drops and not await ask(f"{edit.label}?", "\n".join(edit.drops), {"yes": "Go ahead"}):
        return False
    apply_to(session, before, edit)
    return True


async def apply_if_measurable(session: Session, edit: Edit) -> None:
    """Apply an edit of places or roads, unless it misses the roads: then say so, and change nothing."""
    before = session.study
    try:
        await session.activities.run("Measuring the roads", jobs.check_measurable, edit.study)
    except InputError as error:
        raise UnmeasurableError(error, edit) from None
    apply_to(session, before, edit)


async def apply_placing(session: Session, edit: Edit) -> None:
    """Apply an edit that adds or moves farms or sites."""
    await apply_if_measurable(session, edit._replace(study=allowing_estimates(edit.study)))


def apply_to(session: Session, before: Study, edit: Edit) -> None:
    """Apply an edit of `before`, unless it would undo another that was made meanwhile."""
    if session.study is not before and not session.study.same_content(before):
        raise InputError(f"“{edit.label}” was not done, since another edit came first. Do it again.")
    session.document.apply(edit)
