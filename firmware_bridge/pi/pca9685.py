"""The PCA9685: sixteen outputs, for servos and LEDs."""

import time
from collections.abc import Collection, Mapping, Sequence

from firmware_bridge.board import Servo
from firmware_bridge.pi.i2c import Chip

_MODE1, _MODE2, _LED0, _PRE_SCALE = 0x00, 0x01, 0x06, 0xFE
_RESTART, _AUTO_INCREMENT, _SLEEP = 0x80, 0x20, 0x10
_TOTEM_POLE = 0x04  # and low while OE is high
_FULL = 0x1000
_DIVIDER = 122  # of 25 MHz, for 50 frames of 4096 counts a second
_MICROSECONDS_A_COUNT = _DIVIDER / 25
_OSCILLATOR_SECONDS = 0.0005


def _counts(microseconds: int, servo: Servo) -> int:
    """The nearest pulse that the chip can make without leaving the servo's range."""
    counts = round(microseconds / _MICROSECONDS_A_COUNT)
    if counts * _MICROSECONDS_A_COUNT < servo.low:
        return counts + 1
    if counts * _MICROSECONDS_A_COUNT > servo.high:
        return counts - 1
    return counts


class Pca9685(Chip):
    """The driver of one PCA9685."""

    _kept: Collection[str] = ()  # the adopted pins that were being driven

    def _configure(self, levels: Mapping[str, int]) -> None:
        bus, address = self._bus, self._address
        if self._is_configured():
            self._kept = self.adopted
        else:
            self._kept = ()
            bus.write_byte_data(address, _MODE1, _AUTO_INCREMENT | _SLEEP)  # PRE_SCALE takes writes only in sleep
            bus.write_byte_data(address, _PRE_SCALE, _DIVIDER - 1)
            bus.write_byte_data(address, _MODE1, _AUTO_INCREMENT)
            time.sleep(_OSCILLATOR_SECONDS)
        bus.write_byte_data(address, _MODE2, _TOTEM_POLE)
        self._output(levels, [str(number) for number in range(16)])

    def _is_configured(self) -> bool:
        mode = self._bus.read_byte_data(self._address, _MODE1)
        scale = self._bus.read_byte_data(self._address, _PRE_SCALE)
        return mode & ~_RESTART == _AUTO_INCREMENT and scale == _DIVIDER - 1

    def _output(self, levels: Mapping[str, int], changed: Sequence[str]) -> None:
        for pin in (pin for pin in changed if pin not in self._kept):
            level = levels.get(pin, 0)
            if not level:
                on, off = 0, _FULL
            elif isinstance(servo := self.channels[pin], Servo):
                on, off = 0, _counts(level, servo)
            else:
                on, off = _FULL, 0
            data = [on & 0xFF, on >> 8, off & 0xFF, off >> 8]
            self._bus.write_i2c_block_data(self._address, _LED0 + 4 * int(pin), data)
