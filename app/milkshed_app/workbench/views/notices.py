"""What is said on top of the map: an impossible choice, estimates, new roads, changed files, an old map."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from nicegui import ui

from milkshed import Plan, isolated
from milkshed_app.wording import counted
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.getting_roads import download_button
from milkshed_app.workbench.views.road_change import last_road_change, show_road_change
from milkshed_app.workbench.widgets.controls import (
    Action,
    box,
    button,
    icon_button,
    text,
)
from milkshed_app.workbench.widgets.map_view import MapView

WATCH_SECONDS = 2


class Notices:
    def __init__(self, session: Session, map_view: MapView, show_plan: Action) -> None:
        self._show_plan = show_plan
        self._session, self._map, self._document = session, map_view, session.document
        self._box = box("notices")
        self._dismissed: object = None
        self._knows_of_estimates = False
        self._files_ignored: list[str] = []
        session.planned.subscribe(self._refresh)
        self._document.stored.subscribe(self._check)
        ui.timer(WATCH_SECONDS, self._check)
        self._refresh()

    def _news(self) -> tuple[str, list[str]]:
        return self._document.warning, [isolated(path.name) for path in self._document.changed_files()]

    def _check(self) -> None:
        if self._told != self._news():
            self._refresh()

    def _refresh(self) -> None:
        session, document = self._session, self._document
        self._told = warning, files = self._news()
        with self._box.clear():
            if warning:
                with self._notice("warning", warning, self._drop_warning, alert=True):
                    pass
            if files and files != self._files_ignored:
                with self._notice("sync", f"Changed on disk: {', '.join(files)}.", self._ignore_files):
                    button("Reload", document.reload, look="plain")
            drawing_failed = session.plan_is_current and session.plan and session.viewed.error
            if not session.map_is_current and (session.cancelled or drawing_failed):
                with self._notice("warning", "This map is from before the last change.", None, alert=True):
                    again = partial(session.view, session.preview) if session.cancelled else session.retry
                    button("Draw it", again, look="plain")
            elif session.shown is not self._dismissed and session.shown is document.history.current:
                self._of_the_plan(session.plan)

    def _of_the_plan(self, plan: Plan | None) -> None:
        session = self._session
        if self._document.restored:
            with self._notice("history", "Your unsaved work is back.", self._dismiss):
                button("Discard it", self._document.undo, look="plain")
        if plan is None:
            if self._document.history.previous:  # an edit did it, perhaps with the Plan panel out of sight
                self._no_plan(())
            return
        if not plan.found:
            self._no_plan(plan.stranded)
        elif (change := last_road_change(session)) and change[1] is session.study:
            with self._notice("add_road", "The roads have changed.", self._dismiss):
                button("See the difference", partial(show_road_change, session), look="plain")
        if plan.estimated and not self._knows_of_estimates:
            words = (
                "Distances are" if plan.study.settings.roads.straight_lines else "New places' distances are"
            )
            with self._notice("straighten", f"{words} estimates.", self._accept_estimates):
                download_button(session, "Get real roads").props("flat")

    def _no_plan(self, stranded: tuple[str, ...]) -> None:
        words = f"{counted(len(stranded), 'farm')} cannot be served." if stranded else "There is no plan."
        with self._notice("warning", words, self._dismiss, alert=True):
            if stranded:
                button("Zoom to", partial(self._map.run_method, "zoomTo", "farm", stranded), look="plain")
            button("See why", self._show_plan, look="plain")
            if self._document.history.previous:
                button("Take it back", self._document.undo, look="plain")

    @contextmanager
    def _notice(
        self, icon: str, words: str, dismiss: Action | None, *, alert: bool = False
    ) -> Iterator[None]:
        with box("notice alert" if alert else "notice", role="alert" if alert else "status"):
            ui.icon(f"sym_o_{icon}")
            text(words, "as-typed")
            yield
            if dismiss:
                icon_button("Dismiss", "close", partial(self._close, dismiss))

    def _close(self, dismiss: Action) -> None:
        dismiss()
        self._refresh()

    def _dismiss(self) -> None:
        self._dismissed = self._session.shown

    def _drop_warning(self) -> None:
        self._document.warning = ""

    def _ignore_files(self) -> None:
        self._files_ignored = self._told[1]

    def _accept_estimates(self) -> None:
        self._knows_of_estimates = True
