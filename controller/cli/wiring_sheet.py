"""`seinhuis sheet`: the wiring list and the parts."""

from collections import Counter

from controller.cli.table import table
from controller.wiring.wiring import Counter as ContactCounter
from controller.wiring.wiring import Detector, Drive, Wiring
from firmware_bridge import pinout
from firmware_bridge.board import Servo

_PARTS = {
    "servo": "servo",
    "relay": "relay channel",
    "led": "LED with its resistor",
    "solenoid": "solenoid driver with its diode",
    "motor": "motor driver channel",
}


def _setting(drive: Drive) -> str:
    if isinstance(drive.channel, Servo):
        return ", ".join(f"{value} {width} us" for value, width in drive.positions.items())
    values = sorted(
        {v for when, _ in drive.cases for leaf in when.leaves() for v in leaf.among if leaf.variable == drive.element}
    )
    return f"active {'low' if drive.channel.active_low else 'high'}, when {' or '.join(values) or 'free'}"


def wiring_list(wiring: Wiring) -> None:
    uses = wiring.input_uses()
    for name, board in wiring.boards.items():
        rows = {d.channel.pin: [d.element, d.kind, _setting(d)] for d in wiring.drives if d.board == name}
        for pin, channel in wiring.inputs.items():
            if pin.board == name:
                rows[pin.pin] = [uses[pin], "input", f"active {'low' if channel.active_low else 'high'}"]
        for role, written in (("heartbeat", board.heartbeat), ("enable", board.enable)):
            if written:
                rows[pinout.spelling(board.kind, written) or written] = [role, "output", "to the watchdog circuit"]
        in_order = [[pin, *rows[pin]] for pin in pinout.pins(board.kind) if pin in rows]
        table(f"Wiring of '{name}' ({board.kind})", ["Pin", "Element", "Part", "Setting"], in_order)


def parts_list(wiring: Wiring) -> None:
    parts = Counter(f"board: {board.kind}" for board in wiring.boards.values())
    parts.update(_PARTS[drive.kind] for drive in wiring.drives if drive.board in wiring.boards)
    detectors = {sense.pin for sense in wiring.senses if isinstance(sense, Detector)}
    rail_contacts = {pin for sense in wiring.senses if isinstance(sense, ContactCounter) for pin in sense.pins}
    for pin in (pin for pin in wiring.inputs if pin.board in wiring.boards):
        parts["occupancy detector" if pin in detectors else "rail contact" if pin in rail_contacts else "switch"] += 1
    parts["watchdog circuit"] += any(board.heartbeat for board in wiring.boards.values())
    parts[f"5 V supply of {max(parts['servo'] // 2, 1)} A or more, for the servos alone"] += parts["servo"] > 0
    table("Parts", ["Number", "Part"], [[str(number), part] for part, number in parts.items() if number])
