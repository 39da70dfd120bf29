"""The emulated layout as a board."""

from collections.abc import Callable, Sequence

from controller.emulator.railway import STRIDE, Railway
from controller.emulator.supply import SHORT_STOP_SECTIONS
from controller.emulator.train import SPEED
from controller.track.plan import POWER, Plan
from firmware_bridge.board import Board, Channel, Clock, Input, Level, Listener
from firmware_bridge.cause import Cause

EMULATOR = "emulator"
_TICK = STRIDE / SPEED
_MOST_STRIDES = 100_000  # a train on an oval would go round for ever


class EmulatorBoard(Board):
    """A board whose pins are those of the emulated railway.

    With no clock, nothing moves until `settle`, and then all at once.
    """

    def __init__(
        self, plan: Plan, channels: Sequence[Channel], clock: Clock | None, stop_sections: float = SHORT_STOP_SECTIONS
    ) -> None:
        super().__init__(EMULATOR, channels)
        self.railway = Railway(plan, [channel.pin for channel in channels if isinstance(channel, Level)], stop_sections)
        self.railway.drivers.take_time = clock is not None
        self.watchers: list[Callable[[], None]] = []  # called whenever something may have moved
        self._clock = clock
        self._listener: Listener | None = None
        self._input_pins = {channel.pin for channel in channels if isinstance(channel, Input)}
        self._reported: set[str] = set()
        self._plugged_in = True
        self.ticking = False

    def open(self, listener: Listener) -> None:
        self._listener = listener
        self.railway.work_mechanisms(float("inf"))  # the layout starts as it was left
        self.plug(True)

    def beat(self) -> None:
        """The emulator needs no heartbeat: it shares the controller's process, so it cannot outlive it."""

    def close(self) -> None:
        self._go_safe()
        self._listener = None

    def plug(self, plugged_in: bool) -> None:
        self._plugged_in = plugged_in
        if self._listener and plugged_in:
            for pin, value in self.written.items():
                self._send(pin, value)
            self._reported = self._active_inputs()
            self._listener.connected(self.name, {pin: pin in self._reported for pin in self._input_pins})
        elif self._listener:
            self._go_safe()
            self._listener.lost(self.name, Cause("it was unplugged", "de stekker is eruit getrokken"))

    def wake(self) -> None:
        """Sets time going for the railway, until nothing on it moves any more."""
        if self._clock and not self.ticking:
            self.ticking = True
            self._clock.call_later(_TICK, self._tick)

    def settle(self) -> None:
        """Moves all mechanisms and trains as far as they will go, without any time passing."""
        railway = self.railway
        for _ in range(_MOST_STRIDES):
            self.report()
            if not (railway.work_mechanisms(float("inf")) or railway.run_trains(STRIDE)):
                break

    def finish_moves(self) -> str | None:
        """Makes each train wait for its next `drive`, as in a scenario, and names any accident."""
        for train in self.railway.trains.values():
            train.driving = False
        return f"accident: {self.railway.accidents[0]}." if self.railway.accidents else None

    def _send(self, pin: str, value: int) -> None:
        if self._plugged_in:
            self.railway.set_output(pin, bool(value))
            self.wake()

    def _go_safe(self) -> None:
        for channel in self.channels.values():
            if isinstance(channel, Level) and channel.safe is not None:
                self.railway.set_output(channel.pin, bool(channel.safe))

    def _tick(self) -> None:
        self.ticking = False
        if self.railway.advance(_TICK):
            self.wake()
        self.report()

    def _active_inputs(self) -> set[str]:
        """The emulator's detectors see a train on a dead feed, but not once the booster has tripped."""
        railway = self.railway
        seen = railway.forced if railway.supply.tripped else {POWER, *railway.occupied()}
        return (seen | railway.contacts) & self._input_pins

    def report(self) -> None:
        """Tells the watchers and the controller what has changed."""
        for watcher in self.watchers:
            watcher()
        if self._listener and self._plugged_in:
            before, self._reported = self._reported, self._active_inputs()
            # A train is in the next section before it is out of the last, and detectors have power while they work.
            changes = [(pin, True) for pin in sorted(self._reported - before, key=lambda pin: (pin == POWER, pin))]
            changes += [(pin, False) for pin in sorted(before - self._reported, key=lambda pin: (pin != POWER, pin))]
            for pin, active in changes:
                self._listener.changed(self.name, pin, active)
