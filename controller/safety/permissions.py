"""Property 5: no output is energised against a lock. It says when each may be, without reading how a feed is worked."""

from collections.abc import Iterator
from dataclasses import dataclass

from controller.interlocking.conditions import Condition, any_of, is_
from controller.signalling.halt import BOARDS_ANSWER, RUNNING
from controller.signalling.order import NO_ORDER
from controller.signalling.working import passing, points_set
from controller.station.station import Station
from controller.track.elements import Route, Signal
from controller.track.plan import feed_of

_AT_WORK = "the station is halted, or a board is silent"


@dataclass(frozen=True)
class Output:
    """A feed, lamp, coil, motor or servo, and when it is away from its safe value."""

    element: str
    name: str  # in words, with its pin if it has one
    is_energised: Condition


@dataclass(frozen=True)
class Permission:
    """Something that must hold while an output is energised."""

    condition: Condition
    otherwise: str  # what is the case if it does not


def unwired_outputs(station: Station) -> Iterator[Output]:
    """With no wiring, every feed and every signal is taken to have an output."""
    for name, variable in station.model.elements.items():
        if name.startswith(("feed.", "signal.")):
            yield Output(name, name, ~is_(name, variable.rest))


class Permissions:
    """The conditions under which each output of a station may be energised.

    A signal that is off has a whole path, by the other properties. So an output that follows one needs no more.
    """

    def __init__(self, station: Station) -> None:
        self._station, self._plan, self._parts = station, station.plan, station.parts
        self._masts = {feed_of(mast[0].id): mast for mast in station.plan.masts.values()}

    def of(self, element: str) -> Iterator[Permission]:
        """What this element's output needs. The lamps, bells and lever locks of a post need nothing."""
        if element.startswith(("feed.", "signal.")):
            yield Permission(RUNNING & BOARDS_ANSWER, _AT_WORK)
        if element in self._masts:
            mast = self._masts[element]
            is_off = any_of(self._parts.shows_off(signal.id) for signal in mast)
            yield Permission(is_off | self._may_pass(mast[0]), f"{mast[0].id} is at stop and no train may pass it")
        if element.startswith("signal.") and element not in self._station.workings:
            yield from self._repeater(element.removeprefix("signal."))
        if element in self._plan.movables:
            yield from self._motor(element)
        for section in (each for each in self._parts.halting if feed_of(each) == element):
            keys = any_of(key for name in self._at(section) for key in self._parts.keyed[name])
            yield Permission(~keys | ~NO_ORDER, "the siding is unlocked and no order stands")

    def _may_pass(self, signal: Signal) -> Condition:
        """A train is passing the signal after it has cleared, or on an order, or from the other side."""
        if signal.approach is None:
            return is_(passing(signal.id), "yes")  # a fiddle yard has no detector, so its train is given some time
        movements = self._station.movements
        section, way = signal.approach

        def stops_at_it(order: Route) -> bool:
            return order.way_in(section) == way and not order.passes(signal)

        is_ordered = self._station.orders.where(section, lambda order: not stops_at_it(order))
        is_passing = movements.held(section, way) & movements.held(*signal.beyond)
        if signal.main:
            is_passing &= movements.reached(*signal.beyond)
        return is_ordered | is_passing | movements.held(*signal.approach.back)

    def _repeater(self, name: str) -> Iterator[Permission]:
        """A distant, or one arm for several signals."""
        for spec in (spec for own, spec in self._station.spec.signals.items() if own == name and spec.of):
            is_off = any_of(self._parts.shows_off(f"signal.{home}") for home in spec.of)
            yield Permission(is_off, "the signals that it stands for are at stop")

    def _motor(self, name: str) -> Iterator[Permission]:
        """Only a motor is energised for as long as it runs. A coil or a servo starts a move, which is property 3."""
        routes = ((working, route) for working in self._station.workings.values() for route in working.routes)
        is_signalled = any_of(working.off & points_set(route) for working, route in routes if name in route.lies)
        yield Permission(RUNNING & BOARDS_ANSWER, _AT_WORK)
        yield Permission(~is_signalled, "a signal over it is off")

    def _at(self, section: str) -> list[str]:
        """The hand points and derailers that a train in this section waits at."""
        near = {section, *(end.beyond for end in self._plan.ends(section))}
        return [name for name in sorted(self._parts.halts_train) if not near.isdisjoint(self._plan.movables[name])]
