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
from controller.operation.desk import CommandDesk
from controller.signalling.working import SignalWorking

_REPEAT_SECONDS = 0.5
_SILENT_SECONDS = 3.0
_GIVE_WAY_SECONDS = 25.0
# While both ends of a single line offer, each waits this long before it gives way.
_SHORT_PATIENCE_SECONDS = 2.5
_LONG_PATIENCE_SECONDS = 12.5

_Number = Annotated[str, Field(min_length=1)]


class _Side(BaseModel):
    """All that one end has to say."""

    version: Literal[1]
    offer: _Number | None = None  # the number of the sender's train
    delivered: _Number | None = None  # the offer whose train has left the sender's track
    accepts: _Number | None = None  # the other end's offer
    token: _Number | None = None  # renewed at each acceptance
    echo: _Number | None = None  # the other end's token, as last heard


_SILENCE = _Side(version=1)


class Link:
    """Our end of the line to one neighbour that is another seinhuis."""

    def __init__(self, desk: CommandDesk, name: str, gives_way_first: bool, send: Callable[[str], None]) -> None:
        self._desk, self._name, self._send = desk, name, send
        self._controller = desk.controller
        station = self._station = desk.controller.station
        self._patience = _SHORT_PATIENCE_SECONDS if gives_way_first else _LONG_PATIENCE_SECONDS
        self._exits = neighbour.exit_signals(station.plan, name, station.workings)
        self._their_signal = station.workings[f"signal.{name}"]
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
        """Sends our side, now and again at every repeat, until `stop`."""
        self._next = self._controller.clock.call_later(_REPEAT_SECONDS, self.start)
        self._update()
        side = _Side(
            version=1,
            offer=self._offer,
            delivered=self._delivered,
            accepts=self._accepted if self._their_signal.off.holds(self._controller.values) else None,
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
        """Tells the interlocking how the link stands. On a single line, our own offer hides theirs."""
        is_new = self._theirs.offer not in (None, self._arrived) and self._accepted in (None, self._theirs.offer)
        is_asked = is_new and not self._is_silent and not (self._offer and self._is_single)
        if self._offer and self._stage == "accepted":
            state = "both" if is_asked else "accepted"
        else:
            state = "asked" if is_asked else "idle"
        self._controller.read(far_end.link(self._name), state)

    @property
    def _is_silent(self) -> bool:
        return self._controller.clock.time() - self._heard >= _SILENT_SECONDS

    def _changed(self, changed: Collection[str]) -> None:
        """Follows each step at once, so that no acceptance serves for two clearings, and no offer for two trains."""
        if self._stage == "accepted" and self._is_signalled:
            self._stage = "cleared"
            self._show()
        if far_end.expected(self._name) in changed:
            if self._is_expecting:
                self._accepted = self._theirs.offer
                self._token = secrets.token_hex(8)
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
            four_digits = 1000 + zlib.crc32(self._accepted.encode()) % 9000
            self._bring_train(str(four_digits))
        elif not theirs.offer or self._accepted not in (None, theirs.offer):
            self._controller.command(f"withdrawn {self._name}", "link")
        else:  # if we were restarted, their offer still stands
            self._accepted = theirs.offer

    def _bring_train(self, train: str) -> None:
        """Puts their train on the emulator, unless one is leaving that neighbour already."""
        yard = self._their_signal.signal.node
        if not any(each.is_leaving and each.yard == yard for each in self._desk.sightings().values()):
            with contextlib.suppress(InputError):  # the emulator has no room for it yet
                for line in (f"train {train} from {self._name}", f"drive {train}"):
                    self._desk.run(line, "link")

    def _mind_our_train(self, theirs: _Side, now: float) -> None:
        if self._offer and self._stage in ("cleared", "gone"):
            self._follow_departure()
            return
        if self._offer and theirs.accepts == self._offer:
            self._stage = "accepted"
        if not (self._offer and self._stage == "offered"):
            self._waiting_since = now
        is_offered_by_hand = self._controller.values[far_end.offered(self._name)] == "on"
        is_wanted = is_offered_by_hand or any(map(self._has_train, self._exits))
        is_line_taken = (self._is_expecting and self._is_single) or self._is_signalled or self._is_on_its_way
        if not is_wanted or is_line_taken:
            self._offer = None
        elif self._is_single and theirs.offer and now - self._waiting_since > self._patience:
            self._offer = None
            self._quiet_until = now + _GIVE_WAY_SECONDS
        elif not self._offer and now >= self._quiet_until:
            self._offer = secrets.token_hex(8)
            self._stage = "offered"

    def _follow_departure(self) -> None:
        """Ends our offer once its train has left our track, or its signal was put back before it went."""
        if self._is_on_its_way:
            self._stage = "gone"
        elif not self._is_signalled:
            self._delivered = self._offer if self._stage == "gone" else None
            self._offer = None

    @property
    def _is_on_its_way(self) -> bool:
        """The last section before the neighbour is held for a train of ours."""
        last_courses = (working.courses[-1] for working in self._exits if working.courses)
        return any(self._station.movements.held(*course).holds(self._controller.values) for course in last_courses)

    def _has_train(self, working: SignalWorking) -> bool:
        """Says whether a train is coming up to the signal, or stands there with no route of its own."""
        if not working.signal.approach:
            return False
        section, way = working.signal.approach
        movements = self._station.movements
        is_coming = movements.held(section, way)
        is_standing = movements.occupied(section) & ~movements.held(section)
        if (is_coming | is_standing).holds(self._controller.values):
            return True
        emulated = self._desk.emulator.railway.trains.values() if self._desk.emulator else ()
        return any(train.way == way and section in train.sections for train in emulated)
