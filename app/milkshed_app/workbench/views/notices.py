"""What is said on top of the map: an impossible choice, new roads, work brought back."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from nicegui import ui

from milkshed import Plan
from milkshed_app.wording import counted
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.road_change import last_road_change, show_road_change
from milkshed_app.workbench.widgets.controls import Action, box, button, icon_button, text
from milkshed_app.workbench.widgets.map_view import MapView


class Notices:
    def __init__(self, session: Session, map_view: MapView) -> None:
        self._session, self._map, self._document = session, map_view, session.document
        self._box = box("notices")
        self._dismissed: object = None
        self._warning = self._document.warning
        session.planned.subscribe(self._refresh)
        self._document.stored.subscribe(self._check_warning)
        self._refresh()

    def _check_warning(self) -> None:
        if self._warning != self._document.warning:
            self._refresh()

    def _refresh(self) -> None:
        session, document = self._session, self._document
        self._warning = document.warning
        with self._box.clear():
            if document.warning:
                with self._notice("warning", document.warning, self._drop_warning, alert=True):
                    pass
            if session.shown is self._dismissed or session.shown is not document.history.current:
                return
            if document.restored:
                with self._notice("history", "Your unsaved work is back.", self._dismiss):
                    button("Discard it", document.undo, look="plain")
            if session.plan is not None and not session.plan.found:
                self._no_plan(session.plan)
            elif session.plan and (change := last_road_change(session)) and change[1] is session.study:
                with self._notice("add_road", "The roads have changed.", self._dismiss):
                    button("See the difference", partial(show_road_change, session), look="plain")

    def _no_plan(self, plan: Plan) -> None:
        words = (
            f"{counted(len(plan.stranded), 'farm')} cannot be served."
            if plan.stranded
            else "There is no plan."
        )
        with self._notice("warning", words, self._dismiss, alert=True):
            if plan.stranded:
                button(
                    "Zoom to", partial(self._map.run_method, "zoomTo", "farm", plan.stranded), look="plain"
                )
            if self._document.history.previous:
                button("Take it back", self._document.undo, look="plain")

    @contextmanager
    def _notice(self, icon: str, words: str, dismiss: Action, *, alert: bool = False) -> Iterator[None]:
        with box("notice alert" if alert else "notice", role="alert" if alert else "status"):
            ui.icon(f"sym_o_{icon}")
            text(words, "as-typed")
            yield
            icon_button("Dismiss", "close", dismiss)

    def _dismiss(self) -> None:
        self._dismissed = self._session.shown
        self._refresh()

    def _drop_warning(self) -> None:
        self._document.warning = ""
        self._refresh()
