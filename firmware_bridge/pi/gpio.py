"""The Pi's own pins, through the interface of RPi.GPIO, by their BCM numbers."""

import contextlib
import importlib
import time
from collections.abc import Sequence
from types import ModuleType
from typing import Any

from firmware_bridge.advice import install_on_pi, join_group, remove_old_gpio
from firmware_bridge.board import FULL_THROTTLE, Channel, Handle, Input, Listener, NoSuchHardwareError, Throttle
from firmware_bridge.cause import Cause
from firmware_bridge.pi.i2c import Chip
from firmware_bridge.pi.pca9685 import Pca9685
from firmware_bridge.pi.pulses import HELD_SECONDS, PulseStretcher
from firmware_bridge.pi.timed import TimedBoard

_POLL_SECONDS = 0.002
_RETRY_SECONDS = 1.0
_THROTTLE_HERTZ = 100  # the library times these pulses in software
_EDGE_BEATS = 10  # within which the library must have reported an edge that we saw
_NO_MORE_EDGES = Cause("the GPIO library has stopped reporting edges", "de GPIO-bibliotheek meldt geen flanken meer")


def _library() -> ModuleType:
    try:
        return importlib.import_module("RPi.GPIO")
    except RuntimeError as error:
        why = Cause(f"this machine is no Raspberry Pi ({error})", f"deze computer is geen Raspberry Pi ({error})")
    except OSError as error:
        why = Cause(
            f"the GPIO library cannot start ({error}); "
            "it makes a file in the current folder, so start from a folder that you may write in",
            f"de GPIO-bibliotheek start niet ({error}); "
            "ze maakt een bestand in de huidige map, dus start vanuit een map waarin je mag schrijven",
        )
    except Exception as error:
        why = Cause(
            f"this machine has no working RPi.GPIO ({error})", f"deze computer heeft geen werkende RPi.GPIO ({error})"
        ).then(install_on_pi())
    raise NoSuchHardwareError(why)


def _advice(error: Exception) -> Cause:
    """What to do about a GPIO library's error. The libraries give no numbers, but their words are never translated."""
    words = str(error).lower()
    if "busy" in words:
        return Cause(
            "stop the program that has them, which may be a second seinhuis",
            "stop het programma dat ze gebruikt, misschien een tweede seinhuis",
        )
    if "gpiochip" in words or "/dev/mem" in words:
        return join_group("/dev/gpiochip0", "gpio")
    if "peripheral base address" in words:
        return Cause("RPi.GPIO does not work on a Pi 5", "RPi.GPIO werkt niet op een Pi 5").then(remove_old_gpio())
    return Cause("check the pin numbers in the wiring", "controleer de pinnummers in de bedrading")


