"""Who the server answers, and how it starts and stops."""

import http.client
import signal
import socket
import sys
from urllib.parse import urlsplit

import psutil
import pytest

from support.workbench import Server

UPGRADE = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
UPGRADE |= {"Sec-WebSocket-Key": "bWlsa3NoZWQgdGVzdHMgMQ=="}
SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"


@pytest.fixture(scope="module")
def server():
    with Server() as running:
        yield running


def get(server, path, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
    try:
        connection.request("GET", path, headers=headers)
        return connection.getresponse()
    finally:
        connection.close()


def test_only_its_own_pages_with_the_secret_get_in(server):
    front_door = f"/?{urlsplit(server.address).query}"
    opened = get(server, front_door)
    assert opened.status == 200
    cookie = opened.getheader("Set-Cookie").partition(";")[0]
    for path, headers, welcome in (("/", {}, 200), ("/static/logo.svg", {}, 200), (SOCKET, UPGRADE, 101)):
        assert get(server, path, Cookie=cookie, **headers).status == welcome
        assert get(server, path, **headers).status == 403
        assert get(server, path, Cookie=f"{cookie}x", **headers).status == 403
        assert get(server, path, Cookie=cookie, Host="dairy.example", **headers).status == 403
        for origin in ("http://dairy.example", "http://127.0.0.1:1", "null"):
            assert get(server, path, Cookie=cookie, Origin=origin, **headers).status == 403
    assert get(server, "/?secret=%C3%B6").status == 403
    assert get(server, front_door, Host=f"dairy.example:{server.port}").status == 403


def test_it_listens_on_loopback_alone(server):
    listening = [
        each for each in psutil.Process(server.process.pid).net_connections() if each.status == "LISTEN"
    ]
    assert [tuple(each.laddr) for each in listening] == [("127.0.0.1", server.port)]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_ends_it_and_its_workers():
    with Server() as server:
        assert get(server, "/").status == 403
        workers = server.children()
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
    _, alive = psutil.wait_procs(workers, timeout=10)
    assert workers and not [worker for worker in alive if worker.status() != psutil.STATUS_ZOMBIE]


def test_a_port_in_use_or_a_missing_study_is_a_message(run, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run("open", "--no-open", "--port", str(taken.getsockname()[1]))
    assert (result.status, "--port" in result.err) == (2, True)
    result = run("open", "--no-open", str(tmp_path))
    assert (result.status, "study.toml" in result.err) == (2, True)
