"""Decides what the autopilot does next. It only reads a state, so it can think on any thread."""

import random
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from controller.apparatus.block import far_end
from controller.apparatus.relay.relay_route import Entrance
from controller.interlocking.conditions import ALWAYS, NEVER, Condition, Values, all_of, is_, matching
from controller.interlocking.engine import Command, State
from controller.interlocking.model import Text
from controller.interlocking.planner import Move
from controller.operation.goals import Goal, Goals, SignalRoute, by_hand
from controller.operation.lookahead import Lookahead, Stand
from controller.operation.newcomers import Fetch, Newcomer
from controller.operation.sighting import Sighting
from controller.signalling.movement import way_of
from controller.signalling.working import SignalWorking
from controller.station.station import Station
from controller.track.elements import WAYS, Route, opposite

_TRIES, _TIDY_TRIES = 1200, 250
_USUAL_ROOM = 11.0  # a train that we have not seen yet is taken to need this much
_DETOUR, _PASSED_OVER = 0.3, 0.1  # what these weigh in a route's rank, against chance, which weighs 1
_TIDY = Text("Putting things back", "Terugleggen")


@dataclass(frozen=True)
class Situation:
    """All that a decision rests on."""

    state: State
    trains: tuple[Sighting, ...]  # those that are known; the one that has waited longest comes first
    stops: frozenset[tuple[str, str]]  # each train with each section where it is to stay for now
    destinations: Mapping[str, str]  # where the timetable sends each train next
    newcomers: list[Newcomer]
    fetches: list[Fetch]
    asking: frozenset[str]  # the linked neighbours that offer a train
    resting: frozenset[str]  # sections whose train is to stay for now
    wishes: list[Goal]  # what is wanted, besides routes for the trains that are on the line
    leaving: frozenset[str]  # the neighbours that have a train to send
    may_reverse: bool  # the autopilot can turn a train
    is_stuck: bool  # nothing has moved for a while and no person is at work, so seals may be broken
    may_tidy: bool  # with nothing else to do, handles may be put back
    keep: Condition = ALWAYS  # what no plan may undo, besides the signals that trains need


@dataclass
class Job:
    """The steps to one goal."""

    goal: Goal
    moves: list[Move]
    keep: Condition  # what must stay true on the way


class Deadlock:
    """The trains stand in each other's way, whatever is done."""


Decision = Job | Newcomer | Fetch | Deadlock | None


