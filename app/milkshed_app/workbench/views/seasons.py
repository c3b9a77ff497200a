"""The switch between seasons, above the map."""

from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.widgets.controls import box
from milkshed_app.workbench.widgets.forms import choice


class SeasonSwitch:
    def __init__(self, session: Session) -> None:
        self._session = session
        with box("season-switch") as self._box:
            self._select = choice("Season", {}, None, self._chosen)
        session.planned.subscribe(self._refresh)
        self._refresh()

    def _shown(self) -> str | None:
        plan = self._session.season_plan
        return plan.season.name if plan and plan.season else None

    def _chosen(self, name: str | None) -> None:
        if name and name != self._shown():
            self._session.switch_season(name)

    def _refresh(self) -> None:
        plan = self._session.plan
        names = [each.season.name for each in plan.seasons if each.season] if plan else []
        self._box.set_visibility(bool(names))
        if names:
            self._select.set_options(names, value=self._shown())
