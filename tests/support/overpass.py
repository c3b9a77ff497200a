"""A mock Overpass and Nominatim server on loopback.

with MockOverpass(roads.overpass_reply()) as server:
    download_roads(study.with_settings({"roads.overpass_url": server.url}))
"""

import gzip
import json
import threading
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit


@dataclass
class Reply:
    body: bytes = b""
    status: int = 200
    headers: dict = field(default_factory=dict)


def busy(status=429, retry_after=0):
    return Reply(b"Too busy", status, {} if retry_after is None else {"Retry-After": str(retry_after)})


def real_reply(shared):
    """What Overpass really sent for Frederiksberg, around 12.53 E, 55.68 N."""
    return Reply(gzip.decompress((shared / "routing" / "frederiksberg.overpass.json.gz").read_bytes()))


class MockOverpass:
    """Serves `replies` (each a Reply, or a dict to send as JSON) in turn, and the last from then on.

    `places` maps a name to its west, south, east and north. `queries` and `agents` record what was asked.
    """

    def __init__(self, *replies, places=None):
        self.replies, self.places = list(replies), places or {}
        self.queries, self.agents = [], []
        mock = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
                if self.path != "/api/interpreter":
                    return self.send(Reply(status=404))
                mock.queries.append(form["data"][0])
                mock.agents.append(self.headers["User-Agent"])
                return self.send(mock.replies.pop(0) if len(mock.replies) > 1 else mock.replies[0])

            def do_GET(self):
                name = parse_qs(urlsplit(self.path).query).get("q", [""])[0]
                self.send([_place(name, *mock.places[name])] if name in mock.places else [])

            def send(self, reply):
                if not isinstance(reply, Reply):
                    reply = Reply(json.dumps(reply).encode())
                self.send_response(reply.status)
                for key, value in ({"Content-Length": len(reply.body)} | reply.headers).items():
                    self.send_header(key, str(value))
                self.end_headers()
                self.wfile.write(reply.body)

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.nominatim_url = f"http://127.0.0.1:{self._server.server_port}"
        self.url = f"{self.nominatim_url}/api"

    @property
    def environment(self):
        """The variables that send every download here."""
        return {"MILKSHED_OVERPASS_URL": self.url, "MILKSHED_NOMINATIM_URL": self.nominatim_url}

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()


def _place(name, west, south, east, north):
    ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    return {
        "display_name": name,
        "importance": 1,
        "lon": (west + east) / 2,
        "lat": (south + north) / 2,
        "boundingbox": [south, north, west, east],
        "geojson": {"type": "Polygon", "coordinates": [ring]},
    }
