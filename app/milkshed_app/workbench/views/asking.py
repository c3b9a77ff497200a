"""No choice of the planner's goes without their word."""

from milkshed_app.workbench.state.edits import Edit
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.widgets.dialogs import ask


async def apply_asking(session: Session, edit: Edit) -> bool:
    """Apply the edit, first asking if it undoes an earlier choice. Returns whether it was applied."""
    before = session.study
    if edit.drops and not await ask(f"{edit.label}?", "\n".join(edit.drops), {"yes": "Go ahead"}):
        return False
    session.apply_to(before, edit)
    return True
