"""The wiring file."""

import re
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo

from controller.files.document import Word
from controller.files.schema import Duration, Name, OneOrMore, Spec, Value, Version, listed, refers_to
from firmware_bridge.arduino import unfit

SERVO_LIMITS = (500, 2500)


def _pin(value: object, info: ValidationInfo) -> Word:
    if not isinstance(value, Word) or "." not in value:
        raise ValueError(f"{value!r} is no pin: write the board's name, a dot and the pin, as in uno.D7")
    listed(value.respelt(value.rpartition(".")[0]), "boards", "board", info)
    return value


def _number(value: object) -> object:
    return int(value, 16) if isinstance(value, str) and value.lower().startswith("0x") else value


def _usable_kind(kind: object) -> object:
    """Refuses, with advice, a kind of board that people own but that has another name here or does not fit."""
    if re.match("dr5|yamorc|yd7|roco", str(kind).lower()):
        raise ValueError(f"a {kind} speaks the protocol of a Z21, so say 'kind: z21'")
    if isinstance(kind, str) and (why := unfit.by_kind(kind)):
        raise ValueError(why)
    return kind


def _measure(unit: str, what: str) -> PlainValidator:
    """Reads a length in mm, cm or m as centimetres. `unit` is what must follow that, such as `/s`."""

    def check(value: object) -> float:
        match = re.fullmatch(rf"(\d{{1,6}}(?:[.,]\d+)?) *(mm|cm|m){unit}", str(value).strip().lower())
        number = float(match[1].replace(",", ".")) if match else 0
        if not match or not number:
            raise ValueError(f"{value!r} is no {what}: give a number above zero and a unit, as in 25 cm{unit}")
        return number * {"mm": 0.1, "cm": 1, "m": 100}[match[2]]

    return PlainValidator(check, json_schema_input_type=str)


Centimetres = Annotated[float, _measure("", "length")]
CentimetresASecond = Annotated[float, _measure("/s", "speed")]
Step = Annotated[int, Field(ge=1, le=126)]
PinName = Annotated[Word, PlainValidator(_pin, json_schema_input_type=str)]
Width = Annotated[int, Field(ge=SERVO_LIMITS[0], le=SERVO_LIMITS[1])]
Polarity = Literal["low", "high"]


class BoardSpec(Spec):
    """A board or a command station, and how it is reached."""

    kind: Annotated[
        Literal["uno", "nano", "mega", "gpio", "pca9685", "mcp23017", "z21", "dccex"], BeforeValidator(_usable_kind)
    ]
    port: OneOrMore[str] = Field(default_factory=list, description="A serial port or a pattern; with a host, a number.")
    host: str | None = Field(None, description="The address of a command station. It has no default.")
    watchdog: int | None = Field(None, ge=1, le=2044, description="The accessory of a booster's watchdog.")
    active: Polarity | None = Field(None, description="The output that arms that watchdog: low for 0, high for 1.")
    on: Annotated[Word, refers_to("boards", "board")] | None = Field(
        None, description="For a PCA9685 or an MCP23017: the Arduino that drives it. By default that is the Pi."
    )
    bus: int = Field(1, ge=0, description="The I2C bus of a chip.")
    address: Annotated[int, BeforeValidator(_number, json_schema_input_type=int | str)] | None = Field(
        None, description="As in 0x40."
    )
    heartbeat: str | None = Field(None, description="A GPIO pin that toggles while the controller runs.")
    enable: str | None = Field(None, description="A GPIO pin that is low while outputs may be live.")


