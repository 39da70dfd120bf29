"""What a route on a relay panel asks of the points."""

from collections.abc import Mapping

from controller.interlocking.conditions import any_of, is_, matching
from controller.interlocking.model import Need
from controller.signalling import movable
from controller.signalling.site import Site
from controller.signalling.working import SignalWorking
from controller.track.elements import Lies, Route


class Thrower:
    """The part of a relay panel that sees to a route's points. An NX panel calls them, and any other only checks."""

    def __init__(self, site: Site, knobs: Mapping[str, Mapping[str, Lies]], calls: bool) -> None:
        self._builder, self._orders, self._protection = site.builder, site.orders, site.protection
        self._movements, self._knobs, self.calls = site.movements, knobs, calls

    def __call__(self, working: SignalWorking, route: Route) -> tuple[dict[str, str], list[Need]]:
        """Gives the effect that calls the points of the route, its flanks and its overlap, and what that needs."""
        builder, protection = self._builder, self._protection
        lies = {name: value for name, value in route.lies.items() if name not in builder.plan.bridges.values()}
        lies |= protection.flank(working, route)
        overlap = protection.overlap(working, route)
        # The points in an overlap that lie the same for every way through it are called. The others may lie either way.
        first = overlap[0].lies if overlap else {}
        trailing = {name: lie for name, lie in first.items() if all(run.lies.get(name) == lie for run in overlap)}
        effect, needs = self._call(trailing | lies)
        needs += [Need(is_(name, value)) for name, value in lies.items() if name not in effect]
        needs += protection.need_outside_overlaps(route, working.signal)
        if overlap:
            onward = [signal.id for signal in builder.plan.main_signals_after(route.runs[-1])]
            is_laid = Need(any_of(matching(run.lies) for run in overlap)).assuming(effect)
            is_free = self._movements.need_unreserved(overlap[0].section, but_for=onward)
            needs += [need.only_when(~working.on_sight) for need in (is_laid, is_free)]
        return effect, needs

    def _call(self, lies: Lies) -> tuple[dict[str, str], list[Need]]:
        """Gives the effect that turns the knobs so that the points lie so, and what that needs."""
        if not self.calls:
            return {}, []
        builder = self._builder
        effect, needs = {}, []
        for knob, positions in self._knobs.items():
            fitting = [
                position
                for position, laid in positions.items()
                if all(lies.get(name, lie) == lie for name, lie in laid.items())
            ]
            laid = positions[fitting[0]] if fitting else {}
            if laid.keys() & lies.keys():
                sections = (section for name in laid for section in builder.plan.movables[name])
                moving = ~is_(knob, fitting[0])
                needs += [need.only_when(moving) for need in self._orders.need_idle(sections)]
                effect[knob] = fitting[0]
                for name, value in laid.items():
                    effect |= movable.moved(builder, name, value)
        return effect, needs
