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


def _library() -> ModuleType:
    try:
        return importlib.import_module("RPi.GPIO")
    except RuntimeError as error:
        why = Cause(f"this machine is no Raspberry Pi ({error})", f"deze computer is geen Raspberry Pi ({error})")
    except OSError as error:
        why = Cause(
            f"the GPIO library cannot start ({error}); "
            "it makes a file in the current folder, so start from a folder that you may write in",
            f"de GPIO-bibliotheek start niet ({error}); begin in een map waarin je mag schrijven",
        )
    except Exception as error:
        why = Cause(
            f"this machine has no working RPi.GPIO ({error})", f"deze computer heeft geen werkende RPi.GPIO ({error})"
        ).then(install_on_pi())
    raise NoSuchHardwareError(why)


def _advice(error: Exception) -> Cause:
    """The libraries give no error numbers, but their words are never translated."""
    words = str(error).lower()
    if "busy" in words:
        return Cause(
            "stop the program that has them, which may be a second seinhuis",
            "stop het programma dat ze heeft, misschien een tweede seinhuis",
        )
    if "gpiochip" in words or "/dev/mem" in words:
        return join_group("/dev/gpiochip0", "gpio")
    if "peripheral base address" in words:
        return Cause("RPi.GPIO does not work on a Pi 5", "RPi.GPIO werkt niet op een Pi 5").then(remove_old_gpio())
    return Cause("check the pin numbers in the wiring", "controleer de pinnummers in de bedrading")


