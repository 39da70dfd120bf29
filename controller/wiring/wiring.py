"""A wiring as the runtime uses it: what drives each output channel, and what each input tells."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from controller.apparatus.builder import Fitting
from controller.emulator.board import EMULATOR
from controller.interlocking.conditions import Condition, Values
from controller.wiring.schema import BoardSpec
from firmware_bridge.board import Channel, Input, Output

OCCUPIED_SECONDS = 0.005
CLEAR_SECONDS = 1.0


class Pin(NamedTuple):
    board: str
    pin: str

    def __str__(self) -> str:
        return f"{self.board}.{self.pin}"


@dataclass
class Drive:
    element: str
    board: str
    channel: Output
    cases: list[tuple[Condition, int]]
    otherwise: int = 0
    positions: Mapping[str, int] = field(default_factory=dict)  # of a servo

    @property
    def pin(self) -> Pin:
        return Pin(self.board, self.channel.pin)

    def value(self, values: Values) -> int:
        return next((value for when, value in self.cases if when.holds(values)), self.otherwise)


@dataclass(frozen=True)
class Detector:
    element: str
    pin: Pin
    clear_after: float = CLEAR_SECONDS
    blind_without: tuple[str, ...] = ()  # the feeds that must be live for it to see a train


@dataclass(frozen=True)
class Counter:
    """Contacts at the ends of a section."""

    element: str
    pins: tuple[Pin, ...]
    clear_after: float = CLEAR_SECONDS


@dataclass(frozen=True)
class Feedback:
    element: str
    contacts: Mapping[str, Pin]


@dataclass(frozen=True)
class Travel:
    element: str
    seconds: float


@dataclass(frozen=True)
class Switch:
    """A real lever, key or knob."""

    element: str
    contacts: Mapping[str, Pin]
    otherwise: str | None  # its value with no contact made


@dataclass(frozen=True)
class Button:
    element: str
    command: str
    pin: Pin


Sense = Detector | Counter | Feedback | Travel | Switch | Button


@dataclass
class Wiring:
    boards: dict[str, BoardSpec] = field(default_factory=dict)  # the real ones
    drives: list[Drive] = field(default_factory=list)
    senses: list[Sense] = field(default_factory=list)
    inputs: dict[Pin, Input] = field(default_factory=dict)
    fitting: Fitting = field(default_factory=Fitting)

    def channels(self, board: str) -> list[Channel]:
        outputs: list[Channel] = [drive.channel for drive in self.drives if drive.board == board]
        return outputs + [channel for pin, channel in self.inputs.items() if pin.board == board]

    @property
    def mode(self) -> str:
        if not self.boards:
            return "emulator"
        return "mixed" if self.channels(EMULATOR) else "hardware"
