"""Draws each circuit of docs/circuits.md. `circuits.py` gives the drawings their titles and notes."""

from controller.sheet.schematic import Schematic


def feeds(paper: Schematic) -> None:
    paper.end((0, 5), "booster")
    paper.part("contact", (0, 5), (4, 5), "feed.main")
    paper.wire((4, 5), (5, 5))
    paper.box((5, 4.3), (8, 5.7), "detector")
    paper.wire((8, 5), (9, 5), (9, 1)).joins((9, 5), (9, 3), (9, 1))
    paper.part("contact", (9, 5), (14, 5), "feed of the signal")
    paper.part("resistor", (9, 3), (14, 3), "R1 2.2k")
    paper.wire((14, 5), (14, 1)).joins((14, 3), (14, 1))
    paper.wire((4, 1), (11.8, 1))
    paper.wire((12.2, 1), (17, 1))
    paper.say((7, 0.5), "the section").say((14.6, 0.5), "its stop section")
    paper.say((3.7, 1), "gapped rail", "right")
    paper.end((0, -0.4), "booster").wire((0, -0.4), (17, -0.4))
    paper.say((9, -0.9), "common rail")


def reversing(paper: Schematic) -> None:
    for y, source, at_rest, pulled_in in ((4, "detector", "A", "B"), (0, "common rail", "B", "A")):
        paper.end((0, y), source).wire((0, y), (1.5, y), (3, y + 0.7), (5, y + 0.7))
        paper.wire((3, y - 0.7), (5, y - 0.7))
        paper.joins((1.5, y), (3, y + 0.7), (3, y - 0.7))
        paper.end((5, y + 0.7), f"rail {at_rest}, at rest", "right")
        paper.end((5, y - 0.7), f"rail {pulled_in}, pulled in", "right")


def detector(paper: Schematic) -> None:
    paper.end((-1, 6), "feed.main").wire((-1, 6), (0, 6), (0, 0))
    paper.wire((8, 0), (8, 6), (9, 6))
    paper.end((9, 6), "section", "right")
    for x in range(0, 8, 2):
        paper.part("diode", (x, 6), (x + 2, 6))
        paper.part("diode", (x + 2, 4.5), (x, 4.5))
    paper.say((4, 6.9), "eight 1N5401")
    paper.part("capacitor", (0, 2.4), (8, 2.4), "C1 10n")
    paper.part("resistor", (0, 0), (3.5, 0), "R2 150R")
    paper.end((3.5, 0), "a", "right")
    paper.end((6, 0), "b").wire((6, 0), (8, 0))
    paper.joins(*((x, y) for x in (0, 8) for y in (6, 4.5, 2.4)))


def opto_stage(paper: Schematic) -> None:
    paper.end((0, 4.5), "a").wire((0, 4.5), (1, 4.5))
    paper.end((0, 3), "b").wire((0, 3), (1, 3))
    paper.box((1, 2.4), (4, 5.1), "PC814")
    paper.say((1.3, 4.5), "1").say((1.3, 3), "2").say((3.7, 4.5), "4").say((3.7, 3), "3")
    paper.wire((4, 4.5), (5, 4.5))
    paper.part("resistor", (5, 4.5), (5, 7.5), "R3 10k")
    paper.wire((5, 7.5), (14, 7.5))
    paper.wire((4, 3), (5, 3))
    paper.part("resistor", (5, 3), (5, 0), "R4 47k")
    paper.wire((5, 0), (14, 0))
    paper.transistor("npn", (5, 3), (9, 4.5), (9, 0), "BC547B")
    paper.part("resistor", (9, 4.5), (9, 7.5), "R5 10k")
    paper.wire((9, 4.5), (14, 4.5))
    paper.part("capacitor", (12.5, 4.5), (12.5, 0), "C2 1µ")
    paper.joins((5, 3), (9, 4.5), (9, 7.5), (9, 0), (12.5, 4.5), (12.5, 0))
    paper.end((14, 7.5), "board's supply", "right")
    paper.end((14, 4.5), "pin", "right")
    paper.end((14, 0), "GND", "right")


def power_sensor(paper: Schematic) -> None:
    paper.end((0, 3), "booster")
    paper.part("resistor", (0, 3), (4, 3), "R6 2.2k")
    paper.part("resistor", (4, 3), (4, 0), "R7 330R")
    paper.end((0, 0), "booster").wire((0, 0), (8, 0))
    paper.wire((4, 3), (8, 3)).joins((4, 3), (4, 0))
    paper.end((8, 3), "a", "right")
    paper.end((8, 0), "b", "right")


def rail_contact(paper: Schematic) -> None:
    paper.end((0, 6), "board's supply")
    paper.part("resistor", (0, 6), (4, 6), "R15 10k")
    paper.wire((4, 6), (10, 6))
    paper.part("resistor", (4, 6), (4, 3), "R16 220R")
    paper.part("contact", (4, 3), (4, 0), "reed switch")
    paper.wire((4, 0), (10, 0))
    paper.part("capacitor", (8.5, 6), (8.5, 0), "C4 10n").joins((4, 6), (8.5, 6), (8.5, 0))
    paper.end((10, 6), "pin", "right")
    paper.end((10, 0), "GND", "right")


def switch(paper: Schematic) -> None:
    paper.end((0, 0), "pin")
    paper.part("contact", (0, 0), (5, 0))
    paper.end((5, 0), "GND", "right")


