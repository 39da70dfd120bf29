"""A train's trip into a siding and back."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from controller.interlocking.conditions import ALWAYS, Condition, Values, is_, matching
from controller.operation.goals import Goals
from controller.operation.sighting import Sighting, origin_of
from controller.signalling.keys import HAND
from controller.signalling.order import NO_ORDER
from controller.station.station import Station
from controller.track.elements import Route

DWELL_SECONDS = 8
PATIENCE_SECONDS = 150
CLEARANCE = 1.5  # a standing train leaves this much of its section free

# A train comes to its stop, is shunted in, may wait there for the siding's locking, and is shunted out again.
Phase = Literal["coming", "in", "locking", "out", "done"]
_AFTER: dict[Phase, Phase] = {"coming": "in", "in": "out", "out": "done"}


@dataclass(frozen=True)
class Trip:
    """A way from the running line into a siding and back."""

    stop: str  # the section where the train waits for its order, and that it comes back to
    siding: str
    key: str | None = None  # the one that the guard must bring
    room: float = math.inf  # the longest train that fits in the siding


def trips(station: Station, goals: Goals, sender: str) -> Iterator[Trip]:
    """The trips into sidings that a neighbour's train can make in one move, from a place where it can be stopped."""
    plan = station.plan
    way = station.workings[f"signal.{sender}"].signal.way
    keys = {each.waits_on: key for key, each in station.parts.sidings.items() if each.served_from == sender}
    for route in (route for route in station.orders.routes.values() if route.runs[0].way == way):
        stop, end = route.sections[0], route.runs[-1]
        can_stop = stop in station.parts.halting or goals.signals_for(stop, way)
        is_siding = plan.is_buffer(end.exit) and not end.lies and not goals.signals_for(*end.course.back)
        has_way_back = f"order {end.section} to {stop}" in station.model.rules
        if can_stop and is_siding and has_way_back and _is_plain(station, route):
            yield Trip(stop, end.section, keys.get(stop), end.length - CLEARANCE)


def _is_plain(station: Station, route: Route) -> bool:
    """The order starts on plain track, passes at most one main signal, and leaves the block alone."""
    plan = station.plan
    starts_on_points = bool(plan.runs(*route.runs[0].course)[0].lies)
    signalled = [run for run in route.runs if plan.main_signals_after(run)]
    return not starts_on_points and len(signalled) < 2 and not _upsets_the_block(station, route)


def _upsets_the_block(station: Station, route: Route) -> bool:
    """The order leads into a block section, or out of one past its signal, which leaves the blokknopsper blocked."""
    senders = (station.workings[f"signal.{name}"] for name in station.plan.neighbours.values())
    waits_in_block = any(route.sections[0] in each.sections for each in senders if not each.automatic)
    enters_block = any(entry.is_taken_by(route) for entry in station.parts.block_entries)
    return enters_block or (waits_in_block and route.sections[0] not in station.parts.halting)


@dataclass
class Errand:
    """One train on such a trip."""

    name: str
    serial: int
    trip: Trip
    since: float  # when its phase began
    phase: Phase = "coming"
    turns_back: bool = True  # the train is turned once it is out again
    locked_in: Condition | None = None  # for a train that is to be locked in, this holds once that is done
    way_out: Route | None = None  # for a train that is only to be fetched out of a dead end

    def is_for(self, train: Sighting | None) -> bool:
        return train is not None and (train.name, train.serial) == (self.name, self.serial)

    @property
    def before_leaving(self) -> Condition:
        """What must be so before the train leaves its neighbour: the guard has the siding's key."""
        return is_(self.trip.key, HAND) if self.trip.key and self.phase == "coming" else ALWAYS

    @property
    def laid(self) -> Condition:
        """The points lie for the way out that was chosen. They must, since an order goes as they lie."""
        return matching(self.way_out.lies) if self.way_out else ALWAYS

    @property
    def goal(self) -> str:
        return self.trip.siding if self.phase == "in" else self.trip.stop

    def order(self, station: Station, train: Sighting, values: Values) -> str | None:
        """The order that the train waits for, if any."""
        if not (self.phase in ("in", "out") and train.runs and NO_ORDER.holds(values)):
            return None
        here = origin_of(station, train, self.goal)
        return None if here == self.goal else f"order {here} to {self.goal}"

    def advance(self, station: Station, train: Sighting, values: Values, now: float, stood: float) -> str | None:
        """Gives the command for its train, if there is one now. The train has `stood` still for so many seconds."""
        if not NO_ORDER.holds(values):
            return None
        is_late = now - self.since > PATIENCE_SECONDS
        dwell = 1 if self.phase == "coming" else DWELL_SECONDS
        if self.phase == "locking":
            if is_late:
                self.phase = "out"
        elif self.phase in ("in", "out") and not train.runs:  # somebody has driven it off our track
            self.phase = "done"
        elif self.phase != "out" and is_late:
            has_turned_in = self.phase == "in" and train.sections != {self.trip.stop}
            self.phase = "out" if has_turned_in else "done"
        elif train.sections == {self.goal} and stood >= dwell:
            self.phase = "locking" if self.phase == "in" and self.locked_in else _AFTER[self.phase]
            self.since = now
            return f"turn {train.name}" if self.phase == "done" and self.turns_back else None
        elif (order := self.order(station, train, values)) and (self.laid & station.model.allows(order)).holds(values):
            return f"shunt {train.name} to {self.goal}"
        return None
