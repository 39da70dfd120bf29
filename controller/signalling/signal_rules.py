"""The rules of a signal: what it needs to clear, when it falls, and the way back if its train never comes."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from controller.interlocking.conditions import NEVER, Condition, all_of, any_of, is_, matching
from controller.interlocking.model import Need, Text
from controller.signalling import diamonds, movable, seal
from controller.signalling.builder import Builder
from controller.signalling.halt import BOARDS_ANSWER, HALT, NOT_HALTED, RUNNING
from controller.signalling.movement import Movements, stage_of
from controller.signalling.order import Orders
from controller.signalling.protection import OVERLAP, Protection, need_flank
from controller.signalling.rivals import Rivals
from controller.signalling.working import SignalWorking, points_set
from controller.track.elements import Course, Route, Run

_PASSING_SECONDS = 5  # a fiddle yard has no detector, so a pushed train gets this long to leave it
_NO_OVERLAP = Text("the points beyond {} give it no overlap", "de wissels achter {} geven geen doorschietlengte")


class SignalRules:
    """Turns all that was asked of each signal, and what the track shows, into rules and reactions."""

    def __init__(
        self, builder: Builder, movements: Movements, orders: Orders, rivals: Rivals, protection: Protection
    ) -> None:
        self._builder, self._movements, self._orders, self._rivals = builder, movements, orders, rivals
        self._protection = protection

    def build(self, working: SignalWorking) -> None:
        builder, signal = self._builder, working.signal.id
        fallen = {signal: "stop"}
        tripped = fallen | working.given_back
        if working.wanted != NEVER:
            tripped[HALT] = "on"  # or this signal would clear again by itself
        builder.rule(f"trip {signal}", tripped)
        builder.react(working.off & ~RUNNING, fallen | working.given_back)
        if working.signal.approach is None:
            leaving = builder.inner(signal, "passing", "no", "yes")
            working.when_passed(leaving, "yes")
            builder.after(_PASSING_SECONDS, is_(leaving, "yes"), {leaving: "no"})
            builder.react(~RUNNING, {leaving: "no"})
        working.need_to_clear(NOT_HALTED)
        self._guard_approach(working)
        ends = [0, len(working.keeps)]
        for route in working.routes:
            self._watch_entry(working, route)
            self._guard(working, route)
            self._guard_diamonds(working, route, working.leads_over(route), route)
            self._guard_flank_and_overlap(working, route)
            ends.append(len(working.keeps))
        # The needs of each route get a reaction of their own, since all of them in one are too much for the prover.
        for start, end in pairwise(ends):
            builder.react(working.off & ~all_of(need.as_condition for need in working.keeps[start:end]), fallen)
        paused = ~all_of(need.as_condition for need in working.pauses)
        builder.react(working.off & paused, {**fallen, **working.to_clear_again})
        self._clear(working)
        if working.post:
            self._sealed_release(working, working.post)

    def _watched_approach(self, working: SignalWorking) -> list[Course]:
        approach = working.signal.approach
        return [approach] if approach and self._movements.watched([approach.section]) else []

    def _guard_approach(self, working: SignalWorking) -> None:
        """A train that is still running the other way must not be taken for one that waits at this signal.

        A shunting move turns back inside its route, so a signal on sight asks only that the train is wholly past it.
        """
        movements = self._movements
        for away in (approach.back for approach in self._watched_approach(working)):
            running = any_of(movements.held(each.section) for each in movements.ahead(*away)) & ~working.on_sight
            running |= any_of(movements.held(*each) for each in movements.behind(*away))
            working.need_throughout(movements.need_unheld(*away, unless=~running | working.switched_out))

    def _guard(self, working: SignalWorking, route: Route) -> None:
        """What the signalman sees from his window. That the points lie right and are locked is the locking's job."""
        builder, movements, is_set = self._builder, self._movements, working.leads_over(route)
        guarding = is_set & ~working.switched_out
        for name in (*route.lies, *builder.coupled_to(route)):
            working.need_throughout(*(need.only_when(is_set) for need in movable.need_in_position(builder, name)))
        # A panel's route throws its own points, but it cannot close a bridge.
        if route in working.chosen:
            bridges = [name for name in route.lies if name in builder.plan.bridges.values()]
            working.need_throughout(*(Need(is_(bridge, "closed"), when=is_set) for bridge in bridges))
        for section in route.sections:
            for barriers in builder.interlocked.get(section, ()):
                closed = movable.need_lying(builder, barriers, "closed")
                working.need_throughout(*(need.only_when(is_set) for need in closed))
            # No detector would show a train passing the signal if the first section were occupied already.
            is_last_but_not_first = section == route.sections[-1] and len(route.sections) > 1
            may_hold_a_train = is_last_but_not_first and not builder.plan.takes_one_train(section)
            on_sight = working.on_sight if may_hold_a_train else NEVER
            strict = guarding & ~on_sight
            runs_up_to_a_train = on_sight & movements.standing(section)
            working.need_throughout(*(replace(need, when=strict) for need in movements.need_clear([section])))
            unheld = replace(movements.need_unheld(section), when=guarding & ~runs_up_to_a_train)
            if working.on_sight != NEVER and section == route.sections[-1]:
                working.need_throughout(unheld)
            else:
                working.need_to_clear(unheld)
            given = [self._orders.need_none_over(section)]
            if working.automatic:
                given.append(movements.need_unreserved(section, but_for=[working.signal.id]))
            self._give_way(working, given, is_set)

    def _give_way(self, working: SignalWorking, needs: Iterable[Need], when: Condition) -> None:
        """An automatic signal falls for a route or an order that comes later. Any other keeps those out."""
        applying = [need.only_when(when) for need in needs]
        if working.automatic:
            working.need_throughout(*applying)
        else:
            working.need_to_clear(*applying)

    def _guard_diamonds(self, working: SignalWorking, path: Route, is_set: Condition, route: Route) -> None:
        """Keeps trains off each diamond on the `path`, which is the route or its overlap.

        A train that nothing accounts for may be on any leg of the section that crosses.
        """
        plan, movements, orders = self._builder.plan, self._movements, self._orders
        for section, runs in diamonds.crossed(plan, path, working.signal, route.sections):
            empty, lying = movements.need_clear([section]), diamonds.lie_for(runs)
            is_over_it = is_set & any_of(dict.fromkeys(map(movements.takes, runs)))
            # While this signal is off, a train that is let into that section is on a run that does not cross.
            signals_off = dict.fromkeys(other.off for other, _ in self._rivals.over(section))
            is_let_in = orders.over(section) | any_of(signals_off)
            working.need_throughout(movements.need_unheld(section).only_when(is_over_it))
            working.need_throughout(*(need.only_when(is_over_it & ~is_let_in) for need in empty))
            is_astray = ~movements.held(section) & ~orders.over(section)
            working.need_to_clear(*(need.only_when(is_set & is_astray) for need in empty))
            given = [orders.need_none_over(section), movements.need_unreserved(section)]
            self._give_way(working, given, is_set & lying)
        for run in path.runs:
            for other, its in self._rivals.across(run):
                # Round a figure of eight, one train takes two routes that cross.
                if not (route.ends_at(other.signal) or its.ends_at(working.signal)):
                    self._keep_out(working, other, is_set & points_set(its))

    def _keep_out(self, working: SignalWorking, other: SignalWorking, when: Condition) -> None:
        """The other signal must be at stop. If only that one is automatic, it gives way by itself."""
        if other is not working and other.automatic == working.automatic:
            working.need_to_clear(Need(~other.off, when=when))
        elif other is not working and working.automatic:
            working.need_throughout(Need(~other.off, when=when))

    def _guard_flank_and_overlap(self, working: SignalWorking, route: Route) -> None:
        builder, protection, is_set = self._builder, self._protection, working.leads_over(route)
        flank = need_flank(builder, protection.flank(working, route))
        working.need_throughout(*(need.only_when(is_set) for need in flank))
        self._give_way(working, protection.need_outside_overlaps(route, working.signal), is_set)
        runs = protection.overlap(working, route)
        is_set &= ~working.on_sight  # a route on sight has no overlap
        if runs:
            reason = _NO_OVERLAP.format(builder.label(builder.plan.main_signals_after(route.runs[-1])[0].id))
            working.need_throughout(Need(any_of(matching(run.lies) for run in runs), OVERLAP, reason, is_set))
        for run in runs:
            self._guard_overlap(working, route, run, is_set & matching(run.lies))

    def _guard_overlap(self, working: SignalWorking, route: Route, run: Run, is_set: Condition) -> None:
        """The route onward from the same signal may be set over the overlap, but no other."""
        builder, movements, section = self._builder, self._movements, run.section
        onward = [signal.id for signal in builder.plan.main_signals_after(route.runs[-1])]
        kept = [need for name in run.lies for need in movable.need_in_position(builder, name)]
        working.need_throughout(*(need.only_when(is_set) for need in (*kept, *movements.need_clear([section]))))
        unreserved = movements.need_unreserved(section, but_for=onward)
        free = [movements.need_unheld(section), self._orders.need_none_over(section), unreserved]
        working.need_to_clear(*(need.only_when(is_set) for need in free))
        for other, its in self._rivals.over(section):
            if other.signal.id not in onward:
                self._keep_out(working, other, is_set & points_set(its))
        self._guard_diamonds(working, Route((run,)), is_set, route)

    def _clear(self, working: SignalWorking) -> None:
        """The signal clears when it is asked or wanted, and all its needs are met."""
        builder, signal = self._builder, working.signal.id
        needs = [*working.keeps, *working.pauses, *working.needs]
        for command, afterward in working.asked_by.items():
            builder.need(command, *(need.only_when(working.asked_if).assuming(afterward) for need in needs))
        may = ~working.off & all_of(need.as_condition for need in needs)
        aspects = (("proceed", ~working.on_sight), (working.sight_aspect, working.on_sight))
        if (asked := f"{signal}:asked") in builder.variables:
            for aspect, when in aspects:
                builder.react(is_(asked, "yes") & working.asked_if & working.is_pulled & may & when, {signal: aspect})
            builder.react(is_(asked, "yes"), {asked: "no"})
        for aspect, when in aspects:
            builder.settle(working.wanted & may & when, {signal: aspect})

    def _watch_entry(self, working: SignalWorking, route: Route) -> None:
        """When a train passes the signal, the signal falls and the route is held for that train."""
        builder, movements = self._builder, self._movements
        watched = [run for run in route.runs if movements.watched([run.section])]
        if not watched:
            return
        entering = working.admits & points_set(route) & movements.occupied(watched[0].section)
        behind, turning = {}, NEVER
        for approach in self._watched_approach(working):
            behind = movements.hold_at(approach, working.signal.node, "leaving")
            if watched[0] is route.runs[0]:
                entering &= movements.waits_at(working.signal)
            held_beyond = any_of(movements.held(each.section) for each in movements.ahead(*approach.back))
            turning = working.on_sight & movements.held(*approach.back) & held_beyond
        passed = behind | working.on_entry | {working.signal.id: "stop"}
        # A move that turns back keeps what it held the other way, until it is seen to have left that.
        turned = working.on_entry | {working.signal.id: "stop"}
        builder.react(entering & turning & ~movements.held(route.sections[-1]), movements.hold(route) | turned)
        if working.on_sight != NEVER and len(route.runs) > 1:
            # The train that stands at the end keeps its section, or its stop section would come alive.
            up_to_it = movements.hold(Route(route.runs[:-1]))
            end_is_taken = entering & working.on_sight & movements.held(route.sections[-1])
            builder.react(end_is_taken & turning, up_to_it | turned)
            builder.react(end_is_taken, up_to_it | passed)
            if route.runs[-1] in watched:
                self._follow_second_train(*route.runs[-2:])
        builder.react(entering & ~working.switched_out, movements.hold(route) | passed)
        unheld = any_of(~movements.held(*run.course) for run in watched)
        builder.react(entering & working.switched_out & unheld, movements.hold(route) | behind)

    def _follow_second_train(self, before: Run, last: Run) -> None:
        """When the train that stood at the end of a route on sight goes on, its section passes to ours."""
        builder, movements, section = self._builder, self._movements, last.section
        stage, is_occupied = stage_of(section), movements.occupied(section)
        coming = movements.held(*before.course) & movements.takes(before)
        builder.react(coming & matching(last.lies) & ~movements.held(section), movements.hold_ahead(last))
        was_left = movements.held(*last.course) & is_(stage, "leaving") & BOARDS_ANSWER
        builder.settle(was_left & coming & ~is_occupied, {stage: "ahead"})
        beyond = [run.section for run in builder.plan.runs_after(last)]
        if builder.plan.main_signals_after(last) and movements.watched(beyond):
            has_gone = movements.takes(last) & ~any_of(map(movements.held, beyond))
            builder.settle(was_left & is_occupied & has_gone, {stage: "entered"})

    def _sealed_release(self, working: SignalWorking, post: str) -> None:
        builder, movements, name = self._builder, self._movements, working.signal.name
        button = seal.sealed_button(
            builder, post, f"release-{name}", Text("release {}", "vrijmaken {}").format(builder.bilingual(name))
        )
        courses = [*self._watched_approach(working), *(c for c in working.courses if movements.watched([c.section]))]
        freed = [
            (movements.held_last(*each) & ~movements.occupied(each.section), movements.release(each.section))
            for each in dict.fromkeys(courses)
        ]
        effect = working.given_back | {working.signal.id: "stop", builder.pulse(button, "releasing", *freed): "yes"}
        needs = [
            replace(need, when=working.leads_over(route))
            for route in working.routes
            for need in movements.need_clear(route.sections)
        ]
        seal.on_press(builder, button, effect, [*needs, *working.release_needs])
