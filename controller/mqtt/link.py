"""The block between two seinhuis. docs/mqtt.md gives the messages, and why none can be misread.

Each end repeats its whole side. An acceptance names the one offer that it is for, by a number that is never used
again, and a withdrawal counts only if it repeats the number of the acceptance. So an old message means nothing.
"""

import contextlib
import secrets
import zlib
from collections.abc import Callable, Collection
from typing import Annotated, Literal

from pydantic import BaseModel, Field, ValidationError

from controller.apparatus.block import far_end, neighbour
from controller.files.problems import InputError
from controller.operation.desk import Desk
from controller.signalling.working import Working

_REPEAT_SECONDS = 0.5
_SILENT_SECONDS = 3.0
_GIVE_WAY_SECONDS = 25.0
_PATIENCE_SECONDS = {True: 2.5, False: 12.5}  # while both offer, by whether this end gives way first
_STATES = {(False, False): "idle", (True, False): "asked", (False, True): "accepted", (True, True): "both"}

_Number = Annotated[str, Field(min_length=1)]


class _Side(BaseModel):
    """All that one end has to say."""

    version: Literal[1]
    offer: _Number | None = None
    delivered: _Number | None = None
    accepts: _Number | None = None
    token: _Number | None = None
    echo: _Number | None = None


_SILENCE = _Side(version=1)


class Link:
    """Our end of the line to one neighbour that is another seinhuis."""

    def __init__(self, desk: Desk, name: str, gives_way_first: bool, send: Callable[[str], None]) -> None:
        self._desk, self._controller, self._name, self._send = desk, desk.controller, name, send
        station = self._station = desk.controller.station
        self._patience = _PATIENCE_SECONDS[gives_way_first]
        self._exits = neighbour.exit_signals(station.plan, name, station.workings)
        self._sender = station.workings[f"signal.{name}"]
        self._is_single = far_end.is_single(station.workings, station.plan, name)
        self._offer: str | None = None  # of our train
        self._stage: Literal["offered", "accepted", "cleared", "gone"] = "offered"
        self._delivered: str | None = None  # the offer whose train left our track last
        self._accepted: str | None = None  # their offer
        self._arrived: str | None = None  # their offer whose train has come
        self._token = secrets.token_hex(8)  # renewed at each acceptance
        self._theirs = _SILENCE
        self._heard = self._waiting_since = self._quiet_until = float("-inf")
        self._controller.observers.append(self._changed)

    def start(self) -> None:
        self._next = self._controller.clock.call_later(_REPEAT_SECONDS, self.start)
        self._update()
        side = _Side(
            version=1,
            offer=self._offer,
            delivered=self._delivered,
            accepts=self._accepted if self._sender.off.holds(self._controller.values) else None,
            token=self._token,
            echo=self._theirs.token,
        )
        self._send(side.model_dump_json())

    def stop(self) -> None:
        self._next.cancel()
        self._controller.observers.remove(self._changed)

    def hear(self, _topic: str, text: str) -> None:
        try:
            self._theirs = _Side.model_validate_json(text)
        except ValidationError:
            return
        self._heard = self._controller.clock.time()
        self._update()

    @property
    def _is_expecting(self) -> bool:
        return self._controller.values[far_end.expected(self._name)] == "yes"

    @property
    def _is_signalled(self) -> bool:
        return any(each.off.holds(self._controller.values) for each in self._exits)

    def _show(self) -> None:
        """On a single line, their offer does not show while we have one of our own."""
        is_new = self._theirs.offer not in (None, self._arrived) and self._accepted in (None, self._theirs.offer)
        is_asked = is_new and not self._is_silent and not (self._offer and self._is_single)
        is_accepted = bool(self._offer) and self._stage == "accepted"
        self._controller.read(far_end.link(self._name), _STATES[is_asked, is_accepted])

    @property
    def _is_silent(self) -> bool:
        return self._controller.clock.time() - self._heard >= _SILENT_SECONDS

    def _changed(self, changed: Collection[str]) -> None:
        """Within the step, so that one acceptance never serves for two clearings, nor one offer for two trains."""
        if self._stage == "accepted" and self._is_signalled:
            self._stage = "cleared"
            self._show()
        if far_end.expected(self._name) in changed:
            if self._is_expecting:
                self._accepted, self._token = self._theirs.offer, secrets.token_hex(8)
            elif self._accepted:
                self._arrived, self._accepted = self._accepted, None
                self._show()

    def _update(self) -> None:
        now = self._controller.clock.time()
        theirs = _SILENCE if self._is_silent else self._theirs
        if self._is_expecting and theirs.echo == self._token:
            self._mind_their_train(theirs)
        self._mind_our_train(theirs, now)
        self._show()

    def _mind_their_train(self, theirs: _Side) -> None:
        if self._accepted and theirs.delivered == self._accepted and self._desk.emulator:
            self._bring_train(str(1000 + zlib.crc32(self._accepted.encode()) % 9000))
        elif not theirs.offer or self._accepted not in (None, theirs.offer):
            self._controller.command(f"withdrawn {self._name}", "link")
        else:  # if we were restarted, their offer still stands
            self._accepted = theirs.offer

    def _bring_train(self, train: str) -> None:
        if not any(
            each.is_leaving and each.yard == self._sender.signal.node for each in self._desk.sightings().values()
        ):
            with contextlib.suppress(InputError):  # the emulator has no room for it yet
                for line in (f"train {train} from {self._name}", f"drive {train}"):
                    self._desk.run(line, "link")

    def _mind_our_train(self, theirs: _Side, now: float) -> None:
        values, movements = self._controller.values, self._station.movements
        on_the_way = any(movements.held(*course).holds(values) for w in self._exits for course in w.courses[-1:])
        if self._offer and self._stage in ("cleared", "gone"):
            if on_the_way:
                self._stage = "gone"
            elif not self._is_signalled:
                self._delivered, self._offer = self._offer if self._stage == "gone" else None, None
            return
        if self._offer and theirs.accepts == self._offer:
            self._stage = "accepted"
        if not (self._offer and self._stage == "offered"):
            self._waiting_since = now
        wanted = values[far_end.offered(self._name)] == "on" or any(map(self._has_train, self._exits))
        if not wanted or (self._is_expecting and self._is_single) or self._is_signalled or on_the_way:
            self._offer = None
        elif self._is_single and theirs.offer and now - self._waiting_since > self._patience:
            self._offer, self._quiet_until = None, now + _GIVE_WAY_SECONDS
        elif not self._offer and now >= self._quiet_until:
            self._offer, self._stage = secrets.token_hex(8), "offered"

    def _has_train(self, working: Working) -> bool:
        """One is coming up to the signal, or stands there with no route of its own."""
        if not working.signal.approach:
            return False
        section, way = working.signal.approach
        movements = self._station.movements
        seen = movements.held(section, way) | movements.occupied(section) & ~movements.held(section)
        trains = self._desk.emulator.railway.trains.values() if self._desk.emulator else ()
        return seen.holds(self._controller.values) or any(t.way == way and section in t.sections for t in trains)
