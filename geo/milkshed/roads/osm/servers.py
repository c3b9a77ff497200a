"""Asking OpenStreetMap's servers through osmnx, with bounded retries, and its settings restored after."""

import os
import socket
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import osmnx
import requests
from osmnx import _overpass

from milkshed.errors import InputError
from milkshed.progress import Progress
from milkshed.study.settings.roads import Roads
from milkshed.version import __version__

STEP = "Downloading roads"
UNCHANGED = "The study and its roads are unchanged."
ATTEMPTS = 3
BUSY_STATUSES = (429, 503, 504)
PAUSE_SECONDS = 30
LONGEST_PAUSE_SECONDS = 120
QUERY_SECONDS = 180

Reply = TypeVar("Reply")
_osmnx_in_use = threading.Lock()  # its settings are global


class _Refused(Exception):
    def __init__(self, response: requests.Response) -> None:
        super().__init__(f"{response.status_code} {response.reason}")
        self.busy = response.status_code in BUSY_STATUSES
        asked = response.headers.get("Retry-After", "")
        self.pause = int(asked) if asked.isdecimal() else PAUSE_SECONDS


def _raise_if_refused(response: requests.Response, **_: object) -> None:
    """Sees each response before osmnx, which would retry a busy server for ever."""
    if not response.ok:
        raise _Refused(response)


@contextmanager
def osmnx_for(roads: Roads) -> Iterator[None]:
    """Set osmnx up for this study's servers. `ask_overpass` and `look_up_place` work only inside."""
    chosen = {
        "overpass_url": roads.overpass_url or os.environ.get("MILKSHED_OVERPASS_URL"),
        "nominatim_url": roads.nominatim_url or os.environ.get("MILKSHED_NOMINATIM_URL"),
    }
    changes = {key: url.rstrip("/").removesuffix("/interpreter") for key, url in chosen.items() if url} | {
        "use_cache": False,
        "overpass_rate_limit": False,  # its polling of the server's status has no end either
        "doh_url_template": None,
        "http_user_agent": f"Milkshed/{__version__} (with OSMnx)",
        "requests_timeout": QUERY_SECONDS + 30,
        "requests_kwargs": osmnx.settings.requests_kwargs | {"hooks": {"response": _raise_if_refused}},
    }
    with _osmnx_in_use:
        before = {key: getattr(osmnx.settings, key) for key in changes}
        getaddrinfo = socket.getaddrinfo  # osmnx replaces it, to keep to one server of a pool
        vars(osmnx.settings).update(changes)
        try:
            yield
        finally:
            vars(osmnx.settings).update(before)
            socket.getaddrinfo = getaddrinfo


def query_areas(area: Any) -> list[str]:
    """The area in pieces that a public server will take, as Overpass polygons."""
    return _overpass._make_overpass_polygon_coord_strs(area)


def ask_overpass(statements: str, progress: Progress) -> list[dict[str, Any]]:
    """The elements of a complete reply."""
    url = osmnx.settings.overpass_url
    # osmnx's public functions return a graph, which has lost the ways and hides a partial reply.
    query = OrderedDict(data=f"[out:json][timeout:{QUERY_SECONDS}];{statements}")
    reply = _patiently(url, lambda: _overpass._overpass_request(query), progress)
    if "remark" in reply or not isinstance(reply.get("elements"), list):
        raise InputError(
            f"{url} sent a partial reply ({reply.get('remark', 'it lists no elements')}). "
            f"Try again later, or use a .osm.pbf extract. {UNCHANGED}"
        )
    return reply["elements"]


def look_up_place(place: str, progress: Progress) -> Any:
    """The outline of a named place."""

    def outline() -> Any:
        try:
            return osmnx.geocode_to_gdf(place).geometry.iloc[0]
        except (TypeError, KeyError, osmnx._errors.InsufficientResponseError) as error:
            raise InputError(
                f'roads.place: no area named "{place}" was found. Try a county or an island, '
                f"with its country. {UNCHANGED}"
            ) from error

    return _patiently(osmnx.settings.nominatim_url, outline, progress)


def _patiently(url: str, ask: Callable[[], Reply], progress: Progress) -> Reply:
    attempt = 1
    while True:
        try:
            return ask()
        except _Refused as refusal:
            if not refusal.busy or attempt == ATTEMPTS or refusal.pause > LONGEST_PAUSE_SECONDS:
                cause = "is busy" if refusal.busy else "refused the request"
                raise _failure(f"{url} {cause} ({refusal})") from refusal
            for left in range(refusal.pause, 0, -1):
                progress(STEP, None, f"the server is busy; asking again in {left} s")
                time.sleep(1)
        except requests.RequestException as error:
            raise _failure(f"{url} could not be reached, or broke off ({type(error).__name__})") from error
        except ValueError as error:
            raise _failure(f"{url} sent a reply that is cut off, or is not OpenStreetMap data") from error
        attempt += 1


def _failure(what: str) -> InputError:
    return InputError(f"{what}. Try again later, name another server, or use a .osm.pbf extract. {UNCHANGED}")
