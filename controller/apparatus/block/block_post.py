"""A block post on a single line under Blokstelsel C, which can be switched out.

The block is open: a blokvenster rests free. Blocking behind a train frees the next post's
voorbijgangsvenster, the train frees its blokknopsper, and operating those frees the blokvenster in rear.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from pydantic import Field

from controller.apparatus.block import neighbour
from controller.apparatus.block.neighbour import LINE
from controller.apparatus.block.window import need_at_rest, need_free, window
from controller.files.document import Word
from controller.files.problems import InputError
from controller.files.schema import Name, Spec
from controller.interlocking.conditions import ALWAYS, NEVER, Condition, all_of, any_of, is_
from controller.interlocking.model import ASSUMED, Need, Text
from controller.signalling.builder import Builder
from controller.signalling.fields import Cited, KeyName, NeighbourName, PostName, SectionName, SignalName
from controller.signalling.keys import add_key, fit_lock
from controller.signalling.movement import Movements
from controller.signalling.order import Orders, entering
from controller.signalling.parts import BlockEntry
from controller.signalling.words import BLOCKED, FREE, worded
from controller.signalling.working import SignalWorking, passing

_FREE_FOR = Text("the block is free for a train from {}", "het blok is vrij voor een trein van {}")
_CHAIN = {"off": Text("taken off", "afgenomen"), "on": Text("round the levers", "om de handels")}


class DirectionSpec(Cited):
    """The signal, key and two windows that a block post has for the trains from one neighbour."""

    signal: SignalName
    key: KeyName
    voorbijgangsvenster: Name
    blokvenster: Name


class BlokknopsperSpec(Spec):
    """The lock on the block plungers that a train frees, and the isolated rail that it must pass for that."""

    window: Name
    rail: SectionName


class CommutatorSpec(Cited):
    """The switch that takes a block post out of the line, and puts it back."""

    button: Name = Field(description="Must be held down while the commutator turns.")
    chain: str | None = Field(None, description="The article by which the levers are chained while it is switched out.")


class BlockPostSpec(Cited):
    """A block post on a single line."""

    post: PostName
    trains_from: dict[NeighbourName, DirectionSpec] = Field(
        min_length=2, max_length=2, description="The first has the direction at rest."
    )
    blokknopsper: BlokknopsperSpec
    commutator: CommutatorSpec | None = None


@dataclass(frozen=True)
class Direction:
    """One of the two ways through a block post, with the elements that serve it."""

    sender: neighbour.Neighbour
    receiver: neighbour.Neighbour
    working: SignalWorking
    key: str
    boxed: Condition  # its key is in the box
    voorbijgang: str
    blokvenster: str
    used: str  # its signal has been cleared once for this block
    source: str


class BlockPost:
    """The post, and its neighbours on either side."""

    def __init__(
        self,
        builder: Builder,
        spec: BlockPostSpec,
        workings: Mapping[str, SignalWorking],
        movements: Movements,
        orders: Orders,
    ) -> None:
        self._builder, self._movements, self._orders = builder, movements, orders
        self.post = str(spec.post)
        ends = list(map(str, spec.trains_from))
        neighbour.declare_line(builder, *ends)
        self.commutator = f"{self.post}.commutator"
        self.switched_in: Condition = is_(self.commutator, "in") if spec.commutator else ALWAYS
        neighbours = [neighbour.declare(builder, end, workings[f"signal.{end}"], FREE, spec.article) for end in ends]
        self.directions = {
            sender.name: self._direction(sender, receiver, spec, workings)
            for sender, receiver in (neighbours, neighbours[::-1])
        }
        rail = Text("rail", "spoorstaaf")
        self.sper = window(builder, self.post, spec.blokknopsper.window, BLOCKED, rail, "blokknopsper")
        self.windows = [self.sper]
        self.sections: list[str] = []
        for each in self.directions.values():
            self.windows += [each.sender.window, each.voorbijgang, each.blokvenster]
            self.sections += [section for section in each.working.sections if section not in self.sections]
        self._recalled = dict.fromkeys(ends, NEVER)
        self._spec = spec
        if spec.commutator:
            positions = {
                "in": Text("switched in", "ingeschakeld"),
                "out": Text("switched out", "uitgeschakeld"),
            }
            builder.handle(self.commutator, Text("the post", "de post"), positions)

    def _direction(
        self,
        sender: neighbour.Neighbour,
        receiver: neighbour.Neighbour,
        spec: BlockPostSpec,
        workings: Mapping[str, SignalWorking],
    ) -> Direction:
        builder = self._builder
        own = next(each for end, each in spec.trains_from.items() if end == sender.name)
        working = workings.get(f"signal.{own.signal}")
        if not working or working not in neighbour.entry_signals(builder.plan, sender, workings):
            raise InputError(own.signal.problem(f"'{own.signal}' is not the first home signal from {sender.name}"))
        working.switch_out(~self.switched_in, has_direction=is_(LINE, sender.name))
        # Only the sections on the way to the next station belong to the line; a siding does not.
        working.keep_routes(lambda route: route.runs[-1].exit in builder.plan.neighbours)
        key = f"key.{own.key}"
        caption = Text("from {}", "van {}").format(sender.name)
        voorbijgang = window(builder, self.post, own.voorbijgangsvenster, BLOCKED, caption)
        blokvenster = window(builder, self.post, own.blokvenster, FREE, Text("to {}", "naar {}").format(receiver.name))
        boxed = builder.named(own.key, key, "box")
        used = neighbour.once_per_block(builder, [working], blokvenster)
        return Direction(sender, receiver, working, key, boxed, voorbijgang, blokvenster, used, own.article)

    def add_windows(self, *windows: str) -> None:
        """The line counts as empty only while these windows are at rest too."""
        self.windows += windows

    def recall(self, end: str, when: Condition) -> None:
        """While this holds, that neighbour has released a train to come back to it."""
        self._recalled[end] |= when

    def need_empty(self, source: str = ASSUMED) -> list[Need]:
        """No train is on the line or about to be, and every window is at rest."""
        idle = self._orders.need_idle(self.sections)
        quiet = [need for each in self.directions.values() for need in each.sender.need_quiet]
        at_rest = [need_at_rest(self._builder, name, source) for name in self.windows]
        return [replace(need, source=source) for need in (*idle, *quiet, *at_rest)]

    def need_boxed(self, source: str = ASSUMED) -> list[Need]:
        return [Need(each.boxed, source) for each in self.directions.values()]

    def build(self) -> None:
        """Adds the post's rules. Call this after the sidings have added their windows."""
        for each in self.directions.values():
            self._send(each)
            self._pass(each)
            self._report(each)
            self._admit_orders(each)
        self._blokknopsper()
        if self._spec.commutator:
            self._commutator(self._spec.commutator)
        announcing = any_of(is_(passing(f"signal.{name}"), "yes") for name in self.directions)
        bell = self._builder.indication(f"{self.post}.bell", Text("the bell", "de wekker"), "off", on=announcing)
        self._builder.control(bell, "bell", self.post, "block", "")
        self._builder.control(LINE, "direction", self.post, "block", "")
        self._builder.add_single_line(*(each.sender.working.signal for each in self.directions.values()))

    def _send(self, each: Direction) -> None:
        """What the neighbour needs to send a train, to block behind it, and to give up the direction."""
        builder, sender = self._builder, each.sender
        whole_line = self._orders.need_idle(self.sections)
        opposing = [self._movements.need_unheld(s, each.receiver.working.signal.way) for s in self.sections]
        sender.working.need_to_clear(Need(each.working.has_direction), *opposing)
        sender.working.need_to_clear(*(need.only_when(~self.switched_in) for need in whole_line))
        beyond = [section for section in self.sections if section not in sender.working.sections]
        sender.working.need_throughout(
            *(replace(need, when=~self.switched_in) for need in self._movements.need_clear(beyond))
        )
        neighbour.block_button(builder, sender, self._movements, {}, each.source)
        announced = is_(sender.window, BLOCKED) & self.switched_in
        builder.react(announced, {each.voorbijgang: FREE})
        boxed = [replace(need, when=self.switched_in) for need in self.need_boxed()]
        needs = [Need(each.working.has_direction), *self.need_empty(), *boxed]
        neighbour.button(builder, sender.name, "yield", {LINE: each.receiver.name}, needs)
        sender.working.need_to_release(*self._movements.need_clear(self.sections))

    def _pass(self, each: Direction) -> None:
        """What our signalman needs to take the signal's key, and to block behind the train."""
        builder = self._builder
        others = [Need(other.boxed) for other in self.directions.values() if other is not each]
        needs = [need_free(each.blokvenster, each.source), Need(each.working.has_direction), *others]
        builder.need_to_leave(each.key, "box", *(replace(need, when=self.switched_in) for need in needs))
        builder.react(~self.switched_in, {each.used: "no"})
        self.operate(each, each.blokvenster)

    def _admit_orders(self, each: Direction) -> None:
        """An order passes our signal only as a train may, and sets back only into a block that is still its own."""
        builder, signal, sender = self._builder, each.working.signal, each.sender
        needs = [Need(each.working.has_direction), need_free(each.blokvenster, each.source)]
        empty = self._movements.need_clear(each.working.sections)
        builder.add_block_entry(BlockEntry(self.post, lambda route: route.passes(signal), [*needs, *empty]))
        own = is_(sender.window, BLOCKED) | is_(sender.sent, "yes") | self._recalled[sender.name]
        reason = _FREE_FOR.format(sender.name)
        back = entering(sender.working.sections, each.receiver.working.signal.way)
        builder.add_block_entry(BlockEntry(self.post, back, [Need(own | ~each.working.has_direction, reason=reason)]))

    def operate(self, each: Direction, pressed: str) -> None:
        """Pressing this window works the voorbijgangsvenster and the blokknopsper with it."""
        windows = (pressed, each.voorbijgang, self.sper)
        needs = [*(need_free(name, each.source) for name in windows), Need(each.boxed, each.source)]
        done = dict.fromkeys(windows, BLOCKED) | {each.sender.window: FREE, each.used: "no"}
        self._builder.rule(f"press {pressed}", done, needs)

    def _report(self, each: Direction) -> None:
        """The far end reports the train arrived: to us, or past us when we are switched out."""
        builder, name = self._builder, each.receiver.name
        clear = self._movements.need_clear
        held = [self._movements.need_unheld(s, each.working.signal.way) for s in each.working.sections]
        arrived = [replace(need, source=each.source) for need in (*clear(each.working.sections), *held)]
        none = Text("no train has been blocked toward {}", "er is geen trein naar {} geblokt").format(name)
        here = [Need(self.switched_in, reason=none), Need(is_(each.blokvenster, BLOCKED), each.source, none)]
        neighbour.button(builder, name, "unblock", {each.blokvenster: FREE}, [*here, *arrived])
        through = [Need(~self.switched_in, reason=none), Need(is_(each.sender.window, BLOCKED), reason=none)]
        needs = [*through, *arrived, *clear(each.sender.working.sections)]
        if self._spec.commutator:
            builder.rule(f"press {name}.unblock", {each.sender.window: FREE}, needs)

    def _blokknopsper(self) -> None:
        builder, movements = self._builder, self._movements
        signals = [each.working for each in self.directions.values()]
        train = neighbour.blokknopsper(builder, self.sper, signals, self._spec.blokknopsper.rail, movements)
        windows = [each.voorbijgang for each in self.directions.values()]
        senders = [each.sender for each in self.directions.values()]
        unseen = [*movements.need_clear(self.sections), *self.need_boxed()]
        neighbour.sealed_blokknopsper(builder, self.sper, train, windows, senders, unseen)

    def _commutator(self, spec: CommutatorSpec) -> None:
        builder = self._builder
        name = Text.both("Spermagn.")
        button = f"{self.post}.button.{spec.button}"
        builder.handle(button, Text("button '{}'", "drukknop '{}'").format(name), worded("up", "down"))
        energised = [Need(is_(button, "down"), spec.article), *self.need_empty(spec.article)]
        builder.need_to_move(self.commutator, *energised, *self.need_boxed(spec.article))
        lit = all_of(need.as_condition for need in energised)
        lamp = f"{self.post}.lamp.{spec.button}"
        builder.indication(lamp, Text("lamp '{}'", "lampje '{}'").format(name), "off", on=lit)
        builder.control(lamp, "lamp", self.post, "commutator", name.nl)
        builder.control(button, "latch", self.post, "commutator", name.nl)
        builder.control(self.commutator, "knob", self.post, "commutator", "")
        if spec.chain:
            self._chain(spec.chain)

    def _chain(self, source: str) -> None:
        """An unmanned post has its signal levers chained in the reversed position, under a padlock."""
        builder, name = self._builder, Word("chain")
        chain = builder.handle(f"{self.post}.chain", Text("the chain", "de ketting"), _CHAIN)
        builder.control(chain, "chain", self.post, "commutator", "", caption=Text("chain", "ketting"))
        builder.interlock(chain, "on", self.commutator, "out", source)
        for lever in (lever for each in self.directions.values() for lever in each.working.levers):
            builder.interlock(chain, "on", lever, "reverse", source)
        key = add_key(builder, name, "Hangslot", "lock", "hook")
        builder.need_to_move(chain, Need(fit_lock(builder, name, "lock", self.post, "commutator"), source))
        builder.need_to_leave(key, "lock", Need(is_(chain, "on"), source))
        fit_lock(builder, name, "hook", self.post, "commutator")
