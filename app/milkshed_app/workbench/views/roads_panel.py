"""The Roads panel: where the distances come from, the road edits, and what the tanker may use."""

from functools import partial

from milkshed_app.workbench.state import edits, fields
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.getting_roads import road_buttons
from milkshed_app.workbench.views.road_change import last_road_change, show_road_change
from milkshed_app.workbench.views.setting_fields import setting_fields
from milkshed_app.workbench.widgets.controls import box, button, icon_button, section, text
from milkshed_app.workbench.widgets.map_view import MapView

EDIT_NAMES = {"close": "Closed road", "link": "Added link", "speed": "Changed speed", "open": "Opened road"}


class RoadsPanel:
    def __init__(self, session: Session, map_view: MapView) -> None:
        self._session, self._map = session, map_view
        with section("Where the distances come from"):
            self._source = text("", "soft", "p")
            with box("actions"):
                road_buttons(session)
                self._difference = button(
                    "See what changed", partial(show_road_change, session), icon="difference"
                )
            setting_fields(session, fields.STRAIGHT_LINES, when=lambda *_: False)
        with section("Road edits"):
            self._edits = box()
        with section("The tanker"):
            setting_fields(session, *fields.DRIVING)
        self._listed: object = None
        session.planned.subscribe(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        session, road_edits = self._session, self._session.study.settings.roads.edits
        self._source.text = session.plan.measured.source if session.plan else "Nothing has been measured."
        self._difference.set_visibility(last_road_change(session) is not None)
        if road_edits == self._listed:
            return
        self._listed = road_edits
        with self._edits.clear():
            if not road_edits:
                text("None yet. Use “Close a road” or “Draw a link” above the map.", "soft")
            for index, edit in enumerate(road_edits):
                name = edit.name or f"{EDIT_NAMES[edit.action]} {index + 1}"
                line = [point[::-1] for point in edit.points or [edit.at] if point]
                with box("line"):
                    text(name, "grow clipped")
                    icon_button(
                        f"Zoom to {name}",
                        "center_focus_strong",
                        partial(self._map.run_method, "zoomToPlaces", line),
                    )
                    icon_button(f"Remove {name}", "delete", partial(self._remove, index))

    def _remove(self, index: int) -> None:
        self._session.document.apply(edits.remove_road_edit(self._session.study, index))
