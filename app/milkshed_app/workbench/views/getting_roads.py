"""Getting roads, or making do with estimates, for what needs distances that the study lacks."""

from functools import partial

from nicegui import ui

from milkshed_app.workbench.state import edits, jobs
from milkshed_app.workbench.state.fields import USUAL_FACTOR
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.applying import apply_if_measurable
from milkshed_app.workbench.widgets.controls import button
from milkshed_app.workbench.widgets.dialogs import ask
from milkshed_app.workbench.widgets.file_picker import ROADS, choose_file

LOAD, DOWNLOAD = "Load a road file…", "Download roads"


async def ensure_roads(session: Session, title: str) -> bool:
    """Whether roads are loaded, after offering both ways to get them."""
    if not _has_roads(session):
        words = (
            "This study has distances, but not the roads themselves. "
            "Load an OpenStreetMap file or a layer of lines, "
            f"or download today's roads around the farms and sites. {_download_terms(session)}"
        )
        answer = await ask(title, words, {"load": LOAD, "download": DOWNLOAD})
        if answer is not None:
            await (_load(session) if answer == "load" else _download(session))
    return _has_roads(session)


async def ensure_distances(session: Session, title: str) -> bool:
    """Whether a new place can be given distances: estimates will do, unless the others are from a table."""
    settings = session.study.settings
    can_estimate = bool(settings.roads.straight_lines or settings.inputs.measurement)
    return can_estimate or await ensure_roads(session, title)


def road_buttons(session: Session) -> None:
    download_button(session, DOWNLOAD)
    button(LOAD, partial(_load, session), icon="folder_open")


def download_button(session: Session, label: str) -> ui.button:
    made = button(label, partial(_download_asking, session), icon="cloud_download")
    made.props["title"] = _download_terms(session)
    return made


def straight_lines_button(session: Session) -> None:
    def use() -> None:
        study = session.study.with_settings({"roads.straight_lines": USUAL_FACTOR})
        session.document.apply(edits.Edit(study, "Estimate distances by straight lines"))

    button("Estimate by straight lines", use, icon="straighten")


async def _load(session: Session) -> None:
    if path := await choose_file("Load a road file", session.study.folder, ROADS):
        await apply_if_measurable(session, edits.use_roads(session.study, path))


async def _download_asking(session: Session) -> None:
    """A colleague's study may name its own servers, and the planner should know that before they are used."""
    if not _own_servers(session) or await ask(
        "Download today's roads?", _download_terms(session), {"yes": "Download"}
    ):
        await _download(session)


def _has_roads(session: Session) -> bool:
    path = session.study.input_path("roads")
    return path is not None and path.is_file()


def _own_servers(session: Session) -> str:
    roads = session.study.settings.roads
    return " and ".join(filter(None, [roads.overpass_url, roads.place and roads.nominatim_url]))


def _download_terms(session: Session) -> str:
    source = f"{servers}, as this study asks" if (servers := _own_servers(session)) else "OpenStreetMap"
    return f"A download comes from {source}, may take some minutes, and is saved in the study's folder."


async def _download(session: Session) -> None:
    study = await session.activities.run_aside(
        "Downloading roads", jobs.call, "download_roads", session.study
    )
    session.document.apply(edits.use_roads(session.study, study.input_path("roads")))
