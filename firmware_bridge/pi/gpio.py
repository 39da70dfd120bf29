"""The Pi's own pins, through the interface of RPi.GPIO, by their BCM numbers."""

import importlib
from collections.abc import Sequence
from types import ModuleType

from firmware_bridge.board import Channel, Input, Listener, NoSuchHardwareError
from firmware_bridge.pi.i2c import Chip
from firmware_bridge.pi.pca9685 import Pca9685
from firmware_bridge.pi.timed import TimedBoard

_POLL_SECONDS = 0.002


def _library() -> ModuleType:
    try:
        return importlib.import_module("RPi.GPIO")
    except ImportError:
        advice = "on a Pi, install it with: pip install '.[pi]', or '.[pi5]' on a Pi 5"
        raise NoSuchHardwareError(f"this machine has no RPi.GPIO; {advice}") from None
    except (RuntimeError, OSError) as error:
        raise NoSuchHardwareError(f"this machine is no Raspberry Pi ({error})") from None


class GpioBoard(TimedBoard):
    """Its pins keep their level if we are killed, as the chips' do. So it also drives the circuit that cuts them."""

    def __init__(
        self, name: str, channels: Sequence[Channel], heartbeat: str | None, enable: str | None, chips: Sequence[Chip]
    ) -> None:
        super().__init__(name, channels)
        self._gpio = _library()
        self._heartbeat, self._enable, self._chips = heartbeat, enable, chips
        self._inputs: dict[str, bool] = {}
        self._heart = False

    def open(self, listener: Listener) -> None:
        super().open(listener)
        try:
            self._set_up()
        except Exception as error:  # each GPIO library has its own
            self.in_use = "busy" in str(error).lower()
            listener.lost(self.name, f"its pins cannot be set up ({error}); on a Pi 5, install the extra 'pi5'")
            return
        self.connected = True
        self._arm()
        self._inputs = {each.pin: self._read(each) for each in self.input_pins}
        listener.connected(self.name, dict(self._inputs))
        self._watch()

    def beat(self) -> None:
        if not self.connected:
            return
        self._scan()  # an edge that was missed is caught here
        if self._heartbeat and all(chip.connected for chip in self._chips):
            self._heart = not self._heart
            self._gpio.output(int(self._heartbeat), self._heart)
        if self._enable:
            ready = all(chip.configured for chip in self._chips if isinstance(chip, Pca9685))
            self._gpio.output(int(self._enable), not ready)

    def close(self) -> None:
        """The pins stay outputs: cleaning them up would leave the relays floating."""
        if self.connected:
            self._disarm()
            for chip in self._chips:
                chip.close()
            if self._enable:
                self._gpio.output(int(self._enable), True)
            self.connected = False

    def _set_up(self) -> None:
        gpio = self._gpio
        gpio.setwarnings(False)
        gpio.setmode(gpio.BCM)
        own = {pin: level for pin, level in ((self._heartbeat, 0), (self._enable, 1)) if pin}
        for pin, level in (self.levels | own).items():
            gpio.setup(int(pin), gpio.OUT, initial=level)
        for each in self.input_pins:
            gpio.setup(int(each.pin), gpio.IN, pull_up_down=gpio.PUD_UP if each.active_low else gpio.PUD_DOWN)

    def _watch(self) -> None:
        try:
            for each in self.input_pins:
                self._gpio.add_event_detect(int(each.pin), self._gpio.BOTH, callback=self._edge)
        except Exception:  # each GPIO library has its own
            self.notice = "edge detection fails on this kernel, so the inputs are polled"
            self._poll()

    def _edge(self, _: int) -> None:
        if self.connected:
            self._loop.call_soon_threadsafe(self._scan)

    def _poll(self) -> None:
        if self.connected:
            self._scan()
            self._loop.call_later(_POLL_SECONDS, self._poll)

    def _scan(self) -> None:
        for each in self.input_pins if self.connected else ():
            if (active := self._read(each)) != self._inputs[each.pin]:
                self._inputs[each.pin] = active
                self._listener.changed(self.name, each.pin, active)

    def _read(self, channel: Input) -> bool:
        return bool(self._gpio.input(int(channel.pin))) != channel.active_low

    def _put(self, pin: str) -> None:
        self._gpio.output(int(pin), self.levels[pin])
