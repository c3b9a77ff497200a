"""Starting the workbench on loopback, and showing it in a browser or a window of its own."""

import importlib.util
import os
import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import milkshed
from milkshed_app.workbench.access_control import AccessControl
from milkshed_app.workbench.state.worker import Worker

if TYPE_CHECKING:
    import uvicorn


def serve(study: Path | None, *, port: int | None, open_browser: bool, window: bool) -> None:
    """Run the workbench until Ctrl-C, or until its window is closed."""
    if window and importlib.util.find_spec("webview") is None:
        raise milkshed.InputError(
            '--window needs an extra. In a clone, run: pip install ".[window]". Or use the browser.'
        )
    opened = None if study is None else milkshed.load_study(study)
    with (
        closing(_listen(port)) as listener,
        closing(Worker()) as main_worker,
        closing(Worker()) as side_worker,
    ):
        main_worker.start()  # it loads its libraries while this process loads the pages
        from milkshed_app.workbench.pages import build_app

        access = AccessControl(
            build_app(opened, main_worker, side_worker), listener.getsockname()[1], secrets.token_urlsafe(24)
        )
        server = _server(access)
        print(access.address, flush=True)
        with suppress(KeyboardInterrupt):
            if window:
                _run_in_window(server, listener, access.address)
            else:
                if open_browser:
                    _in_background(lambda: webbrowser.open(access.address))
                server.run([listener])


def _listen(port: int | None) -> socket.socket:
    """The socket is open before the address is printed, so that the first request is never refused."""
    try:
        listener = socket.create_server(("127.0.0.1", port or 0))
    except (OSError, OverflowError) as error:
        cause = os.strerror(error.errno) if isinstance(error, OSError) and error.errno else error
        raise milkshed.InputError(
            f"Port {port} cannot be used ({cause}). Choose another with --port, or leave it out."
        ) from None
    # Without this, each small message may wait 40 ms for the one before it to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _server(app: AccessControl) -> "uvicorn.Server":
    import uvicorn

    return uvicorn.Server(
        uvicorn.Config(
            app, log_level="warning", ws="wsproto", ws_per_message_deflate=False, timeout_graceful_shutdown=2
        )
    )


def _run_in_window(server: "uvicorn.Server", listener: socket.socket, address: str) -> None:
    import webview

    serving = _in_background(lambda: server.run([listener]))  # a native window needs the main thread
    try:
        webview.create_window("Milkshed", address, width=1366, height=800, min_size=(1000, 620))
        webview.start()
    except webview.WebViewException as error:
        raise milkshed.InputError(
            f"No window can be opened: {error} Leave out --window to use the browser."
        ) from None
    finally:
        server.should_exit = True
        serving.join()


def _in_background(work: Callable[[], object]) -> threading.Thread:
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    return thread
