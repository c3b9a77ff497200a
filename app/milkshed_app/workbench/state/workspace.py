"""Which study is open. Like a desktop program, the workbench has one at a time."""

from nicegui import Event

from milkshed import Study
from milkshed_app.workbench.state.activities import Activities
from milkshed_app.workbench.state.session import Session


class Workspace:
    def __init__(self, activities: Activities) -> None:
        self.activities = activities
        self.session: Session | None = None
        self.opened: Event[[]] = Event()

    def open(self, study: Study) -> None:
        """Unsaved work on the study that was open is kept, and comes back with it."""
        if self.session is not None:
            self.session.close()
        self.session = Session(study, self.activities)
        self.opened.emit()
