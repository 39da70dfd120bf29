"""`seinhuis sheet`: the wiring list and the parts."""

import math
from collections import Counter
from collections.abc import Iterator

from controller.cli.table import table
from controller.wiring.schema import BoardSpec
from controller.wiring.wiring import Counter as ContactCounter
from controller.wiring.wiring import Detector, Drive, Pin, Power, StopDetector, Wiring
from firmware_bridge import pinout
from firmware_bridge.arduino.models import MODELS
from firmware_bridge.board import Aspect, Servo, Throttle
from firmware_bridge.dcc import pins as dcc

# The parts have the names and values that they have in the drawings of docs/circuits.md.
_PARTS = {
    "servo": "servo",
    "led": "LED with R19 470R",
    "motor": "H-bridge input with a 10k pull-down",
    "accessory": "address on an accessory decoder",
}
_TRACTION = {"throttle": "the train's speed", "relay": "the polarity, on for west"}
_THROTTLE = "throttle: IRLZ44N, R11 220R, R12 10k, 1N5401, and a relay with two changeover contacts"
_RELAY = "relay module channel, active low"
_ISOLATED_RELAY = "relay module channel, active low, with an opto-coupler and its JD-VCC jumper off"
_SHIFTER = "level shifter: BC547B, R8 4.7k"
_INVERTER = "inverter: BC337-40, R9 1k, R10 10k"
_COIL_DRIVER = "coil driver: IRLZ44N, R11 220R, R12 10k"
_COIL_BUFFER = "gate of a 74HCT125 with a 10k pull-down"
_COIL_DIODE = "1N5401 across a coil"
_COIL_SUPPLY = "coil supply: 18 V DC of 0.5 A, R13 47R of 10 W, C3 2200µ of 35 V"
_DETECTOR = "occupancy detector: eight 1N5401, R2 150R, C1 10n"
_OPTO_STAGE = "opto stage: PC814, BC547B, R3 10k, R4 47k, R5 10k, C2 1µ"
_BOUGHT_DETECTOR = "occupancy detector that conducts while clear, with a 10k pull-up"
_POWERLESS_DETECTOR = (
    "detector that needs no track power: a reed switch, a light barrier, or a three-rail isolated rail"
)
_POWER_SENSOR = "track-power sensor: R6 2.2k of 0.5 W, R7 330R"
_BLEED_RESISTOR = "bleed resistor: R1 2.2k of 0.5 W"
_RAIL_CONTACT = "rail contact: reed switch, R15 10k, R16 220R, C4 10n"
_EXPANDER = "for an MCP23017: R20 10k on RESET, C7 100n"
_ENABLE = "pull-up for OE: R14 1k"
_WATCHDOG = "watchdog circuit: 74HC123, R17 10k, R18 100k, C5 10µ, C7 100n, 1N4001"
_RELAY_K = "relay K: 5 V, with a contact for each supply that it cuts, and a 1N4001"
_RELAY_AMPERES = 0.08


def _setting(drive: Drive) -> str:
    if isinstance(drive.channel, Servo):
        return ", ".join(f"{value} {width} us" for value, width in drive.positions.items())
    if isinstance(drive.channel, Aspect):
        return ", ".join(f"{value} aspect {number}" for value, number in drive.positions.items())
    values = sorted(
        {v for when, _ in drive.cases for leaf in when.leaves() for v in leaf.among if leaf.variable == drive.element}
    )
    return f"active {'low' if drive.channel.active_low else 'high'}, when {' or '.join(values) or 'free'}"


def _by_number(pin: str) -> tuple[str, int, str]:
    return pin.rstrip("0123456789-"), len(pin), pin


