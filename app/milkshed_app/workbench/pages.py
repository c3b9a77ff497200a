"""The workbench's pages, as one app."""

from pathlib import Path

from fastapi import FastAPI
from nicegui import app, ui

import milkshed
from milkshed_app.workbench.state.activities import Activities
from milkshed_app.workbench.state.worker import Worker
from milkshed_app.workbench.state.workspace import Workspace
from milkshed_app.workbench.views.new_study.form import NewStudy
from milkshed_app.workbench.views.start_page import start_page
from milkshed_app.workbench.views.window import Window

STATIC = Path(__file__).parent / "static"
RECONNECT_SECONDS = 60  # a browser that is busy with a large map must not be taken for gone


def build_app(study: milkshed.Study | None, main_worker: Worker, side_worker: Worker) -> FastAPI:
    workspace = Workspace(Activities(main_worker, side_worker))
    if study is not None:
        workspace.open(study)

    @ui.page("/")
    async def main() -> None:
        _add_assets()
        workspace.opened.subscribe(lambda: ui.navigate.to("/"))
        if workspace.session is None:
            start_page(workspace)
        else:
            workspace.session.start()
            Window(workspace, workspace.session)

    @ui.page("/new")
    async def new() -> None:
        _add_assets()
        NewStudy(workspace)

    app.add_static_files("/static", STATIC, max_cache_age=0)
    root = FastAPI(openapi_url=None)
    ui.run_with(
        root,
        title="Milkshed",
        favicon=STATIC / "logo.svg",
        language="en-US",
        tailwind=False,
        gzip_middleware_factory=None,
        binding_refresh_interval=None,
        reconnect_timeout=RECONNECT_SECONDS,
        show_welcome_message=False,
    )
    return root


def _add_assets() -> None:
    script, style = milkshed.scene_assets()
    ui.add_head_html(f"<style>{style}</style><script>{script}</script>")
    for sheet in ("controls", "window", "pages", "print"):
        ui.add_head_html(f'<link rel="stylesheet" href="/static/{sheet}.css">')
    for name in ("shortcuts", "reveal", "printing"):
        ui.add_head_html(f'<script src="/static/{name}.js"></script>')
    ui.colors(primary="#1f5c8b", negative="#a34700")
