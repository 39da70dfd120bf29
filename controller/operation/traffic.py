"""The day's traffic: which train comes next, which one has wagons for a siding, and when a ship is due."""

import random
from dataclasses import dataclass
from itertools import count

from controller.apparatus import far_end
from controller.apparatus.key import HAND
from controller.apparatus.order import NO_ORDER
from controller.apparatus.working import passing
from controller.emulator.train import Train
from controller.interlocking.conditions import all_of, is_
from controller.interlocking.model import Text
from controller.operation.desk import Desk
from controller.operation.goals import Goal, Goals
from controller.plan import WAYS, Way, opposite

WHO = "autopilot"
_MOST_TRAINS = 2
_GAP_SECONDS = (15, 45)
_SHIP_SECONDS, _DWELL_SECONDS, _PATIENCE_SECONDS = 15, 8, 150
_NEIGHBOURS_TURN_SECONDS = 60  # an emptied line is first left to a linked neighbour, or its trains would pile up
_SPECIALS = ["ship", "siding", *[None] * 6]  # what may come after a train


@dataclass
class _Errand:
    """A trip into a siding and back."""

    train: str
    stop: str
    siding: str
    way: Way
    key: str | None
    phase: str = "coming"  # then 'in' and 'out'
    since: float = 0.0


class Traffic:
    """On a real layout it has no trains to move. There it only offers the line to each neighbour in turn."""

    def __init__(self, desk: Desk, goals: Goals, rng: random.Random, varied: bool) -> None:
        self._desk, self._goals, self._rng, self._varied = desk, goals, rng, varied
        self._station = station = desk.controller.station
        self._trains = desk.emulator.railway.trains if desk.emulator else {}
        self._linked = station.parts.fitting.linked
        self._senders = [name for name in dict.fromkeys(station.plan.neighbours.values()) if name not in self._linked]
        self._numbers = count(1)
        self._due = 0.0
        self._ship: tuple[str, float] | None = None
        self._errand: _Errand | None = None
        self._special: str | None = None
        self._offer: str | None = None
        self._still_since: dict[str, tuple[object, float]] = {}
        self.completed = 0  # trains that have reached a neighbour, or gone once round

    @property
    def facing(self) -> dict[str, Way]:
        return {train.pieces[-1].section: train.way for train in self._trains.values() if train.pieces}

    @property
    def resting(self) -> frozenset[str]:
        errand = self._errand
        return frozenset([errand.stop, errand.siding] if errand else [])

    @property
    def leaving(self) -> frozenset[str]:
        plan, values = self._station.plan, self._desk.controller.values
        waiting = [plan.neighbours[t.at] for t in self._trains.values() if t.at and t.is_waiting_to_leave(plan)]
        asking = [name for name in self._linked if values[far_end.link(name)] == "asked" and self._has_room(name)]
        return frozenset([*waiting, *asking, *([self._offer] if self._offer else [])])

    @property
    def busy(self) -> bool:
        """Something is to stay off its rest for now."""
        return bool(self._ship or self._errand)

    def _has_room(self, neighbour: str) -> bool:
        """A train from there would find a track to go to."""
        values, [route, *_] = self._desk.controller.values, self._station.workings[f"signal.{neighbour}"].routes
        onward = (each for signal in self._goals.signals_for(route.sections[-1], route.way) for each in signal.routes)
        return any(values[each.sections[-1]] == "clear" for each in onward)

    def wishes(self) -> list[Goal]:
        station, errand, wishes = self._station, self._errand, []
        for name in sorted(self.leaving):
            working = station.workings[f"signal.{name}"]
            goal = self._goals.route(working, working.routes[0])
            key = [is_(errand.key, HAND)] if errand and errand.key and errand.phase == "coming" else []
            wishes.append(Goal(goal.title, all_of([*key, working.off])))
        if self._ship:
            wishes.append(self._goals.open_bridge(self._ship[0]))
        if order := self._order():
            title = Text("Shunting at {}", "Rangeren bij {}").format(order.split()[-1].removeprefix("track."))
            wishes.append(Goal(title, station.model.allows(order)))
        return wishes

    def advance(self, now: float) -> None:
        self._still_since = {name: since for name, since in self._still_since.items() if name in self._trains}
        for train in [
            train for name, train in self._trains.items() if self._desk.brought_by.get(name) in (WHO, "link")
        ]:
            self._mind(train, now)
        if self._linked and self._trains:
            self._due = now + _NEIGHBOURS_TURN_SECONDS
        if self._ship:
            bridge, until = self._ship
            if self._desk.controller.values[bridge] == "open":
                until = min(until, now + _SHIP_SECONDS)
            self._ship = (bridge, until) if now < until else None
        elif self._errand:
            self._run_errand(self._errand, now)
        elif now >= self._due and len(self._trains) < self._room():
            self._due = now + self._rng.uniform(*_GAP_SECONDS)
            self._begin_something(now)

    def _room(self) -> int:
        """A ship or a trip to a siding waits until the line is empty."""
        return _MOST_TRAINS if self._varied and self._senders and not (self._linked or self._special) else 1

    def _run(self, line: str) -> bool:
        return self._desk.run(line, WHO) is None

    def _begin_something(self, now: float) -> None:
        plan, rng, values = self._station.plan, self._rng, self._desk.controller.values
        special = self._special
        self._special = rng.choice(_SPECIALS) if self._varied else None
        if special == "ship" and plan.bridges:
            self._ship, self._offer = (rng.choice(sorted(plan.bridges.values())), now + _PATIENCE_SECONDS), None
        elif not self._desk.emulator:
            self._offer = rng.choice(self._senders) if self._varied and self._senders else None
            self._due = now + _PATIENCE_SECONDS
        elif self._senders:
            if not self.leaving and all(values[passing(f"signal.{name}")] == "no" for name in self._senders):
                self._send_train(now, with_wagons=special == "siding")
        elif not plan.neighbours and (signals := [s for s in plan.signals if s.main and plan.approach(s)]):
            name = self._new_name()
            self._run(f"train {name} on {plan.approach(signals[0])} toward {signals[0].way}")
            self._run(f"drive {name}")

    def _send_train(self, now: float, with_wagons: bool) -> None:
        name = self._new_name()
        trips = [(sender, errand) for sender in self._senders for errand in self._errands(name, sender) if with_wagons]
        self._senders.append(self._senders.pop(0 if self._rng.random() < 0.8 else -1))  # mostly by turns
        sender, self._errand = self._rng.choice(trips) if trips else (self._senders[0], None)
        if self._errand:
            self._errand.since = now
        self._run(f"train {name} from {sender}")
        self._run(f"drive {name}" + (f" to {self._errand.stop}" if self._errand else ""))

    def _new_name(self) -> str:
        return next(number for number in map(str, self._numbers) if number not in self._trains)

    def _errands(self, train: str, sender: str) -> list[_Errand]:
        """The sidings that a train from here can reach in one move, from a place where it can be stopped."""
        station, plan = self._station, self._station.plan
        way = station.workings[f"signal.{sender}"].signal.way
        keys = {section: key for key, (home, section) in station.parts.waits.items() if home == sender}
        found = []
        for route in station.orders.routes.values():
            stop, end = route.sections[0], route.runs[-1]
            can_stop = stop in station.parts.halting or self._goals.signals_for(stop, way)
            is_siding = not plan.leaving(end.exit, way) and end.exit not in plan.neighbours and not end.lies
            plain = not plan.runs(stop, way)[0].lies and sum(bool(plan.main_signals_after(r)) for r in route.runs) < 2
            if (
                route.way == way
                and can_stop
                and is_siding
                and plain
                and not self._goals.signals_for(end.section, opposite(way))
            ):
                found.append(_Errand(train, stop, end.section, way, keys.get(stop)))
        return found

    def _order(self) -> str | None:
        """The order that the errand waits for."""
        errand = self._errand
        train = self._trains.get(errand.train) if errand else None
        if not (errand and train and train.pieces and NO_ORDER.holds(self._desk.controller.values)):
            return None
        here, goal = train.pieces[-1].section, {"in": errand.siding, "out": errand.stop}.get(errand.phase)
        return f"order {here} to {goal}" if goal and here != goal else None

    def _run_errand(self, errand: _Errand, now: float) -> None:
        train, values = self._trains.get(errand.train), self._desk.controller.values
        there = train and train.sections == {errand.siding if errand.phase == "in" else errand.stop}
        if not train or (
            errand.phase in ("coming", "in") and now - errand.since > _PATIENCE_SECONDS and NO_ORDER.holds(values)
        ):
            self._errand = None
        elif (
            there
            and NO_ORDER.holds(values)
            and self._has_stood(train, now, 1 if errand.phase == "coming" else _DWELL_SECONDS)
        ):
            if errand.phase == "out":
                self._errand = None
                self._run(f"turn {train.name}")
            errand.phase, errand.since = "in" if errand.phase == "coming" else "out", now
        elif (order := self._order()) and self._station.model.allows(order).holds(values):
            self._run(f"shunt {train.name} to {order.split()[-1]}")

    def _has_stood(self, train: Train, now: float, seconds: float) -> bool:
        return now - self._still_since.get(train.name, (None, now))[1] >= seconds

    def _mind(self, train: Train, now: float) -> None:
        """Clears a train away once it has arrived, and turns or restarts one that has come to the end of its road."""
        name, plan = train.name, self._station.plan
        if not (train.pieces or train.is_waiting_to_leave(plan)):
            self.completed += 1
            self._run(f"remove {name}")
            return
        place = (train.pieces[-1:], train.head)
        before = self._still_since.get(name, (None, now))
        self._still_since[name] = before if before[0] == place else (place, now)
        if not train.pieces or (self._errand and self._errand.train == name):
            return
        section = train.pieces[-1].section
        signals = {way: self._goals.signals_for(section, way) for way in WAYS}
        ways_on = any(self._goals.leads_out(route, True) for each in signals[train.way] for route in each.routes)
        ends_here = not ways_on and (
            signals[train.way] or not plan.runs_from(train.pieces[-1].end(train.way), train.way)
        )
        ends_here = ends_here and train.pieces[-1].end(train.way) not in plan.neighbours
        if ends_here and signals[opposite(train.way)] and self._has_stood(train, now, _DWELL_SECONDS):
            self._run(f"turn {name}")
        if (not train.driving or train.goal) and self._has_stood(train, now, _DWELL_SECONDS):
            self._run(f"drive {name}")
