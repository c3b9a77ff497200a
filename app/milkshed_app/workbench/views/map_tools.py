"""The map's tools, and the edit that each gesture makes."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from functools import partial

from nicegui import ui

from milkshed import InputError, format_number
from milkshed_app.workbench.state import edits, jobs
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.state.tables import Kind
from milkshed_app.workbench.views.adding import ask_for_point
from milkshed_app.workbench.views.applying import apply_asking, apply_if_measurable, apply_placing
from milkshed_app.workbench.views.getting_roads import ensure_distances, ensure_roads
from milkshed_app.workbench.widgets.controls import box, icon_button, link_button, listen, text
from milkshed_app.workbench.widgets.map_view import MapView


@dataclass(frozen=True)
class Tool:
    title: str
    icon: str
    hint: str
    prepare: Callable[[Session, str], Awaitable[bool]] | None = None
    """Gets what the tool needs, and says whether it is there."""


GROUPS = (
    {
        "toggle": Tool(
            "Open or close", "touch_app", "Click a site to open or close it. Right-click for more."
        ),
        "pin": Tool(
            "Pin", "push_pin", "Click a site to pin it open, again to pin it closed, and again to free it."
        ),
        "identify": Tool("Identify", "info", "Click anything on the map to see its details."),
    },
    {
        "add_site": Tool(
            "Add a site", "add_business", "Click where the new site should be.", ensure_distances
        ),
        "add_farm": Tool("Add a farm", "add_location_alt", "Click where the new farm is.", ensure_distances),
        "move": Tool(
            "Move",
            "open_with",
            "Drag a farm or a site. By keyboard: select it, pan the map, press Enter.",
            ensure_distances,
        ),
    },
    {
        "close_road": Tool("Close a road", "block", "Click the road where it is to be closed.", ensure_roads),
        "link": Tool(
            "Draw a link",
            "add_road",
            "Click along the new road, and click its last point again to finish.",
            ensure_roads,
        ),
        "measure": Tool("Measure by road", "straighten", "Click the start, then the end.", ensure_roads),
    },
)
TOOLS = {name: tool for group in GROUPS for name, tool in group.items()}
HINT_SECONDS = 40  # of the first hint; those of the other tools stay while they are in use
NEXT_PIN = {"candidate": "open", "open": "closed", "closed": "candidate"}


class MapTools:
    def __init__(
        self,
        session: Session,
        map_view: MapView,
        hint: ui.element,
        selection: Callable[[], tuple[str, list[str]]],
    ) -> None:
        self._session, self._map, self._selection = session, map_view, selection
        self._buttons: dict[str, ui.button] = {}
        for group in GROUPS:
            with box("tool-group"):
                for name, tool in group.items():
                    control = icon_button(tool.title, tool.icon, partial(self._choose, name))
                    with control.props(remove="title"):
                        text(tool.title, "tool-name", "span")
                    self._buttons[name] = control
        self._hint_box, self._tool, self._learnt = hint, "toggle", False
        with hint:
            self._hint = text(role="status", aria_label="Tool")
            self._done = link_button("Done", partial(self._use, "toggle"))
            self._done.props("aria-keyshortcuts=Escape title=Esc")
            self._understood = icon_button("Hide the hint", "close", self.hide_hint)
        listen(map_view, "command", self._command)
        listen(map_view, "place", self._place)
        listen(map_view, "move", self._move)
        listen(map_view, "line", self._line)
        session.document.changed.subscribe(self.hide_hint)
        ui.timer(HINT_SECONDS, self.hide_hint, once=True)
        self._use("toggle")

    async def _choose(self, name: str) -> None:
        tool = TOOLS[name]
        if tool.prepare is None or await tool.prepare(self._session, f"“{tool.title}” needs roads"):
            self._use(name)

    def _use(self, name: str) -> None:
        for key, control in self._buttons.items():
            control.props["aria-pressed"] = key == name
        self._hint.text = TOOLS[name].hint
        self._done.set_visibility(name != "toggle")
        self._understood.set_visibility(name == "toggle")
        self._hint_box.set_visibility(name != "toggle" or not self._learnt)
        self._map.props["using"] = self._tool = name

    def hide_hint(self) -> None:
        self._learnt = True
        self._hint_box.set_visibility(self._tool != "toggle")

    async def _command(self, action: str, kind: Kind, id: str) -> None:
        session, study = self._session, self._session.study
        if action == "toggle":
            edit = edits.toggle_site(study, id, session.plan, previewed=session.preview is not None)
        elif action == "remove":
            edit = edits.remove_rows(study, kind, [id])
        elif action == "pin":
            edit = edits.pin_site(study, id, NEXT_PIN[edits.pins(study).get(id, "candidate")])
        else:
            edit = edits.pin_site(study, id, action)
        await apply_asking(session, edit)

    async def _place(self, tool: str, at: Sequence[float], reach: float) -> None:
        session = self._session
        if tool == "close_road":
            on_road = await session.activities.run(
                "Finding the road", jobs.road_near, session.study, at, reach
            )
            await apply_if_measurable(session, edits.close_road(session.study, *on_road))
        elif tool == "move":
            kind, ids = self._selection()
            if kind not in ("farm", "site") or len(ids) != 1:
                raise InputError("Select one farm or site first: in its table, or with Find.")
            await self._move("farm" if kind == "farm" else "site", ids[0], at)
        elif edit := await ask_for_point(session, "farm" if tool == "add_farm" else "site", *at):
            self._use("toggle")
            await apply_placing(session, edit)

    async def _move(self, kind: Kind, id: str, at: Sequence[float]) -> None:
        await apply_placing(self._session, edits.move_point(self._session.study, kind, id, *at))

    async def _line(self, tool: str, points: list[list[float]]) -> None:
        if tool == "link":
            await apply_if_measurable(self._session, edits.add_link(self._session.study, points))
        else:
            await self._measure(*points)

    async def _measure(self, start: list[float], end: list[float]) -> None:
        session, self._hint.text = self._session, "Measuring…"
        try:
            route = await session.activities.run(
                "Measuring", jobs.route, session.study, tuple(start), tuple(end)
            )
        finally:
            self._hint.text = TOOLS["measure"].hint
        self._map.run_method("showRoute", route["line"] if route else [], [start[::-1], end[::-1]])
        if route:
            km, minutes = format_number(route["km"]), format_number(route["minutes"], 0)
            self._hint.text = f"{km} km by road, {minutes} min. Click to measure another."
        else:
            self._hint.text = "No road leads from the one point to the other."