class Dispatcher:
    """The one who decides which train goes next. He lets a train go, or in, only if all can get on afterward."""

    def __init__(self, station: Station, rng: random.Random, yards_hold_one: bool) -> None:
        self._station, self._rng = station, rng
        self.goals = Goals(station)
        self.lookahead = Lookahead(station, self.goals, yards_hold_one)
        self._passed_over: Counter[Route] = Counter()  # how often another route from its signal has been taken

    def has_set(self, working: SignalWorking, route: Route) -> None:
        self._passed_over.update(working.routes)
        self._passed_over[route] = 0

    def think(self, now: Situation) -> Decision:
        """Tries in turn: to fetch a stranded train, to let a new one in, to reach a goal, and to put things back."""
        planner = self._station.planner
        state = planner.anticipate(now.state)
        values = state.values
        stands = self._stands(now, values)
        for fetch in now.fetches:
            hop = self.lookahead.fetch(fetch.route, fetch.room)
            if self.lookahead.allows(_other_than(fetch.name, stands), hop) or now.is_stuck:
                return fetch
        for newcomer in now.newcomers:
            if self._has_room(newcomer, stands, values):
                return newcomer
        coming = self._coming(now, values, stands)
        keep = self._to_keep(now, values, coming)
        for goal in self._goals_in_turn(now, values, coming, stands):
            if moves := planner.plan(state, goal.condition, by_hand(now.is_stuck), keep, _TRIES):
                return Job(goal, moves, keep)
        if now.is_stuck and not self.lookahead.can_get_on(frozenset(stands.values())):
            return Deadlock()
        return self._tidy(state, keep, now)

    def _coming(self, now: Situation, values: Values, stands: Mapping[str, Stand]) -> dict[str, list[SignalWorking]]:
        """Each section with a train in it or on its way, and the signals that this train comes to."""
        facing = {train.runs[-1].section: train.runs[-1].way for train in now.trains if train.runs}
        heads = {stand.runs[-1].section: stand.runs[-1] for stand in stands.values() if stand.runs}
        coming = {}
        for section in self._station.plan.sections:
            heading = facing.get(section, values.get(way_of(section)))
            ways = [way for way in WAYS if way == heading]
            if not ways and values[section] == "occupied":  # somebody put this train there, and it may face either way
                ways = list(WAYS)
            for way in ways:
                if signals := self.goals.signals_for(section, way):
                    # A section may have several ways out, each with its signal. A known train comes to only one.
                    coming[section] = self.goals.signals_after(heads[section]) if section in heads else signals
                    break
        return coming

    def _to_keep(self, now: Situation, values: Values, coming: Mapping[str, list[SignalWorking]]) -> Condition:
        """What no plan may undo: the signals that are off for a train, and the panel's routes that await one."""
        needed = [working for signals in coming.values() for working in signals]
        needed += [self._station.workings[f"signal.{name}"] for name in now.leaving]
        needed = self._and_beyond(needed, values)
        keep = now.keep & all_of(each.off for each in needed if each.off.holds(values) and not each.automatic)
        entrances = self._entrances_to_leave(now, values)
        return keep & all_of(
            each.is_set for each in entrances if each.working in needed and each.awaits_train.holds(values)
        )

    def _entrances_to_leave(self, now: Situation, values: Values) -> list[Entrance]:
        """The relay panel's entrances with a route set. That goes by itself behind its train, unless all is stuck."""
        panel = self._station.panel
        if not panel or now.is_stuck:
            return []
        return [each for each in panel.entrances.values() if each.is_set.holds(values)]

    def _goals_in_turn(
        self, now: Situation, values: Values, coming: Mapping[str, list[SignalWorking]], stands: Mapping[str, Stand]
    ) -> list[Goal]:
        """First come routes for our trains, then a linked neighbour's trains, trains held at a siding, and wishes."""
        goals = list(self._ways_on(now, values, coming, stands))
        for neighbour in sorted(now.asking - stands.keys()):
            if self._has_room(Newcomer(neighbour, _USUAL_ROOM), stands, values):
                goals.append(self.goals.sending(neighbour))
        for section, halts in self._station.parts.halting.items():
            if values[section] == "occupied" and section not in now.resting:
                goals.append(Goal(_TIDY, ~halts))
        return goals + now.wishes

    def _and_beyond(self, signals: list[SignalWorking], values: Values) -> list[SignalWorking]:
        """These signals, and those that a train comes to past any that is off: the look ahead counts on them."""
        found = list(signals)
        for working in found:
            for route in (each for each in working.routes if (working.off & matching(each.lies)).holds(values)):
                found += [each for each in self.goals.signals_after(route.runs[-1]) if each not in found]
        return found

    def _stands(self, now: Situation, values: Values) -> dict[str, Stand]:
        """Where each train is bound for. One that a linked neighbour is sending goes by that neighbour's name."""
        stands = {train.name: self.lookahead.bound_for(train, values) for train in now.trains}
        for name in self._station.parts.installation.linked - now.leaving:
            if values[far_end.expected(name)] == "yes":
                stands[name] = self.lookahead.entry(name, _USUAL_ROOM, values).to
        return {name: stand for name, stand in stands.items() if stand}

    def _has_room(self, newcomer: Newcomer, stands: Mapping[str, Stand], values: Values) -> bool:
        hop = self.lookahead.entry(newcomer.origin, newcomer.room, values)
        return self.lookahead.allows(_other_than(newcomer.name, stands), hop)

    def _ways_on(
        self, now: Situation, values: Values, coming: Mapping[str, list[SignalWorking]], stands: Mapping[str, Stand]
    ) -> Iterator[Goal]:
        """The routes for the trains that wait or soon will, and first for the train that has waited longest."""
        names = {stand.runs[-1].section: name for name, stand in stands.items() if stand.runs}
        turns = {section: turn for turn, section in enumerate(names)}
        is_tangled = not self.lookahead.can_get_on(frozenset(stands.values()))  # then any move is better than none
        for section in sorted(coming, key=lambda each: turns.get(each, len(turns))):
            name, signals = names.get(section, ""), coming[section]
            is_served = any(working.automatic or working.off.holds(values) for working in signals)
            if is_served or section in now.resting or (name, section) in now.stops:
                continue
            ways = self._routes(signals, values, now.may_reverse)
            destination = now.destinations.get(name)
            if destination and not now.is_stuck:  # once nothing has moved for a while, it may go the long way round
                ways = self._shortest(ways, signals, destination)
            if name and not is_tangled:
                others = _other_than(name, stands)
                safe = [hop.route for hop in self.lookahead.hops(stands[name]) if self.lookahead.allows(others, hop)]
                ways = [way for way in ways if way.route in safe]
            elif not name and any(section in train.sections for train in now.trains):
                continue  # the head of that train has gone on
            for way in ways:
                yield from self._with_overlap(*way, now.may_reverse)

    def _shortest(self, ways: list[SignalRoute], signals: list[SignalWorking], destination: str) -> list[SignalRoute]:
        """The ways that lead to the destination as directly as any route of these signals does."""
        routes = (route for working in signals for route in working.routes)
        least = min((self.goals.distance(route, destination) for route in routes), default=0)
        return [way for way in ways if self.goals.distance(way.route, destination) == least]

    def _routes(self, signals: list[SignalWorking], values: Values, reversing: bool) -> list[SignalRoute]:
        """The clear routes to try: any that has been chosen already, or else all, mostly the straight one first."""
        ways = [way for way in self.goals.best_ways_on(signals, reversing) if not _meets_a_train(way.route, values)]
        chosen = [way for way in ways if way.working.chosen.get(way.route, NEVER).holds(values)]
        ways.sort(key=lambda way: self._rank(way.route))
        # The autopilot has no reason to call a train on, up to another.
        return [way for way in chosen or ways if all(values[each] != "occupied" for each in way.route.sections)]

    def _with_overlap(self, working: SignalWorking, route: Route, reversing: bool) -> Iterator[Goal]:
        """The goals for a route. An overlap locks the points beyond it, so the first lays those for the way on."""
        goal = self.goals.route(working, route)
        if len(self._station.protection.overlap(working, route)) > 1:
            onward = self.goals.ways_on(self.goals.signals_for(*route.runs[-1].course), reversing)
            if best := min((way.route for way in onward), key=self._rank, default=None):
                yield replace(goal, condition=matching(best.runs[0].lies) & goal.condition)
        yield goal

    def _rank(self, route: Route) -> float:
        """A route's place in the queue, lowest first, with some chance in it.

        A way out is as good as a straight route, or a train could go round all day. A route gains each time that it is
        passed over. The tracks of a hidden yard are simply taken in turn.
        """
        if route.sections[-1] in self.goals.hidden:
            return self._rng.random() - self._passed_over[route]
        diverges = any(self.goals.rest[name] != value for name, value in route.lies.items())
        leaves = route.runs[-1].exit in self._station.plan.neighbours
        detour = (_DETOUR if diverges else 0) - (_DETOUR if leaves else 0)
        return self._rng.random() + detour - _PASSED_OVER * self._passed_over[route]

    def _tidy(self, state: State, keep: Condition, now: Situation) -> Job | None:
        """Finds something to put back at rest.

        Once all is stuck, that may be track that is still held for a train that has gone. Such track is freed even
        while the handles must stay as they are, since it may be just what a ship or a shunting trip is waiting for.
        """
        planner, rest = self._station.planner, self.goals.rest
        names = list(self.goals.untidy) if now.may_tidy else []
        if now.is_stuck:
            names += [name for name in map(way_of, self._station.plan.sections) if name in rest]
        to_leave = {leaf.variable for leaf in now.keep.leaves()}
        for entrance in self._entrances_to_leave(now, state.values):
            to_leave |= {entrance.button, entrance.route}
        off_rest = [name for name in names if state.values[name] != rest[name]]
        for name in (name for name in off_rest if name not in to_leave):
            goal = Goal(_TIDY, is_(name, rest[name]))
            moves = planner.plan(state, goal.condition, by_hand(now.is_stuck), keep, _TIDY_TRIES) or []
            after = state
            for move in moves:
                after = planner.perform(after, move.event) or after
            # Blocking behind a train leaves more off rest than before. Nothing else may, or it could go in circles.
            still_off_rest = sum(after.values[each] != rest[each] for each in names)
            is_tidier = name.endswith(":sent") or still_off_rest <= len(off_rest)
            if is_tidier and moves and isinstance(moves[0].event, Command):
                return Job(goal, moves, keep)
        return None


def _other_than(name: str | None, stands: Mapping[str, Stand]) -> list[Stand]:
    return [stand for other, stand in stands.items() if other != name]


def _meets_a_train(route: Route, values: Values) -> bool:
    """The route ends in track held the other way. It could be set on sight, and then neither train could go on."""
    return values.get(way_of(route.sections[-1])) == opposite(route.runs[-1].way)
