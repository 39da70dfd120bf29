"""What every kind of board offers: channels to write, inputs that report, and a safe state."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from firmware_bridge.cause import Cause

OFF, ON, FLASH, FLASH_OPPOSITE = range(4)
FULL_THROTTLE = 255
BEAT_SECONDS = 0.1
FLASH_SECONDS = 1.333  # 45 a minute
DEADLINE_SECONDS = 0.5  # without a heartbeat, after which the outputs go safe


@dataclass(frozen=True)
class Input:
    """A pin that is read."""

    pin: str
    active_low: bool = True  # such an input is pulled up
    brief: bool = False  # a rail contact, which may be closed for only 2 ms
    unknown_is_active: bool = False  # a detector, for as long as its command station has heard nothing of it


@dataclass(frozen=True)
class Level:
    """An output pin that is on or off."""

    pin: str
    active_low: bool = False
    safe: int | None = OFF  # None keeps the level
    adopt: bool = False  # if the pin is being driven already, that level stands instead of the one that was written


@dataclass(frozen=True)
class Aspect(Level):
    """An extended accessory, whose value is the number of an aspect."""


@dataclass(frozen=True)
class Throttle(Level):
    """Pulses of any width for a DC motor, from 0 to `FULL_THROTTLE`."""


@dataclass(frozen=True)
class Pulse:
    """An output pin for a coil. Writing ON gives one pulse."""

    pin: str
    active_low: bool
    milliseconds: int


@dataclass(frozen=True)
class Servo:
    """An output pin for a servo. Its value is a pulse width in microseconds, which never leaves `low` to `high`."""

    pin: str
    low: int
    high: int
    safe: int | None  # None stays where it is
    milliseconds: int  # from end to end
    bounce: bool = False
    hold: bool = False  # keep sending pulses after a move


Output = Level | Pulse | Servo
Channel = Input | Output


class NoSuchHardwareError(Exception):
    """This machine cannot have the board, so waiting for it is no use."""

    def __init__(self, why: Cause) -> None:
        super().__init__(why)
        self.why = why


class Handle(Protocol):
    """A call that has been planned, and can be called off."""

    def cancel(self) -> None: ...


class Clock(Protocol):
    """The part of an asyncio loop that tells and keeps time."""

    def time(self) -> float: ...

    def call_later(self, delay: float, callback: Callable[[], object], /) -> Handle: ...


class Listener(Protocol):
    """Whoever hears a board's news. A board calls these on the control loop, and never from within `write`."""

    def connected(self, board: str, inputs: Mapping[str, bool]) -> None: ...

    def lost(self, board: str, why: Cause) -> None: ...

    def changed(self, board: str, pin: str, active: bool) -> None: ...


class Board(ABC):
    """A piece of hardware with pins: an Arduino, a Pi, an I2C chip or a command station.

    A board remembers what was written, so that each connection starts from the whole state.
    """

    def __init__(self, name: str, channels: Sequence[Channel]) -> None:
        self.name = name
        self.channels = {channel.pin: channel for channel in channels}
        self.written: dict[str, int] = {}
        self.write_watchers: list[Callable[[str, int], None]] = []  # told of each write
        self.in_use = False  # by another program
        self.notice: Cause | None = None  # something that works, but not in the best way
        self.delay: str | None = None  # why its first answer is late
        self.lacks: str | None = None  # what newer firmware would add
        self.times_pulses = False  # the board itself tells the pulse of a brief input from a spike

    def write(self, pin: str, value: int) -> None:
        if not isinstance(self.channels[pin], Pulse):  # a pulse is never repeated at a reconnection
            self.written[pin] = value
        self._send(pin, value)
        for watcher in self.write_watchers:
            watcher(pin, value)

    def adjust(self, servo: Servo, value: int) -> None:
        """Gives a servo another range, and sends it to a position in that range."""
        self.channels[servo.pin] = servo
        self.write(servo.pin, value)

    @abstractmethod
    def open(self, listener: Listener) -> None:
        """Starts connecting, and goes on trying until closed. Every output has been written before."""

    @abstractmethod
    def beat(self) -> None:
        """Tells the board that the control loop is alive."""

    @abstractmethod
    def close(self) -> None:
        """Leaves every output safe."""

    @abstractmethod
    def _send(self, pin: str, value: int) -> None: ...
