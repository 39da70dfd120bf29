"""What the browser is told of the trains, the roster and the timetable."""

from typing import Any

from controller.driving.driver import Driver
from controller.driving.place import Place
from controller.emulator.train import Train
from controller.operation.desk import CommandDesk
from controller.operation.timetable import Timetable
from controller.track.geometry import Node

_NEXT_JOURNEYS = 8


def drawn(desk: CommandDesk) -> list[dict[str, Any]]:
    """Returns the trains to draw: the emulator's, or else the driven ones whose place is known."""
    if desk.emulator:
        return [_emulated(train) for train in desk.emulator.railway.trains.values() if train.pieces]
    drivers = desk.fleet.drivers.items() if desk.fleet else ()
    return [
        {"name": name, "line": _outline(driver, driver.place), "length": driver.train.length}
        for name, driver in drivers
        if driver.place and driver.place.runs
    ]


def _emulated(train: Train) -> dict[str, Any]:
    """Describes a train. Its line runs from tail to head, and goes on straight where it is at a neighbour's."""
    return {
        "name": train.name,
        "line": train.outline(),
        "length": train.length,
        "pushed": train.stock.pushed,
        "wrecked": train.wrecked,
    }


def _outline(driver: Driver, place: Place) -> list[Node]:
    """Returns where the driver reckons that his train is, from its tail to its head."""
    last_run = place.runs[-1].length
    length = driver.train.length
    reckoned = (driver.reckoning.least + driver.reckoning.most) / 2
    least_shown = min(length, last_run) / 2
    into_last_run = min(max(reckoned, least_shown), last_run)
    head = sum(run.length for run in place.runs[:-1]) + into_last_run
    line = []
    start = 0.0  # of the present piece, measured like `head` from the start of the first run
    for run in place.runs:
        for piece in run.pieces:
            begins, ends = max(head - length - start, 0), min(head - start, piece.length)
            if begins < ends:
                line += [piece.at(run.way, begins), piece.at(run.way, ends)]
            start += piece.length
    return list(dict.fromkeys((round(x, 2), round(y, 2)) for x, y in line))


def roster(desk: CommandDesk) -> list[dict[str, Any]]:
    if not desk.fleet:
        return []
    where, confirmed = desk.fleet.where(), desk.fleet.confirmed
    return [
        {"name": name, "at": where.get(name), "mode": driver.mode.value, "step": driver.step, "seen": name in confirmed}
        for name, driver in desk.fleet.drivers.items()
    ]


def board(timetable: Timetable) -> dict[str, Any]:
    """Returns the departure board: the clock, and the journeys that are running or come next."""
    services = [*timetable.running.values(), *timetable.to_come][:_NEXT_JOURNEYS]
    journeys = [
        {
            "train": each.train,
            "at": timetable.time_of(each.at),
            "from": each.origin,
            "to": each.to,
            "stops": {section: timetable.time_of(minutes) for section, minutes in each.stops.items()},
        }
        for each in services
    ]
    return {"clock": timetable.clock, "journeys": journeys}