def servo(paper: Schematic) -> None:
    paper.end((0, 4.5), "5 V supply +").wire((0, 4.5), (7, 4.5))
    paper.end((0, 2), "its minus, and GND").wire((0, 2), (7, 2))
    paper.electrolytic((2, 4.5), (2, 2), "C6 470µ").joins((2, 4.5), (2, 2))
    paper.end((0, 0.8), "pin").wire((0, 0.8), (7, 0.8))
    paper.box((7, 0.2), (10, 5.1), "servo")
    paper.say((6, 4.9), "red").say((6, 2.4), "brown").say((6, 1.2), "orange")


def led(paper: Schematic) -> None:
    paper.end((0, 0), "pin")
    paper.part("resistor", (0, 0), (4, 0), "R19 470R")
    paper.part("led", (4, 0), (7, 0))
    paper.end((7, 0), "GND", "right")


def isolated_relay(paper: Schematic) -> None:
    paper.box((2, 0), (9, 3.4), "module")
    for y, source, left, right, supply in (
        (2.7, "pin", "IN", "JD-VCC", "+"),
        (0.7, "Arduino's 5 V", "VCC", "GND", "minus"),
    ):
        paper.end((0, y), source).wire((0, y), (2, y))
        paper.say((2.2, y), left, "left").say((8.8, y), right, "right")
        paper.wire((9, y), (11, y))
        paper.end((11, y), f"relay supply {supply}", "right")


def shifter(paper: Schematic) -> None:
    paper.end((0, 2), "board's supply")
    paper.part("resistor", (0, 2), (4, 2), "R8 4.7k")
    paper.transistor("npn", (4, 2), (6, 4), (6, 0), "BC547B")
    paper.wire((6, 0), (0, 0))
    paper.end((0, 0), "pin")
    paper.wire((6, 4), (8, 4))
    paper.end((8, 4), "IN of the module", "right")


def _low_side(paper: Schematic, series: str, down: str, kind: str, name: str) -> None:
    """A transistor that switches a load to GND. The load goes to (8, 5)."""
    paper.end((0, 3), "pin").joins((8, 0))
    paper.end((0, 0), "GND").wire((0, 0), (8, 0))
    # The pull-down is on the pin's side of a base resistor, and on the gate's side of a gate resistor.
    pulled = 1 if kind == "npn" else 4
    paper.wire((0, 3), (1, 3))
    paper.part("resistor", (1, 3), (4, 3), series).joins((pulled, 3), (pulled, 0))
    paper.part("resistor", (pulled, 3), (pulled, 0), down)
    paper.transistor(kind, (4, 3), (8, 5), (8, 0), name)


def inverter(paper: Schematic) -> None:
    _low_side(paper, "R9 1k", "R10 10k", "npn", "BC337-40")
    paper.end((8, 5), "IN of the module", "right")


def coil(paper: Schematic) -> None:
    _low_side(paper, "R11 220R", "R12 10k", "mosfet", "IRLZ44N")
    paper.end((0, 8), "18 V DC +")
    paper.part("resistor", (0, 8), (4, 8), "R13 47R")
    paper.wire((4, 8), (15, 8))
    paper.part("coil", (8, 8), (8, 5), "coil")
    paper.wire((8, 5), (11, 5))
    paper.part("diode", (11, 5), (11, 8), "1N5401")
    paper.electrolytic((15, 8), (15, 0), "C3 2200µ")
    paper.wire((15, 0), (8, 0)).joins((8, 8), (8, 5), (11, 8))


def throttle(paper: Schematic) -> None:
    _low_side(paper, "R11 220R", "R12 10k", "mosfet", "IRLZ44N")
    paper.end((0, 8), "12 V +")
    paper.part("fuse", (0, 8), (8, 8), "1 A")
    paper.part("diode", (8, 5), (8, 8), "1N5401")
    for y in (5, 8):
        paper.wire((8, y), (12, y)).joins((8, y))
        paper.end((12, y), "to the relay", "right")


def arduino_bus(paper: Schematic) -> None:
    paper.box((12, -0.6), (15.5, 6.6), "each chip")
    for y, name in ((6, "5 V"), (2.4, "SDA"), (1.2, "SCL"), (0, "GND")):
        paper.end((0, y), f"Arduino's {name}").wire((0, y), (12, y))
    paper.part("resistor", (2, 6), (2, 2.4), "R21 4.7k")
    paper.part("resistor", (7, 6), (7, 2.4), "R21 4.7k")
    paper.wire((7, 2.4), (7, 1.2)).joins((2, 6), (2, 2.4), (7, 6), (7, 1.2))


def watchdog(paper: Schematic) -> None:
    paper.box((5, 0), (10, 7), "74HC123")
    paper.end((0, 6), "heartbeat").wire((0, 6), (5, 6)).joins((1, 6), (1, 3))
    paper.part("resistor", (1, 6), (1, 3), "R17 10k")
    paper.end((0, 3), "GND").wire((0, 3), (5, 3))
    paper.end((0, 1), "3.3 V").wire((0, 1), (5, 1))
    paper.wire((10, 6), (12, 6))
    paper.end((12, 6), "an inverter with relay K", "right")
    paper.wire((10, 4), (11, 4))
    paper.part("resistor", (11, 4), (16, 4), "R18 100k")
    paper.end((16, 4), "3.3 V", "right")
    paper.electrolytic((11, 4), (11, 1), "C5 10µ")
    paper.wire((10, 1), (16, 1))
    paper.end((16, 1), "GND", "right")
    paper.joins((11, 4), (11, 1))
    for y, left, right in ((6, "2", "13"), (3, "1", ""), (4, "", "15"), (1, "3", "14")):
        paper.say((5.2, y), left, "left").say((9.8, y), right, "right")
