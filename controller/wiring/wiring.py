"""A wiring as the runtime uses it: what drives each output channel, and what each input tells."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from controller.emulator.board import EMULATOR
from controller.interlocking.conditions import NEVER, Condition, Values
from controller.signalling.parts import Installation
from controller.wiring.schema import BoardSpec
from firmware_bridge.board import OFF, Channel, Input, Level, Output, Servo

OCCUPIED_SECONDS = 0.005
CLEAR_SECONDS = 1.0


class Pin(NamedTuple):
    """One pin of one board."""

    board: str
    pin: str

    def __str__(self) -> str:
        return f"{self.board}.{self.pin}"


@dataclass(eq=False)
class Drive:
    """One output channel, and the conditions that give it each of its values."""

    element: str
    kind: str
    board: str
    channel: Output
    cases: list[tuple[Condition, int]]
    positions: dict[str, int] = field(default_factory=dict)  # of a servo, in the order of its cases
    on_for: tuple[str, ...] = ()  # the values of its element for which it is on or flashes
    flashes_for: frozenset[str] = frozenset()
    seconds: float = 0.0  # that a servo or a motor takes
    recharge: float = 0.0  # after a solenoid's pulse
    is_frog: bool = False  # a relay on a point that something else moves

    @property
    def pin(self) -> Pin:
        return Pin(self.board, self.channel.pin)

    def value(self, values: Values) -> int:
        return next((value for when, value in self.cases if when.holds(values)), OFF)

    def calibrate(self, position: str, width: int) -> None:
        """Gives one position of a servo another pulse width. The servo's range and its safe width follow."""
        assert isinstance(self.channel, Servo)
        was_safe = self.channel.safe == self.positions[position]
        self.positions[position] = width
        widths = list(self.positions.values())
        self.cases = [(when, each) for (when, _), each in zip(self.cases, widths, strict=True)]
        safe = width if was_safe else self.channel.safe
        self.channel = replace(self.channel, low=min(widths), high=max(widths), safe=safe)


@dataclass(frozen=True)
class Detector:
    """A detector that sees a train anywhere in a section."""

    element: str
    pin: Pin
    clear_after: float = CLEAR_SECONDS
    blind_when: Condition = NEVER  # the feeds leave a train in its section without current
    needs_power: bool = True
    feeds: tuple[str, ...] = ()  # those that switch a part of its section
    bleed_resistor: bool = False  # each of those parts has one


@dataclass(frozen=True)
class Counter:
    """Contacts at the ends of a section."""

    element: str
    pins: tuple[Pin, ...]
    clear_after: float = CLEAR_SECONDS
    pairs: tuple[tuple[Pin, Pin], ...] = ()  # the same pins, as the outer and the inner one at each end
    exits: tuple[Pin, ...] = ()  # those that the file calls so; the counting makes no difference


@dataclass(frozen=True)
class Power:
    """A detector across the booster's output."""

    element: str
    pin: Pin


@dataclass(frozen=True)
class Feedback:
    """The contacts that tell how a mechanism lies."""

    element: str
    contacts: Mapping[str, Pin]
    unseen: str | None = None  # a position with no contact
    seconds: float = 0.0  # after which it is believed to be there


@dataclass(frozen=True)
class Travel:
    """A mechanism with no contacts."""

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
    """A real plunger or push button."""

    element: str
    command: str
    pin: Pin


@dataclass(frozen=True)
class StopDetector:
    """A detector that sees the head of a train just before a signal."""

    element: str  # the signal
    pin: Pin


@dataclass(frozen=True)
class Steps:
    """The speed steps at which one train runs."""

    top: int
    caution: int
    sight: int
    crawl: int


@dataclass(frozen=True)
class RosterTrain:
    """A train that we may drive. Its length and speed are in units of the drawing."""

    name: str
    length: float
    speed: float  # at its top step
    steps: Steps
    board: str  # its command station, or the board of its throttle
    address: int | None = None
    throttle: Pin | None = None
    polarity: Pin | None = None


Sense = Detector | Counter | Power | StopDetector | Feedback | Travel | Switch | Button


@dataclass
class Wiring:
    """The boards of one layout, and all that hangs on them."""

    boards: dict[str, BoardSpec] = field(default_factory=dict)  # the real ones
    drives: list[Drive] = field(default_factory=list)
    senses: list[Sense] = field(default_factory=list)
    inputs: dict[Pin, Input] = field(default_factory=dict)
    installation: Installation = field(default_factory=Installation)
    roster: dict[str, RosterTrain] = field(default_factory=dict)
    traction: dict[Pin, Level] = field(default_factory=dict)  # the throttle and polarity relay of a DC train
    lengths: dict[str, float] = field(default_factory=dict)  # of sections that are not drawn to scale, in its units

    def channels(self, board: str) -> list[Channel]:
        outputs: list[Channel] = list(dict.fromkeys(d.channel for d in self.drives if d.board == board))
        outputs += [channel for pin, channel in self.traction.items() if pin.board == board]
        return outputs + [channel for pin, channel in self.inputs.items() if pin.board == board]

    def expanders_on(self, board: str) -> dict[str, BoardSpec]:
        return {name: spec for name, spec in self.boards.items() if spec.on == board}

    def driver_of(self, board: str) -> BoardSpec:
        """The Arduino that an expander hangs on, or else the board itself."""
        return self.boards[self.boards[board].on or board]

    def input_uses(self) -> dict[Pin, str]:
        """What each input pin is for, in words."""
        uses: dict[Pin, list[str]] = {pin: [] for pin in self.inputs}
        for sense in self.senses:
            if isinstance(sense, Feedback | Switch):
                for value, pin in sense.contacts.items():
                    uses[pin].append(f"{sense.element} {value}")
            elif isinstance(sense, StopDetector):
                uses[sense.pin].append(f"the stop detector of {sense.element}")
            elif isinstance(sense, Counter):
                for pin in sense.pins:
                    uses[pin].append(sense.element)
            elif not isinstance(sense, Travel):
                uses[sense.pin].append(sense.element)
        return {pin: ", ".join(each) for pin, each in uses.items()}

    @property
    def has_heartbeat(self) -> bool:
        """A Pi's heartbeat pin holds up a watchdog relay, which cuts the track if the controller fails."""
        return any(board.heartbeat for board in self.boards.values())

    @property
    def mode(self) -> str:
        if not self.boards:
            return "emulator"
        return "mixed" if self.channels(EMULATOR) else "hardware"
