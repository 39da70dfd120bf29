"""The trains of a roster, at work on one controller."""

from collections.abc import Collection

from controller.driving import notes
from controller.driving.driver import Driver, Mode
from controller.driving.following import Following
from controller.driving.place import Place, as_laid
from controller.driving.regulator import regulator_of
from controller.driving.road import Road
from controller.files.problems import InputError, unknown
from controller.interlocking.conditions import Values
from controller.interlocking.model import Text
from controller.runtime.controller import Controller
from controller.track.elements import Course
from controller.wiring.wiring import Detector, Pin, StopDetector
from firmware_bridge.board import Handle
from firmware_bridge.dcc.locomotive import Speed

_TICK_SECONDS = 0.1
_OVERDUE = Text(
    "Train {} has not reached the next section, and was stopped. Is the track dirty, or has it been lifted off?",
    "Trein {} heeft de volgende sectie niet bereikt, en is gestopt. Is het spoor vuil, of is hij afgetild?",
)
_MISTAKEN = Text(
    "RailCom finds train {} in {}, where train {} was thought to be. Everything was stopped; name them again.",
    "RailCom ziet trein {} in {}, waar trein {} zou staan. Alles is gestopt; geef ze opnieuw een naam.",
)


class Fleet:
    """The trains of the roster. It keeps each name with its train, and lets the drivers decide at each change."""

    def __init__(self, controller: Controller) -> None:
        self._controller, self._plan = controller, controller.station.plan
        wiring, clock = controller.wiring, controller.clock
        road = Road(controller.station, wiring.lengths)
        self.drivers = {
            name: Driver(train, self._plan, road, regulator_of(train, self._plan, controller.boards, clock), clock)
            for name, train in wiring.roster.items()
        }
        self.confirmed: set[str] = set()  # the trains that RailCom has found where we thought
        self._following = Following(controller.station, self.drivers.values(), self._halt)
        self._stop_detectors = {each.element: each.pin for each in wiring.senses if isinstance(each, StopDetector)}
        self._section_by_pin = {each.pin: each.element for each in wiring.senses if isinstance(each, Detector)}
        self._known: Values = controller.inputs.known
        self._tick: Handle | None = None
        for name in controller.train_notes.keys() & self.drivers.keys():
            notes.restore(self.drivers[name], controller.train_notes[name], self._plan)
        controller.observers.append(self._changed)
        controller.pin_watchers.append(self._pin_changed)
        controller.stations.on_handset, controller.stations.on_identified = self._handset, self._identified

    def driver(self, name: str) -> Driver:
        if name not in self.drivers:
            raise InputError(unknown("train in the wiring's roster", name, self.drivers))
        return self.drivers[name]

    def placed(self, name: str) -> tuple[Driver, Place]:
        driver = self.driver(name)
        if not driver.place:
            raise InputError(f"nobody has said where train {name} is; give 'name {name} on SECTION toward east' first")
        return driver, driver.place

    def where(self) -> dict[str, str]:
        """The section under each train's head, or its neighbour."""
        places = ((name, driver.place) for name, driver in self.drivers.items() if driver.place)
        return {name: self._plan.neighbours[at.yard] if at.yard else at.sections[-1] for name, at in places}

    def name_on(self, name: str, course: Course) -> None:
        """Names the train in a section, which would run this way if told to go forward.

        Of a train over several sections, name the front one.
        """
        driver, values = self.driver(name), self._controller.values
        runs = self._plan.runs(*course)
        if values[course.section] != "occupied" or not runs:
            raise InputError(f"no train is seen in {course.section}; put it there first")
        self._put(driver, Place([as_laid(runs, values) or runs[0]]))

    def name_at(self, name: str, neighbour: str) -> None:
        """Names the train at a neighbour's exit signal. Forward leads onto our track."""
        signal = next(each for each in self._plan.signals if not each.approach and each.name == neighbour)
        self._put(self.driver(name), Place([], signal.node, is_leaving=True))

    def forget(self, name: str) -> None:
        self._put(self.driver(name), None)

    def act(self) -> None:
        """Lets every driver decide now, and again soon for as long as any train may move."""
        values, drivers = self._controller.values, self.drivers.values()
        for driver in drivers:
            yards = [other.place.yard for other in drivers if other.place and other.place.yard and other is not driver]
            self._look_for_stop_detector(driver)
            driver.decide(values, yards, self._stop_detectors)
        for driver in [each for each in drivers if each.is_overdue]:
            driver.stop()
            self._controller.raise_fault(_OVERDUE.format(driver.train.name))
        if not self._tick and any(driver.step or driver.is_under_way for driver in drivers):
            self._tick = self._controller.clock.call_later(_TICK_SECONDS, self._ticked)

    def save(self) -> None:
        self._controller.keep_train_notes({name: notes.note_of(driver) for name, driver in self.drivers.items()})

    def _put(self, driver: Driver, place: Place | None) -> None:
        """Gives a train its place, and takes that place from any train that was named there before."""
        for other in self.drivers.values():
            if place and other.place and (other.place.sections[-1:], other.place.yard) == (place.sections, place.yard):
                other.put(None)
        driver.put(place)
        self.confirmed.discard(driver.train.name)
        self.save()

    def _ticked(self) -> None:
        self._tick = None
        self.act()

    def _changed(self, changed: Collection[str]) -> None:
        before, self._known = self._known, self._controller.inputs.known
        has_new_readings = self._known is not before
        if has_new_readings:
            self._follow_trains(before)
        if changed or has_new_readings:
            self.act()
        if has_new_readings:
            self.save()

    def _follow_trains(self, before: Values) -> None:
        for section, value in self._known.items():
            was_clear = before.get(section) == "clear"
            if value == "clear" and not was_clear:
                self._following.emptied(section, self._controller.values)
            elif value == "occupied" and was_clear:
                self._following.filled(section, self._controller.values)

    def _pin_changed(self, pin: Pin) -> None:
        if pin in self._stop_detectors.values():
            self.act()

    def _look_for_stop_detector(self, driver: Driver) -> None:
        if not (driver.place and driver.place.runs):
            return
        for signal in driver.place.mast_ahead(self._plan):
            if signal.id in self._stop_detectors and self._controller.inputs.level(self._stop_detectors[signal.id]):
                driver.has_reached_detector = True

    def _by_address(self, board: str, address: int) -> Driver | None:
        drivers = self.drivers.values()
        return next((each for each in drivers if (each.train.board, each.train.address) == (board, address)), None)

    def _handset(self, board: str, address: int, speed: Speed) -> None:
        driver = self._by_address(board, address)
        if driver and driver.place:
            if speed.forward != driver.place.is_forward:
                driver.turn_now()
            driver.by_hand(Mode.HANDSET, max(speed.step, 0))
            self.act()

    def _identified(self, board: str, pin: str, address: int) -> None:
        """Checks a name against the locomotive that RailCom has found.

        The locomotive may be seen a moment before its section is, so a section with no name in it says nothing.
        """
        found = self._by_address(board, address)
        section = self._section_by_pin.get(Pin(board, pin))
        here = [each for each in self.drivers.values() if each.place and section in each.place.sections]
        if found and found in here:
            self.confirmed.add(found.train.name)
        elif found and section and here and not self._is_making_for(found, section):
            self._halt(_MISTAKEN.format(found.train.name, section, here[0].train.name))
            for driver in (found, *here):
                self._put(driver, None)

    def _is_making_for(self, driver: Driver, section: str) -> bool:
        ahead = driver.place.ahead(self._plan, self._controller.values) if driver.place else None
        return ahead is not None and ahead.section == section

    def _halt(self, fault: Text) -> None:
        self._controller.raise_fault(fault, halt=True)
