"""A timetable with a fast clock, for an operating evening."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Annotated

from pydantic import Field, PlainValidator

from controller.files.correcting import checked_whole
from controller.files.document import Table, Word
from controller.files.parsing import read_document
from controller.files.problems import InputError, Problem
from controller.files.schema import Name, Spec, Version
from controller.files.validation import validate
from controller.operation.goals import Goals
from controller.station.station import Station
from controller.wiring.roster import LONGEST_NAME

_DAY = 24 * 60
_LONGEST = 20 * 60  # a time that is more minutes than this after the start is taken to be before it


def _minutes(value: object) -> int:
    match = re.fullmatch(r"([01]?[0-9]|2[0-3])[:.]([0-5][0-9])", str(value).strip())
    if not match:
        raise ValueError(f"{value!r} is no time of day: write it as in 08:05")
    return int(match[1]) * 60 + int(match[2])


def spelt(minutes: float) -> str:
    return "{:02}:{:02}".format(*divmod(int(minutes) % _DAY, 60))


TimeOfDay = Annotated[int, PlainValidator(_minutes, json_schema_input_type=str)]


class ServiceSpec(Spec):
    """One line of the timetable."""

    train: Name
    at: TimeOfDay = Field(description="When it leaves.")
    origin: Name = Field(alias="from", description="A neighbour, or a section with a signal at its end.")
    to: Name
    stops: dict[Name, TimeOfDay] = Field(default_factory=dict, description="Sections in order, each with a departure.")


class TimetableSpec(Spec):
    """The timetable file."""

    version: Version
    start: TimeOfDay
    speed: float = Field(6, gt=0, le=60, description="How many times faster than a real clock.")
    trains: list[ServiceSpec] = Field(min_length=1)


@dataclass
class Service:
    """One journey. Its times are minutes since the clock was started."""

    train: str
    at: int
    origin: str
    to: str
    stops: dict[str, int]  # the sections that it has yet to leave, each with its departure

    @property
    def makes_for(self) -> str:
        """The next stop, or else the end of the journey."""
        return next(iter(self.stops), self.to)


class Timetable:
    """The journeys of an evening, and the fast clock, which runs only while the layout does."""

    def __init__(self, spec: TimetableSpec) -> None:
        self._start, self._speed = spec.start, spec.speed
        self.minutes = 0.0
        self.to_come = sorted(map(self._service, spec.trains), key=lambda service: service.at)
        self.running: dict[str, Service] = {}  # by train

    @property
    def clock(self) -> str:
        return self.time_of(self.minutes)

    def time_of(self, minutes: float) -> str:
        return spelt(self._start + minutes)

    def tick(self, seconds: float) -> None:
        self.minutes += seconds * self._speed / 60

    def due(self) -> list[Service]:
        """For each train that has ended its last journey, the next one, if its time has come."""
        first = {service.train: service for service in reversed(self.to_come)}
        waiting = (each for each in self.to_come if first[each.train] is each and each.train not in self.running)
        return [service for service in waiting if service.at <= self.minutes]

    def begin(self, service: Service) -> None:
        self.to_come.remove(service)
        self.running[service.train] = service

    def _service(self, spec: ServiceSpec) -> Service:
        stops = {str(section): (time - self._start) % _DAY for section, time in spec.stops.items()}
        return Service(str(spec.train), (spec.at - self._start) % _DAY, str(spec.origin), str(spec.to), stops)


def load_timetable(station: Station, path: Path) -> TimetableSpec:
    def check(document: Table) -> TimetableSpec:
        spec, goals = validate(TimetableSpec, document), Goals(station)
        problems = [problem for service in spec.trains for problem in _mistakes(station, goals, service)]
        problems = problems or list(_out_of_order(station, spec))
        if problems:
            raise InputError(*problems)
        return spec

    problems: list[Problem] = []
    return checked_whole(read_document(path, problems), problems, check)


def _out_of_order(station: Station, spec: TimetableSpec) -> Iterator[Problem]:
    def since_start(time: int) -> int:
        return (time - spec.start) % _DAY

    left_on: dict[str, str] = {}  # where each train's last journey has ended
    for service in sorted(spec.trains, key=lambda each: since_start(each.at)):
        for earlier, later in pairwise([spec.start, service.at, *service.stops.values()]):
            if not since_start(earlier) <= since_start(later) <= _LONGEST:
                yield service.train.problem(f"train {service.train}: {spelt(later)} is before {spelt(earlier)}")
        if (place := left_on.get(service.train)) in station.plan.sections and place != service.origin:
            yield service.origin.problem(f"train {service.train} was left on {place}, so it must start there")
        left_on[service.train] = service.to


def _mistakes(station: Station, goals: Goals, service: ServiceSpec) -> list[Problem]:
    plan = station.plan
    places: list[Word] = [service.origin, *service.stops, service.to]
    known = [*plan.sections, *dict.fromkeys(plan.neighbours.values())]
    problems = [place.unknown("section or neighbour", known) for place in places if place not in known]
    problems += [stop.problem("a stop is at a section") for stop in service.stops if stop in plan.neighbours.values()]
    if len(service.train) > LONGEST_NAME:
        problems.append(service.train.problem(f"a train's name is at most {LONGEST_NAME} letters and digits"))
    if problems:
        return problems
    for here, there in pairwise(places):
        if not any(goals.leads_to(route, there) for route in goals.routes_from(here)):
            problems.append(there.problem(f"no signals lead a train from {here} to {there}, and make it stand there"))
    return problems
