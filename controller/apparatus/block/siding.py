"""A siding on the open line, served from one end by a train whose guard carries the key.

The train can be locked in, so that others pass, and is later released to return the way it came.
"""

from dataclasses import replace

from pydantic import Field

from controller.apparatus.block import neighbour
from controller.apparatus.block.block_post import BlockPost, Direction
from controller.apparatus.block.window import need_at_rest, need_free, window
from controller.files.problems import InputError
from controller.files.schema import Name, Spec
from controller.interlocking.conditions import any_of, is_, matching
from controller.interlocking.model import ASSUMED, Need, Text
from controller.signalling import ground
from controller.signalling.builder import Builder
from controller.signalling.fields import Cited, DerailerName, KeyName, NeighbourName, PointName, SectionName
from controller.signalling.keys import HAND, fit_lock
from controller.signalling.movement import Movements
from controller.signalling.order import Orders, entering
from controller.signalling.parts import BlockEntry, LineSiding
from controller.signalling.words import BLOCKED, FREE
from controller.track.elements import Route, opposite


class SidingWindowsSpec(Spec):
    """The numbers of the block windows with which a train is locked in and released."""

    guard: Name = Field(description="In the cabinet at the point. It locks the key in.")
    locked_in: Name = Field(description="At the post. The guard's window frees it.")
    release: Name = Field(description="At the post. The neighbour frees it, and it frees the guard's.")


class SidingSpec(Cited):
    """A siding on the open line."""

    name: str
    track: SectionName
    point: PointName
    derailer: DerailerName
    key: KeyName = Field(description="Its places are the neighbour, 'lock' and 'cabinet'.")
    served_from: NeighbourName
    waits_on: SectionName = Field(description="Where the train stands while the guard unlocks.")
    release_button: Name = Field(description="At the neighbour.")
    windows: SidingWindowsSpec


