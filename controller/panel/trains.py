"""What the browser is told of the trains, the roster and the timetable."""

from typing import Any

from controller.driving.driver import Driver
from controller.driving.place import Place
from controller.operation.desk import Desk
from controller.operation.timetable import Timetable
from controller.track.geometry import Node

_NEXT_JOURNEYS = 8


def drawn(desk: Desk) -> list[dict[str, Any]]:
    if desk.emulator:
        trains = desk.emulator.railway.trains.values()
        return [{"name": t.name, "line": t.outline(), "wrecked": t.wrecked} for t in trains if t.pieces]
    drivers = desk.fleet.drivers.items() if desk.fleet else ()
    return [
        {"name": name, "line": _outline(d, d.place), "wrecked": False}
        for name, d in drivers
        if d.place and d.place.runs
    ]


def _outline(driver: Driver, place: Place) -> list[Node]:
    """Where the driver reckons that his train is, from its tail to its head."""
    steps = [(piece, run.way) for run in place.runs for piece in run.pieces]
    last, length = place.runs[-1].length, driver.train.length
    reckoned = min(max((driver.reckoning.least + driver.reckoning.most) / 2, min(length, last) / 2), last)
    head = sum(run.length for run in place.runs[:-1]) + reckoned
    line, start = [], 0.0
    for piece, way in steps:
        begins, ends = max(head - length - start, 0), min(head - start, piece.length)
        line += [piece.at(way, begins), piece.at(way, ends)] if begins < ends else []
        start += piece.length
    return list(dict.fromkeys((round(x, 2), round(y, 2)) for x, y in line))


def roster(desk: Desk) -> list[dict[str, Any]]:
    if not desk.fleet:
        return []
    where, confirmed = desk.fleet.where(), desk.fleet.confirmed
    return [
        {"name": name, "at": where.get(name), "mode": driver.mode.value, "step": driver.step, "seen": name in confirmed}
        for name, driver in desk.fleet.drivers.items()
    ]


def board(timetable: Timetable) -> dict[str, Any]:
    services = [*timetable.running.values(), *timetable.to_come][:_NEXT_JOURNEYS]
    journeys = [
        {"train": each.train, "at": timetable.time_of(each.at), "from": each.origin, "to": each.to}
        | {"stops": {section: timetable.time_of(minutes) for section, minutes in each.stops.items()}}
        for each in services
    ]
    return {"clock": timetable.clock, "journeys": journeys}
