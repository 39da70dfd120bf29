"""The polarity relay of a reversing section.

The section's rails must agree with those beyond the gap that a train is crossing. At `normal` they do so where a
train keeps its way, and at `reverse` where its east becomes west.
"""

from collections.abc import Mapping

from controller.interlocking.conditions import ALWAYS, NEVER, Condition, any_of, is_
from controller.interlocking.model import Need, Text
from controller.signalling.builder import Builder
from controller.signalling.diamonds import lie_for
from controller.signalling.halt import BOARDS_ANSWER
from controller.signalling.movement import Movements, stage_of
from controller.signalling.order import Orders
from controller.signalling.words import worded
from controller.signalling.working import SignalWorking, points_set
from controller.track.elements import End, Run, opposite
from controller.track.plan import polarity_of

_PINNED = Text("a train may lie across a gap of {}", "er kan een trein over een scheiding van {} staan")
_LEAVING = Text("a train is leaving {} the other way", "er verlaat een trein {} aan de andere kant")
_POLARITIES = ("normal", "reverse")


def build(builder: Builder, workings: Mapping[str, SignalWorking], movements: Movements, orders: Orders) -> None:
    for section in builder.plan.reversing:
        label = Text("the polarity of {}", "de polariteit van {}").format(builder.label(section))
        relay = builder.element(polarity_of(section), label, worded(*_POLARITIES))
        gaps = [_Gap(builder, end, workings, movements, orders) for end in builder.plan.ends(section) if end.beyond]
        for gap in gaps:
            _hold_departures(builder, gap, [each for each in gaps if each is not gap], orders)
        for polarity, other in (_POLARITIES, _POLARITIES[::-1]):
            pinned = any_of(gap.is_bridged & ~gap.needs(polarity) for gap in gaps)
            builder.settle(_wanted(gaps, polarity, other) & ~pinned & BOARDS_ANSWER, {relay: polarity})


def _wanted(gaps: list["_Gap"], polarity: str, other: str) -> Condition:
    """A train that is leaving goes before one that is coming. With neither, the relay follows the points."""
    leaving = {gap: gap.is_left for gap in gaps}
    coming = {gap: gap.is_entered for gap in gaps}
    laid = {gap: gap.is_open for gap in gaps}
    wanted, undecided = NEVER, ALWAYS
    for wishes in (leaving, coming, laid):
        ours = any_of(wish & gap.needs(polarity) for gap, wish in wishes.items())
        theirs = any_of(wish & gap.needs(other) for gap, wish in wishes.items())
        wanted |= undecided & ours & ~theirs
        undecided &= ~ours & ~theirs
    return wanted


def _hold_departures(builder: Builder, gap: "_Gap", others: list["_Gap"], orders: Orders) -> None:
    """The relay cannot switch for a train that is to leave by this gap while one may lie across another.

    Nor can it serve two ways out at once, since no detector tells which way the train will go.
    """
    section = gap.end.piece.section
    unpinned = Need(~any_of(each.is_bridged for each in others), reason=_PINNED.format(builder.label(section)))
    rivals = [Need(~working.off) for each in others for working in each.exits]
    staying = Need(~any_of(each.is_left for each in others), reason=_LEAVING.format(builder.label(section)))
    for working in gap.exits:
        working.need_to_clear(unpinned, *rivals, staying)
    for route in orders.routes.values():
        if route.runs[0] in builder.plan.runs_out(gap.end):
            builder.need(f"order {section} to {route.sections[-1]}", unpinned.only_when(points_set(route)))


class _Gap:
    """One end of a reversing section, and what the trains are doing there."""

    def __init__(
        self, builder: Builder, end: End, workings: Mapping[str, SignalWorking], movements: Movements, orders: Orders
    ) -> None:
        assert end.onward
        plan, section = builder.plan, end.piece.section
        self.end, self._reversing = end, plan.reversing
        self.exits = [workings[each.id] for each in plan.masts.get((end.node, section), ()) if each.id in workings]
        out, into = plan.runs_out(end), plan.runs_in(end)
        beyond = plan.runs_after(out[0])
        self.is_open = lie_for(out) & lie_for(beyond)

        def signalled(runs: list[Run]) -> Condition:
            return any_of(
                working.off & points_set(route)
                for working in workings.values()
                for route in working.routes
                if not set(runs).isdisjoint(route.runs)
            )

        occupied = movements.occupied(section) if movements.watched([section]) else movements.held(section)
        ordered_out = orders.where(section, lambda route: not set(out).isdisjoint(route.runs[:-1]))
        ordered_in = orders.where(section, lambda route: not set(into).isdisjoint(route.runs[1:]))
        if plan.main_signals_after(out[0]):
            runs_out = signalled(beyond)
        else:
            runs_out = signalled(beyond) | movements.held(section, end.way) & any_of(map(movements.takes, out))
        self.is_left = occupied & (ordered_out | runs_out & ~orders.over(section))
        is_awaited = movements.held(section, opposite(end.way)) & any_of(map(movements.takes, into)) & ~occupied
        self.is_entered = ordered_in | signalled(into) | is_awaited

        # A train that waits at a signal before the gap is not the one that is in the section.
        other, waits = end.onward.section, NEVER
        if any(signal.main for signal in plan.mast_into(end)) and movements.watched([other]):
            waits = movements.held(*end.onward.back) & is_(stage_of(other), "entered") & ~orders.over(other)
            waits &= movements.held(section)
        may_be_here = self.is_open & any_of(map(movements.takes, (*out, *into)))
        self.is_bridged = occupied & movements.occupied(other) & may_be_here & ~waits

    def needs(self, polarity: str) -> Condition:
        """When this polarity is the one that agrees with the rails beyond the gap.

        Of two reversing sections that touch, the later follows the earlier.
        """
        section, other = self.end.piece.section, str(self.end.beyond)
        is_same = (polarity == "reverse") == self.end.turns
        if other not in self._reversing:
            return ALWAYS if is_same else NEVER
        if self._reversing.index(other) > self._reversing.index(section):
            return NEVER
        return is_(polarity_of(other), "normal" if is_same else "reverse")
