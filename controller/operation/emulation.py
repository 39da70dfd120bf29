"""A station on the emulator, in virtual time."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from controller.emulator.board import EMULATOR, EmulatorBoard
from controller.emulator.stations.dccex import DccEx
from controller.emulator.stations.hookup import Hookup
from controller.emulator.stations.lead import Lead
from controller.emulator.stations.z21 import Z21
from controller.emulator.stock import ORDINARY, TINY, Stock
from controller.emulator.supply import SHORT_STOP_SECTIONS
from controller.emulator.traction import DC, Motor
from controller.emulator.wired import StandInBoard, WiredLayout
from controller.files.problems import Problem
from controller.interlocking.refusal import Refusal
from controller.operation.desk import CommandDesk
from controller.operation.language import Statement
from controller.operation.scenario import Player, Scenario
from controller.runtime.clock import VirtualClock
from controller.runtime.controller import Controller
from controller.runtime.readers import Timing
from controller.station.station import Station
from controller.wiring import stations
from controller.wiring.emulated import all_emulated
from controller.wiring.fittings import fittings_of
from controller.wiring.wiring import Button, Switch, Wiring
from firmware_bridge.arduino.models import MODELS
from firmware_bridge.board import Board, Clock
from firmware_bridge.dcc import pins as dcc

_CONNECTING_SECONDS = 1.0
_LOST_DATAGRAMS = 0.02


def layout_behind(station: Station, wiring: Wiring, clock: Clock, stop_sections: float) -> WiredLayout:
    """An emulated railway with this wiring's parts on it. Its feeds are switched only where the wiring has a relay."""
    emulator = EmulatorBoard(station.plan, wiring.channels(EMULATOR), clock, stop_sections)
    return WiredLayout(emulator, fittings_of(station.plan, wiring), clock)


def _stand_ins(wiring: Wiring, layout: WiredLayout, clock: Clock) -> tuple[dict[str, Board], dict[str, Lead]]:
    """A board for each that the wiring names, and the leads to those that are command stations."""
    boards: dict[str, Board] = {}
    leads: dict[str, Lead] = {}
    for name, spec in wiring.boards.items():
        if spec.kind in dcc.KINDS:
            central = Z21() if spec.kind == "z21" else DccEx()
            Hookup(name, central, wiring.channels(name), stations.watchdog_of(spec), layout, clock)
            leads[name] = Lead(central, clock, _LOST_DATAGRAMS if spec.kind == "z21" else 0)
            boards[name] = stations.command_station(name, wiring, leads[name], clock)
        else:
            has_deadline = wiring.driver_of(name).kind in MODELS
            boards[name] = StandInBoard(name, wiring.channels(name), layout, clock, has_deadline)
    return boards, leads


class Emulation(Player):
    """A controller with an emulated railway, on a clock of their own.

    If `instant`, things move at once and filters are off, as in a scenario. If not, all takes its time.
    With a wiring, the controller and the railway see each other only through that wiring's pins.
    """

    def __init__(
        self,
        station: Station,
        instant: bool = True,
        wiring: Wiring | None = None,
        stock: Callable[[], Stock] | None = None,
        stop_sections: float = SHORT_STOP_SECTIONS,
    ) -> None:
        self.clock = VirtualClock()
        boards: dict[str, Board] = {}
        leads: dict[str, Lead] = {}
        if wiring:
            # Nobody stands at the real levers and buttons.
            wiring = replace(wiring, senses=[each for each in wiring.senses if not isinstance(each, Switch | Button)])
            wiring.lengths = {}  # the emulator's track is as long as it is drawn
            layout = layout_behind(station, wiring, self.clock, stop_sections)
            self.board = layout.emulator
            boards, leads = _stand_ins(wiring, layout, self.clock)
        else:
            wiring = all_emulated(station)
            clock = None if instant else self.clock
            self.board = EmulatorBoard(station.plan, wiring.channels(EMULATOR), clock, stop_sections)
        if wiring.mode != "hardware":
            boards[EMULATOR] = self.board
        self.railway = self.board.railway
        self.controller = Controller(station, wiring, boards, Timing(self.clock, not instant))
        usual_stock = TINY if instant else ORDINARY
        super().__init__(CommandDesk(self.controller, self.board, stock or (lambda: usual_stock)))
        if wiring.mode == "hardware":
            self.controller.observers.append(lambda changed: layout.follow_panel(self.controller.values, changed))
        self.desk.leads = leads
        self.put_on_the_shelf(wiring.roster, speed=1)
        self.controller.start()
        if leads:
            self.clock.advance(_CONNECTING_SECONDS)
        for section in self.controller.inputs.doubtful():  # somebody sees that the layout is empty
            self.controller.inputs.vouch(section)
        self.controller.command("resume", "start")

    def put_on_the_shelf(self, names: Iterable[str], speed: float) -> None:
        """Makes models of these trains of the roster, which run at `speed` times the speed that it gives."""
        assert self.desk.hands
        for name in names:
            train = self.controller.wiring.roster[name]
            motor = Motor(train.address or DC, speed * train.speed / train.steps.top)
            self.desk.hands.motorised[train.name] = (Stock(train.length), motor)

    async def play(self, scenario: Scenario) -> Problem | None:
        if scenario.is_replay:
            self._begin_replay(scenario.given())
        return await super().play(scenario)

    async def carry_out(self, statement: Statement) -> Refusal | None:
        match (statement.verb, *statement.words):
            case ("sense", section, value) if section in self.railway.plan.sections:
                assert self.desk.hands
                self.desk.hands.force(section, value == "occupied")  # unlike `occupy`, this is taken for a train
            case ("sense", variable, value):
                self.controller.read(variable, value)
            case ("withdrawn", _):
                return self.controller.command(str(statement), "scenario")
            case _:
                return await super().carry_out(statement)
        return None

    def _begin_replay(self, given: dict[str, str]) -> None:
        """Takes on the given state. The mechanisms are jammed, since the replay says when each was detected."""
        for mechanism in self.railway.mechanisms.values():
            mechanism.stuck = True
        for section in self.railway.plan.sections:
            if given.get(section) == "occupied":
                self.desk.run(f"occupy {section}", "scenario")
        self.board.settle()
        self.controller.assume(given)

    async def wait(self, seconds: float) -> None:
        self.clock.advance(seconds)

    async def settle(self) -> str | None:
        self.board.settle()
        return self.board.finish_moves()
