"""Flashing, pulses and servo motion, for boards that have no processor to do these themselves."""

import asyncio
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from firmware_bridge.board import (
    FLASH,
    FLASH_OPPOSITE,
    FLASH_SECONDS,
    OFF,
    ON,
    Board,
    Channel,
    Input,
    Level,
    Listener,
    Pulse,
    Servo,
    Throttle,
)

REST_SECONDS = 0.5  # of pulses after a move, in which a bounce also fits
_REBOUND_SECONDS = 0.2
_REBOUND_HEIGHTS = (0.14, 0.05)  # as parts of the whole travel
_START_GAP = 0.15  # seconds between the first pulses of two servos, to spare the supply
_STEP_SECONDS = 0.02


@dataclass
class _Move:
    """A servo's travel from one position to another."""

    start: float
    seconds: float
    origin: int
    goal: int


def _progress(move: _Move, elapsed: float, falls: bool) -> float:
    """How far along its move a servo is, from 0 to 1: eased at both ends, or falling freely and rebounding twice."""
    if elapsed < move.seconds:
        part = elapsed / move.seconds
        return part * part if falls else part * part * (3 - 2 * part)
    rebound, part = divmod((elapsed - move.seconds) / _REBOUND_SECONDS, 1)
    if not falls or rebound >= len(_REBOUND_HEIGHTS):
        return 1
    return 1 - 4 * _REBOUND_HEIGHTS[int(rebound)] * part * (1 - part)


class TimedBoard(Board):
    """A board whose outputs are timed by the control loop.

    `levels` holds what each output should be now: 0 or 1 as on the pin, a throttle's value, or a servo's pulse width.
    """

    def __init__(self, name: str, channels: Sequence[Channel]) -> None:
        super().__init__(name, channels)
        self.connected = False
        self.input_pins = [channel for channel in channels if isinstance(channel, Input)]
        self.levels = {c.pin: _idle(c) for c in channels if not isinstance(c, Input)}
        # Whoever had the board before may still be driving these, and then their level stands.
        self.adopted = {c.pin for c in channels if isinstance(c, Level) and c.adopt}
        self._widths: dict[str, int] = {}
        self._moves: dict[str, _Move] = {}
        self._pulse_ends: dict[str, float] = {}
        self._timer: asyncio.TimerHandle | None = None
        self._armed = False

    def open(self, listener: Listener) -> None:
        self._listener = listener
        self._loop = asyncio.get_running_loop()

    @abstractmethod
    def _put(self, pin: str) -> None:
        """Brings a pin to its entry in `levels`."""

    def _arm(self) -> float:
        """Starts every output from what was written. Says how long it takes until all servos have begun."""
        self._armed = True
        delay = 0.0
        for pin, value in self.written.items():
            if isinstance(self.channels[pin], Servo) and pin not in self._widths:
                self._moves[pin] = _Move(self._loop.time() + delay, 0, value, value)
                delay += _START_GAP
            else:
                self._send(pin, value)
        self._animate()
        return delay

    def _disarm(self) -> bool:
        """Puts every output at its safe value at once. Says whether a servo has a way to go."""
        self._armed = False
        travels = False
        self._moves.clear()
        self._pulse_ends.clear()
        for pin, channel in self.channels.items():
            if isinstance(channel, Servo):
                travels |= channel.safe not in (None, self._widths.get(pin))
                self._set_level(pin, channel.safe or 0)
            elif isinstance(channel, Pulse):
                self._set_level(pin, _idle(channel))
            elif isinstance(channel, Level) and channel.safe is not None:
                self._set_level(pin, (channel.safe != OFF) != channel.active_low)
        return travels

    def _send(self, pin: str, value: int) -> None:
        if not self._armed:
            return
        channel, now = self.channels[pin], self._loop.time()
        if isinstance(channel, Servo):
            goal = min(max(value, channel.low), channel.high)
            origin = self._widths.get(pin, goal)
            part = min(abs(goal - origin) / max(channel.high - channel.low, 1), 1)
            self._moves[pin] = _Move(now, channel.milliseconds / 1000 * part, origin, goal)
        elif isinstance(channel, Pulse):
            self._pulse_ends[pin] = now if value == OFF else now + channel.milliseconds / 1000
        elif isinstance(channel, Throttle):
            self._set_level(pin, value)
            return
        elif isinstance(channel, Level) and value in (OFF, ON):
            self._set_level(pin, bool(value) != channel.active_low)
            return
        self._animate()

    def _animate(self) -> None:
        """Brings every moving servo, pulse and flashing lamp up to date, and plans the next call."""
        if self._timer:
            self._timer.cancel()
        if not self._armed:
            return
        now = self._loop.time()
        flashing = False
        lit = FLASH if now % FLASH_SECONDS < FLASH_SECONDS / 2 else FLASH_OPPOSITE
        for pin, channel in self.channels.items():
            if isinstance(channel, Servo) and pin in self._moves:
                self._step(channel, now - self._moves[pin].start)
            elif isinstance(channel, Pulse) and pin in self._pulse_ends:
                on = now < self._pulse_ends[pin]
                self._set_level(pin, on != channel.active_low)
                if not on:
                    del self._pulse_ends[pin]
            elif type(channel) is Level and self.written.get(pin) in (FLASH, FLASH_OPPOSITE):
                flashing = True
                self._set_level(pin, (self.written[pin] == lit) != channel.active_low)
        if self._moves or self._pulse_ends:
            self._timer = self._loop.call_later(_STEP_SECONDS, self._animate)
        elif flashing:
            until_next_blink = -now % (FLASH_SECONDS / 2)
            self._timer = self._loop.call_later(until_next_blink, self._animate)

    def _step(self, servo: Servo, elapsed: float) -> None:
        if elapsed < 0:
            return
        move = self._moves[servo.pin]
        part = _progress(move, elapsed, servo.bounce and move.goal == servo.safe)
        width = min(max(round(move.origin + (move.goal - move.origin) * part), servo.low), servo.high)
        done = elapsed >= move.seconds + REST_SECONDS
        self._widths[servo.pin] = width
        self._set_level(servo.pin, 0 if done and not servo.hold else width)
        if done:
            del self._moves[servo.pin]

    def _set_level(self, pin: str, level: int) -> None:
        if self.levels[pin] != level:
            self.levels[pin] = int(level)
            self._put(pin)


def _idle(channel: Level | Pulse | Servo) -> int:
    return 0 if isinstance(channel, Servo) else int(channel.active_low)
