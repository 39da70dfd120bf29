"""A train as the autopilot sees it, whether it runs on the emulator or is one of the roster."""

from dataclasses import dataclass, field
from itertools import groupby

from controller.driving.driver import Driver, Mode
from controller.driving.place import Place
from controller.emulator.railway import Railway
from controller.emulator.train import Train
from controller.station.station import Station
from controller.track.elements import Run
from controller.track.geometry import Node

_DRIVEN_STANDS_BACK = 3.0  # a driven train stops so many units of the drawing short of a signal


@dataclass(frozen=True)
class Sighting:
    """One train at one moment. It is on some runs, from its tail to its head, or else wholly in a yard."""

    name: str
    runs: tuple[Run, ...]
    yard: Node | None
    is_leaving: bool  # in a yard, it waits at the exit signal
    length: float
    room: float  # the length of track that it takes up when it waits for a signal
    is_going: bool  # it goes on as far as the signals allow
    is_at_buffer: bool
    is_ours: bool = True  # the autopilot may tell it what to do
    serial: int = 0  # tells it from an earlier train of the same name
    spot: object = field(default=None, compare=False)  # changes for as long as it moves

    @property
    def sections(self) -> set[str]:
        return {run.section for run in self.runs}


def of_emulated(train: Train, railway: Railway, is_ours: bool) -> Sighting:
    plan = railway.plan
    runs = []
    for section, own in groupby(train.pieces, key=lambda piece: piece.section):
        pieces = list(own)
        fitting = (run for run in plan.runs(section, train.ways[pieces[-1]]) if pieces[-1] in run.pieces)
        # The best run also has the train's rearmost piece in this section, and is the one that the points lie for.
        runs += sorted(fitting, key=lambda run: (pieces[0] not in run.pieces, not railway.is_set(run)))[:1]
    return Sighting(
        train.name,
        tuple(runs),
        None if train.pieces else train.at,
        train.is_waiting_to_leave(plan),
        train.length,
        train.length + railway.supply.longest_stop_section,
        is_going=train.driving and not train.goal,
        is_at_buffer=bool(train.pieces) and plan.is_buffer(train.pieces[-1].end(train.way)),
        is_ours=is_ours and not train.overran,
        serial=train.serial,
        spot=(train.pieces[-1:], train.head),
    )


def of_driven(driver: Driver, place: Place, station: Station) -> Sighting:
    """A train of the roster. In a yard it counts as leaving only once it has been told to go."""
    return Sighting(
        driver.train.name,
        tuple(place.runs),
        place.yard,
        place.is_leaving and driver.is_under_way,
        driver.train.length,
        driver.train.length + _DRIVEN_STANDS_BACK,
        is_going=driver.is_under_way and not driver.instruction.goal,
        is_at_buffer=bool(place.runs) and station.plan.is_buffer(place.runs[-1].exit),
        is_ours=driver.mode is Mode.AUTOMATIC,
        serial=driver.serial,
        spot=(place.runs[-1:], driver.reckoning.least),
    )


def origin_of(station: Station, train: Sighting, goal: str) -> str:
    """Where an order for this train starts. Over a joint that is its far end, so that the order covers all of it."""
    tail, head = train.runs[0].section, train.runs[-1].section
    if tail != head:
        for route in station.orders.routes.values():
            origin, end = route.sections[0], route.sections[-1]
            if end == goal and origin in (tail, head) and train.sections <= set(route.sections):
                return origin
    return head
