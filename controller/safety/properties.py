"""What is safe, derived by walking the track. None of it reads a lever, a window or a lock's reason.

1. A signal is off stop, or an order stands, only if its path is whole.
2. No two such paths share track, or cross on a diamond.
3. Nothing moves under a train, or ahead of one that is moving on a signal or an order, and no two halves of
   a point lie against each other.
4. A block section admits one train, and a single line one direction.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from controller.interlocking.conditions import ALWAYS, NEVER, Condition, any_of, is_, matching
from controller.interlocking.model import Need, Rule, Text
from controller.signalling.movable import reading
from controller.signalling.order import NO_ORDER, ORDER
from controller.signalling.words import worded
from controller.signalling.working import SignalWorking, points_set
from controller.station.station import Station
from controller.track.elements import Point, Route, Run, Signal, opposite

_NOT_LYING = Text("{} is not detected {}", "{} is niet aantoonbaar {}")
_NOT_LOCKED = Text("{} is not locked", "{} is niet vergrendeld")
_NO_PATH = Text("the points give it no path", "de wissels geven geen rijweg")
_NO_OVERLAP = Text("the points give it no overlap", "de wissels geven geen doorschietlengte")
_AGAINST = Text("the halves of {} lie against each other", "de helften van {} liggen tegen elkaar")
_SHARED = Text("{} is given to another train", "{} is aan een andere trein gegeven")
_ONE_WAY = Text("the single line is given the other way", "het enkelspoor is voor de tegenrichting gegeven")


@dataclass(frozen=True)
class Claim:
    """What must be so for one signal, order or point: while `active` holds, or at the moment that the point moves."""

    subject: str
    active: Condition
    needs: tuple[Need, ...]


def _need(number: int, condition: Condition, reason: Text | None = None, when: Condition = ALWAYS) -> Need:
    return Need(condition, f"safety property {number}", reason, when)


class Properties:
    """The claims of one station: `standing` ones for every state, and the others for when a mechanism moves."""

    def __init__(self, station: Station) -> None:
        self._station = station
        self._plan, self._parts, self._movements = station.plan, station.parts, station.movements
        self._moves_from: dict[tuple[str, str], list[Rule]] = {}
        self._locked = cache(self._is_locked)
        for rule in (rule for rules in station.model.rules.values() for rule in rules):
            for name in rule.effect.keys() & self._plan.movables.keys():
                for value in station.model.variables[name].values.keys() - {rule.effect[name]}:
                    self._moves_from.setdefault((name, value), []).append(rule)
        self._routes_over: dict[str, list[tuple[SignalWorking, Route]]] = {}
        for working in station.workings.values():
            for route in self._plan.routes_of(working.signal):
                for section in route.sections:
                    self._routes_over.setdefault(section, []).append((working, route))
        self.standing = [*map(self._signal, self._plan.signals), *self._orders()]
        self.moving = {name: self._move(name, sections) for name, sections in self._plan.movables.items()}
        self.apart = {half: self._apart(point) for point in self._plan.points.values() for half in point.never}

    def _signal(self, signal: Signal) -> Claim:
        if signal.has_routes:
            routes = self._plan.routes_of(signal)
        else:
            routes = [Route((run,)) for run in self._plan.runs_beyond(signal)]
        needs = [_need(1, any_of(map(points_set, routes)), _NO_PATH)]
        for route in routes:
            for name, value in route.lies.items():
                needs += self._whole(name, value, points_set(route), keyed=True)
            if working := self._station.workings.get(signal.id):
                needs += self._in_position(self._parts.coupled_to(route), points_set(route))
                needs += self._exclusive(working, route)
                needs += self._uncrossed(working, route, route, points_set(route))
                needs += self._protected(working, route)
        needs += self._line(signal)
        return Claim(signal.id, self._parts.shows_off(signal.id), tuple(needs))

    def _whole(self, name: str, value: str, when: Condition, keyed: bool) -> list[Need]:
        """A point, derailer or bridge on a path is told to lie for it, is detected so, and is locked."""
        variable, locked = self._station.model.variables[name], self._locked(name, value, keyed)
        reason = _NOT_LYING.format(variable.label, variable.values[value])
        return [
            _need(1, is_(name, value), reason, when),
            _need(1, is_(reading(name), value), reason, when),
            _need(1, locked, _NOT_LOCKED.format(variable.label), when),
        ]

    def _is_locked(self, name: str, value: str, keyed: bool) -> Condition:
        """No rule can move the mechanism from this value. If it is `keyed`, nor can its key get into its lock."""
        if not keyed:
            return ~any_of(rule.condition for rule in self._moves_from.get((name, value), ()))
        locked = self._locked(name, value, False)
        for in_lock in self._parts.keyed.get(name, ()):
            can_get_there = (self._station.model.allows(f"set {in_lock.variable} {at}") for at in in_lock.among)
            locked &= ~in_lock & ~any_of(can_get_there)
        return locked

    def _in_position(self, names: list[str], when: Condition) -> Iterator[Need]:
        """Points that move together are one point, so each end must be detected."""
        for variable in (self._station.model.variables[name] for name in names):
            for value, worded_as in variable.values.items():
                reason = _NOT_LYING.format(variable.label, worded_as)
                yield _need(1, is_(reading(variable.name), value), reason, when & is_(variable.name, value))

    def _shut(self, section: str, when: Condition) -> Iterator[Need]:
        for name in self._parts.interlocked.get(section, ()):
            reason = _NOT_LYING.format(self._parts.label(name), worded("closed")["closed"])
            yield _need(1, is_(name, "closed"), reason, when)
            yield _need(1, is_(reading(name), "closed"), reason, when)

    def _exclusive(self, working: SignalWorking, route: Route) -> Iterator[Need]:
        # Switched out, a post leaves occupancy and opposing trains to property 4.
        guarding = points_set(route) & ~working.switched_out
        on_sight = working.shows_sight
        for section in route.sections:
            yield from self._shut(section, points_set(route))
            yield _need(1, ~self._movements.occupied(section), when=guarding & ~on_sight)
            others = any_of(
                other.off & ~other.switched_out & points_set(its)
                for other, its in self._routes_over[section]
                if other is not working
            )
            # On sight, a train may run up to one that has come to the end of its own route.
            standing = self._movements.standing(section) & on_sight
            held = self._movements.held(section) & ~(standing if section == route.sections[-1] else NEVER)
            yield _need(2, ~(others | held), _SHARED.format(self._parts.label(section)), guarding)

    def _uncrossed(self, working: SignalWorking, route: Route, path: Route, when: Condition) -> Iterator[Need]:
        """Nothing is on a diamond of the path, or may come there, but the one train that takes this signal."""
        for theirs in (theirs for run in path.runs for theirs in self._plan.crossed_by(run)):
            section, shared = theirs.section, _SHARED.format(self._parts.label(theirs.section))
            leads_to_us = working.signal.mast in ((theirs.entry, section), (theirs.exit, section))
            if not (leads_to_us or section in route.sections or section in path.sections):
                yield from self._no_train_on(theirs, working.signal, when)
            for other, its in self._routes_over.get(section, ()):
                is_one_train = other is working or route.ends_at(other.signal) or its.ends_at(working.signal)
                if theirs in its.runs and not is_one_train:
                    yield _need(2, ~(other.off & points_set(its)), shared, when)

    def _no_train_on(self, run: Run, signal: Signal, when: Condition) -> Iterator[Need]:
        """A train in the run's section is taken to be on the run, unless a signal or an order led it another way."""
        movements, orders, section = self._movements, self._station.orders, run.section
        shared = _SHARED.format(self._parts.label(section))
        may_be_on_it = when & movements.takes(run)
        signals_off = dict.fromkeys(working.off for working, _ in self._routes_over.get(section, ()))
        is_led = orders.over(section) | any_of(signals_off)
        yield _need(1, ~movements.occupied(section), when=may_be_on_it & ~is_led)
        yield _need(2, ~movements.held(section), shared, may_be_on_it)
        is_ordered_over_it = orders.where(section, lambda order: run in order.runs and not order.passes(signal))
        yield _need(2, ~is_ordered_over_it, shared, when)

    def _protected(self, working: SignalWorking, route: Route) -> Iterator[Need]:
        """Where the station asks for them, the flanks and the overlap belong to the path."""
        protection = self._station.protection
        for name, value in protection.flank(working, route).items():
            yield from self._whole(name, value, points_set(route), keyed=False)
        runs = protection.overlap(working, route)
        at_speed = points_set(route) & ~working.shows_sight
        if runs:
            yield _need(1, any_of(matching(run.lies) for run in runs), _NO_OVERLAP, at_speed)
        for run in runs:
            when, shared = at_speed & matching(run.lies), _SHARED.format(self._parts.label(run.section))
            for name, value in run.lies.items():
                yield from self._whole(name, value, when, keyed=False)
            yield _need(1, ~self._movements.occupied(run.section), when=when)
            others = any_of(
                other.off & points_set(its)
                for other, its in self._routes_over.get(run.section, ())
                if other is not working and not route.ends_at(other.signal)
            )
            yield _need(2, ~others, shared, when)
            yield from self._uncrossed(working, route, Route((run,)), when)

    def _line(self, signal: Signal) -> Iterator[Need]:
        """Walks on from the end of a single line, past the block posts on it, to its other end."""
        for ends in (ends for ends in self._parts.single_lines if signal in ends):
            yield from (_need(4, is_(end.id, "stop"), _ONE_WAY) for end in ends if end.way != signal.way)
            unwalked: list[tuple[Signal, Condition]] = [(signal, ALWAYS)]
            while unwalked:
                start, one_block = unwalked.pop()
                for route in self._station.workings[start.id].routes:
                    for section in route.sections:
                        yield _need(4, ~self._movements.held(section, opposite(signal.way)), _ONE_WAY)
                        yield _need(4, ~self._movements.occupied(section), when=one_block)
                    for after in self._plan.main_signals_after(route.runs[-1]):
                        post = self._station.workings[after.id]
                        if post.has_direction != ALWAYS:
                            unwalked.append((after, one_block & post.switched_out))

    def _orders(self) -> Iterator[Claim]:
        """On an order a train may enter occupied track, and a hand point need only be unable to move."""
        orders = self._station.orders
        for section in self._plan.sections:
            needs = list(self._shut(section, orders.over(section)))
            for name in (name for name, where in self._plan.movables.items() if section in where):
                partners = [other for other in self._parts.coupled.get(name, ()) if other != name]
                for value in self._station.model.variables[name].values:
                    wanted = orders.needing(section, name, value)
                    needs += self._whole(name, value, wanted, keyed=False)
                    needs += self._in_position(partners, wanted)
            for working, route in self._routes_over.get(section, ()):
                elsewhere = orders.over(section) & ~orders.passing(working.signal)
                admitted = working.admits & points_set(route)
                needs.append(_need(2, ~admitted, _SHARED.format(self._parts.label(section)), elsewhere))
            yield Claim(ORDER, ~NO_ORDER, tuple(needs))

    def _apart(self, point: Point) -> Claim:
        reason = _AGAINST.format(self._parts.label(point.id))
        return Claim(point.id, ALWAYS, (_need(3, ~matching(point.never), reason),))

    def _move(self, name: str, sections: list[str]) -> Claim:
        # A siding on the open line is unlocked for the train that stands at it.
        for_that_train = self._parts.unlocked_for.get(name, NEVER)
        needs = []
        for section in sections:
            routes = self._routes_over.get(section, ())
            signalled = any_of(working.off & points_set(route) for working, route in routes if name in route.lies)
            ahead = (self._movements.held(section) & ~for_that_train) | self._station.orders.over(section)
            needs.append(_need(3, ~self._movements.occupied(section)))
            needs.append(_need(3, ~ahead & ~signalled, _SHARED.format(self._parts.label(section))))
        return Claim(name, ALWAYS, tuple(needs))
