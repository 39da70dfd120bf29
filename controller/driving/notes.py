"""What the journal keeps of a named train."""

import json
from contextlib import suppress

from controller.driving.driver import Driver
from controller.driving.place import Place
from controller.track.elements import WAYS
from controller.track.plan import Plan


def note_of(driver: Driver) -> str:
    place, speedometer = driver.place, driver.speedometer
    note: dict[str, object] = {"rated": speedometer.rated, "learned": speedometer.learned}
    if place:
        runs = [[run.section, run.entry, run.exit] for run in place.runs]
        note |= {"runs": runs, "yard": place.yard, "leaving": place.is_leaving, "forward": place.is_forward}
    return json.dumps(note)


def restore(driver: Driver, text: str, plan: Plan) -> None:
    """Gives a driver what the journal has kept of his train.

    A train whose track has been redrawn loses its place, and one with another speed in the roster its learning.
    """
    with suppress(ValueError, KeyError, TypeError, StopIteration):
        note = json.loads(text)
        if note["rated"] == driver.speedometer.rated:
            driver.speedometer.learned = float(note["learned"])
        every_run = (run for section in plan.sections for way in WAYS for run in plan.runs(section, way))
        by_ends = {(run.section, run.entry, run.exit): run for run in every_run}
        runs = [by_ends[section, tuple(entry), tuple(exit_)] for section, entry, exit_ in note["runs"]]
        yard = None if runs else next(node for node in plan.neighbours if list(node) == note["yard"])
        driver.put(Place(runs, yard, bool(note["leaving"]), bool(note["forward"])))
