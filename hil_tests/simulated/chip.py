"""What a test sees of a simulated ATmega, whichever clock it runs on."""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from firmware_bridge.arduino.flash import IMAGES
from firmware_bridge.arduino.models import MODELS

BOOTLOADERS = Path("/usr/share/arduino/hardware/arduino/avr/bootloaders")
# The port and bit of each pin, in the order of their numbers, from the boards' schematics.
UNO = "D0 D1 D2 D3 D4 D5 D6 D7 B0 B1 B2 B3 B4 B5 C0 C1 C2 C3 C4 C5"
MEGA = (
    "E0 E1 E4 E5 G5 E3 H3 H4 H5 H6 B4 B5 B6 B7 J1 J0 H1 H0 D3 D2 D1 D0 A0 A1 A2 A3 A4 A5 A6 A7 C7 C6 C5 C4 C3 C2 C1 C0 "
    "D7 G2 G1 G0 L7 L6 L5 L4 L3 L2 L1 L0 B3 B2 B1 B0 F0 F1 F2 F3 F4 F5 F6 F7 K0 K1 K2 K3 K4 K5 K6 K7"
)
_NOT_DRIVEN = 2
_THREE_FRAMES = 60_000  # of a servo's pulses, in microseconds


class _Hardware(NamedTuple):
    """What one kind of Arduino is made of."""

    mcu: str
    places: str
    bootloader: str
    sda_and_scl: tuple[str, str]


CHIPS = {
    "uno": _Hardware("atmega328p", UNO, "optiboot/optiboot_atmega328.hex", ("A4", "A5")),
    "mega": _Hardware("atmega2560", MEGA, "stk500v2/stk500boot_v2_mega2560.hex", ("D20", "D21")),
}


class Chip:
    """The pins of a simulated ATmega. A subclass runs it, and gives it `port`, `tell`, `times` and `unplug`."""

    def __init__(self, kind, firmware, bootloader, image):
        hardware = CHIPS[kind]
        self._mcu = hardware.mcu
        self._firmware = str(image or IMAGES / MODELS[kind].image) if firmware else ""
        self._bootloader = str(BOOTLOADERS / hardware.bootloader) if bootloader else ""
        self._places = {MODELS[kind].name(number): place for number, place in enumerate(hardware.places.split())}
        # The harness knows a pin by a number, its source.
        sources = {pin: (ord(port) - ord("A")) * 8 + int(bit) for pin, (port, bit) in self._places.items()}
        self._pins = {source: pin for pin, source in sources.items()}
        self._sda_and_scl = [sources[pin] for pin in hardware.sda_and_scl]
        self.edges = defaultdict(list)  # by pin: (microseconds, level), with None for an input
        self.pulses = defaultdict(list)  # by pin: (microseconds at its start, width)
        self.on_edge = None
        self._widths = defaultdict(list)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.unplug()

    def set_input(self, pin, level, microseconds=0):
        self.tell(self._input_line(pin, level, microseconds))

    def level(self, pin):
        return self.edges[pin][-1][1] if self.edges[pin] else None

    def widths(self, pin):
        return self._widths[pin]

    def is_pulsing(self, pin):
        if not self.pulses[pin]:
            return False
        now, _ = self.times()
        began, _ = self.pulses[pin][-1]
        return now - began < _THREE_FRAMES

    def _input_line(self, pin, level, microseconds=0):
        port, bit = self._places[pin]
        return f"in {port} {bit} {int(level)} {microseconds}"

    def _record(self, source, value, now):
        if pin := self._pins.get(source):
            level = None if value == _NOT_DRIVEN else value
            if level == 0 and self.level(pin) == 1:
                began = self.edges[pin][-1][0]
                self.pulses[pin].append((began, now - began))
                self._widths[pin].append(now - began)
            self.edges[pin].append((now, level))
            if self.on_edge:
                self.on_edge(pin, level)
