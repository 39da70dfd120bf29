"""The emulated railway behind a wiring, and stand-ins for that wiring's boards."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial

from controller.emulator.actuators import Actuators
from controller.emulator.board import EmulatorBoard
from controller.emulator.fittings import Fittings
from controller.emulator.sensors import Sensors
from firmware_bridge.board import (
    DEADLINE_SECONDS,
    FULL_THROTTLE,
    OFF,
    ON,
    Board,
    Channel,
    Clock,
    Input,
    Level,
    Listener,
    Pulse,
    Servo,
    Throttle,
)
from firmware_bridge.cause import Cause


class WiredLayout:
    """A railway that can be reached only through the pins of one wiring file."""

    def __init__(self, emulator: EmulatorBoard, fittings: Fittings, clock: Clock) -> None:
        self.emulator, self.has_watchdog = emulator, fittings.has_watchdog
        self.actuators = Actuators(emulator.railway, fittings, clock)
        self.on_input: list[Callable[[str, bool], None]] = []
        self.on_pulse: list[Callable[[str, float], None]] = []
        self._sensors = Sensors(emulator.railway, fittings)
        self.active = self._sensors.active()
        self.addresses_at = self._sensors.addresses_at
        emulator.watchers.append(self._look)

    def follow_panel(self, shown: Mapping[str, str], changed: Collection[str]) -> None:
        if self.actuators.follow_panel(shown, changed):
            self.emulator.wake()

    def _look(self) -> None:
        self.actuators.inspect()
        before, self.active = self.active, self._sensors.active()
        for pin, seconds in self._sensors.pulses():
            for tell_pulse in self.on_pulse:
                tell_pulse(pin, seconds)
        for pins, level in ((self.active - before, True), (before - self.active, False)):
            for pin in sorted(pins):
                for tell in self.on_input:
                    tell(pin, level)


class StandInBoard(Board):
    """A stand-in for one board of a wiring. It works in virtual time, and has a lead that can be pulled out."""

    def __init__(self, name: str, channels: Sequence[Channel], layout: WiredLayout, clock: Clock, has_deadline: bool):
        """With `has_deadline` it goes safe by itself, as an Arduino does. A chip on a Pi keeps its outputs."""
        super().__init__(name, channels)
        self.times_pulses = True
        self._layout, self._clock, self._has_deadline = layout, clock, has_deadline
        self._inputs = {self._wiring_pin(each.pin): each.pin for each in channels if isinstance(each, Input)}
        self._plugged_in = False
        layout.on_input.append(self._input)
        layout.on_pulse.append(self._pulse)

    def open(self, listener: Listener) -> None:
        self._listener = listener
        self.plug(True)

    def beat(self) -> None:
        """In virtual time the control loop never hangs."""

    def close(self) -> None:
        self._go_safe()

    def plug(self, plugged_in: bool) -> None:
        if plugged_in == self._plugged_in:
            return
        self._plugged_in = plugged_in
        if plugged_in:
            self._layout.emulator.railway.supply.watchdog_holds = True
            for pin, value in self.written.items():
                self._send(pin, value)
            levels = {pin: wiring_pin in self._layout.active for wiring_pin, pin in self._inputs.items()}
            self._listener.connected(self.name, levels)
        else:  # until the deadline neither end knows, and the trains run on unseen
            self._clock.call_later(DEADLINE_SECONDS, self._time_out)

    def _wiring_pin(self, pin: str) -> str:
        """The pin's name in the wiring file, which begins with that of the board."""
        return f"{self.name}.{pin}"

    def _send(self, pin: str, value: int) -> None:
        if self._plugged_in:
            self._put(pin, value)

    def _put(self, pin: str, value: int) -> None:
        channel, actuators = self.channels[pin], self._layout.actuators
        if isinstance(channel, Servo):
            actuators.set_width(self._wiring_pin(pin), value, channel.milliseconds / 1000)
        elif isinstance(channel, Throttle):
            actuators.set_throttle(value / FULL_THROTTLE)
        else:
            actuators.set_level(self._wiring_pin(pin), value != OFF, flashing=value not in (OFF, ON))
        if isinstance(channel, Pulse) and value != OFF:
            self._clock.call_later(channel.milliseconds / 1000, partial(self._put, pin, OFF))
        self._layout.emulator.wake()

    def _time_out(self) -> None:
        if self._plugged_in:
            return
        if self._has_deadline:
            self._go_safe()
        elif self._layout.has_watchdog:
            self._layout.emulator.railway.supply.watchdog_holds = False
            self._layout.emulator.wake()
        self._listener.lost(self.name, Cause("its lead was pulled out", "de kabel is eruit getrokken"))

    def _go_safe(self) -> None:
        for pin, channel in self.channels.items():
            if isinstance(channel, Level | Servo) and channel.safe is not None:
                self._put(pin, channel.safe)
            elif isinstance(channel, Servo):
                self._layout.actuators.stop_servo(self._wiring_pin(pin))

    def _input(self, wiring_pin: str, active: bool) -> None:
        if self._plugged_in and wiring_pin in self._inputs:
            self._listener.changed(self.name, self._inputs[wiring_pin], active)

    def _pulse(self, wiring_pin: str, seconds: float) -> None:
        if wiring_pin in self._inputs:
            self._input(wiring_pin, True)
            self._clock.call_later(seconds, partial(self._input, wiring_pin, False))
