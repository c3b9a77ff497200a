"""The status bar: work in progress with its Cancel, and the map's coordinates and scale."""

from nicegui import ui

from milkshed_app.wording import counted
from milkshed_app.workbench.state.activities import Activities
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.wording import plan_summary
from milkshed_app.workbench.widgets.controls import box, button, text


class StatusBar:
    def __init__(self, activities: Activities, session: Session | None) -> None:
        self._activities, self._session = activities, session
        with box("status-bar", "footer"):
            self._summary = text("", "grow clipped", role="status", aria_label="Status")
            with box("line grow") as self._busy:
                self._bar = ui.linear_progress(show_value=False, size="5px").props(
                    "rounded aria-label=Progress animation-speed=200"
                )
                button("Cancel", self._cancel).classes("compact")
                self._words = text("", "grow clipped")
            box("readout", data_status="place", role="group", aria_label="Coordinates")
            box("readout", data_status="scale", role="group", aria_label="Scale")
        activities.changed.subscribe(self._refresh)
        if session is not None:
            session.planned.subscribe(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        running = self._activities.running
        self._busy.set_visibility(bool(running))
        self._summary.set_visibility(not running)
        if running:
            latest = running[-1]
            more = f"and {counted(len(running) - 1, 'other task')}" if len(running) > 1 else ""
            self._words.text = " · ".join(
                dict.fromkeys(filter(None, [latest.title, latest.step, latest.detail, more]))
            )
            self._bar.value = latest.done or 0
            self._bar.props["indeterminate"] = latest.done is None
        elif (session := self._session) is not None:
            study = session.study
            parts = [counted(len(study.farms), "farm"), counted(len(study.sites), "site")]
            if session.cancelled:
                parts.append("Cancelled")
            elif session.plan is not None:
                parts.append(plan_summary(session.plan))
            # The note says which data is modelled, and so belongs under every view.
            self._summary.text = " · ".join(filter(None, [*parts, study.settings.note]))

    def _cancel(self) -> None:
        if self._activities.running:
            self._activities.running[-1].task.cancel()
