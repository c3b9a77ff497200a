"""Chromium for the scripts that take pictures and time the workbench. It reaches only files and loopback."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from environment import ROOT
from playwright.sync_api import Page, sync_playwright

sys.path.append(str(ROOT / "tests"))  # the workbench is worked as its tests work it


@contextmanager
def browser_page(width: int = 1366, height: int = 768) -> Iterator[Page]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": width, "height": height})
        page.route(
            lambda url: not url.startswith(("file:", "http://127.0.0.1:")), lambda route: route.abort()
        )
        yield page


@contextmanager
def workbench(study: Path) -> Iterator[Any]:
    """A `Planner` of tests/support/workbench.py, at a study whose first plan is drawn."""
    from support.workbench import Planner, Server

    with tempfile.TemporaryDirectory() as state, Server(study, state=state) as server, browser_page() as page:
        planner = Planner(page)
        planner.visit(server)
        planner.total.wait_for()
        planner.settle()
        yield planner