def wiring_list(wiring: Wiring) -> None:
    uses = wiring.input_uses()
    for name, board in wiring.boards.items():
        rows: dict[str, list[str]] = {}
        for drive in (drive for drive in wiring.drives if drive.board == name):
            elements = ", ".join(other.element for other in wiring.drives if other.pin == drive.pin)
            rows.setdefault(drive.channel.pin, [elements, drive.kind, _setting(drive)])
        for pin, channel in wiring.inputs.items():
            if pin.board == name:
                rows[pin.pin] = [uses[pin], "input", f"active {'low' if channel.active_low else 'high'}"]
        for pin, traction in wiring.traction.items():
            if pin.board == name:
                part = "throttle" if isinstance(traction, Throttle) else "relay"
                rows[pin.pin] = [_TRACTION[part], part, f"active {'low' if traction.active_low else 'high'}"]
        if board.watchdog:
            rows[str(board.watchdog)] = ["the booster's watchdog", "accessory", "straight, once a second"]
        for role, written in (("heartbeat", board.heartbeat), ("enable", board.enable)):
            if written:
                rows[pinout.spelling(board.kind, written) or written] = [role, "output", "to the watchdog circuit"]
        pins = sorted(rows, key=_by_number) if board.kind in dcc.KINDS else pinout.pins(board.kind)
        in_order = [[pin, *rows[pin]] for pin in pins if pin in rows]
        table(f"Wiring of '{name}' ({board.kind})", ["Pin", "Element", "Part", "Setting"], in_order)


def _board_parts(board: BoardSpec) -> list[str]:
    parts = [_EXPANDER] if board.kind == "mcp23017" else []
    if board.enable:
        parts.append(_ENABLE)
    if board.heartbeat:
        parts += [_WATCHDOG, _INVERTER, _RELAY_K]
    return parts


def _drive_parts(drive: Drive, on_arduino: bool) -> list[str]:
    if drive.kind == "power":
        return []
    if isinstance(drive.channel, Servo) or drive.kind in _PARTS:
        return [_PARTS[drive.kind]]
    diode = [_COIL_DIODE] if drive.kind == "solenoid" else []
    if drive.channel.active_low:
        return [_ISOLATED_RELAY, *diode] if on_arduino else [_RELAY, _SHIFTER, *diode]
    if drive.kind == "solenoid":
        return [_COIL_DRIVER, *diode] if on_arduino else [_COIL_DRIVER, _COIL_BUFFER, *diode]
    return [_RELAY, _INVERTER]


def _input_parts(wiring: Wiring, pin: Pin) -> list[str]:
    if wiring.boards[pin.board].kind in dcc.KINDS:
        return [] if pin.pin == dcc.VOLTAGE_PIN else ["input of a feedback module"]
    for sense in wiring.senses:
        if isinstance(sense, StopDetector) and sense.pin == pin:
            return [_POWERLESS_DETECTOR]
        if isinstance(sense, Detector) and sense.pin == pin:
            circuit = [_DETECTOR, _OPTO_STAGE] if wiring.inputs[pin].active_low else [_BOUGHT_DETECTOR]
            bleed_resistors = [_BLEED_RESISTOR] * len(sense.feeds) * sense.bleed_resistor
            return circuit + bleed_resistors if sense.needs_power else [_POWERLESS_DETECTOR]
        if isinstance(sense, Power) and sense.pin == pin:
            return [_POWER_SENSOR, _OPTO_STAGE]
        if isinstance(sense, ContactCounter) and pin in sense.pins:
            return [_RAIL_CONTACT]
    return ["switch"]


def _supplies(parts: Counter[str]) -> Iterator[str]:
    if servos := parts["servo"]:
        yield f"5 V supply of {max(servos // 2, 1)} A or more, for the servos alone, with C6 470µ"
    if relays := parts[_RELAY] + parts[_ISOLATED_RELAY] + parts[_RELAY_K]:
        yield f"5 V supply of {math.ceil(relays * _RELAY_AMPERES)} A or more, for the relays"
    if parts[_COIL_DIODE]:
        yield _COIL_SUPPLY


def parts_list(wiring: Wiring) -> None:
    boards = wiring.boards
    parts = Counter(f"board: {board.kind}" for board in boards.values())
    for board in boards.values():
        parts.update(_board_parts(board))
    for drive in {drive.pin: drive for drive in wiring.drives if drive.board in boards}.values():
        parts.update(_drive_parts(drive, boards[drive.board].kind in MODELS))
    for pin in (pin for pin in wiring.inputs if pin.board in boards):
        parts.update(_input_parts(wiring, pin))
    parts.update(_THROTTLE for train in wiring.roster.values() if train.throttle)
    parts.update(list(_supplies(parts)))
    rows = [[str(number), part] for part, number in parts.items()]
    table("Parts, as drawn in docs/circuits.md", ["Number", "Part"], rows)
