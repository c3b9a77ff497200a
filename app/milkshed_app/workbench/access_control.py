"""Letting in only the browser that was given the workbench's address."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send


class AccessControl:
    """Wraps the whole app, sockets and static files included.

    The address carries the secret. Opening it sets a cookie, which carries the secret from then on.
    """

    def __init__(self, app: ASGIApp, port: int, secret: str) -> None:
        self.address = f"http://127.0.0.1:{port}/?secret={secret}"
        self._app, self._secret = app, secret
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}
        self._cookie = f"milkshed-{port}"  # cookies ignore ports, and two workbenches may run at once

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        request = HTTPConnection(scope)
        if refusal := self._refusal(request):
            if scope["type"] == "websocket":
                return await send({"type": "websocket.close", "code": 1008})  # answered as 403
            return await PlainTextResponse(refusal, 403)(scope, receive, send)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers["Content-Security-Policy"] = "frame-ancestors 'none'"
                headers["Referrer-Policy"] = "strict-origin"
                if "secret" in request.query_params:
                    headers.append(
                        "Set-Cookie", f"{self._cookie}={self._secret}; Path=/; HttpOnly; SameSite=Strict"
                    )
            await send(message)

        return await self._app(scope, receive, send_with_headers)

    def _refusal(self, request: HTTPConnection) -> str | None:
        host = request.headers.get("host", "")
        if host not in self._hosts or request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return "The workbench answers only its own pages, on this computer."
        given = request.query_params.get("secret", request.cookies.get(self._cookie, ""))
        if not secrets.compare_digest(given.encode(errors="replace"), self._secret.encode()):
            return (
                "Open the full address that `milkshed open` printed, secret included. "
                "It is new at each start."
            )
        return None
