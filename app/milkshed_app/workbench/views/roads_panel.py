"""Getting roads, and the panel of their settings and edits."""

from functools import partial

from milkshed_app.workbench.state import edits, jobs
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.road_change import last_road_change, show_road_change
from milkshed_app.workbench.views.settings import Setting, setting_fields, setting_switch
from milkshed_app.workbench.widgets.controls import box, button, icon_button, section, text
from milkshed_app.workbench.widgets.dialogs import ask
from milkshed_app.workbench.widgets.file_picker import ROADS, choose_file
from milkshed_app.workbench.widgets.map_view import MapView

LOAD, DOWNLOAD = "Load a road file…", "Download roads"
EDIT_NAMES = {"close": "Closed road", "link": "Added link", "speed": "Changed speed"}
TANKER = (
    Setting("roads.tanker_weight_t", "Laden weight", "t", "any"),
    Setting("roads.tanker_speed_kmh", "Top speed", "km/h"),
    Setting("roads.max_snap_km", "Furthest from a road", "km"),
)


async def ensure_roads(session: Session, title: str) -> bool:
    """Whether roads are loaded, after offering both ways to get them."""
    if not session.has_roads:
        words = (
            "This study has distances, but not the roads themselves. "
            "Load an OpenStreetMap file (.osm.pbf or .osm), "
            f"or download today's roads around the farms and sites. {_download_terms(session)}"
        )
        answer = await ask(title, words, {"load": LOAD, "download": DOWNLOAD})
        if answer is not None:
            await (load_roads(session) if answer == "load" else _download(session))
    return session.has_roads


def road_buttons(session: Session) -> None:
    button(DOWNLOAD, partial(download_roads, session), icon="cloud_download")
    button(LOAD, partial(load_roads, session), icon="folder_open")


async def load_roads(session: Session) -> None:
    if path := await choose_file("Load a road file", session.study.folder, ROADS):
        await session.apply_if_measurable(edits.use_roads(session.study, path))


async def download_roads(session: Session) -> None:
    session.activities.side_worker.start()
    if await ask("Download today's roads?", _download_terms(session), {"yes": "Download"}):
        await _download(session)


def _download_terms(session: Session) -> str:
    """A colleague's study may name its own servers, and the planner should know that before they are used."""
    roads = session.study.settings.roads
    servers = " and ".join(filter(None, [roads.overpass_url, roads.place and roads.nominatim_url]))
    source = f"{servers}, as this study asks" if servers else "OpenStreetMap"
    return f"A download comes from {source}, may take some minutes, and is saved in the study's folder."


async def _download(session: Session) -> None:
    study = await session.activities.assist(
        "Downloading roads", jobs.call, "download_roads", (session.study,), {}
    )
    session.document.apply(edits.use_roads(session.study, study.input_path("roads")))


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
        with section("Road edits"):
            self._edits = box()
        with section("The tanker"):
            setting_fields(session, *TANKER)
            setting_switch(session, Setting("roads.ferries", "Use ferries"))
            setting_switch(session, Setting("roads.tracks", "Drive on tracks"))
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
