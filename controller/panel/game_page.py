"""The server's side of the visitor's game."""

import secrets
import time
from functools import cached_property, partial
from typing import Any

from aiohttp import web

from controller.files.problems import InputError
from controller.operation import thinking
from controller.operation.game import Round, Task, choose_tasks
from controller.panel import picture
from controller.panel.requests import field, outcome, said
from controller.station.station import Station

MOST_ROUNDS = 8
_LONGEST_GAP_SECONDS = 2  # a tablet that has slept does not catch up


class GamePage:
    """The rounds that are being played. They run on the planner's thread, and never hold up the control loop."""

    def __init__(self, station: Station) -> None:
        self._station = station
        self._rounds: dict[str, tuple[Round, float]] = {}  # with when each was last heard of, the oldest first

    async def act(self, body: Any) -> web.Response:
        is_new = isinstance(body, dict) and "level" in body
        action = self._begin if is_new else self._go_on
        return await thinking.aside(partial(action, body))

    @cached_property
    def _tasks(self) -> list[Task]:
        return choose_tasks(self._station)

    def _begin(self, body: Any) -> web.Response:
        level = field(body, "level", int)
        if not self._tasks:
            return web.json_response({"levels": 0})
        if not 0 <= level < len(self._tasks):
            raise InputError(f"the levels are 0 to {len(self._tasks) - 1}")
        task = self._tasks[level]
        name = secrets.token_hex(8)
        self._rounds.pop(str(body.get("round")), None)
        self._rounds[name] = Round(self._station, task), time.monotonic()
        if len(self._rounds) > MOST_ROUNDS:
            del self._rounds[next(iter(self._rounds))]
        return web.json_response({"round": name, "levels": len(self._tasks), "title": task.title, "post": task.post})

    def _go_on(self, body: Any) -> web.Response:
        name = field(body, "round", str)
        now = time.monotonic()
        if name not in self._rounds:
            return said(410, "this round is over")
        played, heard = self._rounds.pop(name)
        self._rounds[name] = played, now
        played.pass_time(min(now - heard, _LONGEST_GAP_SECONDS))
        if "command" in body:
            return outcome(played.play(field(body, "command", str)))
        if "hints" in body:
            hints = played.hints()
            return web.json_response({"hints": None if hints is None else [vars(hint) for hint in hints]})
        score = {"seconds": int(played.seconds), "refusals": played.refusals, "isWon": played.is_won}
        return web.json_response(score | {"state": picture.live(played.desk, None)})
