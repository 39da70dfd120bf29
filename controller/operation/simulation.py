"""A day of traffic in virtual time, perhaps behind a wiring, and perhaps with visitors and mishaps."""

import random
from collections.abc import Callable
from dataclasses import dataclass, field

from controller.emulator.railway import Accident
from controller.emulator.stock import Stock, any_stock
from controller.emulator.supply import LONG_STOP_SECTIONS
from controller.interlocking.conditions import Values
from controller.operation import traffic
from controller.operation.attendant import Attendant
from controller.operation.autopilot import Autopilot
from controller.operation.emulation import Emulation
from controller.operation.errand import CLEARANCE
from controller.operation.mishaps import Mishaps
from controller.operation.timetable import TimetableSpec
from controller.operation.visitors import Visitors
from controller.station.station import Station
from controller.track.elements import WAYS
from controller.wiring.wiring import Wiring

STALL_SECONDS = 600
_SPEED_ERROR = 0.2  # the trains of a roster are this much faster than it says with an even seed, and slower with an odd


@dataclass
class Outcome:
    """What a stretch of the day came to."""

    trains: int = 0
    accidents: list[Accident] = field(default_factory=list)
    stalls: list[str] = field(default_factory=list)
    stalled_in: set[str] = field(default_factory=set)  # the sections that read occupied at a stall
    alarms: list[str] = field(default_factory=list)  # faults that no mishap accounts for
    seals: int = 0  # how many the autopilot broke
    unvisited: list[str] = field(default_factory=list)  # sections on some route that no train entered
    passed_at_stop: list[str] = field(default_factory=list)  # the signals that a train of the roster overran


class Simulation:
    """The autopilot, trains of all sorts and an attendant. With `mischief` there are visitors and mishaps too."""

    def __init__(
        self,
        station: Station,
        seed: int,
        mischief: bool,
        wiring: Wiring | None = None,
        timetable: TimetableSpec | None = None,
    ) -> None:
        self._rng, self._station = random.Random(seed), station
        self.emulation = emulation = Emulation(
            station, instant=False, wiring=wiring, stock=self._stock, stop_sections=LONG_STOP_SECTIONS
        )
        emulation.railway.drivers.watch = False  # a stop section is what stops a train, as on a real layout
        self._clock = emulation.clock
        self._room = _standing_room(station)
        self.autopilot = Autopilot(emulation.desk, everywhere=True, seed=seed, timetable=timetable)
        self._attendant = Attendant(emulation, self._rng)
        speed = 1 + _SPEED_ERROR if seed % 2 == 0 else 1 - _SPEED_ERROR
        emulation.put_on_the_shelf(emulation.controller.wiring.roster, speed)
        self._attendant.put_trains_out()
        self._laps: dict[int, set[str]] = {}  # the sections that each train has entered since its last lap
        self._seals = 0
        self._visited: set[str] = set()
        emulation.controller.witnesses.append(self._witness)
        emulation.board.watchers.append(self._note_places)
        self.autopilot.start()
        self.mishaps = None
        if mischief:
            self.mishaps = Mishaps(emulation, self._attendant, Visitors(emulation.desk, self._rng), self._rng)

    def run(self, seconds: float, on_minute: Callable[[float], None] = lambda _: None) -> Outcome:
        """Runs the day on for so many seconds, or up to the first accident. `on_minute` is told how many have passed.

        A stall is ten minutes in which no train comes into another section.
        """
        railway, desk = self.emulation.railway, self.emulation.desk
        outcome = Outcome()
        moved_at = self._clock.time()
        end = self._clock.time() + seconds
        places: set[tuple[str, str]] = set()  # each train on our track, with the section under its head
        while self._clock.time() < end and not railway.accidents:
            self._clock.advance(1)
            passed = seconds - (end - self._clock.time())
            if round(passed) % 60 == 0:
                on_minute(passed)
            before = places
            places = {(name, place) for name, place in desk.trains().items() if place in railway.plan.sections}
            outcome.trains += sum(self._ends_a_lap(*place) for place in sorted(places - before))
            if places - before:
                moved_at = self._clock.time()
            elif self._clock.time() - moved_at >= STALL_SECONDS and self.autopilot.has_work:
                moved_at = self._clock.time()
                self._note_stall(outcome)
        outcome.trains += self.autopilot.traffic.completed
        outcome.accidents = railway.accidents
        outcome.alarms = self._attendant.alarms
        outcome.seals = self._seals
        outcome.passed_at_stop = railway.passed_at_stop
        outcome.unvisited = sorted(_sections_on_routes(self._station) - self._visited)
        return outcome

    def _note_stall(self, outcome: Outcome) -> None:
        desk = self.emulation.desk
        standing = ", ".join(f"train {name} is at {place}" for name, place in desk.trains().items())
        outcome.stalls.append(standing or "there is no train")
        values = desk.controller.values
        outcome.stalled_in.update(section for section in self._station.plan.sections if values[section] == "occupied")

    def _ends_a_lap(self, name: str, section: str) -> bool:
        """With no neighbour to reach, a train counts each time that it comes round to where it has been."""
        if self._station.plan.neighbours:
            return False
        entered = self._laps.setdefault(self.emulation.railway.trains[name].serial, set())
        is_round = section in entered
        if is_round:
            entered.clear()
        entered.add(section)
        return is_round

    def _stock(self) -> Stock:
        supply = self.emulation.railway.supply
        return any_stock(self._rng, supply.shortest_stop_section, self._room - supply.longest_stop_section - CLEARANCE)

    def _witness(self, command: str, who: str, before: Values) -> None:
        if who == traffic.WHO and command.startswith("unseal "):
            self._seals += 1

    def _note_places(self) -> None:
        self._visited.update(
            train.pieces[-1].section for train in self.emulation.railway.trains.values() if train.pieces
        )


def _sections_on_routes(station: Station) -> set[str]:
    return {section for working in station.workings.values() for section in working.sections}


def _standing_room(station: Station) -> float:
    """The length of the shortest track in which a signal can make a train stand. Elsewhere it may span a joint."""
    plan = station.plan
    lengths = []
    for section in _sections_on_routes(station):
        must_hold_a_train = section in station.parts.halting or section in plan.reversing
        for run in (run for way in WAYS for run in plan.runs(section, way)):
            routes_on = plan.routes(plan.runs_after(run)) if plan.main_signals_after(run) else []
            is_platform = not run.lies and any(route.lies for route in routes_on)
            if must_hold_a_train or is_platform or plan.is_buffer(run.exit):
                lengths.append(run.length)
    return min(lengths, default=float("inf"))
