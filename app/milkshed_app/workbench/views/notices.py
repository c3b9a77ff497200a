"""What is said on top of the map: an impossible choice, estimates, new roads, changed files, an old map."""

from functools import partial

from nicegui import ui

from milkshed import Plan, isolated
from milkshed_app.wording import counted
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.getting_roads import download_button
from milkshed_app.workbench.views.road_change import last_road_change, show_road_change
from milkshed_app.workbench.widgets.controls import Action, box, button, icon_button, text
from milkshed_app.workbench.widgets.map_view import MapView

WATCH_SECONDS = 2


class Notices:
    def __init__(self, session: Session, map_view: MapView, show_plan: Action) -> None:
        self._session, self._map, self._show_plan = session, map_view, show_plan
        self._document, self._box = session.document, box("notices")
        self._dismissed: dict[str, object] = {}
        """For each topic, what its notice was about when it was dismissed. It comes back with news."""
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
                _notice("warning", warning, self._drop_warning)
            if files and files != self._dismissed.get("files"):
                words, dismiss = (
                    f"Changed on disk: {', '.join(files)}.",
                    partial(self._dismiss, "files", files),
                )
                with _notice("sync", words, dismiss):
                    button("Reload", document.reload, look="plain")
            drawing_failed = session.plan_is_current and session.plan and session.viewed.error
            if not session.map_is_current and (session.cancelled or drawing_failed):
                again = partial(session.view, session.preview) if session.cancelled else session.retry
                with _notice("warning", "This map is from before the last change."):
                    button("Draw it", again, look="plain")
            elif session.shown is document.history.current and session.shown is not self._dismissed.get(
                "plan"
            ):
                self._of_the_plan(session.plan, partial(self._dismiss, "plan", session.shown))

    def _of_the_plan(self, plan: Plan | None, dismiss: Action) -> None:
        session = self._session
        if self._document.restored:
            with _notice("history", "Your unsaved work is back.", dismiss):
                button("Discard it", self._document.undo, look="plain")
        if plan is None:
            if self._document.history.previous:  # an edit did it, perhaps with the Plan panel out of sight
                self._no_plan((), dismiss)
            return
        if not plan.found:
            self._no_plan(plan.stranded, dismiss)
        elif (change := last_road_change(session)) and change[1] is session.study:
            with _notice("add_road", "The roads have changed.", dismiss):
                button("See the difference", partial(show_road_change, session), look="plain")
        if plan.estimated and "estimates" not in self._dismissed:
            whose = "Distances" if plan.study.settings.roads.straight_lines else "New places' distances"
            with _notice("straighten", f"{whose} are estimates.", partial(self._dismiss, "estimates", None)):
                download_button(session, "Get real roads").props("flat")

    def _no_plan(self, stranded: tuple[str, ...], dismiss: Action) -> None:
        words = f"{counted(len(stranded), 'farm')} cannot be served." if stranded else "There is no plan."
        with _notice("warning", words, dismiss):
            if stranded:
                button("Zoom to", partial(self._map.run_method, "zoomTo", "farm", stranded), look="plain")
            button("See why", self._show_plan, look="plain")
            if self._document.history.previous:
                button("Take it back", self._document.undo, look="plain")

    def _dismiss(self, topic: str, subject: object) -> None:
        self._dismissed[topic] = subject
        self._refresh()

    def _drop_warning(self) -> None:
        self._document.warning = ""
        self._refresh()


def _notice(icon: str, words: str, dismiss: Action | None = None) -> ui.element:
    """Returns the place for its buttons."""
    alert = icon == "warning"
    with box("notice alert" if alert else "notice", role="alert" if alert else "status"):
        ui.icon(f"sym_o_{icon}")
        text(words, "as-typed")
        buttons = box("buttons")
        if dismiss:
            icon_button("Dismiss", "close", dismiss)
    return buttons