class GpioBoard(TimedBoard):
    """The pins on a Raspberry Pi's header.

    These pins and those of the I2C chips keep their level if we are killed. So this board also drives the `heartbeat`
    and `enable` pins of the circuit that cuts them off.
    """

    def __init__(
        self, name: str, channels: Sequence[Channel], heartbeat: str | None, enable: str | None, chips: Sequence[Chip]
    ) -> None:
        super().__init__(name, channels)
        self._gpio = _library()
        self._heartbeat, self._enable, self._chips = heartbeat, enable, chips
        self._inputs: dict[str, bool] = {}
        self._throttles: dict[str, Any] = {}  # the library's own objects
        self._heartbeat_level = False
        self._poll_or_retry: Handle | None = None
        self._trusts_edges = True
        self._edge_overdue = 0  # the beats since we saw an edge that the library has not reported
        self._stretchers = {int(each.pin): (each, PulseStretcher()) for each in self.input_pins if each.brief}
        self._stretched: set[str] = set()  # the pins whose pulse is over, but that still count as active

    def open(self, listener: Listener) -> None:
        super().open(listener)
        self._connect()

    def beat(self) -> None:
        if self.connected:
            self._catch_missed_edges()
        if not self.connected:
            return
        if self._heartbeat and all(chip.connected for chip in self._chips):
            self._heartbeat_level = not self._heartbeat_level
            self._drive(self._heartbeat, self._heartbeat_level)
        if self._enable:
            ready = all(chip.configured for chip in self._chips if isinstance(chip, Pca9685))
            self._drive(self._enable, not ready)

    def close(self) -> None:
        """The pins stay outputs: cleaning them up would leave the relays floating."""
        if self._poll_or_retry:
            self._poll_or_retry.cancel()
        if self.connected:
            self._disarm()
            for chip in self._chips:
                chip.close()
            if self._enable:
                self._drive(self._enable, True)
            self.connected = False

    def _catch_missed_edges(self) -> None:
        """Scans the inputs, and gives the board up if the library goes on failing to report what the scan finds."""
        has_changed = self._scan()
        if self._trusts_edges and (has_changed or self._edge_overdue):
            self._edge_overdue += 1
            if self._edge_overdue > _EDGE_BEATS:
                self._lose(_NO_MORE_EDGES)

    def _connect(self) -> None:
        try:
            self._set_up()
            self._inputs = {each.pin: self._read(each) for each in self.input_pins}
        except Exception as error:  # each GPIO library has its own errors
            self.in_use = "busy" in str(error).lower()
            self._poll_or_retry = self._loop.call_later(_RETRY_SECONDS, self._connect)
            why = Cause(f"its pins cannot be set up ({error})", f"de pinnen zijn niet in te stellen ({error})")
            self._listener.lost(self.name, why.then(_advice(error)))
            return
        self.connected, self.in_use = True, False
        self._arm()
        self._watch()
        self._loop.call_soon(self._edge_reported)  # for an edge that came before the library was watching
        self._listener.connected(self.name, dict(self._inputs))

    def _lose(self, why: Cause) -> None:
        """Makes safe what still can be, and stops the heartbeat. From then on the inputs are polled."""
        if not self.connected:
            return
        self.connected = self._trusts_edges = False
        self._disarm()
        if self._enable:
            self._drive(self._enable, True)
        if self._poll_or_retry:
            self._poll_or_retry.cancel()
        self._poll_or_retry = self._loop.call_later(_RETRY_SECONDS, self._connect)
        self._listener.lost(self.name, why)

    def _set_up(self) -> None:
        gpio = self._gpio
        gpio.setwarnings(False)
        gpio.setmode(gpio.BCM)
        levels = dict(self.levels)
        if self._heartbeat:
            levels[self._heartbeat] = 0
        if self._enable:
            levels[self._enable] = 1
        for pin, level in levels.items():
            if pin not in self.adopted and pin not in self._throttles:
                gpio.setup(int(pin), gpio.OUT, initial=level)
                if isinstance(self.channels.get(pin), Throttle):
                    self._throttles[pin] = gpio.PWM(int(pin), _THROTTLE_HERTZ)
                    self._throttles[pin].start(0)
        for each in self.input_pins:
            gpio.setup(int(each.pin), gpio.IN, pull_up_down=gpio.PUD_UP if each.active_low else gpio.PUD_DOWN)

    def _watch(self) -> None:
        """Has the library report edges, or starts polling where that cannot be trusted."""
        if self._trusts_edges:
            try:
                for each in self.input_pins:
                    self._gpio.add_event_detect(int(each.pin), self._gpio.BOTH, callback=self._edge)
            except Exception:  # each GPIO library has its own errors
                self.notice = Cause(
                    "edge detection fails on this kernel, so the inputs are polled",
                    "flankdetectie werkt niet met deze kernel, dus de ingangen worden steeds afgevraagd",
                )
                self._trusts_edges = False
        if not self._trusts_edges:
            self.notice = self.notice or Cause(
                "its pins have failed once, so the inputs are polled",
                "de pinnen hebben eerder een storing gehad, dus de ingangen worden steeds afgevraagd",
            )
            self._poll_or_retry = self._loop.call_later(_POLL_SECONDS, self._poll)

    def _edge(self, number: int) -> None:
        """The library calls this on a thread of its own."""
        with contextlib.suppress(Exception):  # the loop has closed, or the pin cannot be read, which the scan reports
            self._loop.call_soon_threadsafe(self._edge_reported)
            if number in self._stretchers:
                channel, stretcher = self._stretchers[number]
                if stretcher.edge(self._read(channel), time.monotonic()):
                    self._loop.call_soon_threadsafe(self._begin_stretch, channel.pin)

    def _begin_stretch(self, pin: str) -> None:
        self._stretched.add(pin)
        self._scan()
        self._loop.call_later(HELD_SECONDS, self._end_stretch, pin)

    def _end_stretch(self, pin: str) -> None:
        self._stretched.discard(pin)
        self._scan()

    def _edge_reported(self) -> None:
        self._edge_overdue = 0
        self._scan()

    def _poll(self) -> None:
        self._poll_or_retry = self._loop.call_later(
            _POLL_SECONDS, self._poll
        )  # first, so that no error ends the polling
        self._scan()

    def _scan(self) -> bool:
        """Reads every input, reports those that have changed, and says whether there were any."""
        if not self.connected:
            return False
        try:
            levels = {each.pin: self._read(each) or each.pin in self._stretched for each in self.input_pins}
        except Exception as error:  # each GPIO library has its own errors
            self._lose(Cause(f"its pins cannot be read ({error})", f"de pinnen zijn niet te lezen ({error})"))
            return False
        changed = [pin for pin, active in levels.items() if active != self._inputs[pin]]
        for pin in changed:
            self._inputs[pin] = levels[pin]
            self._listener.changed(self.name, pin, levels[pin])
        return bool(changed)

    def _read(self, channel: Input) -> bool:
        return bool(self._gpio.input(int(channel.pin))) != channel.active_low

    def _put(self, pin: str) -> None:
        if pin not in self.adopted:
            self._drive(pin, self.levels[pin])

    def _drive(self, pin: str, level: int) -> None:
        try:
            if pin in self._throttles:
                self._throttles[pin].ChangeDutyCycle(100 * level / FULL_THROTTLE)
            else:
                self._gpio.output(int(pin), level)
        except Exception as error:  # each GPIO library has its own errors
            why = Cause(f"pin {pin} cannot be driven ({error})", f"pin {pin} is niet aan te sturen ({error})")
            self._loop.call_soon(self._lose, why)
