"""Tells whether all trains can still get on after a move, by playing ahead from one place to stand to the next.

Trains can get on if some order of moves takes them all off our track, or leads into a round in which each has its turn.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from controller.interlocking.conditions import Values, matching
from controller.operation.goals import Goals
from controller.operation.sighting import Sighting
from controller.signalling.working import SignalWorking
from controller.station.station import Station
from controller.track.elements import WAYS, Course, Route, Run, Signal
from controller.track.geometry import Node

_MOST_POSITIONS = 2000  # no more are tried for one answer
_SHORTEST_ROOM = 8.0  # a light engine takes up this much
_MOST_REMEMBERED = 50_000


class Stand(NamedTuple):
    """A place where a train waits: the runs under it from tail to head, or a yard that holds one train."""

    runs: tuple[Run, ...]
    room: float  # the length of track that the train takes up
    yard: Node | None = None
    has_turned: bool = False  # its section is still held the way that it came

    @property
    def takes(self) -> frozenset[str | Node]:
        return frozenset([self.yard] if self.yard else [run.section for run in self.runs])


class Hop(NamedTuple):
    """One move of one train."""

    needs: frozenset[str | Node]  # no other train may stand there
    to: Stand | None  # None if the train has left our track
    route: Route | None = None


Position = frozenset[Stand]  # where all the trains stand


class Lookahead:
    """The dispatcher's foresight: it moves trains from stand to stand in thought, to see that none gets stuck.

    With `yards_hold_one`, a train stays in the yard that it runs into, and comes out again later.
    """

    def __init__(self, station: Station, goals: Goals, yards_hold_one: bool = False) -> None:
        self._station, self._plan, self._goals, self._yards_hold_one = station, station.plan, goals, yards_hold_one
        runs = (run for section in self._plan.sections for way in WAYS for run in self._plan.runs(section, way))
        self._lengths = sorted({run.length for run in runs})
        self._known: dict[Position, bool] = {frozenset(): True}
        self.hops = cache(self._find_hops)
        self._flank_holders = cache(self._find_flank_holders)

    def stand_on(self, runs: Iterable[Run], room: float) -> Stand:
        """The stand at the end of these runs. Trains that fit in the same tracks are taken to be equally long."""
        if (index := bisect_left(self._lengths, room)) < len(self._lengths):
            room = self._lengths[index]
        under: list[Run] = []
        left = room
        for run in reversed(list(runs)):
            if left > 0:
                under.insert(0, run)
                left -= run.length
        return Stand(tuple(under), room)

    def bound_for(self, train: Sighting, values: Values) -> Stand | None:
        """Where the train will come to a stand if nothing more is done for it."""
        if train.yard:
            signal = self._exit_signal(train.yard)
            if not (signal and train.is_leaving):
                return self._in_yard(train.yard, train.room)
            runs = list(self._route_from(signal, values).runs)
        else:
            runs = list(train.runs)
        while runs[-1].exit not in self._plan.neighbours:
            onward = self._onward(runs[-1], values)
            if not onward or onward[-1].section in (run.section for run in runs):
                has_turned = self._station.movements.held(*runs[-1].course.back).holds(values)
                return self.stand_on(runs, train.room)._replace(has_turned=has_turned)
            runs += onward
        return self._in_yard(runs[-1].exit, train.room)

    def entry(self, origin: str | Course, room: float, values: Values) -> Hop:
        """The move of a new train from a neighbour, or onto the track where it is put down."""
        if isinstance(origin, Course):
            run = max(self._plan.runs(*origin), key=lambda run: matching(run.lies).holds(values))
            return Hop(frozenset([origin.section]), self.stand_on([run], room))
        working = self._station.workings[f"signal.{origin}"]
        return self._hop(working, self._route_from(working.signal, values), Stand((), room))

    def fetch(self, route: Route, room: float) -> Hop:
        """The move of a train on an order."""
        return self._hop(None, route, Stand((), room))

    def origins(self) -> dict[str | Course, bool]:
        """Each neighbour, or on a closed layout each place to stand, and whether a lone train can get on from there."""
        workings = self._station.workings
        senders = [name for name in dict.fromkeys(self._plan.neighbours.values()) if workings[f"signal.{name}"].routes]
        origins: Sequence[str | Course] = senders if self._plan.neighbours else self._goals.berths()
        return {each: self.allows([], self.entry(each, _SHORTEST_ROOM, self._goals.rest)) for each in origins}

    def can_get_on(self, position: Position) -> bool:
        if len(self._known) > _MOST_REMEMBERED:
            self._known = {frozenset(): True}
        if position not in self._known:
            self._known[position] = self._search(position)
        return self._known[position]

    def allows(self, others: Iterable[Stand], hop: Hop) -> bool:
        """No other train is in the way of this hop, and all can get on after it."""
        position = frozenset(others)
        is_free = all(hop.needs.isdisjoint(each.takes) for each in position)
        return is_free and self.can_get_on(position | {hop.to} if hop.to else position)

    def _search(self, start: Position) -> bool:
        """Looks for a position known to be good, or for a round in which no train stands still throughout.

        This is Tarjan's walk for strongly connected components. A component that it closes has no way out.
        """
        number = {start: 0}  # the order in which the positions were found
        lowest = {start: 0}  # the lowest number that each is known to lead back to
        path = [(start, self._after(start))]
        undecided = [start]
        while path and len(number) <= _MOST_POSITIONS:
            here, onward = path[-1]
            there = next(onward, None)
            if there is None:
                path.pop()
                if lowest[here] == number[here]:
                    first = undecided.index(here)
                    self._known |= dict.fromkeys(undecided[first:], False)
                    del undecided[first:]
                if path:
                    before, _ = path[-1]
                    lowest[before] = min(lowest[before], lowest[here])
            elif there not in self._known and there not in number:
                number[there] = lowest[there] = len(number)
                path.append((there, self._after(there)))
                undecided.append(there)
            elif self._known.get(there) is not False:
                if there in self._known or _moves_every_train(undecided[undecided.index(there) :]):
                    self._known |= dict.fromkeys(undecided, True)
                    return True
                lowest[here] = min(lowest[here], number[there])
        return False

    def _after(self, position: Position) -> Iterator[Position]:
        """The positions one hop on. A train that leaves goes first, since that can only help."""
        taken = {place: stand for stand in position for place in stand.takes}
        hops = [(stand, hop) for stand in sorted(position, key=_sort_key) for hop in self.hops(stand)]
        for stand, hop in sorted(hops, key=lambda each: each[1].to is not None):
            if all(taken.get(place, stand) is stand for place in hop.needs):
                yield position - {stand} | ({hop.to} if hop.to else set())

    def _find_hops(self, stand: Stand) -> list[Hop]:
        """The moves that a train can make from here: on a signal, or else by turning, or else on an order."""
        plan, goals = self._plan, self._goals
        if stand.yard:
            signal = self._exit_signal(stand.yard)
            working = self._station.workings[signal.id] if signal else None
            return [self._hop(working, route, stand) for route in working.routes] if working else []
        head = stand.runs[-1]
        if ways := goals.best_ways_on(goals.signals_after(head), reversing=True):
            hops = [self._hop(*way, stand) for way in ways if not self._is_in_its_own_way(stand, *way)]
            return [hop for hop in hops if _fits(hop)] or hops
        if len(stand.runs) > 1:  # no signal would hold it once it had turned
            return []
        back = plan.run_back(head)
        if goals.ways_on(goals.signals_after(back), reversing=True):
            return [Hop(frozenset(), Stand((back,), stand.room, has_turned=True))]
        return [self.fetch(route, stand.room) for route in goals.refuges(back) if route.runs[-1].length >= stand.room]

    def _lies_for(self, working: SignalWorking | None, route: Route) -> dict[str, str]:
        """How the points must lie: on the route, on its flanks, and wherever the same lever works another."""
        flank = self._station.protection.flank(working, route) if working else {}
        lies = {**route.lies, **flank}
        coupled = {other: lie for name, lie in lies.items() for other in self._station.parts.coupled.get(name, ())}
        return coupled | lies

    def _is_in_its_own_way(self, stand: Stand, working: SignalWorking, route: Route) -> bool:
        """The train stands on the route, or on a point that the route must move, or keeps one the other way."""
        if not stand.takes.isdisjoint(route.sections):
            return True
        for name, lie in self._lies_for(working, route).items():
            if any(run.section in self._plan.movables[name] and run.lies.get(name) != lie for run in stand.runs):
                return True
            if not self._flank_holders(name, lie).isdisjoint(stand.runs):
                return True
        return False

    def _find_flank_holders(self, name: str, lie: str) -> frozenset[Run]:
        """The runs on which a train keeps that point the other way. The lock goes by the section and its points."""
        runs = [run for run, guard, kept in self._station.protection.guards if guard == name and kept != lie]
        alike = ((run, each) for run in runs for way in WAYS for each in self._plan.runs(run.section, way))
        return frozenset(each for run, each in alike if each.lies == run.lies)

    def _hop(self, working: SignalWorking | None, route: Route, stand: Stand) -> Hop:
        overlap = self._station.protection.overlap(working, route) if working else []
        runs = [*route.runs, *overlap]
        end = route.runs[-1].exit
        needs = frozenset[str | Node](each.section for run in runs for each in (run, *self._plan.crossed_by(run)))
        for name, lie in self._lies_for(working, route).items():  # no point moves under a train, or on its flank
            needs |= {*self._plan.movables[name], *(run.section for run in self._flank_holders(name, lie))}
        if stand.has_turned:  # a train in the track behind it might be its own head
            needs |= {each.section for each in self._station.movements.ahead(*stand.runs[-1].course.back)}
        if end not in self._plan.neighbours:
            return Hop(needs, self.stand_on((*stand.runs, *route.runs), stand.room), route)
        to = self._in_yard(end, stand.room)
        return Hop(needs | (to.takes if to else frozenset()), to, route)

    def _in_yard(self, yard: Node, room: float) -> Stand | None:
        return Stand((), room, yard) if self._yards_hold_one and self._exit_signal(yard) else None

    def _exit_signal(self, yard: Node) -> Signal | None:
        return next(iter(self._plan.masts.get((yard, None), ())), None)

    def _route_from(self, signal: Signal, values: Values) -> Route:
        routes = self._station.workings[signal.id].routes or self._plan.routes_of(signal)
        return next((route for route in routes if matching(route.lies).holds(values)), routes[0])

    def _onward(self, run: Run, values: Values) -> tuple[Run, ...]:
        """The track beyond, if the train needs nothing more to get there."""
        if not (signals := self._plan.main_signals_after(run)):
            return tuple(each for each in self._plan.runs_after(run) if matching(each.lies).holds(values))[:1]
        for working in (self._station.workings[signal.id] for signal in signals):
            for route in working.routes:
                is_chosen = route in working.chosen and (working.chosen[route] & working.wanted).holds(values)
                if is_chosen or (working.off & matching(route.lies)).holds(values):
                    return route.runs
        return ()


def _fits(hop: Hop) -> bool:
    """The train fits where it stops: its tail may reach back over a joint, but not onto a point."""
    return not (hop.to and any(run.lies for run in hop.to.runs[:-1]))


def _moves_every_train(positions: list[Position]) -> bool:
    return not frozenset.intersection(*positions)


def _sort_key(stand: Stand) -> tuple[str, ...]:
    """Puts stands in an order that is the same in every run of the program, which that of a set is not."""
    return (str(stand.yard), *(run.section for run in stand.runs))
