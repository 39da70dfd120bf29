"""The HTTP routes and the live WebSocket."""

import asyncio
import contextlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from aiohttp import WSCloseCode, web
from aiohttp.typedefs import Handler

from controller.files.problems import InputError
from controller.interlocking.refusal import Refusal
from controller.operation.desk import Desk
from controller.panel import picture
from controller.panel.access import Access
from controller.runtime.commissioning import Commissioning

STATIC = Path(__file__).parent / "static"
MOST_BYTES = 4096
_FRAME_SECONDS = 0.05
_ALIVE_SECONDS = 0.5  # a browser that hears nothing for three of these greys out
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}
Kind = TypeVar("Kind")


def _said(status: int, message: str) -> web.Response:
    return web.json_response({"message": message}, status=status)


def _field(body: Any, name: str, kind: type[Kind]) -> Kind:
    if not isinstance(body, dict) or not isinstance(value := body.get(name), kind):
        raise InputError(f'send a JSON object with "{name}" as {"text" if kind is str else "a whole number"}')
    return value


class Panel:
    def __init__(self, desk: Desk, commissioning: Commissioning, access: Access) -> None:
        self._desk, self._commissioning, self._access = desk, commissioning, access
        self._sockets: set[web.WebSocketResponse] = set()
        self._frame = (0.0, "")
        self.app = web.Application(middlewares=[self._guard], client_max_size=MOST_BYTES)
        self.app.on_shutdown.append(self._close_sockets)
        self.app.add_routes(
            [
                web.get("/", self._page),
                web.get("/api/state", self._json(lambda: picture.state(desk))),
                web.post("/api/command", self._action(self._command)),
                web.get("/panel/station", self._json(lambda: picture.describe(desk.controller.station))),
                web.get("/panel/live", self._live),
                web.get("/panel/pins", self._json(commissioning.pins)),
                web.post("/panel/jog", self._action(self._jog)),
                web.post("/panel/save", self._action(self._save)),
                web.static("/static", STATIC),
            ]
        )

    @web.middleware
    async def _guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        if self._access.is_foreign(request):
            return _said(403, "requests from another site are refused")
        response = await handler(request)
        if not response.prepared:
            response.headers.update(_HEADERS)
            if request.path.endswith(".js"):  # Windows may have another type on record
                response.content_type = "text/javascript"
        return response

    async def _page(self, _: web.Request) -> web.FileResponse:
        return web.FileResponse(STATIC / "index.html")

    def _json(self, make: Callable[[], object]) -> Handler:
        async def handle(_: web.Request) -> web.Response:
            return web.json_response(make())

        return handle

    def _action(self, act: Callable[[Any, str], Refusal | None]) -> Handler:
        async def handle(request: web.Request) -> web.Response:
            if not self._access.may_work(request):
                return _said(401, "you may watch; to work the station, open the link that seinhuis printed")
            try:
                refusal = act(await self._body(request), f"panel {request.remote}")
            except InputError as error:
                return _said(400, str(error))
            if not refusal:
                return _said(200, "done")
            reasons = {"blockers": refusal.blockers, "message": refusal.message, "reasons": refusal.sentences}
            return web.json_response(reasons, status=409)

        return handle

    async def _body(self, request: web.Request) -> Any:
        try:
            return json.loads(await request.read())
        except web.HTTPRequestEntityTooLarge:
            raise InputError(f"a request holds at most {MOST_BYTES} bytes") from None
        except (ValueError, RecursionError):
            raise InputError('send JSON, as in {"command": "halt"}') from None

    def _command(self, body: Any, who: str) -> Refusal | None:
        return self._desk.run(_field(body, "command", str), who)

    def _jog(self, body: Any, _: str) -> Refusal | None:
        return self._commissioning.jog(_field(body, "pin", str), _field(body, "width", int))

    def _save(self, body: Any, _: str) -> Refusal | None:
        return self._commissioning.save(_field(body, "pin", str), _field(body, "position", str))

    async def _live(self, request: web.Request) -> web.WebSocketResponse:
        socket = web.WebSocketResponse(heartbeat=10, max_msg_size=MOST_BYTES, compress=False, timeout=0.5)
        await socket.prepare(request)
        self._sockets.add(socket)
        sender = asyncio.create_task(self._send_frames(socket))
        try:
            async for _ in socket:  # commands go by POST, so that none can be replayed from a queue
                pass
        finally:
            sender.cancel()
            self._sockets.discard(socket)
        return socket

    async def _send_frames(self, socket: web.WebSocketResponse) -> None:
        """Each browser gets the newest state when it is ready for it, so a stalled one holds up nobody."""
        loop = asyncio.get_running_loop()
        last, sent_at = "", 0.0
        with contextlib.suppress(ConnectionError):
            while not socket.closed:
                if loop.time() - self._frame[0] >= _FRAME_SECONDS:
                    self._frame = loop.time(), json.dumps(picture.live(self._desk))
                if self._frame[1] != last or loop.time() - sent_at >= _ALIVE_SECONDS:
                    last, sent_at = self._frame[1], loop.time()
                    await socket.send_str(last)
                await asyncio.sleep(_FRAME_SECONDS)

    async def _close_sockets(self, _: web.Application) -> None:
        await asyncio.gather(*(socket.close(code=WSCloseCode.GOING_AWAY) for socket in set(self._sockets)))
