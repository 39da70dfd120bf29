"""The kinds of Arduino, and what their pins can do."""

import math
import re
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Bootloader:
    """The program on an Arduino that takes a new firmware, as avrdude must call it."""

    programmer: str
    baud: int


OPTIBOOT = Bootloader("arduino", 115200)
OLD_NANO = Bootloader("arduino", 57600)
STK500V2 = Bootloader("wiring", 115200)

# The key is the signature. Microchip says that code for the ATmega328P runs unchanged on the ATmega328PB.
PROCESSORS = {
    "1e950f": "ATmega328P",
    "1e9516": "ATmega328PB",
    "1e9514": "ATmega328",
    "1e9801": "ATmega2560",
    "1e9406": "ATmega168",
    "1e940b": "ATmega168P",
    "1e9415": "ATmega168PB",
    "1e9703": "ATmega1280",
}
_ATMEGA328 = ("ATmega328P", "ATmega328PB", "ATmega328")


@dataclass(frozen=True)
class Model:
    """A kind of Arduino that one of our images fits."""

    kind: str
    digital: int
    analog: int
    servos: int
    image: str
    processors: tuple[str, ...]  # the usual one comes first
    bootloaders: tuple[Bootloader, ...]
    bus_pins: tuple[str, str] = ("A4", "A5")  # SDA and SCL
    expanders: int = 2
    expander_servos: int = 12  # on all its PCA9685s together

    @property
    def pins(self) -> int:
        return self.digital + self.analog

    def expander_pin(self, place: int, index: int) -> int:
        """The firmware's number for a pin of an expander. These start at the first whole byte after its own pins."""
        return math.ceil(self.pins / 8) * 8 + 16 * place + index

    def number(self, pin: str) -> int | None:
        """The firmware's number for a pin such as `D7`, `7` or `A0`, or None if there is no such pin."""
        match = re.fullmatch(r"([DA]?)([0-9]{1,2})", pin.upper())
        if not match:
            return None
        letter, index = match[1], int(match[2])
        if letter == "A":
            return self.digital + index if index < self.analog else None
        return index if index < self.digital else None

    def name(self, number: int) -> str:
        return f"D{number}" if number < self.digital else f"A{number - self.digital}"


_UNO = Model("uno", digital=14, analog=6, servos=12, image="uno.hex", processors=_ATMEGA328, bootloaders=(OPTIBOOT,))
MODELS = {
    "uno": _UNO,
    "nano": replace(_UNO, kind="nano", bootloaders=(OPTIBOOT, OLD_NANO)),
    "mega": Model(
        "mega",
        digital=54,
        analog=16,
        servos=24,
        image="mega.hex",
        processors=("ATmega2560",),
        bootloaders=(STK500V2,),
        bus_pins=("D20", "D21"),
        expanders=8,
        expander_servos=48,
    ),
}
