"""The day's traffic: when a train is due, which one has wagons for a siding, and when a ship wants to pass."""

import random
from dataclasses import replace
from typing import NamedTuple

from controller.apparatus.block import far_end
from controller.interlocking.conditions import ALWAYS, Condition, all_of, is_
from controller.interlocking.model import Text
from controller.operation.desk import CommandDesk
from controller.operation.errand import DWELL_SECONDS, PATIENCE_SECONDS, Errand, Trip, trips
from controller.operation.goals import Goal, Goals
from controller.operation.newcomers import Fetch, Newcomer, Newcomers
from controller.operation.sighting import Sighting
from controller.operation.timetable import Timetable
from controller.signalling.order import NO_ORDER, ORDER
from controller.track.elements import Course, Run

WHO = "autopilot"
_GAP_SECONDS = (15, 45)
_SHIP_SECONDS = 40
_NEIGHBOURS_TURN_SECONDS = 60  # an emptied single line is first left to a linked neighbour, or its trains would pile up
_PASSING_TRAINS = 2  # so many trains pass while one is locked in at a siding
_SPECIALS = ["ship", "siding", *[None] * 6]  # what may come after a train


class _Ship(NamedTuple):
    """A ship that wants a bridge open, until it has passed or has given up waiting."""

    bridge: str
    until: float


class _Standstill(NamedTuple):
    """Where a train was last seen, and since when it has been there."""

    spot: object
    since: float