class OutputSpec(Spec):
    """The part that shows or moves an element, and its pins."""

    servo: PinName | None = None
    relay: PinName | None = None
    led: PinName | None = None
    solenoid: PinName | None = None
    motor: PinName | None = None
    accessory: PinName | None = Field(None, description="On a command station: the number that the handset shows.")
    aspects: dict[Value, Annotated[int, Field(ge=0, le=255)]] = Field(
        default_factory=dict, description="For an extended accessory: the number of each aspect."
    )
    power: Annotated[Word, refers_to("boards", "board")] | None = Field(
        None, description="For feed.main: the command station whose track power is switched."
    )
    active: Polarity | None = Field(None, description="The level that switches it on. An LED's is high.")
    when: OneOrMore[Value] = Field(default_factory=list, description="The values at which it is on.")
    flash: OneOrMore[Value] = Field(default_factory=list, description="The values at which it flashes.")
    opposite: bool = Field(False, description="Flash while the others are dark.")
    pulse: Duration = Field(0.15, description="Of a solenoid.")
    recharge: Duration = Field(0.5, description="After a solenoid's pulse, before the next. 0 s with no capacitor.")
    positions: dict[Value, Width] = Field(default_factory=dict, description="A servo's, in microseconds.")
    time: Duration = Field(1.0, description="That a servo, a motor or an accessory takes from end to end.")
    bounce: bool = Field(False, description="Let the arm bounce when it falls.")
    hold: bool = Field(False, description="Keep a servo's pulses on after a move.")


class PairSpec(Spec):
    """Two rail contacts close together at one end of a section."""

    outer: PinName = Field(description="The one that a train meets first on its way in.")
    inner: PinName


class InputSpec(Spec):
    """The part that reports an element, and its pins."""

    detector: PinName | None = None
    entry: OneOrMore[PinName] = Field(default_factory=list)
    exit: OneOrMore[PinName] = Field(default_factory=list)
    pairs: OneOrMore[PairSpec] = Field(default_factory=list, description="One at each end; they tell the direction.")
    contacts: dict[Value, PinName] = Field(default_factory=dict, description="For each position, or all but one.")
    travel: Duration | None = Field(None, description="After which it is taken to lie as it was told.")
    button: PinName | None = None
    active: Polarity = Field("low", description="The level of a made contact or an occupied section.")
    clear_after: Duration = 1.0
    bleed_resistor: bool = Field(False, description="The detector also sees a train on a dead stop section.")
    needs_power: bool = Field(True, description="False for an optical detector, a reed switch or three-rail track.")


class StepsSpec(Spec):
    """The speed steps of one train, from 1 to 126."""

    top: Step = 80
    caution: Step | None = Field(None, description="Past a signal at caution, and over a point that turns off.")
    sight: Step | None = Field(None, description="On sight, and on an order.")
    crawl: Step | None = Field(None, description="The last stretch before a stop.")


class TrainSpec(Spec):
    """One train of the roster. It has a decoder's `address`, or for plain DC a `throttle` and a `polarity` relay."""

    length: Centimetres
    speed: CentimetresASecond = Field(description="At its top step, to within a quarter. The rest is learned.")
    steps: StepsSpec = Field(default_factory=StepsSpec)
    address: int | None = Field(None, ge=1, le=9999)
    board: Annotated[Word, refers_to("boards", "board")] | None = Field(None, description="If there are two stations.")
    throttle: PinName | None = None
    polarity: PinName | None = Field(None, description="A relay that is on for running west.")
    active: Polarity | None = Field(None, description="The level that switches that relay on.")


class WiringSpec(Spec):
    """Which pin of which board serves each element of a station."""

    version: Version
    boards: dict[Name, BoardSpec] = Field(min_length=1)
    outputs: dict[Name, OneOrMore[OutputSpec]] = Field(default_factory=dict)
    inputs: dict[Name, InputSpec] = Field(default_factory=dict)
    trains: dict[Name, TrainSpec] = Field(default_factory=dict, description="Those that seinhuis may drive.")
    unit: Centimetres | None = Field(None, description="What one unit of the drawing measures on the layout.")
    lengths: dict[Name, Centimetres] = Field(default_factory=dict, description="Of sections not drawn to that scale.")
    undetected: OneOrMore[Name] = Field(default_factory=list, description="Sections with no detector.")
    emulated: OneOrMore[Value] = Field(default_factory=list, description="Elements, or 'all'.")
