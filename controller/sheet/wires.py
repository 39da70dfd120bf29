"""What goes to each pin of each board."""

from collections.abc import Iterator
from typing import NamedTuple

from controller.sheet.table import Table
from controller.wiring.wiring import Drive, Wiring
from firmware_bridge import pinout
from firmware_bridge.arduino.models import MODELS
from firmware_bridge.board import Aspect, Servo, Throttle
from firmware_bridge.dcc import pins as dcc

_TRACTION = {"throttle": "the train's speed", "relay": "the polarity, on for west"}


class Wire(NamedTuple):
    """What is connected to one pin."""

    element: str
    part: str
    setting: str


def _active(is_low: bool) -> str:
    return f"active {'low' if is_low else 'high'}"


def _setting(drive: Drive) -> str:
    if isinstance(drive.channel, Servo):
        return ", ".join(f"{value} {width} us" for value, width in drive.positions.items())
    if isinstance(drive.channel, Aspect):
        return ", ".join(f"{value} aspect {number}" for value, number in drive.positions.items())
    return f"{_active(drive.channel.active_low)}, when {' or '.join(sorted(drive.on_for))}"


def _by_number(pin: str) -> tuple[str, int, str]:
    return pin.rstrip("0123456789-"), len(pin), pin


def wires_of(wiring: Wiring, name: str) -> dict[str, Wire]:
    """Returns the wires of one board by pin, in the order in which the board has its pins."""
    board, uses = wiring.boards[name], wiring.input_uses()
    wires: dict[str, Wire] = {}
    for drive in (drive for drive in wiring.drives if drive.board == name):
        elements = ", ".join(other.element for other in wiring.drives if other.pin == drive.pin)
        wires.setdefault(drive.channel.pin, Wire(elements, drive.kind, _setting(drive)))
    for pin, channel in wiring.inputs.items():
        if pin.board == name:
            wires[pin.pin] = Wire(uses[pin], "input", _active(channel.active_low))
    for pin, traction in wiring.traction.items():
        if pin.board == name:
            part = "throttle" if isinstance(traction, Throttle) else "relay"
            wires[pin.pin] = Wire(_TRACTION[part], part, _active(traction.active_low))
    if board.watchdog:
        wires[str(board.watchdog)] = Wire("the booster's watchdog", "accessory", "straight, once a second")
    for role, written in (("heartbeat", board.heartbeat), ("enable", board.enable)):
        if written:
            wires[pinout.spelling(board.kind, written) or written] = Wire(role, "output", "to the watchdog circuit")
    if expanders := ", ".join(wiring.expanders_on(name)):
        for line, bus_pin in zip(("SDA", "SCL"), MODELS[board.kind].bus_pins, strict=True):
            wires[bus_pin] = Wire(f"{line} of {expanders}", "I2C", "pulled up")
    order = sorted(wires, key=_by_number) if board.kind in dcc.KINDS else pinout.pins(board.kind)
    return {pin: wires[pin] for pin in order if pin in wires}


def title_of(wiring: Wiring, name: str) -> str:
    board = wiring.boards[name]
    address = f" at {board.address:#04x} on {board.on or 'the Pi'}" if board.address else ""
    return f"Wiring of '{name}' ({board.kind}{address})"


def tables(wiring: Wiring) -> Iterator[Table]:
    for name in wiring.boards:
        rows = [[pin, *wire] for pin, wire in wires_of(wiring, name).items()]
        yield Table(title_of(wiring, name), ["Pin", "Element", "Part", "Setting"], rows)
