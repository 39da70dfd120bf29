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
    seals: int = 0  # that the autopilot broke
    unvisited: list[str] = field(default_factory=list)  # sections on some route that no train entered
    passed_at_stop: list[str] = field(default_factory=list)  # signals, by a train that we drove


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
        self.emulation = emulation = Emulation(station, False, wiring, self._stock, LONG_STOP_SECTIONS)
        emulation.railway.drivers.watch = False  # a stop section is what stops a train, as on a real layout
        self._clock, self._room = emulation.clock, _standing_room(station)
        self.autopilot = Autopilot(emulation.desk, everywhere=True, seed=seed, timetable=timetable)
        self._attendant = Attendant(emulation, self._rng)
        for name in emulation.controller.wiring.roster:
            emulation.put_on_the_shelf([name], (1 + _SPEED_ERROR, 1 - _SPEED_ERROR)[seed % 2])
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
        """A stall is ten minutes in which no train comes into another section. The first accident ends the day.

        `on_minute` is told how many of the seconds have passed.
        """
        railway, desk, outcome = self.emulation.railway, self.emulation.desk, Outcome()
        end, moved = self._clock.time() + seconds, self._clock.time()
        places: set[tuple[str, str]] = set()
        while self._clock.time() < end and not railway.accidents:
            self._clock.advance(1)
            if round(passed := seconds - (end - self._clock.time())) % 60 == 0:
                on_minute(passed)
            before, places = places, {each for each in desk.trains().items() if each[1] in railway.plan.sections}
            outcome.trains += sum(self._ends_a_lap(*place) for place in sorted(places - before))
            if places - before:
                moved = self._clock.time()
            elif self._clock.time() - moved >= STALL_SECONDS and self.autopilot.has_work:
                moved = self._clock.time()
                standing = ", ".join(f"train {name} is at {place}" for name, place in desk.trains().items())
                outcome.stalls.append(standing or "there is no train")
                outcome.stalled_in.update(s for s in railway.plan.sections if desk.controller.values[s] == "occupied")
        outcome.trains += self.autopilot.traffic.completed
        outcome.accidents, outcome.alarms, outcome.seals = railway.accidents, self._attendant.alarms, self._seals
        outcome.passed_at_stop = railway.passed_at_stop
        on_routes = {section for working in self._station.workings.values() for section in working.sections}
        outcome.unvisited = sorted(on_routes - self._visited)
        return outcome

    def _ends_a_lap(self, name: str, section: str) -> bool:
        """With no neighbour to reach, a train counts each time that it comes round to where it has been."""
        if self._station.plan.neighbours:
            return False
        entered = self._laps.setdefault(self.emulation.railway.trains[name].serial, set())
        if is_round := section in entered:
            entered.clear()
        entered.add(section)
        return is_round

    def _stock(self) -> Stock:
        supply = self.emulation.railway.supply
        return any_stock(self._rng, supply.shortest_stop_section, self._room - supply.longest_stop_section - CLEARANCE)

    def _witness(self, command: str, who: str, before: Values) -> None:
        self._seals += who == traffic.WHO and command.startswith("unseal ")

    def _note_places(self) -> None:
        self._visited.update(
            train.pieces[-1].section for train in self.emulation.railway.trains.values() if train.pieces
        )


def _standing_room(station: Station) -> float:
    """The length of the shortest track in which a signal can make a train stand. Elsewhere it may span a joint."""
    plan, lengths = station.plan, []
    on_routes = {section for working in station.workings.values() for section in working.sections}
    for section in on_routes:
        for run in (run for way in WAYS for run in plan.runs(section, way)):
            ends_at_buffer = plan.is_buffer(run.exit)
            is_platform = plan.main_signals_after(run) and any(r.lies for r in plan.routes(plan.runs_after(run)))
            if ends_at_buffer or section in (*station.parts.halting, *plan.reversing) or (is_platform and not run.lies):
                lengths.append(run.length)
    return min(lengths, default=float("inf"))
