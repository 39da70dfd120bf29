"""Each board as one sees it from above, with a labelled wire on every pin that is used."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from controller.sheet.markup import label, line, tag
from controller.sheet.wires import Wire, wires_of
from controller.wiring.wiring import Wiring

# The sizes are in pixels.
_PITCH = 17  # from one pin to the next
_WIDTH = 960  # of the drawing
_BODY = 190  # the width of the board
_LEAD = 34  # the length of a wire
_MOST_LETTERS = 60  # that fit beside a board; more are squeezed


def _numbered(prefix: str, first: int, last: int) -> str:
    step = 1 if last >= first else -1
    return " ".join(f"{prefix}{number}" for number in range(first, last + step, step))


# The pins down the left and down the right side, as they lie on each board. A dash is a gap in the row.
_POWER = "- - - IOREF RESET 3V3 5V GND GND VIN -"
SIDES = {
    "uno": (
        f"{_POWER} - - {_numbered('A', 0, 5)}",
        f"SCL SDA AREF GND {_numbered('D', 13, 8)} - {_numbered('D', 7, 0)}",
    ),
    "nano": (f"D13 3V3 REF {_numbered('A', 0, 7)} 5V RST GND VIN", f"{_numbered('D', 12, 2)} GND RST D0 D1"),
    "mega": (
        f"{_POWER} {_numbered('A', 0, 7)} - {_numbered('A', 8, 15)} - - 5V "
        f"{' '.join(f'D{n}' for n in range(22, 54, 2))} GND",
        f"SCL SDA AREF GND {_numbered('D', 13, 8)} - {_numbered('D', 7, 0)} - {_numbered('D', 14, 21)} - - 5V "
        f"{' '.join(f'D{n}' for n in range(23, 54, 2))} GND",
    ),
    "gpio": (
        "3V3 2 3 4 GND 17 27 22 3V3 10 9 11 GND 0 5 6 13 19 26 GND",
        "5V 5V GND 14 15 18 GND 23 24 GND 25 8 7 1 GND 12 GND 16 20 21",
    ),
    "mcp23017": (
        f"{_numbered('B', 0, 7)} VDD VSS - SCL SDA -",
        f"{_numbered('A', 7, 0)} INTA INTB RESET ADR2 ADR1 ADR0",
    ),
    "pca9685": (f"GND OE SCL SDA VCC V+ {'- ' * 10}", _numbered("", 0, 15)),
}
_SEEN_AS = {
    "uno": "USB at the top",
    "nano": "USB at the top",
    "mega": "USB at the top; D22 to D53 are the double row at its foot",
    "gpio": "the header, with pin 1 at the top left; BCM numbers",
    "mcp23017": "the chip, with its notch at the top",
    "pca9685": "each output is the top pin of its three",
}


def drawing(wiring: Wiring, name: str) -> Element | None:
    """Draws a board with its wires. Returns None for a command station, which has no pins to draw."""
    board = wiring.boards[name]
    if board.kind not in SIDES:
        return None
    sides = [side.split() for side in SIDES[board.kind]]
    wires = _bus_wires(wiring, name) | wires_of(wiring, name)
    height = _PITCH * (max(map(len, sides)) + 1)
    shapes = [tag("rect", kind="board", x=(_WIDTH - _BODY) / 2, y=1, width=_BODY, height=height, rx=8)]
    shapes.append(label("board-name", (_WIDTH / 2, height / 2), name))
    shapes.append(label("", (_WIDTH / 2, height + 15), _SEEN_AS[board.kind]))
    for way, pins in zip((-1, 1), sides, strict=True):
        for row, pin in enumerate(pins, 1):
            if pin != "-":
                shapes += _pin(way, row * _PITCH, pin, wires.get(pin))
    return tag("svg", shapes, viewBox=f"0 0 {_WIDTH} {height + 22}")


def _pin(way: int, y: float, pin: str, wire: Wire | None) -> Iterator[Element]:
    """Draws one pin and its wire. `way` is -1 on the left side of the board, and 1 on the right."""
    edge = _WIDTH / 2 + way * _BODY / 2
    inward, outward = ("start", "end") if way < 0 else ("end", "start")
    yield tag("circle", kind="pad" if wire else "free-pad", cx=edge - way * 9, cy=y, r=4)
    yield label(inward, (edge - way * 18, y + 4), pin)
    if wire:
        yield line(f"wire {wire.part}", (edge - way * 9, y), (edge + way * _LEAD, y))
        words = label(outward, (edge + way * (_LEAD + 5), y + 4), "")
        words.extend([tag("tspan", wire.element, "element"), tag("tspan", f"  {wire.part} {wire.setting}".rstrip())])
        if sum(map(len, wire)) > _MOST_LETTERS:
            words.attrib |= {"textLength": str((_WIDTH - _BODY) // 2 - _LEAD - 8), "lengthAdjust": "spacingAndGlyphs"}
        yield words


def _bus_wires(wiring: Wiring, name: str) -> dict[str, Wire]:
    """Returns the wires that join an I2C chip to its host and set its address."""
    board = wiring.boards[name]
    if not board.address:
        return {}
    host = board.on or "the Pi"
    supply = "5V" if board.on else "3V3"
    ends = {"SDA": "SDA", "SCL": "SCL", "GND": "GND", "VSS": "GND", "VCC": supply, "VDD": supply}
    ends |= {f"ADR{bit}": supply if board.address >> bit & 1 else "GND" for bit in range(3)}
    wires = {pin: Wire(f"{end} of {host}", "", "") for pin, end in ends.items()}
    wires["RESET"] = Wire(f"{supply} of {host}", "", "through R20 10k")
    wires["V+"] = Wire("the servos' 5 V supply", "", "")
    wires["OE"] = Wire(f"GND of {host}", "", "") if board.on else Wire("the Pi's enable pin", "", "with R14 1k to 3V3")
    return wires
