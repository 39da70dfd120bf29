"""The HTTP routes."""

import json
from collections.abc import Awaitable, Callable
from functools import lru_cache, partial
from typing import Any

import segno
from aiohttp import web
from aiohttp.typedefs import Handler

from controller.commissioning.commissioning import Commissioning
from controller.files.problems import InputError
from controller.operation import thinking
from controller.operation.autopilot import Autopilot
from controller.operation.coach import Coach
from controller.operation.desk import CommandDesk
from controller.operation.language import Statement
from controller.panel import picture
from controller.panel.access import SUPERVISOR, Access, TooOftenError
from controller.panel.assets import Assets
from controller.panel.game_page import GamePage
from controller.panel.live import Live
from controller.panel.pins_page import PinsPage
from controller.panel.requests import HEADERS, MOST_BYTES, body_of, field, outcome, said

Action = Callable[[Any, str, web.Request], Awaitable[web.Response]]


class _ForbiddenError(Exception):
    """The link that was used does not allow this."""


def _need_supervisor(role: str) -> None:
    if role != SUPERVISOR:
        raise _ForbiddenError("that takes the supervisor's link")


def _constant(content: object) -> Handler:
    """Returns a handler for a reply that never changes, and is therefore written out only once."""
    body = json.dumps(content).encode()

    async def handle(_: web.Request) -> web.Response:
        return web.Response(body=body, content_type="application/json", charset="utf-8")

    return handle


@lru_cache(maxsize=64)
def _with_qr_code(url: str) -> dict[str, str]:
    return {"url": url, "code": segno.make(url).svg_data_uri(scale=4, light="#fff")}


class Panel:
    """The web application of one station."""

    def __init__(
        self, desk: CommandDesk, commissioning: Commissioning, access: Access, autopilot: Autopilot | None
    ) -> None:
        self._desk, self._access, self._autopilot = desk, access, autopilot
        self._pins_page = PinsPage(commissioning)
        self._station = station = desk.controller.station
        self._coach = Coach(station)
        assets = Assets()
        live = Live(lambda: picture.live(desk, autopilot))
        self._game = GamePage(station)
        goals = self._coach.goals.tasks(desk.controller.values)
        tasks = [picture.task(name, goal, station) for name, goal in goals.items()]
        self.app = web.Application(middlewares=[self._guard], client_max_size=MOST_BYTES)
        self.app.on_shutdown.append(live.close)
        self.app.add_routes(
            [
                web.get("/", assets.handle),
                web.get("/api/state", self._json(lambda: picture.state(desk))),
                web.post("/api/command", self._action(self._command)),
                web.get("/panel/station", _constant(picture.describe(station) | {"tasks": tasks})),
                web.get("/panel/live", live.handle),
                web.get("/panel/pins", self._json(self._pins_page.view)),
                web.post("/panel/pins", self._action(self._on_pins)),
                web.get("/panel/pins.vcd", self._pins_page.recording),
                web.post("/panel/coach", self._action(self._hints)),
                web.post("/panel/game", self._action(self._play)),
                web.get("/panel/watch", self._watching),
                web.post("/panel/links", self._action(self._links)),
                web.get("/static/{name}", assets.handle),
            ]
        )

    @web.middleware
    async def _guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        if self._access.is_foreign(request):
            return said(403, "requests from another site are refused")
        response = await handler(request)
        if not response.prepared:
            response.headers.update(HEADERS)
        return response

    def _json(self, make: Callable[[], object]) -> Handler:
        async def handle(_: web.Request) -> web.Response:
            return web.json_response(make())

        return handle

    def _action(self, act: Action) -> Handler:
        """Wraps an action that needs a key, and turns its errors into HTTP statuses."""

        async def handle(request: web.Request) -> web.Response:
            try:
                if not (role := self._access.role(request)):
                    return said(401, "you may watch; to work a post, scan its QR code")
                return await act(await body_of(request), role, request)
            except InputError as error:
                return said(400, str(error))
            except _ForbiddenError as error:
                return said(403, str(error))
            except TooOftenError as error:
                return said(429, str(error))

        return handle

    async def _command(self, body: Any, role: str, request: web.Request) -> web.Response:
        statement = self._desk.parse(field(body, "command", str))
        if statement.verb != "halt":  # anybody at a post may halt, however often
            self._access.count(request, role)
            self._authorise(statement, role)
        who = f"panel {request.remote}" if role == SUPERVISOR else f"post {role} {request.remote}"
        return outcome(self._desk.execute(statement, who))

    def _authorise(self, statement: Statement, role: str) -> None:
        post = self._station.post_of(str(statement), self._desk.controller.values)
        if statement.verb == "call":
            post = statement.words[0]
        if statement.verb not in ("set", "press", "call") or not post:
            _need_supervisor(role)
        elif role not in (post, SUPERVISOR):
            raise _ForbiddenError(f"that is worked at {self._station.parts.posts[post]}, and takes its link")

    async def _on_pins(self, body: Any, role: str, _: web.Request) -> web.Response:
        _need_supervisor(role)
        return self._pins_page.act(body)

    async def _hints(self, body: Any, role: str, request: web.Request) -> web.Response:
        self._access.count(request, role)
        state = self._desk.controller.state
        if isinstance(body, dict) and "command" in body:
            command = str(self._desk.parse(field(body, "command", str)))
            hints = await thinking.aside(partial(self._coach.to_command, state, command))
        else:
            hints = await thinking.aside(partial(self._coach.to_task, state, field(body, "task", str)))
        if hints is None:
            is_making_way = bool(self._autopilot and self._autopilot.make_way())
            return web.json_response({"hints": None, "wait": is_making_way})
        if self._autopilot:
            self._autopilot.stand_back()
        return web.json_response({"hints": [vars(hint) for hint in hints]})

    async def _play(self, body: Any, role: str, request: web.Request) -> web.Response:
        self._access.count(request, role)
        return await self._game.act(body)

    async def _watching(self, request: web.Request) -> web.Response:
        """Gives the big screen its QR code. There is none while only this computer can reach the panel."""
        return web.json_response(_with_qr_code(self._access.watching(request)) if self._access.keys else {})

    async def _links(self, _: Any, role: str, request: web.Request) -> web.Response:
        _need_supervisor(role)
        titles = {post: self._station.parts.title(post) for post in self._station.parts.posts}
        links = [
            {"title": titles.get(post), **_with_qr_code(self._access.link(post, request))} for post in self._access.keys
        ]
        return web.json_response({"links": links})