class GpioBoard(TimedBoard):
    """Its pins keep their level if we are killed, as the chips' do. So it also drives the circuit that cuts them."""

    def __init__(
        self, name: str, channels: Sequence[Channel], heartbeat: str | None, enable: str | None, chips: Sequence[Chip]
    ) -> None:
        super().__init__(name, channels)
        self._gpio = _library()
        self._heartbeat, self._enable, self._chips = heartbeat, enable, chips
        self._inputs: dict[str, bool] = {}
        self._throttles: dict[str, Any] = {}  # the library's own objects
        self._heart = False
        self._next: Handle | None = None  # the next poll, or the next try at setting up
        self._trusts_edges = True
        self._edge_overdue = 0  # the beats since we saw an edge that the library has not reported
        self._stretchers = {int(each.pin): (each, PulseStretcher()) for each in self.input_pins if each.brief}
        self._stretched: set[str] = set()

    def open(self, listener: Listener) -> None:
        super().open(listener)
        self._connect()

    def beat(self) -> None:
        if self.connected and (self._scan() or self._edge_overdue) and self._trusts_edges:
            self._edge_overdue += 1  # the scan catches an edge that was missed
            if self._edge_overdue > _EDGE_BEATS:
                self._lose(
                    Cause("the GPIO library has stopped reporting edges", "de GPIO-bibliotheek meldt geen flanken meer")
                )
        if not self.connected:
            return
        if self._heartbeat and all(chip.connected for chip in self._chips):
            self._heart = not self._heart
            self._drive(self._heartbeat, self._heart)
        if self._enable:
            ready = all(chip.configured for chip in self._chips if isinstance(chip, Pca9685))
            self._drive(self._enable, not ready)

    def close(self) -> None:
        """The pins stay outputs: cleaning them up would leave the relays floating."""
        if self._next:
            self._next.cancel()
        if self.connected:
            self._disarm()
            for chip in self._chips:
                chip.close()
            if self._enable:
                self._drive(self._enable, True)
            self.connected = False

    def _connect(self) -> None:
        try:
            self._set_up()
            self._inputs = {each.pin: self._read(each) for each in self.input_pins}
        except Exception as error:  # each GPIO library has its own
            self.in_use = "busy" in str(error).lower()
            self._next = self._loop.call_later(_RETRY_SECONDS, self._connect)
            why = Cause(f"its pins cannot be set up ({error})", f"de pinnen zijn niet in te stellen ({error})")
            self._listener.lost(self.name, why.then(_advice(error)))
            return
        self.connected, self.in_use = True, False
        self._arm()
        self._watch()
        self._loop.call_soon(self._reported)  # for an edge that came before the library was watching
        self._listener.connected(self.name, dict(self._inputs))

    def _lose(self, why: Cause) -> None:
        """Makes safe what still can be, and stops the heartbeat. From then on the inputs are polled."""
        if not self.connected:
            return
        self.connected = self._trusts_edges = False
        self._disarm()
        if self._enable:
            self._drive(self._enable, True)
        if self._next:
            self._next.cancel()
        self._next = self._loop.call_later(_RETRY_SECONDS, self._connect)
        self._listener.lost(self.name, why)

    def _set_up(self) -> None:
        gpio = self._gpio
        gpio.setwarnings(False)
        gpio.setmode(gpio.BCM)
        own = {pin: level for pin, level in ((self._heartbeat, 0), (self._enable, 1)) if pin}
        for pin, level in (self.levels | own).items():
            if pin not in self.adopted and pin not in self._throttles:
                gpio.setup(int(pin), gpio.OUT, initial=level)
                if isinstance(self.channels.get(pin), Throttle):
                    self._throttles[pin] = gpio.PWM(int(pin), _THROTTLE_HERTZ)
                    self._throttles[pin].start(0)
        for each in self.input_pins:
            gpio.setup(int(each.pin), gpio.IN, pull_up_down=gpio.PUD_UP if each.active_low else gpio.PUD_DOWN)

    def _watch(self) -> None:
        try:
            for each in self.input_pins if self._trusts_edges else ():
                self._gpio.add_event_detect(int(each.pin), self._gpio.BOTH, callback=self._edge)
        except Exception:  # each GPIO library has its own
            self.notice = Cause(
                "edge detection fails on this kernel, so the inputs are polled",
                "flankdetectie werkt niet met deze kernel, dus de ingangen worden afgetast",
            )
            self._trusts_edges = False
        if not self._trusts_edges:
            self.notice = self.notice or Cause(
                "its pins have failed once, so the inputs are polled",
                "de pinnen hebben eens gefaald, dus de ingangen worden afgetast",
            )
            self._next = self._loop.call_later(_POLL_SECONDS, self._poll)

    def _edge(self, number: int) -> None:
        """The library calls this on a thread of its own."""
        with contextlib.suppress(Exception):  # the loop has closed, or the pin cannot be read, which the scan reports
            self._loop.call_soon_threadsafe(self._reported)
            if number in self._stretchers:
                channel, stretcher = self._stretchers[number]
                if stretcher.edge(self._read(channel), time.monotonic()):
                    self._loop.call_soon_threadsafe(self._stretch, channel.pin, True)

    def _stretch(self, pin: str, held: bool) -> None:
        (self._stretched.add if held else self._stretched.discard)(pin)
        self._scan()
        if held:
            self._loop.call_later(HELD_SECONDS, self._stretch, pin, False)

    def _reported(self) -> None:
        self._edge_overdue = 0
        self._scan()

    def _poll(self) -> None:
        self._next = self._loop.call_later(_POLL_SECONDS, self._poll)  # first, so that no error ends the polling
        self._scan()

    def _scan(self) -> bool:
        """Says whether any input has changed."""
        try:
            now = {
                each.pin: self._read(each) or each.pin in self._stretched for each in self.input_pins if self.connected
            }
        except Exception as error:  # each GPIO library has its own
            self._lose(Cause(f"its pins cannot be read ({error})", f"de pinnen zijn niet te lezen ({error})"))
            return False
        changed = [pin for pin, active in now.items() if active != self._inputs[pin]]
        for pin in changed:
            self._inputs[pin] = now[pin]
            self._listener.changed(self.name, pin, now[pin])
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
        except Exception as error:  # each GPIO library has its own
            self._loop.call_soon(
                self._lose, Cause(f"pin {pin} cannot be driven ({error})", f"pin {pin} is niet aan te sturen ({error})")
            )