class Traffic:
    """The autopilot's trains and ships. It brings them, drives them, and tells the dispatcher what they want.

    On a real layout with no roster it has no trains to move. There it offers the line to each neighbour in turn.
    """

    def __init__(
        self, desk: CommandDesk, goals: Goals, rng: random.Random, varied: bool, timetable: Timetable | None
    ) -> None:
        self._desk, self._goals, self._rng, self._varied, self.timetable = desk, goals, rng, varied, timetable
        self._station = station = desk.controller.station
        self._source = Newcomers(desk, goals, rng, timetable)
        self._linked = station.parts.installation.linked
        self._gives_way = any(far_end.is_single(station.workings, station.plan, name) for name in self._linked)
        self.trains: dict[str, Sighting] = {}  # the one that has stood for longest comes first
        self.newcomers: list[Newcomer] = []
        self.fetches: list[Fetch] = []
        self.completed = 0  # trains that have reached a neighbour
        self._due = 0.0  # when the next train or ship may come
        self._ship: _Ship | None = None
        self._errand: Errand | None = None
        self._parked: Errand | None = None  # the errand whose train is locked in at a siding
        self._to_pass = 0  # the trains that are to come before it is released
        self._locks_in = True  # every other train that visits a siding with a key is locked in
        self._special: str | None = None  # what comes next, if it is no ordinary train
        self._trips: dict[str, Trip] = {}  # what the next train from each neighbour will do
        self._offer: str | None = None  # the neighbour that is offered the line, where we know of no trains
        self._standstills: dict[str, _Standstill] = {}
        self._has_stopped: dict[str, str] = {}  # the platform at which each train has had its stop

    @property
    def knows_trains(self) -> bool:
        return bool(self._desk.emulator or self._desk.fleet)

    @property
    def is_waiting_for_the_clock(self) -> bool:
        """The timetable has nothing for any train to do just now."""
        table = self.timetable
        if table is None or table.due():
            return False
        return all(service.stops.get(service.makes_for, 0) > table.minutes for service in table.running.values())

    @property
    def resting(self) -> frozenset[str]:
        """The sections whose train is to stay for now, whichever train that is."""
        errand = self._errand
        if errand and errand.way_out:  # no other train may be let into its way
            return frozenset(self._station.plan.sections)
        return frozenset([errand.trip.stop, errand.trip.siding] if errand else [])

    @property
    def stops(self) -> frozenset[tuple[str, str]]:
        """Each train with each section where it is not to be signalled on yet."""
        if not self.timetable:
            every = ((name, each) for name in self.trains for each in self._goals.platforms)
            return frozenset(stop for stop in every if stop not in self._has_stopped.items())
        running = self.timetable.running
        stops = {(name, service.makes_for) for name, service in running.items()}
        for name, train in self.trains.items():
            if train.runs and train.is_ours and name not in running:  # it stays where its last journey ended
                stops.add((name, train.runs[-1].section))
        return frozenset(stops)

    @property
    def destinations(self) -> dict[str, str]:
        return {name: service.makes_for for name, service in self.timetable.running.items()} if self.timetable else {}

    @property
    def in_play(self) -> tuple[Sighting, ...]:
        """The trains to reckon with: none that is locked in, and one on its way out of a dead end as if there."""
        errand, trains = self._errand, []
        for train in self._not_locked_in():
            if errand and errand.way_out and train.name == errand.name:
                train = replace(train, runs=errand.way_out.runs)
            trains.append(train)
        return tuple(trains)

    @property
    def leaving(self) -> frozenset[str]:
        """The neighbours that have a train to send, and that have been promised room for it."""
        neighbours = self._station.plan.neighbours
        senders = [neighbours[train.yard] for train in self.trains.values() if train.yard and train.is_leaving]
        if self._offer:
            senders.append(self._offer)
        return frozenset(senders)

    @property
    def asking(self) -> frozenset[str]:
        """The linked neighbours that offer us a train."""
        return frozenset(name for name in self._linked if far_end.asks(name).holds(self._desk.controller.values))

    @property
    def busy(self) -> bool:
        """Something is to stay off its rest for now."""
        return bool(self._ship or self._errand)

    @property
    def keep(self) -> Condition:
        """What no plan may undo."""
        wanted = [self._parked and self._parked.locked_in, self._ship and is_(self._ship.bridge, "open")]
        return all_of(each for each in wanted if each and each.holds(self._desk.controller.values))

    def wishes(self) -> list[Goal]:
        """The goals for trains that want to leave a neighbour, for a ship, and for a trip into a siding."""
        station, errand = self._station, self._errand
        before_leaving = errand.before_leaving if errand else ALWAYS
        wishes = []
        for name in sorted(self.leaving):
            goal = self._goals.sending(name)
            wishes.append(Goal(goal.title, before_leaving & goal.condition))
        if self._ship:
            wishes.append(self._goals.open_bridge(self._ship.bridge))
        if shunting := self._shunting():
            wishes.append(shunting)
        if errand and errand.locked_in and errand.phase == "locking":
            title = Text("Locking in at {}", "Insluiten bij {}").format(station.parts.spoken(errand.trip.siding))
            wishes.append(Goal(title, errand.locked_in))
        return wishes

    def _shunting(self) -> Goal | None:
        """The goal that lets the train on a trip have its next order, if it wants one."""
        station, errand = self._station, self._errand
        train = self.trains.get(errand.name) if errand else None
        if errand and train and (order := errand.order(station, train, self._desk.controller.values)):
            title = Text("Shunting at {}", "Rangeren bij {}").format(station.parts.spoken(errand.goal))
            return Goal(title, errand.laid & station.model.allows(order))
        return None

    def pause(self, until: float) -> None:
        """Brings nothing new before this time."""
        self._due = max(self._due, until)
        self._offer = None
        self.newcomers = []

    def advance(self, now: float) -> None:
        """Minds the trains that are there, and goes on with a ship or a trip, or else begins something new."""
        self._look(now)
        self._mind_trains(now)
        self._look(now)
        is_line_busy = any(train.runs or train.is_leaving for train in self._not_locked_in())
        if self._gives_way and is_line_busy:
            self._due = now + _NEIGHBOURS_TURN_SECONDS
        if self.newcomers and not is_line_busy and self._desk.hands:  # that train was too long for this layout
            self._desk.hands.put_back()
        self.newcomers = []
        if self._ship:
            self._pass_ship(self._ship, now, is_line_busy)
        elif self._errand:
            self._run_errand(self._errand, now)
        elif self._parked and self._to_pass <= 0:
            if not is_line_busy:
                self._errand = replace(self._parked, phase="out", turns_back=False)
                self._parked = None
        elif now >= self._due and not (self._special and is_line_busy):  # a ship or a trip waits for an empty line
            self._begin_something(now)

    def admit(self, newcomer: Newcomer, now: float) -> None:
        """Brings and starts a train for which the dispatcher has found room."""
        if newcomer not in self.newcomers:
            return
        name = newcomer.name or self._source.new_name(self.trains)
        origin = newcomer.origin
        self.newcomers = []
        if isinstance(origin, Course):
            self._run(f"train {name} on {origin.section} toward {origin.way}")
        elif not self._desk.fleet:
            self._run(f"train {name} from {origin}")
        trip = self._trips.get(str(origin))
        self._look(now)
        if trip and self.trains[name].length > trip.room:
            trip = None
        self._run(f"drive {name} to {trip.stop}" if trip else f"drive {name}")
        self._look(now)
        self._to_pass -= 1
        if trip:
            self._begin_errand(self.trains[name], trip, now)
        if self.timetable and newcomer.service:
            self.timetable.begin(newcomer.service)
        elif not isinstance(origin, Course):
            self._source.has_sent(origin)
            self._choose_next(now)

    def fetch(self, fetch: Fetch, now: float) -> None:
        """Begins to fetch a stranded train, since the dispatcher has found that all can get on afterward."""
        if fetch in self.fetches and not self._errand:
            train = self.trains[fetch.name]
            trip = Trip(fetch.route.sections[-1], train.runs[-1].section)
            self._errand = Errand(train.name, train.serial, trip, now, "out", turns_back=False, way_out=fetch.route)
        self.fetches = []

    def lift_last(self) -> None:
        """Takes off the train that moved last. Trains that people have sent against each other get on no other way."""
        shunting = self._shunting()
        once_the_points_are_over = self._station.planner.anticipate(self._desk.controller.state)
        if shunting and shunting.condition.holds(once_the_points_are_over.values):
            return  # no signal would lead that train on, but its order is about to be given
        ours = [train for train in self.trains.values() if train.runs and train.is_ours]
        if ours and not self._desk.fleet:
            self._run(f"remove {ours[-1].name}")

    def _look(self, now: float) -> None:
        """Notes where the trains are now, which of them have moved, and which have reached a neighbour."""
        seen = self._desk.sightings()
        standstills = {}
        for name, train in seen.items():
            last = self._standstills.get(name)
            standstills[name] = last if last and last.spot == train.spot else _Standstill(train.spot, now)
            if name in self.trains and self.trains[name].runs and not train.runs:
                self.completed += 1
        self._standstills = standstills
        self.trains = {name: seen[name] for name in sorted(seen, key=lambda name: standstills[name].since)}
        self._has_stopped = {
            name: section
            for name, section in self._has_stopped.items()
            if name in seen and section in seen[name].sections
        }

    def _not_locked_in(self) -> list[Sighting]:
        return [train for train in self.trains.values() if not (self._parked and self._parked.is_for(train))]

    def _mind_trains(self, now: float) -> None:
        self.fetches = []
        if self._parked and not self._parked.is_for(self.trains.get(self._parked.name)):
            self._parked = None  # its train has been lifted off
        for train in self._not_locked_in():
            if train.is_ours:
                self._mind(train, now)

    def _pass_ship(self, ship: _Ship, now: float, is_line_busy: bool) -> None:
        if self._desk.controller.values[ship.bridge] == "open":
            ship = ship._replace(until=min(ship.until, now + _SHIP_SECONDS))
            if self.knows_trains and not (is_line_busy or self._special):  # the next train will have to wait
                self._begin_something(now)
        self._ship = ship if now < ship.until else None

    def _begin_errand(self, train: Sighting, trip: Trip, now: float) -> None:
        self._errand = Errand(train.name, train.serial, trip, now)
        if siding := self._station.parts.sidings.get(trip.key or ""):
            if self._locks_in and not self._desk.fleet:
                self._errand.locked_in = siding.locked_in
            self._locks_in = not self._locks_in

    def _runs_unguarded(self, train: Sighting) -> bool:
        """The train goes on after an order, on unheld track, so no lock keeps another out of its path."""
        if not (train.runs and train.is_going) or train.is_at_buffer or self._goals.signals_after(train.runs[-1]):
            return False
        return not self._station.movements.held(train.runs[-1].section).holds(self._desk.controller.values)

    def _run(self, line: str) -> None:
        self._desk.run(line, WHO)

    def _choose_next(self, now: float) -> None:
        self._due = now + self._rng.uniform(*_GAP_SECONDS)
        self._trips = {}
        self._special = self._rng.choice(_SPECIALS) if self._varied else None

    def _begin_something(self, now: float) -> None:
        if any(map(self._runs_unguarded, self.in_play)):
            return
        plan, rng, senders = self._station.plan, self._rng, self._source.senders
        if self._special == "ship" and plan.bridges:
            self._ship = _Ship(rng.choice(sorted(plan.bridges.values())), until=now + PATIENCE_SECONDS)
            self._offer = None
            self._choose_next(now)
        elif not self.knows_trains:
            self._offer = rng.choice(senders) if self._varied and senders else None
            self._choose_next(now + PATIENCE_SECONDS)
        elif self.timetable or not self.leaving:
            self._propose_trains(now)

    def _propose_trains(self, now: float) -> None:
        """Lists the trains that could come next, with those first that would make a trip into a siding."""
        if self._special == "siding" and not self._parked and not self._trips:
            senders = self._source.senders
            possible = [(each, trip) for each in senders for trip in trips(self._station, self._goals, each)]
            self._trips = dict(self._rng.sample(possible, len(possible)))  # each neighbour keeps one, by chance
        rested = [each for each in self.trains.values() if each.is_ours and self._stood(each, now) >= DWELL_SECONDS]
        proposed = self._source.propose(self.trains, rested)
        self.newcomers = sorted(proposed, key=lambda each: str(each.origin) not in self._trips)

    def _run_errand(self, errand: Errand, now: float) -> None:
        train, values = self.trains.get(errand.name), self._desk.controller.values
        is_there = errand.is_for(train)
        if train and is_there:
            command = errand.advance(self._station, train, values, now, self._stood(train, now))
            if command:
                self._run(command)
                self._look(now)  # the train may face the other way now, and must not be signalled the old one
        if not (is_there or NO_ORDER.holds(values)):  # its train has been lifted off
            self._run(f"set {ORDER} none")
        elif not is_there or errand.phase == "done":
            self._errand = None
        elif errand.phase == "locking" and errand.locked_in and errand.locked_in.holds(values):
            self._errand, self._parked = None, errand
            self._to_pass = _PASSING_TRAINS

    def _stood(self, train: Sighting, now: float) -> float:
        return now - self._standstills[train.name].since

    def _mind(self, train: Sighting, now: float) -> None:
        """Clears a train away once it has arrived, and turns or restarts one that has come to the end of its road."""
        name = train.name
        has_rested = self._stood(train, now) >= DWELL_SECONDS
        if self.timetable:
            self._keep_time(self.timetable, train, has_rested)
        if not (train.runs or train.is_leaving or self._desk.fleet):
            self._run(f"remove {name}")
        elif self._parked and not train.runs and self._stood(train, now) > PATIENCE_SECONDS:
            # Somebody may have released the siding. Then no train gets the line until the one in there has come out.
            self._run(f"remove {name}")
            self._to_pass = 0
        if not train.runs or not has_rested or (self._errand and self._errand.is_for(train)):
            return
        head = train.runs[-1]
        self._has_stopped[name] = head.section
        if self._is_at_its_end(train):
            self._send_back(train)
        elif not train.is_going:
            self._run(f"drive {name}")
        elif not self._errand and self._lacks_authority(head):
            self._seek_refuge(train, head)

    def _send_back(self, train: Sighting) -> None:
        """Turns a train that can go no further, or has it fetched if no signal would lead it out."""
        head = train.runs[-1]
        back = self._station.plan.run_back(head)
        shares_its_section = sum(head.section in each.sections for each in self.trains.values()) > 1
        if len(train.runs) > 1 and shares_its_section:
            self._run(f"remove {train.name}")  # it was called on and does not fit, so no signal would hold it if turned
        elif self._goals.ways_on(self._goals.signals_after(back), reversing=True):
            self._run(f"turn {train.name}")
            self._run(f"drive {train.name}")
        elif not self._errand:
            self._seek_refuge(train, back)

    def _lacks_authority(self, head: Run) -> bool:
        """A train of the roster faces no signal, and no track ahead is held for it, so it needs an order.

        An emulated train's driver would simply go on, which `_runs_unguarded` allows for.
        """
        plan, movements = self._station.plan, self._station.movements
        if not self._desk.fleet or plan.main_signals_after(head):
            return False
        onward, values = plan.runs_after(head), self._desk.controller.values
        return bool(onward) and not any(movements.held(*run.course).holds(values) for run in onward)

    def _keep_time(self, timetable: Timetable, train: Sighting, has_rested: bool) -> None:
        """Begins a train's journey when it is due, lets it leave a stop on time, and ends the journey."""
        here = train.runs[-1].section if train.runs else None
        service = timetable.running.get(train.name)
        if not service:
            for due in timetable.due():
                if (due.train, due.origin) == (train.name, here):
                    timetable.begin(due)
        elif not (train.runs or train.is_leaving) or (here == service.to and not service.stops and has_rested):
            del timetable.running[train.name]
        elif here and here == service.makes_for and has_rested and service.stops[here] <= timetable.minutes:
            del service.stops[here]

    def _seek_refuge(self, train: Sighting, run: Run) -> None:
        """Proposes the orders that would take the train off this run, over free track, to where it fits."""
        values, movements = self._desk.controller.values, self._station.movements
        fitting = [each for each in self._goals.refuges(run) if each.runs[-1].length > train.length]
        roomy = [each for each in fitting if each.runs[-1].length >= train.room]
        for route in roomy or fitting:
            if not any((movements.occupied(each) | movements.held(each)).holds(values) for each in route.sections):
                self.fetches.append(Fetch(train.name, route, train.room))

    def _is_at_its_end(self, train: Sighting) -> bool:
        """The train faces a buffer, or a signal that leads nowhere."""
        if signals := self._goals.signals_after(train.runs[-1]):
            return not self._goals.ways_on(signals, reversing=True)
        return train.is_at_buffer
