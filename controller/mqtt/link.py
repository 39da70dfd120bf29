"""The block between two seinhuis. docs/mqtt.md gives the messages, and why none can be misread.

Each end repeats its whole side. An acceptance names the one offer that it is for, by a number that is never used
again, and a withdrawal counts only if it repeats the number of the acceptance. So an old message means nothing.
"""

import json
import secrets
from collections.abc import Callable, Collection

from controller.apparatus import far_end, neighbour
from controller.operation.desk import Desk

VERSION = 1
_REPEAT_SECONDS = 0.5
_SILENT_SECONDS = 3.0
_GIVE_WAY_SECONDS = 25.0


class Link:
    def __init__(self, desk: Desk, name: str, gives_way_first: bool, send: Callable[[str], None]) -> None:
        self._desk, self._controller, self._name, self._send = desk, desk.controller, name, send
        station = self._station = desk.controller.station
        self._gives_way_first = gives_way_first
        self._exits = neighbour.exit_signals(station.parts, name, station.workings)
        self._sender = station.workings[f"signal.{name}"]
        self._offer: str | None = None  # of our train
        self._stage = "offered"  # then 'accepted', 'cleared' and 'gone'
        self._delivered: str | None = None  # the offer whose train left our track last
        self._accepted: str | None = None  # their offer
        self._arrived: str | None = None  # their offer whose train has come
        self._token = secrets.token_hex(8)  # renewed at each acceptance
        self._theirs: dict[str, object] = {}
        self._heard = self._waiting_since = self._quiet_until = float("-inf")
        self._controller.observers.append(self._changed)

    def stop(self) -> None:
        self._next.cancel()
        self._controller.observers.remove(self._changed)

    def start(self) -> None:
        self._next = self._controller.clock.call_later(_REPEAT_SECONDS, self.start)
        self._update()

    def hear(self, _topic: str, text: str) -> None:
        try:
            said = json.loads(text)
        except (ValueError, RecursionError):
            return
        fields = ("offer", "delivered", "accepts", "token", "echo")
        if (
            isinstance(said, dict)
            and said.get("version") == VERSION
            and all(isinstance(said.get(f), str | None) for f in fields)
        ):
            self._theirs, self._heard = said, self._controller.clock.time()
            self._update(answer=False)

    def _changed(self, changed: Collection[str]) -> None:
        """Within the step, so that one acceptance never serves for two clearings, nor one offer for two trains."""
        values = self._controller.values
        if self._stage == "accepted" and any(each.off.holds(values) for each in self._exits):
            self._stage = "cleared"
            self._controller.read(far_end.link(self._name), "idle")
        if far_end.expected(self._name) in changed:
            if values[far_end.expected(self._name)] == "yes":
                self._accepted, self._token = str(self._theirs.get("offer")), secrets.token_hex(8)
            elif self._accepted:
                self._arrived, self._accepted = self._accepted, None
                self._controller.read(far_end.link(self._name), "idle")

    def _update(self, answer: bool = True) -> None:
        now = self._controller.clock.time()
        theirs = self._theirs if now - self._heard < _SILENT_SECONDS else {}
        self._mind_their_train(theirs)
        self._mind_our_train(theirs, now)
        asked = theirs.get("offer") not in (None, self._arrived) and self._accepted in (None, theirs.get("offer"))
        state = (
            "accepted"
            if self._offer and self._stage == "accepted"
            else "asked"
            if asked and not self._offer
            else "idle"
        )
        self._controller.read(far_end.link(self._name), state)
        if answer:
            side = {
                "offer": self._offer,
                "delivered": self._delivered,
                "accepts": self._accepted if self._sender.off.holds(self._controller.values) else None,
            }
            self._send(
                json.dumps({"version": VERSION, **side, "token": self._token, "echo": self._theirs.get("token")})
            )

    def _mind_their_train(self, theirs: dict[str, object]) -> None:
        if self._controller.values[far_end.expected(self._name)] == "no" or theirs.get("echo") != self._token:
            return
        if self._accepted and theirs.get("delivered") == self._accepted and self._desk.emulator:
            if self._name not in self._desk.trains().values():
                for line in (f"train {self._accepted[:4]} from {self._name}", f"drive {self._accepted[:4]}"):
                    self._desk.run(line, "link")
        elif theirs.get("offer") is None or theirs.get("offer") != (self._accepted or theirs.get("offer")):
            self._controller.command(f"withdrawn {self._name}", "link")
        elif not self._accepted:  # we were restarted, and their offer still stands
            self._accepted = str(theirs.get("offer"))

    def _mind_our_train(self, theirs: dict[str, object], now: float) -> None:
        values, movements = self._controller.values, self._station.movements
        on_the_way = any(movements.held(s, w.signal.way).holds(values) for w in self._exits for s in w.sections[-1:])
        signalled = any(each.off.holds(values) for each in self._exits)
        if self._offer and self._stage in ("cleared", "gone"):
            if on_the_way:
                self._stage = "gone"
            elif not signalled:
                self._delivered, self._offer = self._offer if self._stage == "gone" else None, None
            return
        wanted = values[far_end.offered(self._name)] == "on" or any(
            movements.held(approach, each.signal.way).holds(values)
            or (movements.occupied(approach).holds(values) and not movements.held(approach).holds(values))
            or self._faces(approach, each.signal.way)
            for each in self._exits
            if (approach := self._station.plan.approach(each.signal))
        )
        free = values[far_end.expected(self._name)] == "no" and not (signalled or on_the_way)
        if self._offer and theirs.get("accepts") == self._offer:
            self._stage = "accepted"
        patience = _GIVE_WAY_SECONDS * (0.1 if self._gives_way_first else 0.5)
        if not (self._offer and self._stage == "offered"):
            self._waiting_since = now
        if not (wanted and free) or (theirs.get("offer") and now - self._waiting_since > patience):
            self._quiet_until = now + _GIVE_WAY_SECONDS if wanted and free else self._quiet_until
            self._offer = None
        elif not self._offer and now >= self._quiet_until:
            self._offer, self._stage = secrets.token_hex(8), "offered"

    def _faces(self, section: str, way: str) -> bool:
        trains = self._desk.emulator.railway.trains.values() if self._desk.emulator else ()
        return any(train.way == way and section in train.sections for train in trains)
