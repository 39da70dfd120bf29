"""The WebSocket that keeps every browser up to date."""

import asyncio
import contextlib
import itertools
import json
from collections.abc import Callable

from aiohttp import WSCloseCode, web

MOST_WATCHERS = 200
_FRAME_SECONDS = 0.05
_SPREAD = 0.382  # the part of a frame between two browsers' moments; any number of such steps fill a frame evenly
_ALIVE_SECONDS = 0.5  # a browser that hears nothing for three of these greys out


class Live:
    """The browsers that are watching, and the newest frame for them."""

    def __init__(self, picture: Callable[[], object]) -> None:
        self._picture = picture
        self._sockets: set[web.WebSocketResponse] = set()
        self._moments = itertools.count(0, _SPREAD)
        self._frame = json.dumps(picture()).encode()  # the first frame takes longest, so it is made before the start
        self._frame_made_at = 0.0

    async def handle(self, request: web.Request) -> web.StreamResponse:
        if len(self._sockets) >= MOST_WATCHERS:
            return web.json_response({"message": f"{MOST_WATCHERS} are watching already"}, status=503)
        socket = web.WebSocketResponse(heartbeat=10, max_msg_size=64, compress=False, timeout=0.5)
        await socket.prepare(request)
        self._sockets.add(socket)
        sender = asyncio.create_task(self._send_frames(socket))
        try:
            await socket.receive()  # commands go by POST, so a browser has nothing to say here but goodbye
        finally:
            sender.cancel()
            self._sockets.discard(socket)
        return socket

    async def close(self, _: web.Application) -> None:
        closing = (socket.close(code=WSCloseCode.GOING_AWAY, drain=False) for socket in set(self._sockets))
        await asyncio.gather(*closing)

    async def _send_frames(self, socket: web.WebSocketResponse) -> None:
        """Sends a browser the newest state whenever it is ready for it, so that a stalled one holds up nobody."""
        loop = asyncio.get_running_loop()
        last, sent_at = b"", 0.0
        # Browsers that join together would all be served in one turn of the loop, so each gets a moment of its own.
        moment = next(self._moments) * _FRAME_SECONDS
        with contextlib.suppress(ConnectionError):
            while not socket.closed:
                if loop.time() - self._frame_made_at >= _FRAME_SECONDS:
                    self._frame_made_at = loop.time()
                    self._frame = json.dumps(self._picture()).encode()
                if self._frame != last or loop.time() - sent_at >= _ALIVE_SECONDS:
                    last, sent_at = self._frame, loop.time()
                    await socket.send_frame(last, web.WSMsgType.TEXT)
                await asyncio.sleep(_FRAME_SECONDS - (loop.time() - moment) % _FRAME_SECONDS)
