"""The kinds of Arduino, and what their pins can do."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Model:
    digital: int
    analog: int
    servos: int
    image: str
    avrdude: tuple[str, str]  # part and programmer
    upload_bauds: tuple[int, ...] = (115200,)

    @property
    def pins(self) -> int:
        return self.digital + self.analog

    def number(self, pin: str) -> int | None:
        """`D7`, `7` and `A0` are pin names."""
        match = re.fullmatch(r"([DA]?)([0-9]{1,2})", pin.upper())
        if not match:
            return None
        first, count = (self.digital, self.analog) if match[1] == "A" else (0, self.digital)
        return first + int(match[2]) if int(match[2]) < count else None

    def name(self, number: int) -> str:
        return f"D{number}" if number < self.digital else f"A{number - self.digital}"


MODELS = {
    "uno": Model(14, 6, 12, "uno.hex", ("atmega328p", "arduino")),
    "nano": Model(14, 6, 12, "uno.hex", ("atmega328p", "arduino"), (115200, 57600)),  # the old bootloader is slower
    "mega": Model(54, 16, 24, "mega.hex", ("atmega2560", "wiring")),
}
