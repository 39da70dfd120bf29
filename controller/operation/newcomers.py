"""Which train is to come next, and from where."""

import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from controller.operation.desk import CommandDesk
from controller.operation.goals import Goals
from controller.operation.sighting import Sighting
from controller.operation.timetable import Service, Timetable
from controller.signalling.working import passing, points_set
from controller.track.elements import WAYS, Course, Route

_BY_TURNS = 0.8  # the chance that a neighbour goes to the back of the queue once it has sent a train
_FULLEST = 0.6  # the share of the places to stand that a closed layout is filled to, so that its trains keep moving


@dataclass(frozen=True)
class Newcomer:
    """A train that would like to come onto our track: from a neighbour, or by being put down."""

    origin: str | Course
    room: float
    name: str | None = None  # if it has one already
    service: Service | None = None


@dataclass(frozen=True)
class Fetch:
    """A train that no signal can lead on, and an order that would fetch it."""

    name: str
    route: Route
    room: float


class Newcomers:
    """The source of new trains. It only proposes them: the dispatcher lets one in when all can still get on."""

    def __init__(self, desk: CommandDesk, goals: Goals, rng: random.Random, timetable: Timetable | None) -> None:
        self._desk, self._goals, self._rng, self._timetable = desk, goals, rng, timetable
        self._station = station = desk.controller.station
        neighbours = list(dict.fromkeys(station.plan.neighbours.values()))
        own = (name for name in reversed(neighbours) if name not in station.parts.installation.linked)
        self.senders = [name for name in own if station.workings[f"signal.{name}"].routes]
        self.berths = [] if neighbours else goals.berths()
        self._numbers = count(1)

    def new_name(self, trains: Mapping[str, Sighting]) -> str:
        return next(number for number in map(str, self._numbers) if number not in trains)

    def propose(self, trains: Mapping[str, Sighting], rested: list[Sighting]) -> list[Newcomer]:
        """The trains that could come now, best claim first. The `rested` ones have stood still for long enough."""
        if self._timetable:
            on_track = {name for name, train in trains.items() if train.runs}
            due = (service for service in self._timetable.due() if service.train not in on_track)
            return [newcomer for service in due for newcomer in self._for_service(service, trains)]
        if self._desk.fleet:
            yards = ((self._station.plan.neighbours[each.yard], each) for each in rested if each.yard)
            return [Newcomer(yard, each.room, each.name) for yard, each in yards if self._is_ready(yard, each)]
        room = self._desk.next_room()
        most_trains = max(_FULLEST * len({berth.section for berth in self.berths}), 1)
        if self.berths and len(trains) < most_trains:
            free = [berth for berth in self.berths if self._is_free(berth.section)]
            return [Newcomer(berth, room) for berth in sorted(free, key=lambda berth: self._crowd(berth, trains))]
        return [Newcomer(name, room) for name in self.senders if self._is_ready(name, None)]

    def has_sent(self, neighbour: str) -> None:
        """Mostly puts this neighbour last, so that the neighbours take turns."""
        if self._rng.random() < _BY_TURNS:
            self.senders.sort(key=lambda name: name == neighbour)

    def _for_service(self, service: Service, trains: Mapping[str, Sighting]) -> Iterator[Newcomer]:
        train, plan = trains.get(service.train), self._station.plan
        if self._desk.fleet:
            is_there = train and train.yard and plan.neighbours[train.yard] == service.origin
            if train and is_there and self._is_ready(service.origin, train):
                yield Newcomer(service.origin, train.room, service.train, service)
        elif service.origin not in plan.sections:
            if not train and self._is_ready(service.origin, None):
                yield Newcomer(service.origin, self._desk.next_room(), service.train, service)
        elif self._is_free(service.origin):
            for course in (Course(service.origin, way) for way in WAYS):
                routes = (route for working in self._goals.signals_for(*course) for route in working.routes)
                if any(self._goals.leads_to(route, service.makes_for) for route in routes):
                    yield Newcomer(course, self._desk.next_room(), service.train, service)

    def _is_ready(self, neighbour: str, train: Sighting | None) -> bool:
        """The neighbour can send a train: its last has been seen to go, and this one is at the exit signal."""
        signal = self._station.workings[f"signal.{neighbour}"].signal
        is_at_it = train is None or train.yard == signal.node
        return neighbour in self.senders and is_at_it and self._desk.controller.values[passing(signal.id)] == "no"

    def _crowd(self, berth: Course, trains: Mapping[str, Sighting]) -> tuple[int, bool]:
        """Ranks a berth: a part of the layout with few trains gets the next one, out of sight if it can be."""
        goals, routes = self._goals, self._goals.routes_from(berth.section)
        heads = (train.runs[-1].section for train in trains.values() if train.runs)
        near = [head for head in heads if any(head in goals.beyond(route) for route in routes)]
        return len(near), berth.section not in goals.hidden

    def _is_free(self, section: str) -> bool:
        """The section is empty, not still held for a train that was lifted off, and not given to one yet to come."""
        movements, values = self._station.movements, self._desk.controller.values
        for working in self._station.workings.values():
            over_it = (route for route in working.routes if section in route.sections)
            if not working.automatic and any((working.off & points_set(route)).holds(values) for route in over_it):
                return False
        is_taken = movements.occupied(section) | movements.held(section) | movements.reserved(section)
        return not is_taken.holds(values)
