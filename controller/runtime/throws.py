"""Throws points, derailers, bridges and barriers, each in its turn."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial

from controller.interlocking.conditions import Values
from controller.signalling.halt import HALT, RUNNING
from controller.signalling.movable import reading, travel
from controller.station.station import Station
from controller.wiring.sequence import waits_for
from controller.wiring.wiring import Drive, Pin
from firmware_bridge.board import OFF, Board, Clock, Handle, Pulse
from firmware_bridge.dcc.station import CommandStation

MOST_RETRIES = 2  # for a point that does not lie as it was told
_COIL_SECONDS = 0.04  # that a coil takes to throw its blades


@dataclass
class _Throw:
    """A mechanism that has been told to move, and that has not started yet."""

    coils: list[Drive]  # that have still to fire
    is_repeat: bool
    is_journalled: bool
    has_waited: bool = False


@dataclass
class _Blades:
    """The last move of a point's blades, from which it follows where they are. Normal is 0, and reverse is 1."""

    is_thrown: bool  # they were heading for reverse
    start: float = 0.0
    since: float = -math.inf
    frog_timer: Handle | None = None
    is_paused: bool = False  # their motor was stopped by a halt

    def at(self, now: float, seconds: float) -> float:
        travelled = 0 if self.is_paused else (now - self.since) / seconds
        return min(self.start + travelled, 1) if self.is_thrown else max(self.start - travelled, 0)


