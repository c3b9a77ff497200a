"""Fixtures for every test: a private cache, the shared data, a browser, and no network."""

import ipaddress
import os
import shutil
import socket
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_make_parametrize_id(val, argname):
    """Packed bytes hold the time, and the test processes must agree on every test's name."""
    return argname if isinstance(val, bytes) else None


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("MILKSHED_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"Nothing may skip in this run: {report.longrepr}"
    return report


@pytest.fixture(scope="session", autouse=True)
def private_folders(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MILKSHED_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("MILKSHED_STATE", str(tmp_path_factory.mktemp("state")))
        yield


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("MILKSHED_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture(scope="session", autouse=True)
def loopback_only():
    real_connect = socket.socket.connect

    def connect(self, address):
        if isinstance(address, tuple):
            host = address[0]
            assert host == "localhost" or ipaddress.ip_address(host).is_loopback, f"a test reached for {host}"
        return real_connect(self, address)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(socket.socket, "connect", connect)
        yield


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "studies").is_dir():
        pytest.skip("needs the public data in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    names = [os.environ.get("MILKSHED_CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    chromium = next(filter(None, map(shutil.which, names)), None)
    if chromium is None:
        pytest.skip("needs Chromium on PATH, or named in MILKSHED_CHROMIUM")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"])
        yield launched
        launched.close()


@pytest.fixture
def page(browser):
    """A page that reaches only files and loopback. A console error or any other request fails the test."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    opened = context.new_page()
    opened.faults = []

    def block(route):
        opened.faults.append(f"request to {route.request.url}")
        route.abort()

    local = ("file:", "data:", "blob:", "http://127.0.0.1:", "http://localhost:")
    context.route(lambda url: not url.startswith(local), block)
    opened.on("pageerror", lambda error: opened.faults.append(str(error)))
    opened.on("console", lambda message: message.type == "error" and opened.faults.append(message.text))
    yield opened
    faults = list(opened.faults)
    context.close()
    assert not faults


@pytest.fixture
def example(tmp_path):
    """A fresh copy of the bundled study."""
    import milkshed

    return milkshed.copy_example(tmp_path / "example")


@pytest.fixture
def run(capsys, monkeypatch):
    from support.commands import runner

    return runner(capsys, monkeypatch)
