"""Makes the boards that a wiring names. Nothing is opened yet."""

from controller.emulator.board import EMULATOR, EmulatorBoard
from controller.track.plan import Plan
from controller.wiring.stations import command_station, link_to
from controller.wiring.wiring import Wiring
from firmware_bridge import pinout
from firmware_bridge.arduino.board import ArduinoBoard
from firmware_bridge.arduino.expander import Expander
from firmware_bridge.arduino.finder import Finder
from firmware_bridge.arduino.models import MODELS
from firmware_bridge.board import Board, Clock
from firmware_bridge.dcc import pins as dcc
from firmware_bridge.pi.gpio import GpioBoard
from firmware_bridge.pi.i2c import Chip
from firmware_bridge.pi.mcp23017 import Mcp23017
from firmware_bridge.pi.pca9685 import Pca9685

_CHIPS: dict[str, type[Chip]] = {"pca9685": Pca9685, "mcp23017": Mcp23017}


def make_boards(plan: Plan, wiring: Wiring, clock: Clock) -> dict[str, Board]:
    """Gives the boards by name, or raises NoSuchHardwareError if this machine cannot have one of them."""
    boards: dict[str, Board] = {}
    chips: list[Chip] = []  # the Pi's board keeps this very list, so it also sees the chips that are made after it
    finder = Finder()
    # The Pi's own pins come first, since it is they that tell whether this is a Pi.
    for name, spec in sorted(wiring.boards.items(), key=lambda board: board[1].kind != "gpio"):
        channels = wiring.channels(name)
        if spec.kind in MODELS:
            expanders = [
                Expander(chip_name, wiring.channels(chip_name), chip.kind, chip.address or 0)
                for chip_name, chip in wiring.expanders_on(name).items()
            ]
            boards[name] = ArduinoBoard(name, channels, MODELS[spec.kind], spec.port, finder, expanders)
            boards |= {each.name: each for each in expanders}
        elif spec.kind in dcc.KINDS:
            boards[name] = command_station(name, wiring, link_to(spec), clock)
        elif spec.kind == "gpio":
            heartbeat = spec.heartbeat and pinout.spelling("gpio", spec.heartbeat)
            enable = spec.enable and pinout.spelling("gpio", spec.enable)
            boards[name] = GpioBoard(name, channels, heartbeat, enable, chips)
        elif not spec.on:
            chips.append(_CHIPS[spec.kind](name, channels, spec.bus, spec.address or 0))
            boards[name] = chips[-1]
    if channels := wiring.channels(EMULATOR):
        boards[EMULATOR] = EmulatorBoard(plan, channels, clock)
    return boards
