"""What there is to achieve at a station, worked out from its plan and model."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from controller.interlocking import engine
from controller.interlocking.conditions import ALWAYS, Condition, Values, all_of, is_
from controller.interlocking.engine import Command, Event, Expiry
from controller.interlocking.model import Role, Text
from controller.interlocking.planner import Move
from controller.signalling.halt import HALT
from controller.signalling.movement import way_of
from controller.signalling.working import SignalWorking
from controller.station.station import Station
from controller.track.elements import WAYS, Course, Route, Run, Way
from controller.track.geometry import Node

_ROUTE = Text("Train from {} to {}", "Trein van {} naar {}")


class SignalRoute(NamedTuple):
    """A route, with the working of the signal that leads onto it."""

    working: SignalWorking
    route: Route


@dataclass(frozen=True)
class Goal:
    """Something to plan for."""

    title: Text
    condition: Condition
    route: SignalRoute | None = None  # if it is to clear a signal for a train


@cache
def by_hand(seals: bool) -> Callable[[Event], bool]:
    """What a signalman may do on the way to a goal."""
    verbs = ("set ", "press ", "unseal ") if seals else ("set ", "press ")

    def allowed(event: Event) -> bool:
        if not isinstance(event, Command):
            return isinstance(event, Expiry)
        return event.text.startswith(verbs) and not event.text.startswith("set order")

    return allowed


def commands_of(moves: Iterable[Move]) -> list[str]:
    """The commands in a plan, without its waits."""
    return [move.event.text for move in moves if isinstance(move.event, Command)]


def _handles_and_their_state(station: Station) -> list[str]:
    """The variables of the levers, keys and windows, and of whatever inner state they keep."""
    shown = {control.id for control in station.parts.controls if control.kind != "sealed"}
    names = []
    for name, variable in station.model.variables.items():
        is_left_alone = name == HALT or name in station.parts.incidental or name.endswith(":travel")
        is_worked = name in shown or variable.owner in shown or name.endswith(":sent")
        if variable.role is Role.STATE and is_worked and not is_left_alone:
            names.append(name)
    return names


class Goals:
    """The routes, tasks and ways out of one station."""

    def __init__(self, station: Station) -> None:
        self._station, self._plan = station, station.plan
        self.rest = engine.start(station.model).values
        self.hidden = {f"track.{name}" for name, each in station.spec.track.items() if each.hidden}
        self.platforms = [f"track.{name}" for name, each in station.spec.track.items() if each.platform]
        self._onward = cache(self._find_onward)
        self.untidy = _handles_and_their_state(station)  # these are put back when the station is brought to rest

    def signals_for(self, section: str, way: Way) -> list[SignalWorking]:
        """The signals that a train in this section comes to."""
        ends = (signal for run in self._plan.runs(section, way) for signal in self._plan.main_signals_after(run))
        return [self._station.workings[name] for name in dict.fromkeys(signal.id for signal in ends)]

    def signals_after(self, run: Run) -> list[SignalWorking]:
        return [self._station.workings[signal.id] for signal in self._plan.main_signals_after(run)]

    def ways_on(self, signals: list[SignalWorking], reversing: bool) -> list[SignalRoute]:
        """The routes that lead out. Failing those, the ones from whose end an order brings a train back."""
        ways = self._usable(signals)
        out = [way for way in ways if self.leads_out(way.route, reversing)]
        if out or not reversing:
            return out
        return [way for way in ways if self.refuges(self._plan.run_back(way.route.runs[-1]))]

    def best_ways_on(self, signals: list[SignalWorking], reversing: bool) -> list[SignalRoute]:
        """The ways on, without those that can only be set on sight if there are others."""
        ways = self.ways_on(signals, reversing)
        return [way for way in ways if self._is_for_trains(*way)] or ways

    def leads_out(self, route: Route, reversing: bool, seen: frozenset[str] = frozenset()) -> bool:
        """A train that takes this route can go on from its end: to a neighbour, or round and round."""
        end = route.sections[-1]
        if route.runs[-1].exit in self._plan.neighbours or end in seen:
            return True
        signals = self.signals_after(route.runs[-1])
        if reversing:
            signals += self.signals_after(self._plan.run_back(route.runs[-1]))
        return any(self.leads_out(onward, reversing, seen | {end}) for _, onward in self._usable(signals))

    def berths(self) -> list[Course]:
        """Where a train can be put down before a signal."""
        mains = (each.signal for each in self._station.workings.values() if each.signal.main and each.routes)
        return list(dict.fromkeys(signal.approach for signal in mains if signal.approach))

    def routes_from(self, place: str) -> list[Route]:
        """The routes that a train can take from a neighbour, or from a section in either direction."""
        if place not in self._plan.sections:
            return list(self._station.workings[f"signal.{place}"].routes)
        return [route for way in WAYS for working in self.signals_for(place, way) for route in working.routes]

    def distance(self, route: Route, place: str) -> float:
        """How many more routes a train takes after this one, to stand in that section or to reach that neighbour."""
        for onward, count in self._onward(route):
            if self._plan.neighbours.get(onward.runs[-1].exit, onward.sections[-1]) == place:
                return count
        return math.inf

    def leads_to(self, route: Route, place: str) -> bool:
        return self.distance(route, place) < math.inf

    def beyond(self, route: Route) -> set[str]:
        """All the sections that a train can come into by way of this route."""
        return {section for each, _ in self._onward(route) for section in each.sections}

    def _find_onward(self, first: Route) -> list[tuple[Route, int]]:
        """This route and all that can follow it, nearest first, each with how many routes further on it is."""
        found, seen = [(first, 0)], {first}
        for route, count in found:
            last = route.runs[-1]
            signals = self.signals_after(self._plan.run_back(last) if self._plan.is_buffer(last.exit) else last)
            found += [(onward, count + 1) for _, onward in self._usable(signals) if onward not in seen]
            seen.update(onward for _, onward in self._usable(signals))
        return found

    def _usable(self, signals: list[SignalWorking]) -> list[SignalRoute]:
        """The routes of these signals, but for any that comes round to where its train waits and so cannot be set."""
        return [
            SignalRoute(working, route)
            for working in signals
            for route in working.routes
            if self._plan.approach(working.signal) not in route.sections
        ]

    def refuges(self, run: Run) -> list[Route]:
        """How an order can take a train off this run to a signal that leads out, or failing that to a neighbour."""
        found, last_resorts = [], []
        for route in self._plan.routes(self._plan.runs_after(run)):
            signals = self.signals_after(route.runs[-1])
            if any(self.leads_out(onward, reversing=True) for _, onward in self._usable(signals)):
                found.append(route)
            elif route.runs[-1].exit in self._plan.neighbours:
                last_resorts.append(route)
        return found or last_resorts

    def _is_for_trains(self, working: SignalWorking, route: Route) -> bool:
        """The route can be set for a train at speed, and not only on sight."""
        if working.signal.shunting:
            return False
        panel = self._station.panel
        entrance = panel.entrances.get(working.signal.name) if panel else None
        if not entrance:
            return True
        exits = [name for name, each in entrance.exits if each == route]
        return entrance.spec.positions != ["down"] and exits[0] not in entrance.spec.on_sight_only

    def route(self, working: SignalWorking, route: Route) -> Goal:
        """The goal of clearing a signal for this route, with a title that tells it from the signal's other routes."""
        start, end = working.signal.approach, route.runs[-1]
        if start:
            destination = self._title(end.exit) if end.exit in self._plan.neighbours else self._place(*end.course)
            title = _ROUTE.format(self._place(*start.back), destination)
        else:
            title = Text("Train from {}", "Trein van {}").format(self._title(working.signal.node))
        twins = [other for other in working.routes if other != route and other.runs[-1].exit == end.exit]
        if twins and (own := [section for section in route.sections if section not in twins[0].sections]):
            title = Text("{} by {}", "{} via {}").format(title, self._station.parts.spoken(own[0]))
        return Goal(title, working.cleared_for(route), SignalRoute(working, route))

    def sending(self, neighbour: str) -> Goal:
        """The goal of clearing a neighbour's exit signal."""
        working = self._station.workings[f"signal.{neighbour}"]
        return Goal(self.route(working, working.routes[0]).title, working.off)

    def open_bridge(self, bridge: str) -> Goal:
        return Goal(Text.both("Open {}").format(self._station.parts.label(bridge)), is_(bridge, "open"))

    def at_rest(self, values: Values) -> Goal:
        """The goal of having every handle back, and no empty section held."""
        put_back = [is_(name, self.rest[name]) for name in self.untidy]
        empty = [section for section in self._plan.sections if values[section] == "clear" and way_of(section) in values]
        released = [~self._station.movements.held(section) for section in empty]
        condition = all_of([*put_back, *released])
        return Goal(Text("Back to rest", "Terug naar de rusttoestand"), condition)

    def tasks(self, values: Values) -> Mapping[str, Goal]:
        """What the coach offers."""
        return dict(self._tasks(values))

    def _tasks(self, values: Values) -> Iterator[tuple[str, Goal]]:
        for working in self._station.workings.values():
            if working.wanted == ALWAYS:  # the signal needs nobody to clear it
                continue
            for index, route in enumerate(working.routes):
                goal = self.route(working, route)
                title = Text.both("{} ({})").format(goal.title, self._station.parts.spoken(working.signal.id))
                yield f"{working.signal.id}/{index}", Goal(title, goal.condition, goal.route)
        for bridge in dict.fromkeys(self._plan.bridges.values()):
            yield bridge, self.open_bridge(bridge)
        yield "rest", self.at_rest(values)

    def _place(self, section: str, way: Way) -> Text:
        """A section, or the neighbour that lies beyond it with no signal between."""
        beyond = [route.runs[-1].exit for route in self._plan.routes(self._plan.runs(section, way))]
        if len(beyond) == 1 and beyond[0] in self._plan.neighbours:
            return self._title(beyond[0])
        return Text("track {}", "spoor {}").format(self._station.parts.spoken(section))

    def _title(self, node: Node) -> Text:
        return self._station.parts.title(self._plan.neighbours[node])
