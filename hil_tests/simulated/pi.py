"""A simulated Pi: a stand-in for lgpio under the real rpi-lgpio, and register models of the I2C chips."""

import asyncio
import errno
import struct
import sys
import threading
import time
from collections import defaultdict
from types import SimpleNamespace

# The registers and bits are from the data sheets, and not from our drivers.
_MODE1, _MODE2, _LED0, _AFTER_LEDS, _ALL_LEDS, _PRE_SCALE = 0x00, 0x01, 0x06, 0x46, 0xFA, 0xFE
_SLEEP, _AUTO_INCREMENT, _FULL = 0x10, 0x20, 0x1000
_IODIR, _IPOL, _GPPU, _GPIO, _OLAT = 0x00, 0x02, 0x0C, 0x12, 0x14  # of port A, and port B's follows each


class Pins:
    """What a test sees of any simulated part: the levels that it has driven, and a way to drive its inputs."""

    def __init__(self):
        self.edges = defaultdict(list)
        self.outside = {}
        self.on_edge = None

    def level(self, pin):
        return self.edges[pin][-1][1] if self.edges[pin] else None

    def _drive(self, pin, level):
        if level != self.level(pin):
            self.edges[pin].append((time.monotonic() * 1e6, level))
            if self.on_edge:
                self.on_edge(pin, level)

    def set_input(self, pin, level, microseconds=0):
        """Drives an input. After any `microseconds` it takes the other level, which needs a running loop."""
        self._pull(pin, int(level))
        if microseconds:
            asyncio.get_running_loop().call_later(microseconds / 1e6, self._pull, pin, int(not level))

    def _pull(self, pin, level):
        self.outside[pin] = level


class Lgpio(Pins):
    """The Pi's own pins, in the place of the module `lgpio`."""

    RISING_EDGE, FALLING_EDGE, BOTH_EDGES = 1, 2, 3
    SET_PULL_UP = SET_BIAS_PULL_UP = 32
    SET_PULL_DOWN = SET_BIAS_PULL_DOWN = 64
    SET_PULL_NONE = SET_BIAS_DISABLE = 128
    GPIO_BUSY = -79
    INPUT, OUTPUT, ALERT = 0x100, 0x200, 0x400

    class error(Exception):
        pass

    def __init__(self):
        super().__init__()
        self.edge_detection_works = True
        self._modes = defaultdict(int)
        self._callbacks = {}
        self.duty = {}

    def _pull(self, pin, level):
        super()._pull(pin, level)
        if callback := self._callbacks.get(int(pin)):
            callback(0, int(pin), level, 0)

    def gpiochip_open(self, _):
        return 0

    def gpio_get_chip_info(self, _):
        return [0, 58, "gpiochip0", "pinctrl-bcm2711"]

    def error_text(self, code):
        return f"error {code}"

    def gpio_get_mode(self, _, gpio):
        return self._modes[gpio]

    def gpio_free(self, _, gpio):
        self._modes[gpio] = 0
        self._drive(str(gpio), None)

    def gpio_claim_input(self, _, gpio, pull):
        self._modes[gpio] = self.INPUT | pull
        return 0

    def gpio_claim_alert(self, _, gpio, edge, pull):
        if not self.edge_detection_works:
            return -1
        self._modes[gpio] = self.ALERT | pull | edge << 17
        return 0

    def gpio_claim_output(self, _, gpio, level, pull):
        self._modes[gpio] = self.OUTPUT | pull
        return self.gpio_write(0, gpio, level)

    def gpio_write(self, _, gpio, level):
        self._drive(str(gpio), int(level))
        return 0

    def tx_pwm(self, _, gpio, hertz, percent):
        self.duty[str(gpio)] = percent / 100
        return 0

    def gpio_read(self, _, gpio):
        return self.outside.get(str(gpio), int(bool(self._modes[gpio] & self.SET_PULL_UP)))

    def callback(self, _, gpio, func):
        self._callbacks[gpio] = func
        return SimpleNamespace(cancel=lambda: self._callbacks.pop(gpio))


