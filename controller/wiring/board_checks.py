"""Checks the boards of a wiring file, and reserves the pins that a board needs for itself."""

from collections.abc import Iterator
from itertools import takewhile

from controller.emulator.board import EMULATOR
from controller.files.document import Word
from controller.files.problems import Problem
from controller.wiring import stations
from controller.wiring.pins import Pins
from controller.wiring.schema import BoardSpec
from controller.wiring.wiring import Wiring
from firmware_bridge import pinout
from firmware_bridge.arduino.models import MODELS
from firmware_bridge.arduino.protocol import NAME_LENGTH
from firmware_bridge.dcc import pins as dcc


def reserve_pins(name: Word, board: BoardSpec, pins: Pins) -> None:
    def reserve(pin: object, role: str, active_low: bool = False) -> None:
        pins.reserve(name.respelt(f"{name}.{pin}"), role, active_low)

    if board.kind in dcc.KINDS and board.watchdog:
        reserve(board.watchdog, "watchdog")
    if board.kind in MODELS and pins.wiring.expanders_on(name):
        sda, scl = MODELS[board.kind].bus_pins
        reserve(sda, "SDA")
        reserve(scl, "SCL")
    if board.kind == "gpio" and board.heartbeat:
        reserve(board.heartbeat, "heartbeat")
    if board.kind == "gpio" and board.enable:
        reserve(board.enable, "enable", active_low=True)


def problems(name: Word, board: BoardSpec, wiring: Wiring) -> list[Problem]:
    return [name.problem(cause) for cause in _mistakes(name, board, wiring)]


def _mistakes(name: str, board: BoardSpec, wiring: Wiring) -> Iterator[str]:
    kind = board.kind
    if kind in dcc.KINDS:
        yield from stations.mistakes(board)
    for setting in sorted(board.model_fields_set - _settings(board) - {"kind"}):
        yield f"a {kind} has no '{setting}'"
    if name == EMULATOR or len(name.encode()) > NAME_LENGTH:
        yield f"a board's name is at most {NAME_LENGTH} letters, and not '{EMULATOR}'"
    if kind in MODELS:
        yield from _arduino_mistakes(name, board, wiring)
    if kind in pinout.I2C_ADDRESSES:
        yield from _chip_mistakes(board, wiring)
    if twin := _earlier_twin(name, board, wiring):
        yield f"'{twin}' is the same board"


def _settings(board: BoardSpec) -> set[str]:
    """The settings that this kind of board may have."""
    if board.kind in MODELS:
        return {"port"}
    if board.kind in dcc.KINDS:
        return {"host", "port", "watchdog", "active"}
    if board.kind == "gpio":
        return {"heartbeat", "enable"}
    return {"address", "on" if board.on else "bus"}


def _arduino_mistakes(name: str, board: BoardSpec, wiring: Wiring) -> Iterator[str]:
    if not board.port:
        yield "'port' is missing: name its port or a pattern, as in /dev/ttyACM* or COM3"
    most = MODELS[board.kind].expanders
    if len(wiring.expanders_on(name)) > most:
        yield f"a {board.kind} drives at most {most} chips on its I2C bus"


def _chip_mistakes(chip: BoardSpec, wiring: Wiring) -> Iterator[str]:
    addresses = pinout.I2C_ADDRESSES[chip.kind]
    if chip.address not in addresses:
        exception = ", but not 0x70" if 0x71 in addresses else ""
        yield f"a {chip.kind} needs an 'address' from {addresses[0]:#x} to {addresses[-1]:#x}{exception}"
    if chip.on and wiring.boards[chip.on].kind not in MODELS:
        yield "'on' names an Arduino; for a chip on the Pi, leave it out"


def _earlier_twin(name: str, board: BoardSpec, wiring: Wiring) -> str | None:
    """A board that is listed before this one, and is the same Pi or the same chip."""
    if board.kind != "gpio" and board.address is None:
        return None
    earlier = takewhile(lambda other: other != name, wiring.boards)
    return next((other for other in earlier if _place(wiring.boards[other]) == _place(board)), None)


def _place(board: BoardSpec) -> tuple[object, ...]:
    return board.kind, board.on, board.bus, board.address
