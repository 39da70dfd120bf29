"""Moves each name along with its train, as the sections fill and empty."""

from collections.abc import Callable, Collection

from controller.driving.driver import Driver, Mode
from controller.driving.place import as_laid
from controller.interlocking.conditions import Values
from controller.interlocking.model import Text
from controller.station.station import Station
from controller.track.elements import Run

_WRONG_WAY = Text(
    "Train {} ran the other way than it was told, so everything was stopped. Its direction has been corrected.",
    "Trein {} reed de verkeerde kant op; alles is gestopt. De rijrichting is nu verbeterd.",
)


class Following:
    """The part of the fleet that moves each name along with its train."""

    def __init__(self, station: Station, drivers: Collection[Driver], halt: Callable[[Text], None]) -> None:
        self._station, self._plan, self._drivers, self._halt = station, station.plan, drivers, halt

    def filled(self, section: str, values: Values) -> None:
        """Gives the section to the fastest train that is making for it, or else to one that is running backward."""
        coming = {driver: run for driver in self._drivers if (run := self._run_into(driver, section, values))}
        if coming:
            driver = max(coming, key=lambda each: (each.step, not each.may_have_slid_on))
            driver.enter(coming[driver])
            return
        for driver in self._drivers:
            if self._is_backing_into(driver, section, values):
                self._correct(driver, values)
                return

    def emptied(self, section: str, values: Values) -> None:
        for driver in self._drivers:
            place = driver.place
            if not place or section not in place.sections:
                continue
            head = place.runs[-1]
            place.runs = [run for run in place.runs if run.section != section]
            if place.runs and head.section == section:  # its head has been drawn back
                driver.reckoning.place(0, place.runs[-1].length)
            elif not place.runs:
                self._left_last_section(driver, head, values)

    def _run_into(self, driver: Driver, section: str, values: Values) -> Run | None:
        """The run by which this train is making for the section: it moves, or slid, or the section is held for it."""
        place = driver.place
        run = place.ahead(self._plan, values) if place else None
        if not (place and run and run.section == section):
            return None
        is_held = bool(place.runs) and self._station.movements.held(*run.course).holds(values)
        return run if driver.step or driver.may_have_slid_on or is_held else None

    def _left_last_section(self, driver: Driver, head: Run, values: Values) -> None:
        """The train is in a yard, or has run up to another train, or else it has been lifted off."""
        onward = as_laid(self._plan.runs_after(head), values)
        if driver.may_have_left_by(head) and head.exit in self._plan.neighbours:
            driver.arrive(head.exit)
        elif driver.may_have_left_by(head) and driver.step and onward and values[onward.section] == "occupied":
            driver.enter(onward)
            driver.reckoning.place(0, onward.length)
        else:
            driver.put(None)

    def _is_backing_into(self, driver: Driver, section: str, values: Values) -> bool:
        if not (driver.step and driver.place and driver.place.runs):
            return False
        behind = driver.place.turned(self._plan).ahead(self._plan, values)
        is_expected = behind is not None and self._station.movements.held(*behind.course.back).holds(values)
        return behind is not None and behind.section == section and not is_expected

    def _correct(self, driver: Driver, values: Values) -> None:
        """Turns the train's direction round: whoever named it mistook which end of its locomotive is the front."""
        driver.turn_now()
        assert driver.place
        driver.place.is_forward = not driver.place.is_forward
        if run := driver.place.ahead(self._plan, values):
            driver.enter(run)
        if driver.mode is not Mode.HANDSET:
            driver.stop()
            self._halt(_WRONG_WAY.format(driver.train.name))
