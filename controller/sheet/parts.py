"""The parts that a wiring needs, and the current that they take."""

import math
from collections import Counter
from collections.abc import Iterator

from controller.sheet.table import Table
from controller.wiring.schema import BoardSpec
from controller.wiring.wiring import Counter as ContactCounter
from controller.wiring.wiring import Detector, Drive, Pin, Power, StopDetector, Wiring
from firmware_bridge.arduino.models import MODELS
from firmware_bridge.board import Servo
from firmware_bridge.dcc import pins as dcc

# The parts have the names and values that they have in the drawings of docs/circuits.md.
SERVO = "servo"
LED = "LED with R19 470R"
SWITCH = "switch"
_PARTS = {
    "servo": SERVO,
    "led": LED,
    "motor": "H-bridge input with a 10k pull-down",
    "accessory": "address on an accessory decoder",
}
THROTTLE = "throttle: IRLZ44N, R11 220R, R12 10k, 1N5401, and a relay with two changeover contacts"
_RELAY = "relay module channel, active low"
ISOLATED_RELAY = "relay module channel, active low, with an opto-coupler and its JD-VCC jumper off"
SHIFTER = "level shifter: BC547B, R8 4.7k"
INVERTER = "inverter: BC337-40, R9 1k, R10 10k"
COIL_DRIVER = "coil driver: IRLZ44N, R11 220R, R12 10k"
_COIL_BUFFER = "gate of a 74HCT125 with a 10k pull-down"
COIL_DIODE = "1N5401 across a coil"
_COIL_SUPPLY = "coil supply: 18 V DC of 0.5 A, R13 47R of 10 W, C3 2200µ of 35 V"
DETECTOR = "occupancy detector: eight 1N5401, R2 150R, C1 10n"
OPTO_STAGE = "opto stage: PC814, BC547B, R3 10k, R4 47k, R5 10k, C2 1µ"
_BOUGHT_DETECTOR = "occupancy detector that conducts while clear, with a 10k pull-up"
_POWERLESS_DETECTOR = (
    "detector that needs no track power: a reed switch, a light barrier, or a three-rail isolated rail"
)
POWER_SENSOR = "track-power sensor: R6 2.2k of 0.5 W, R7 330R"
_BLEED_RESISTOR = "bleed resistor: R1 2.2k of 0.5 W"
RAIL_CONTACT = "rail contact: reed switch, R15 10k, R16 220R, C4 10n"
_EXPANDER = "for an MCP23017: R20 10k on RESET, C7 100n"
ARDUINO_BUS = "pull-ups for an Arduino's I2C bus: R21 4.7k on SDA and on SCL"
_ENABLE = "pull-up for OE: R14 1k"
WATCHDOG = "watchdog circuit: 74HC123, R17 10k, R18 100k, C5 10µ, C7 100n, 1N4001"
_RELAY_K = "relay K: 5 V, with a contact for each supply that it cuts, and a 1N4001"
_SERVO_AMPERES = 0.5
_RELAY_AMPERES = 0.08
_LED_AMPERES = 0.007
_COIL_AMPERES = 0.5


def _board_parts(board: BoardSpec) -> list[str]:
    parts = [_EXPANDER] if board.kind == "mcp23017" else []
    if board.enable:
        parts.append(_ENABLE)
    if board.heartbeat:
        parts += [WATCHDOG, INVERTER, _RELAY_K]
    return parts


def _drive_parts(drive: Drive, on_arduino: bool) -> list[str]:
    if drive.kind == "power":
        return []
    if isinstance(drive.channel, Servo) or drive.kind in _PARTS:
        return [_PARTS[drive.kind]]
    diode = [COIL_DIODE] if drive.kind == "solenoid" else []
    if drive.channel.active_low:
        return [ISOLATED_RELAY, *diode] if on_arduino else [_RELAY, SHIFTER, *diode]
    if drive.kind == "solenoid":
        return [COIL_DRIVER, *diode] if on_arduino else [COIL_DRIVER, _COIL_BUFFER, *diode]
    return [_RELAY, INVERTER]


def _input_parts(wiring: Wiring, pin: Pin) -> list[str]:
    if wiring.boards[pin.board].kind in dcc.KINDS:
        return [] if pin.pin == dcc.VOLTAGE_PIN else ["input of a feedback module"]
    for sense in wiring.senses:
        if isinstance(sense, StopDetector) and sense.pin == pin:
            return [_POWERLESS_DETECTOR]
        if isinstance(sense, Detector) and sense.pin == pin:
            return _detector_parts(sense, wiring.inputs[pin].active_low)
        if isinstance(sense, Power) and sense.pin == pin:
            return [POWER_SENSOR, OPTO_STAGE]
        if isinstance(sense, ContactCounter) and pin in sense.pins:
            return [RAIL_CONTACT]
    return [SWITCH]


def _detector_parts(detector: Detector, is_active_low: bool) -> list[str]:
    if not detector.needs_power:
        return [_POWERLESS_DETECTOR]
    parts = [DETECTOR, OPTO_STAGE] if is_active_low else [_BOUGHT_DETECTOR]
    if detector.bleed_resistor:
        parts += [_BLEED_RESISTOR] * len(detector.feeds)
    return parts


def needed(wiring: Wiring) -> Counter[str]:
    """Counts the parts of a wiring, without the supplies."""
    boards = wiring.boards
    parts = Counter(f"board: {board.kind}" for board in boards.values())
    for board in boards.values():
        parts.update(_board_parts(board))
    parts.update(ARDUINO_BUS for name in boards if wiring.expanders_on(name))
    for drive in {drive.pin: drive for drive in wiring.drives if drive.board in boards}.values():
        parts.update(_drive_parts(drive, wiring.driver_of(drive.board).kind in MODELS))
    for pin in (pin for pin in wiring.inputs if pin.board in boards):
        parts.update(_input_parts(wiring, pin))
    parts.update(THROTTLE for train in wiring.roster.values() if train.throttle)
    return parts


def _relays(parts: Counter[str]) -> int:
    return parts[_RELAY] + parts[ISOLATED_RELAY] + parts[_RELAY_K]


def _supplies(parts: Counter[str]) -> Iterator[str]:
    if servos := parts[SERVO]:
        yield f"5 V supply of {math.ceil(servos * _SERVO_AMPERES)} A or more, for the servos alone, with C6 470µ"
    if relays := _relays(parts):
        yield f"5 V supply of {math.ceil(relays * _RELAY_AMPERES)} A or more, for the relays"
    if parts[COIL_DIODE]:
        yield _COIL_SUPPLY


def table(wiring: Wiring) -> Table:
    parts = needed(wiring)
    parts.update(list(_supplies(parts)))
    rows = [[str(number), part] for part, number in parts.items()]
    return Table("Parts, as drawn in docs/circuits.md", ["Number", "Part"], rows)


def currents(wiring: Wiring) -> Table:
    """Returns what each supply must give if all that hangs on it is on, or moving, at once."""
    parts = needed(wiring)
    loads = (
        ("5 V for the servos", parts[SERVO], "servos", _SERVO_AMPERES),
        ("5 V for the relays", _relays(parts), "relays", _RELAY_AMPERES),
        ("the boards' own supply", parts[LED], "LEDs", _LED_AMPERES),
        ("18 V for the coils", min(parts[COIL_DIODE], 1), "capacitor", _COIL_AMPERES),
    )
    rows = [
        [supply, f"{number} {what} of {each * 1000:.0f} mA", f"{number * each:.2f} A"]
        for supply, number, what, each in loads
        if number
    ]
    return Table("Supply current, with everything on at once", ["Supply", "Load", "At most"], rows)
