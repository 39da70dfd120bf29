"""Carries out commands, whether they come from a scenario, the terminal or the network."""

from collections.abc import Callable

from controller.driving.fleet import Fleet
from controller.emulator.board import EMULATOR, EmulatorBoard
from controller.emulator.hands import Hands
from controller.emulator.stations.lead import Lead
from controller.emulator.stock import ORDINARY, Stock
from controller.emulator.wired import StandInBoard
from controller.files.problems import InputError
from controller.interlocking.refusal import Refusal
from controller.operation import cab, sighting
from controller.operation.language import OPERATING, ROSTER, Language, Statement, words_of
from controller.operation.sighting import Sighting
from controller.operation.telephone import Telephone
from controller.runtime.controller import Controller
from controller.signalling.order import ORDER
from controller.track.plan import POWER

_DRIVING = ("drive", "shunt", "turn", "remove")
_AUTOPILOT_DRIVES_FOR = ("autopilot", "link")  # it leaves alone a train that anybody else has brought


class CommandDesk:
    """The one place where commands are handed in, whoever gives them.

    It passes operating commands to the controller, and the others to the roster's trains or the emulator.
    """

    def __init__(
        self,
        controller: Controller,
        emulator: EmulatorBoard | None = None,
        stock: Callable[[], Stock] = lambda: ORDINARY,
    ) -> None:
        self.controller = controller
        self.brought_by: dict[str, str] = {}  # who put each train on the emulator
        self.language = Language(controller.station, controller.boards)
        self.telephone = Telephone(controller.station)
        board = emulator or controller.boards.get(EMULATOR)
        self.emulator = board if isinstance(board, EmulatorBoard) else None
        self.hands = Hands(self.emulator.railway, stock) if self.emulator else None
        self.fleet = Fleet(controller) if controller.wiring.roster else None
        self.leads: dict[str, Lead] = {}  # the cable to each stand-in for a command station

    def parse(self, line: str) -> Statement:
        if len(line.strip().splitlines()) > 1:
            raise InputError("give one command at a time")
        return self.language.command(words_of(line))

    def run(self, line: str, who: str) -> Refusal | None:
        return self.execute(self.parse(line), who)

    def execute(self, statement: Statement, who: str) -> Refusal | None:
        if statement.verb == "set" and self.controller.values[statement.words[0]] == statement.words[1]:
            return None
        if statement.verb in OPERATING:
            return self.controller.command(str(statement), who)
        if statement.verb == "call":
            caller, _, callee, *subject = statement.words
            self.telephone.call(caller, callee, *subject)
            self.controller.note(who, str(statement), "done")
            return None
        if self._is_for_the_roster(statement):
            refusal = self._work_roster(statement, who)
        else:
            refusal = self._work_layout(statement, who)
        if self.emulator:
            self.emulator.wake()
        return refusal

    def trains(self) -> dict[str, str]:
        """Where each train is: in fact on the emulator, and as far as we know on a real layout."""
        if self.emulator:
            railway = self.emulator.railway
            return {name: railway.where(train) for name, train in railway.trains.items()}
        return self.fleet.where() if self.fleet else {}

    def sightings(self) -> dict[str, Sighting]:
        """The trains as the autopilot sees them: the named ones if there is a roster, and else the emulator's."""
        if self.fleet:
            station, drivers = self.controller.station, self.fleet.drivers
            return {name: sighting.of_driven(each, each.place, station) for name, each in drivers.items() if each.place}
        if not self.emulator:
            return {}
        railway = self.emulator.railway
        ours = {name for name, who in self.brought_by.items() if who in _AUTOPILOT_DRIVES_FOR}
        return {name: sighting.of_emulated(train, railway, name in ours) for name, train in railway.trains.items()}

    def next_room(self) -> float:
        """What the emulator's next train will take up when it waits for a signal."""
        assert self.emulator and self.hands
        return self.hands.next_stock().length + self.emulator.railway.supply.longest_stop_section

    def excuse(self, section: str) -> None:
        """Warns that a person is about to put something in a section, so that it is not taken for an overrun."""
        if self.controller.values[section] == "clear":
            self.controller.overruns.excused.add(section)

    def _is_for_the_roster(self, statement: Statement) -> bool:
        if statement.verb in ROSTER:
            return True
        if not (self.fleet and statement.verb in _DRIVING):
            return False
        return not self.hands or statement.words[0] in self.controller.wiring.roster

    def _work_roster(self, statement: Statement, who: str) -> Refusal | None:
        if not self.fleet:
            raise InputError(f"'{statement.verb}' is for the trains of a roster, and this wiring has no 'trains'")
        refusal = cab.execute(self.fleet, self.controller, statement, who)
        if statement.verb == "remove" and self.hands and statement.words[0] in self.trains():
            self.hands.remove(statement.words[0])
        return refusal

    def _work_layout(self, statement: Statement, who: str) -> Refusal | None:
        """Does what a person would do with his hands. On a real layout he can only say that a section is clear."""
        if statement.verb == "clear":
            self._clear(statement.words[0], who)
        elif not self.hands:
            raise InputError(f"'{statement.verb}' needs the emulator, and this layout is real")
        return self._handle(statement, self.hands, who) if self.hands else None

    def _clear(self, section: str, who: str) -> None:
        if self.emulator and section in self.emulator.railway.forced:  # it only undoes an `occupy`
            self.controller.inputs.vouch(section)
        else:
            self.controller.looked(section, who)

    def _handle(self, statement: Statement, hands: Hands, who: str) -> Refusal | None:
        plan = self.controller.station.plan
        match (statement.verb, *statement.words):
            case ("train", name, "from", neighbour):
                hands.bring(name, neighbour)
                self.brought_by[name] = who
            case ("train", name, "on", section, "toward", toward):
                hands.place(name, section, toward)
                self.brought_by[name] = who
                self.excuse(section)
            case ("drive", name, *goal):
                hands.drive(name, goal[1] if goal else None)
            case ("shunt", name, "to", goal_section):
                return self._shunt(hands, name, goal_section, who)
            case ("slide", name):
                hands.slide(name)
            case ("turn", name):
                hands.turn(name)
            case ("remove", name):
                hands.remove(name)
                self.brought_by.pop(name, None)
            case (verb, part) if part in plan.sections:  # a dead detector reads occupied
                hands.force(part, verb in ("occupy", "fail"))
                if verb in ("occupy", "fail"):
                    self.excuse(part)
            case (verb, part) if part in plan.mechanisms:
                hands.jam(part, verb == "fail")
            case (verb, part) if isinstance(board := self.controller.boards.get(part), EmulatorBoard | StandInBoard):
                board.plug(verb == "mend")
            case (verb, part) if part in self.leads:
                self.leads[part].plug(verb == "mend")
            case (verb, part) if part == POWER:
                hands.trip(verb == "fail")
            case (_, part):
                raise InputError(f"'{part}' is a real board; pull its lead instead")
        return None

    def _shunt(self, hands: Hands, name: str, goal: str, who: str) -> Refusal | None:
        station = self.controller.station
        origin = hands.where(name)
        if origin not in station.plan.sections:
            raise InputError(f"train {name} is at {origin}; an order starts from one of our sections")
        assert self.emulator
        seen = sighting.of_emulated(hands.train(name), self.emulator.railway, is_ours=True)
        origin = sighting.origin_of(station, seen, goal)
        if origin == goal:
            return None
        if refusal := self.controller.command(f"order {origin} to {goal}", who):
            return refusal
        if route := station.orders.routes.get(self.controller.values[ORDER]):
            hands.shunt(name, goal, route.runs[0].course)
        return None