class Pca9685(Pins):
    """The registers of a PCA9685, and the levels and pulses that they give."""

    def __init__(self):
        super().__init__()
        self._widths = defaultdict(list)
        self._pulsing = set()
        self.power_on()

    def power_on(self):
        self.registers = bytearray(256)
        self.registers[_MODE1] = 0x11
        self.registers[_MODE2] = 0x04
        self.registers[_PRE_SCALE] = 0x1E
        self.registers[_LED0 + 3 : _AFTER_LEDS : 4] = b"\x10" * 16  # every output is fully off
        self._show()

    def widths(self, pin):
        return self._widths[pin]

    def is_pulsing(self, pin):
        return pin in self._pulsing

    def read(self, register, length):
        return [self.registers[register + i * self._step] for i in range(length)]

    def write(self, register, data):
        for value in data:
            if _ALL_LEDS <= register < _ALL_LEDS + 4:
                self.registers[_LED0 + register - _ALL_LEDS : _AFTER_LEDS : 4] = bytes([value]) * 16
            elif register != _PRE_SCALE or self._is_asleep:
                self.registers[register] = value
            register += self._step
        self._show()

    @property
    def _step(self):
        return 1 if self.registers[_MODE1] & _AUTO_INCREMENT else 0

    @property
    def _is_asleep(self):
        return self.registers[_MODE1] & _SLEEP

    def _show(self):
        for number in range(16):
            pin = str(number)
            on, off = struct.unpack_from("<HH", self.registers, _LED0 + 4 * number)
            self._pulsing.discard(pin)
            if off & _FULL or self._is_asleep:
                self._drive(pin, 0)
            elif on & _FULL:
                self._drive(pin, 1)
            else:
                self._pulsing.add(pin)
                width = round((off - on) % 4096 * (self.registers[_PRE_SCALE] + 1) / 25)
                if self._widths[pin][-1:] != [width]:
                    self._widths[pin].append(width)


class Mcp23017(Pins):
    """The registers of an MCP23017, with IOCON.BANK clear as at power-on, and the levels that they give."""

    def __init__(self):
        super().__init__()
        self.power_on()

    def power_on(self):
        self.registers = bytearray(b"\xff\xff" + bytes(20))
        self._show()

    def read(self, register, length):
        return [
            self._port(at - _GPIO) if at in (_GPIO, _GPIO + 1) else self.registers[at]
            for at in range(register, register + length)
        ]

    def write(self, register, data):
        for at, value in zip(range(register, len(self.registers)), data, strict=False):
            target = at - _GPIO + _OLAT if at in (_GPIO, _GPIO + 1) else at  # a write to a port goes to its latch
            self.registers[target] = value
            self._show()

    def _port(self, side):
        pulled = self.registers[_GPPU + side]
        outside = sum(self.outside.get(f"{'AB'[side]}{bit}", pulled >> bit & 1) << bit for bit in range(8))
        inputs = self.registers[_IODIR + side]
        return (outside ^ self.registers[_IPOL + side]) & inputs | self.registers[_OLAT + side] & ~inputs

    def _show(self):
        for side, port in enumerate("AB"):
            for bit in range(8):
                is_input = self.registers[_IODIR + side] >> bit & 1
                self._drive(f"{port}{bit}", None if is_input else self.registers[_OLAT + side] >> bit & 1)


class Pi:
    """A Raspberry Pi with one chip of each kind on its I2C bus. It also takes the place of `smbus2.SMBus`."""

    def __init__(self, monkeypatch):
        self.gpio, self.pca9685, self.mcp23017 = Lgpio(), Pca9685(), Mcp23017()
        self.chips = {0x40: self.pca9685, 0x20: self.mcp23017}
        self.bus_is_free = threading.Event()
        self.bus_is_free.set()
        monkeypatch.setenv("RPI_LGPIO_REVISION", "c03114")
        monkeypatch.setenv("RPI_LGPIO_CHIP", "0")
        monkeypatch.setitem(sys.modules, "lgpio", self.gpio)
        monkeypatch.setattr("smbus2.SMBus", lambda _: self)
        for module in ("RPi", "RPi.GPIO"):
            sys.modules.pop(module, None)

    def _chip(self, address):
        while not self.bus_is_free.is_set():
            time.sleep(0.005)
        if address not in self.chips:
            raise OSError(errno.EREMOTEIO, "Remote I/O error")
        return self.chips[address]

    def read_i2c_block_data(self, address, register, length):
        return self._chip(address).read(register, length)

    def write_i2c_block_data(self, address, register, data):
        self._chip(address).write(register, data)

    def read_byte_data(self, address, register):
        return self.read_i2c_block_data(address, register, 1)[0]

    def write_byte_data(self, address, register, value):
        self.write_i2c_block_data(address, register, [value])

    def close(self):
        pass
