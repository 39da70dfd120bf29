"""A station on the emulator, in virtual time."""

from controller.emulator.board import EMULATOR, EmulatorBoard
from controller.operation.desk import Desk
from controller.operation.scenario import Player
from controller.runtime.clock import VirtualClock
from controller.runtime.controller import Controller
from controller.runtime.readers import Timing
from controller.station.station import Station
from controller.wiring.emulated import all_emulated


class Emulation(Player):
    """If `instant`, things move at once and filters are off, as in a scenario. If not, all takes its time."""

    def __init__(self, station: Station, instant: bool = True) -> None:
        self.clock = VirtualClock()
        wiring = all_emulated(station)
        self.board = EmulatorBoard(station.plan, wiring.channels(EMULATOR), None if instant else self.clock)
        self.railway = self.board.railway
        self.controller = Controller(station, wiring, {EMULATOR: self.board}, Timing(self.clock, not instant))
        super().__init__(Desk(self.controller, tiny_trains=instant))
        self.controller.start()
        self.controller.command("resume", "start")

    async def wait(self, seconds: float) -> None:
        self.clock.advance(seconds)

    async def settle(self) -> str | None:
        self.board.settle()
        return self.board.finish_moves()