class Throws:
    """The queue of mechanisms that are to move, which keeps the order that the hardware needs.

    Coils fire one at a time, with a gap for their capacitor. A point that is held against another waits until that one
    is detected. A frog switches when the blades are half way.
    """

    def __init__(
        self,
        station: Station,
        drives: list[Drive],
        boards: Mapping[str, Board],
        clock: Clock,
        values: Callable[[], Values],
        may_move: Callable[[str], bool],
        driven: Callable[[str, str | None], None],
    ) -> None:
        """`driven` is told where a mechanism has started for, or None while nobody knows how it lies."""
        self._boards, self._clock, self._values = boards, clock, values
        self._may_move, self._driven = may_move, driven
        moving = [drive for drive in drives if drive.kind != "led"]
        plan = station.plan
        self._drives = {
            name: [drive for drive in moving if drive.element in plan.moved_with(name)] for name in plan.mechanisms
        }
        self._elements = {each for name in plan.mechanisms for each in plan.moved_with(name)}
        self._motors_with_frogs = [
            name
            for name, its in self._drives.items()
            if any(each.kind == "motor" for each in its) and any(each.is_frog for each in its)
        ]
        self._waits_for = waits_for(station)
        self._alarms = {travel(name): name for name in self._drives}
        self._retries = dict.fromkeys(self._drives, 0)
        self._queue: dict[str, _Throw] = {}  # the oldest comes first
        # Nobody knows at the start how a mechanism on an accessory decoder lies.
        self._undelivered = {name: pins for name in self._drives if (pins := self._accessories(name))}
        self._is_charged = True
        self._blades: dict[str, _Blades] = {}
        self.on_start: Callable[[], None] = lambda: None

    def writes(self, drive: Drive) -> bool:
        """Says whether this output is written from here. A motor is only started here, and stops by its own rule."""
        return drive.element in self._elements and drive.kind not in ("led", "motor")

    def start(self, misplaced: Collection[str]) -> None:
        """Each mechanism is taken to lie as it was left, except these, which are driven once that is safe."""
        self._blades = {name: _Blades(self._values()[name] == "reverse") for name in self._drives}
        self._queue = {name: self._throw(name, is_repeat=True, is_journalled=True) for name in misplaced}

    def is_waiting(self, name: str) -> bool:
        return name in self._queue

    def connected(self, board: str) -> None:
        for name, drives in self._drives.items():
            here = [drive for drive in drives if drive.board == board]
            if any(isinstance(drive.channel, Pulse) for drive in here):
                self.disturbed(name)
            elif any(drive.kind == "accessory" for drive in here):
                if name in self._undelivered and name not in self._queue:
                    self.disturbed(name)
            elif here and name not in self._queue:
                self._driven(name, self._values()[name])

    def delivered(self, pin: Pin) -> None:
        """A command station has sent a command to its decoder. Only from then on does the mechanism travel."""
        for name in [name for name, pins in self._undelivered.items() if pin in pins and name not in self._queue]:
            self._undelivered[name].remove(pin)
            if not self._undelivered[name]:
                del self._undelivered[name]
                self._driven(name, self._values()[name])

    def disturbed(self, name: str) -> None:
        """Nobody knows how this mechanism lies, so it is driven again as soon as that is safe."""
        self._enqueue(name, is_repeat=True)

    def follow(self, changed: Collection[str]) -> None:
        """The state has changed, and is not yet in the journal."""
        for name in sorted(self._drives.keys() & changed):
            self._retries[name] = 0
            self._enqueue(name, is_repeat=False)
        if HALT in changed:
            for name in self._motors_with_frogs:
                if name not in self._queue:
                    self._time_frog(name)
        for name in (self._alarms[each] for each in changed if each in self._alarms):
            is_amiss = self._values()[travel(name)] == "alarm" and name not in self._queue
            if is_amiss and self._retries[name] < MOST_RETRIES:
                self._retries[name] += 1
                self._enqueue(name, is_repeat=True)

    def release(self) -> None:
        """The state is in the journal."""
        for throw in self._queue.values():
            throw.is_journalled = True
        self.advance()

    def _enqueue(self, name: str, is_repeat: bool) -> None:
        if not self._drives[name]:  # it is moved by hand
            self._driven(name, self._values()[name])
            return
        earlier = self._queue.pop(name, None)
        is_journalled = is_repeat and (not earlier or earlier.is_journalled)
        self._queue[name] = self._throw(name, is_repeat, is_journalled)
        self._driven(name, None)

    def _throw(self, name: str, is_repeat: bool, is_journalled: bool) -> _Throw:
        coils = [drive for drive in self._drives[name] if isinstance(drive.channel, Pulse)]
        to_fire = [coil for coil in coils if coil.value(self._values()) != OFF]
        return _Throw(to_fire, is_repeat, is_journalled)

    def advance(self) -> None:
        """Starts each throw that may start now."""
        for name, throw in list(self._queue.items()):
            # Starting one throw tells the control loop, which may come back here and start the others.
            if self._queue.get(name) is throw and throw.is_journalled:
                if self._may_start(name, throw):
                    self._start(name, throw)
                throw.has_waited = True

    def _may_start(self, name: str, throw: _Throw) -> bool:
        values = self._values()
        if throw.coils and not self._is_charged:
            return False
        stations = (self._boards[pin.board] for pin in self._accessories(name))
        if not all(isinstance(each, CommandStation) and each.is_powered for each in stations):
            return False
        if throw.is_repeat and not RUNNING.holds(values):
            return False
        if (throw.is_repeat or throw.has_waited) and not self._may_move(name):  # a train has come meanwhile
            return False
        return not any(self._must_wait(name, *lie) for lie in self._waits_for.get((name, values[name]), ()))

    def _must_wait(self, name: str, other: str, lie: str) -> bool:
        """The other is on its way to where this one needs it. Of two that wait for each other, the older goes first."""
        values, waiting = self._values(), list(self._queue)
        is_mutual = (name, values[name]) in self._waits_for.get((other, lie), ())
        is_younger = other in waiting[waiting.index(name) :]
        is_on_its_way = values[other] == lie and values[reading(other)] != lie
        return is_on_its_way and not (is_mutual and is_younger)

    def _start(self, name: str, throw: _Throw) -> None:
        while throw.coils and self._is_charged:
            self._fire(throw.coils.pop(0))
        if throw.coils:
            return
        del self._queue[name]
        drives = self._drives[name]
        for drive in drives:
            if not (drive.is_frog or drive.kind in ("solenoid", "motor")):
                self._write(drive)
        if any(drive.is_frog for drive in drives):
            self._time_frog(name)
        self.on_start()
        if pins := self._accessories(name):
            self._undelivered[name] = pins
        else:
            self._driven(name, self._values()[name])

    def _accessories(self, name: str) -> set[Pin]:
        return {drive.pin for drive in self._drives[name] if drive.kind == "accessory"}

    def _fire(self, coil: Drive) -> None:
        assert isinstance(coil.channel, Pulse)
        self._write(coil)
        if coil.recharge:
            self._is_charged = False
            self._clock.call_later(coil.channel.milliseconds / 1000 + coil.recharge, self._recharged)

    def _recharged(self) -> None:
        self._is_charged = True
        self.advance()

    def _time_frog(self, name: str) -> None:
        """Switches the frog when the blades are half way. Blades that turn back may be past that already."""
        values, blades, now = self._values(), self._blades[name], self._clock.time()
        if blades.frog_timer:
            blades.frog_timer.cancel()
        seconds = max(drive.seconds for drive in self._drives[name]) or _COIL_SECONDS
        at = blades.at(now, seconds)
        blades.start, blades.since, blades.is_thrown = at, now, values[name] == "reverse"
        blades.is_paused = name in self._motors_with_frogs and not RUNNING.holds(values)
        if blades.is_paused:
            return
        frogs = [(drive, drive.value(values)) for drive in self._drives[name] if drive.is_frog]
        delay = max(0.5 - at if blades.is_thrown else at - 0.5, 0) * seconds
        blades.frog_timer = self._clock.call_later(delay, partial(self._switch_frogs, frogs))

    def _switch_frogs(self, frogs: list[tuple[Drive, int]]) -> None:
        for frog, value in frogs:
            self._boards[frog.board].write(frog.channel.pin, value)

    def _write(self, drive: Drive) -> None:
        self._boards[drive.board].write(drive.channel.pin, drive.value(self._values()))