class Siding:
    """The ground frame, the key and the windows of one siding on the open line."""

    def __init__(
        self, builder: Builder, name: str, spec: SidingSpec, block: BlockPost, movements: Movements, orders: Orders
    ) -> None:
        self._builder, self._spec, self._block, self._movements, self._orders = builder, spec, block, movements, orders
        self._name, self._source = name, spec.article
        self._outward: Direction = block.directions[spec.served_from]
        self._key = f"key.{spec.key}"
        self._track, self._wait = f"track.{spec.track}", f"track.{spec.waits_on}"
        if self._wait not in self._outward.working.sections:
            cause = f"trains from {spec.served_from} do not pass {self._wait} behind our signal"
            raise InputError(spec.waits_on.problem(cause))
        self._at_home = fit_lock(builder, spec.key, spec.served_from, spec.served_from, "desk")
        self._in_lock = fit_lock(builder, spec.key, "lock", name, "ground")
        self._guard = window(builder, name, spec.windows.guard, FREE, Text("lock in", "insluiten"))
        self._in_cabinet = fit_lock(builder, spec.key, "cabinet", name, "block")
        caption = Text.both("in {}").format(name)
        self._locked_in = window(builder, block.post, spec.windows.locked_in, BLOCKED, caption)
        caption = Text("out of {}", "uit {}").format(name)
        self._release = window(builder, block.post, spec.windows.release, BLOCKED, caption)
        block.add_windows(self._locked_in, self._release)
        self._released = builder.inner(self._key, "released", "no", "yes")
        self._visiting = builder.inner(self._key, "visiting", "no", "yes")  # its train has not yet run on or back

    def build(self) -> None:
        self._keep_line_safe()
        self._ground_frame()
        self._lock_in()
        self._return()

    def _keep_line_safe(self) -> None:
        builder, block, outward = self._builder, self._block, self._outward
        builder.need_to_leave(
            self._key,
            self._spec.served_from,
            Need(block.switched_in, self._source),
            Need(outward.working.has_direction),
        )
        away = Text("{} is out on the line", "{} is op de vrije baan").format(builder.label(self._key))
        stowed = [
            Need(self._at_home | self._in_cabinet, reason=away),
            Need(is_(self._guard, BLOCKED), reason=away, when=self._in_cabinet),
        ]
        inward = block.directions[outward.receiver.name]
        inward.sender.working.need_to_clear(*stowed)
        inward.working.need_to_clear(*stowed)
        onward = entering(inward.sender.working.sections, outward.working.signal.way)
        builder.add_block_entry(BlockEntry(block.post, onward, [self._none_returning]))
        if block.commutator in builder.variables:
            builder.need_to_move(block.commutator, *stowed, self._none_returning)
        for each in block.directions.values():
            builder.need_to_leave(each.key, "box", Need(~self._in_lock))
            each.sender.working.need_to_clear(self._none_returning)
            each.working.need_to_clear(self._none_returning)

    @property
    def _none_returning(self) -> Need:
        reason = Text("the train from {} and its key are not back yet", "de trein van {} is nog niet terug")
        return Need(is_(self._released, "no"), reason=reason.format(self._spec.name))

    def _ground_frame(self) -> None:
        builder, spec, outward = self._builder, self._spec, self._outward
        stands = ground.halt_train(builder, self._movements, self._wait, outward.working.signal.way, self._in_lock)
        for name in (f"point.{spec.point}", f"derailer.{spec.derailer}"):
            ground.lock_with(builder, name, [self._in_lock], self._orders, stands, self._source)
            ground.draw(builder, name, self._name, "ground")
        builder.need(f"set {self._key} lock", *self._block.need_boxed(), need_free(outward.blokvenster, ASSUMED))

    def _lock_in(self) -> None:
        builder, outward, movements = self._builder, self._outward, self._movements
        absent = Text("no train is in {}", "er staat geen trein in {}").format(self._spec.name)
        sender = outward.sender
        announced = is_(outward.voorbijgang, FREE) | is_(sender.sent, "yes") | is_(sender.window, BLOCKED)
        needs = [
            need_free(self._guard, self._source),
            Need(self._in_cabinet, self._source),
            Need(announced, reason=absent),
            need_free(self._block.sper, ASSUMED),
            *(Need(is_(track, "occupied"), reason=absent) for track in movements.watched([self._track])),
            *self._orders.need_idle(outward.working.sections),
        ]
        builder.rule(f"press {self._guard}", {self._guard: BLOCKED, self._locked_in: FREE}, needs)
        is_locked_in = self._in_cabinet & is_(self._guard, BLOCKED) & is_(self._locked_in, BLOCKED)
        builder.add_siding(self._key, LineSiding(str(self._spec.served_from), self._wait, is_locked_in))
        builder.need_to_leave(self._key, "cabinet", need_free(self._guard, self._source))
        self._block.operate(replace(outward, source=self._source), self._locked_in)

        builder.react(~announced, {self._locked_in: BLOCKED})  # the neighbour has withdrawn that train under seal
        builder.react(self._in_lock, {self._visiting: "yes"})
        ends = [section for each in self._block.directions.values() for section in each.sender.working.sections]
        on_its_way = is_(self._key, HAND) & any_of(map(movements.occupied, ends))
        builder.react(on_its_way | self._at_home, {self._visiting: "no"})
        there = Text("the train is at {}", "de trein is bij {}").format(self._spec.name)
        builder.need(
            f"press {outward.blokvenster}",
            need_at_rest(builder, self._locked_in, ASSUMED),
            Need(is_(self._visiting, "no"), reason=there, when=is_(self._guard, FREE)),
        )
        builder.need(
            f"set {self._key} {self._spec.served_from}",
            *self._orders.need_idle(self._block.sections),
            Need(~movements.occupied(self._track), reason=there, when=is_(self._visiting, "yes")),
        )

    def _return(self) -> None:
        builder, block, home = self._builder, self._block, self._spec.served_from
        bridges = [builder.plan.bridges[section] for section in block.sections if section in builder.plan.bridges]
        keys = [in_lock.variable for name in bridges for in_lock in builder.keyed.get(name, ())]
        bridge_keys = [is_(key, builder.variables[key].rest) for key in keys]
        needs = [
            Need(block.switched_in, self._source),
            Need(is_(self._guard, BLOCKED), self._source),
            *block.need_empty(),
            *block.need_boxed(),
            *map(Need, bridge_keys),
        ]
        neighbour.button(builder, home, self._spec.release_button, {self._release: FREE, self._released: "yes"}, needs)
        effect = {self._release: BLOCKED, self._guard: FREE}
        builder.rule(f"press {self._release}", effect, [need_free(self._release, self._source)])
        builder.react(self._at_home, {self._released: "no"})
        block.recall(str(home), is_(self._released, "yes"))
        for at_rest in bridge_keys:
            builder.need_to_leave(at_rest.variable, builder.variables[at_rest.variable].rest, self._none_returning)

        # No signal shows for the way back. The release stands in for one, once the guard has locked up.
        way = opposite(self._outward.working.signal.way)
        ready = is_(self._released, "yes") & is_(self._key, HAND) & is_(self._visiting, "yes")
        for run in builder.plan.runs(self._wait, way):
            for onward in builder.plan.routes(builder.plan.runs_after(run)):
                route = Route((run, *onward.runs))
                waiting = self._movements.occupied(self._wait) & ~self._movements.held(self._wait)
                builder.react(ready & waiting & matching(route.lies), self._movements.hold(route))
