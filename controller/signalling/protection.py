"""Flank protection and overlaps: the track beside a route and beyond it, which the route locks as well.

Neither is given to an automatic signal, which would hold that track for ever. A route on sight has no overlap.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from controller.interlocking.conditions import NEVER, Condition, any_of, is_
from controller.interlocking.model import Need, Text
from controller.signalling import movable
from controller.signalling.builder import Builder
from controller.signalling.halt import RUNNING
from controller.signalling.movement import Movements, stage_of
from controller.signalling.working import SignalWorking, points_set
from controller.track.elements import Course, Lies, Route, Run, Signal
from controller.track.flanks import flanks

FLANK, OVERLAP = "flank_protection", "overlaps"  # a refusal cites the setting, as it would an article
_GUARDS = Text("{} guards the flank of a route over {}", "{} geeft flankdekking aan een rijweg over {}")
_IS_KEPT = Text("{} is the overlap of a route up to {}", "{} is de doorschietlengte van een rijweg tot {}")


@dataclass(frozen=True)
class Overlap:
    """The section beyond a signal, which is kept for a train that fails to stop there."""

    signal: Signal
    approach: Course
    runs: list[Run]
    is_kept: Condition

    @property
    def section(self) -> str:
        return self.signal.beyond.section


class Protection:
    """Says what each route needs beside and beyond it. Ask only once every handle has said what it throws."""

    def __init__(
        self,
        builder: Builder,
        workings: Mapping[str, SignalWorking],
        movements: Movements,
        has_flanks: bool,
        overlap_seconds: float | None,
    ) -> None:
        self._builder, self._plan, self._workings, self._movements = builder, builder.plan, workings, movements
        self._has_flanks, self._overlap_seconds = has_flanks, overlap_seconds

    def flank(self, working: SignalWorking, route: Route) -> Lies:
        """How the points and derailers that guard the route's flank must lie.

        Left out is what the route's own train would stand on, and what no handle can lay together with the route.
        """
        if working.automatic or not self._has_flanks:
            return {}
        wanted: dict[str, str] = {}
        for run in route.runs:
            for name, value in flanks(self._plan, run).items():
                is_under_train = self._plan.approach(working.signal) in self._plan.movables[name]
                if not is_under_train and name not in route.lies and self._can_lie(route.lies, wanted, {name: value}):
                    wanted[name] = value
        return wanted

    def overlap(self, working: SignalWorking, route: Route) -> list[Run]:
        """The runs beyond the route's last signal, of which one must be set. It is empty if none could be."""
        if self._overlap_seconds is None or working.automatic or working.signal.shunting:
            return []
        last = route.runs[-1]
        own = (*route.sections, self._plan.approach(working.signal))
        beyond = self._plan.runs_after(last) if self._plan.main_signals_after(last) else []
        flank = self.flank(working, route)
        return [run for run in beyond if run.section not in own and self._can_lie(route.lies, flank, run.lies)]

    @cached_property
    def guards(self) -> set[tuple[Run, str, str]]:
        """Each run with each point that guards its flank, and how that point is kept."""
        return {guard for _, _, guard in self._guarded_routes()}

    def need_outside_overlaps(self, route: Route, signal: Signal | None = None) -> Iterator[Need]:
        """The order, or the route of this signal, keeps off each overlap that is kept for another train."""
        crossing = {other for run in route.runs for other in self._plan.crossed_by(run)}
        for each in self._overlaps:
            is_onward = signal is not None and signal.mast == each.signal.mast
            if not is_onward and each.approach.section not in route.sections:
                in_the_way = (run for run in each.runs if run in crossing or run.section in route.sections)
                yield self._need_not_kept(each).only_when(any_of(points_set(Route((run,))) for run in in_the_way))

    def build(self) -> None:
        """Locks the points, and lets an overlap go once its train has had time to stop."""
        self._lock_flanks()
        builder, movements = self._builder, self._movements
        for each in self._overlaps:
            for name in dict.fromkeys(name for run in each.runs for name in run.lies):
                for value in self._plan.mechanisms[name]:
                    builder.need_to_move_from(name, value, self._need_not_kept(each))
            for section in movements.watched([each.approach.section]):
                stands = builder.inner(each.signal.id, "stands", "no", "yes")
                builder.mark_incidental(stands)
                is_in = movements.held_last(*each.approach) & is_(stage_of(section), "entered")
                builder.after((self._overlap_seconds or 0) * builder.time_scale, is_in & RUNNING, {stands: "yes"})
                builder.react(~is_in, {stands: "no"})

    def _need_not_kept(self, overlap: Overlap) -> Need:
        reason = _IS_KEPT.format(self._builder.label(overlap.section), self._builder.label(overlap.signal.id))
        return Need(~overlap.is_kept, OVERLAP, reason)

    def _can_lie(self, *wishes: Lies) -> bool:
        """The wishes agree, no hand point would be thrown, and each handle has a position for them."""
        lies = {name: value for wish in wishes for name, value in wish.items()}
        agree = all(lies[name] == value for wish in wishes for name, value in wish.items())
        at_rest = all(lies[name] == self._plan.mechanisms[name][0] for name in lies.keys() & self._builder.keyed.keys())
        return agree and at_rest and self._builder.can_lay(lies)

    def _guarded_routes(self) -> Iterator[tuple[SignalWorking, Route, tuple[Run, str, str]]]:
        for working in self._workings.values():
            for route in working.routes:
                wanted = self.flank(working, route)
                for run in route.runs if wanted else ():
                    for name, value in sorted(wanted.items() & flanks(self._plan, run).items()):
                        yield working, route, (run, name, value)

    def _lock_flanks(self) -> None:
        movements = self._movements
        in_use: dict[tuple[str, str, str], list[Condition]] = {}  # by point, position and the section that it guards
        for working, route, (run, name, value) in self._guarded_routes():
            taken = movements.reserved(run.section) | movements.held(run.section)
            whens = in_use.setdefault((name, value, run.section), [])
            whens += [taken & points_set(Route((run,))), working.off & points_set(route)]
        for (name, value, section), whens in in_use.items():
            reason = _GUARDS.format(self._builder.label(name), self._builder.label(section))
            self._builder.need_to_move_from(name, value, Need(~any_of(dict.fromkeys(whens)), FLANK, reason))

    @cached_property
    def _overlaps(self) -> list[Overlap]:
        signalled: dict[Signal, Condition] = {}
        for working in self._workings.values():
            for route in (route for route in working.routes if self.overlap(working, route)):
                last = self._plan.main_signals_after(route.runs[-1])[0]
                signalled[last] = signalled.get(last, NEVER) | working.off & points_set(route) & ~working.on_sight
        return [self._overlap(last, last.approach, when) for last, when in signalled.items() if last.approach]

    def _overlap(self, signal: Signal, approach: Course, signalled: Condition) -> Overlap:
        movements = self._movements
        running = any_of(
            movements.held(*approach) & ~is_(stage_of(section), "leaving") & is_(f"{signal.id}:stands", "no")
            for section in movements.watched([approach.section])
        )
        is_kept = signalled | movements.reserved(*approach) | running
        return Overlap(signal, approach, self._plan.runs_beyond(signal), is_kept)


def need_flank(builder: Builder, lies: Lies) -> list[Need]:
    needs = (need for name, value in lies.items() for need in movable.need_lying(builder, name, value))
    return [replace(need, source=FLANK) for need in needs]
