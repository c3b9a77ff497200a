"""The first page, with no study open, and the ways to open one."""

import asyncio
from functools import partial
from pathlib import Path

from nicegui import ui

import milkshed
from milkshed_app.workbench.state import user_files
from milkshed_app.workbench.state.workspace import Workspace
from milkshed_app.workbench.views.messages import ErrorBar
from milkshed_app.workbench.widgets.controls import Action, box, clickable, text
from milkshed_app.workbench.widgets.file_picker import choose_file

RECENT_LISTED = 6


def start_page(workspace: Workspace) -> None:
    with box("start-page"), box("start"):
        ErrorBar(None)
        with box("line"):
            box("logo", "img", src="/static/logo.svg", alt="")
            text("Milkshed", tag="h1")
        text("How many dairy plants to build, where and how large, on real roads.", "lead", "p")
        with box("cards"):
            _card(
                "school",
                "Try the example",
                "61 modelled farms and 9 sites on Saaremaa, ready to explore.",
                partial(open_example, workspace),
            )
            _card(
                "add",
                "New study",
                "From your own farms and sites, in Excel, CSV or a GIS file.",
                lambda: ui.navigate.to("/new"),
            )
            _card(
                "folder_open",
                "Open a study",
                "Choose the study.toml in a study's folder.",
                partial(browse_for_study, workspace),
            )
        if recent := user_files.recent_studies()[:RECENT_LISTED]:
            text("Recent studies", tag="h3")
        for name, path in recent:
            with clickable("recent", partial(open_path, workspace, path)):
                text(name, tag="b")
                text(str(path.parent), "soft clipped", "span")


def _card(icon: str, title: str, words: str, action: Action) -> None:
    with clickable("card", action):
        ui.icon(f"sym_o_{icon}")
        text(title, tag="b")
        text(words, "soft", "span")


async def open_example(workspace: Workspace) -> None:
    workspace.open(await asyncio.to_thread(milkshed.copy_example, user_files.example_folder()))


async def open_path(workspace: Workspace, path: Path) -> None:
    workspace.open(await asyncio.to_thread(milkshed.load_study, path))


async def browse_for_study(workspace: Workspace) -> None:
    if path := await choose_file("Open a study", Path.cwd(), (".toml",)):
        await open_path(workspace, path)
