"""The signals and routes that stand in the way of an order."""

from controller.interlocking.conditions import is_
from controller.interlocking.model import Need
from controller.signalling import diamonds
from controller.signalling.movement import Movements
from controller.signalling.protection import Protection
from controller.signalling.rivals import Rivals
from controller.signalling.signal import SignalSpec, faced
from controller.signalling.working import SignalWorking, points_set
from controller.track.elements import Route
from controller.track.plan import Plan


class OrderConflicts:
    """Works out what each order needs of the signals. `lanterns` has those that bind orders only, by their levers."""

    def __init__(
        self,
        plan: Plan,
        lanterns: list[tuple[str, SignalSpec]],
        movements: Movements,
        rivals: Rivals,
        protection: Protection,
    ) -> None:
        self._plan, self._lanterns = plan, lanterns
        self._movements, self._rivals, self._protection = movements, rivals, protection
        self._at_stop: dict[tuple[SignalWorking, Route], Need] = {}

    def of(self, order: Route) -> list[Need]:
        """No signal may let another train onto or across the order's track, and each lantern on it must be off."""
        along = [rival for section in order.sections for rival in self._rivals.over(section)]
        across = [rival for run in order.runs for rival in self._rivals.across(run)]
        met = [(working, route) for working, route in along if not order.passes(working.signal)]
        met += [(working, route) for working, route in across if set(route.sections).isdisjoint(order.sections)]
        return [
            *(self._need_at_stop(working, route) for working, route in dict.fromkeys(met) if not working.automatic),
            *(Need(is_(lever, "reverse"), spec.article) for lever, spec in self._lanterns if self._meets(order, spec)),
            *diamonds.need_uncrossed(self._plan, self._movements, order),
            *self._protection.need_outside_overlaps(order),
        ]

    def _need_at_stop(self, working: SignalWorking, route: Route) -> Need:
        """Each of these needs is made once, since thousands of orders share it."""
        if (working, route) not in self._at_stop:
            admits = points_set(route) & (~working.switched_out | working.has_direction)
            self._at_stop[working, route] = Need(~working.off, when=admits)
        return self._at_stop[working, route]

    def _meets(self, order: Route, lantern: SignalSpec) -> bool:
        if lantern.guards:
            runs = [run for run in order.runs[1:] if run.section == f"track.{lantern.guards}"]
            return any(lantern.both_ways or run.way == lantern.faces for run in runs)
        runs = [run for run in order.runs[1:] if run.entry == lantern.at]
        return any(lantern.both_ways or run.course == faced(self._plan, lantern)[1] for run in runs)
