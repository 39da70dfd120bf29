"""The things that a layout's builder hangs on his pins. A pin is named as in his wiring file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from controller.track.elements import Piece


@dataclass(frozen=True)
class Servo:
    """A servo that moves a mechanism or a signal's arm, in proportion to the width of its pulses."""

    pin: str
    element: str
    widths: Mapping[str, int]  # for each position


@dataclass(frozen=True)
class Switch:
    """A relay or a lamp, which is on for some values of its element."""

    pin: str
    element: str
    on_for: frozenset[str]
    is_lamp: bool
    flashes_for: frozenset[str] = frozenset()  # some of `on_for`


@dataclass(frozen=True)
class SignalDecoder:
    """A DCC signal decoder, which shows the aspect whose number it is sent."""

    pin: str
    element: str
    aspects: Mapping[str, int]


@dataclass(frozen=True)
class Coil:
    """Half of a twin-coil point motor. All coils draw on one capacitor."""

    pin: str
    element: str
    position: str
    recharge: float  # the seconds that the capacitor needs after this coil has emptied it


@dataclass(frozen=True)
class Motor:
    """A motor that moves a mechanism toward one position for as long as it is on."""

    pin: str
    element: str
    position: str


@dataclass(frozen=True)
class Detector:
    """A detector that sees a train in a section. Most do so by the current that the train draws."""

    pin: str
    section: str
    needs_power: bool
    has_bleed_resistor: bool


@dataclass(frozen=True)
class RailContact:
    """A reed switch between the rails, which gives a short pulse for each magnet."""

    pin: str
    piece: Piece
    at: float  # from the piece's west end


@dataclass(frozen=True)
class LimitSwitch:
    """A switch that is made while a mechanism lies in one position."""

    pin: str
    element: str
    position: str


@dataclass(frozen=True)
class PowerSensor:
    """A sensor on the booster's output, which is active while the booster gives power."""

    pin: str


@dataclass(frozen=True)
class LightBarrier:
    """A beam across the track, which is active while any part of a train is over it."""

    pin: str
    piece: Piece
    at: float  # from the piece's west end


Actuator = Servo | Switch | SignalDecoder | Coil | Motor
Sensor = Detector | RailContact | LimitSwitch | PowerSensor | LightBarrier


@dataclass
class Fittings:
    """All that one wiring file puts on the layout."""

    actuators: list[Actuator] = field(default_factory=list)
    sensors: list[Sensor] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)  # each mechanism's time, if the file gives it
    has_watchdog: bool = False
    polarity: str | None = None  # the pin of a DC layout's relay
