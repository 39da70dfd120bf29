"""Blokstelsel III to one neighbour: a closed block on double track.

A sender's blokvenster rests blocked. The receiver frees it by operating his own window and blokknopsper.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from pydantic import Field

from controller.apparatus.block import neighbour
from controller.apparatus.block.departures import Departures
from controller.apparatus.block.window import need_free, window
from controller.files.document import Word
from controller.files.problems import InputError
from controller.files.schema import Name, OneOrMore, Spec
from controller.interlocking.conditions import Condition, is_
from controller.interlocking.model import Need, Text
from controller.signalling import seal
from controller.signalling.builder import Builder
from controller.signalling.fields import Cited, NeighbourName, PostName, SectionName
from controller.signalling.movement import Movements
from controller.signalling.offers import BlockToNeighbour
from controller.signalling.order import Orders, entering
from controller.signalling.parts import BlockEntry
from controller.signalling.site import Apparatus, Site
from controller.signalling.words import BLOCKED, FREE
from controller.signalling.working import SignalWorking
from controller.track.elements import opposite


class ArrivalsSpec(Cited):
    """The windows for the trains that come from the neighbour."""

    window: Name = Field(description="The voorbijgangs- en ontblokvenster.")
    blokknopsper: Name
    rail: SectionName
    frees_on: Literal["first axle", "last axle"] = "last axle"


class DeparturesSpec(Cited):
    """The window and the line for the trains that leave for the neighbour."""

    window: Name = Field(description="The blokvenster.")
    line: OneOrMore[SectionName] = Field(description="The open line to the neighbour, in order.")


class ClosedBlockSpec(Spec):
    """The closed block between one post and one neighbour."""

    post: PostName
    arrivals: ArrivalsSpec
    departures: DeparturesSpec


class ClosedBlock:
    """The windows at both ends of the two lines to one neighbour."""

    def __init__(
        self,
        builder: Builder,
        name: Word,
        spec: ClosedBlockSpec,
        workings: Mapping[str, SignalWorking],
        movements: Movements,
        orders: Orders,
    ) -> None:
        self.name, self.post = str(name), str(spec.post)
        sender = workings[f"signal.{name}"]
        self.neighbour = neighbour.declare(builder, self.name, sender, BLOCKED, spec.arrivals.article)
        self.entries = neighbour.entry_signals(builder.plan, self.neighbour, workings)
        self.exits = neighbour.exit_signals(builder.plan, self.name, workings)
        if not (self.entries and self.exits):
            raise InputError(name.problem(f"a block needs an entry signal from '{name}' and an exit signal to it"))
        self.line = [f"track.{section}" for section in spec.departures.line]
        self.rail = f"track.{spec.arrivals.rail}"
        inward, outward = Text("from {}", "van {}").format(name), Text("to {}", "naar {}").format(name)
        self.entry_window = window(builder, self.post, spec.arrivals.window, FREE, inward)
        self.sper = window(builder, self.post, spec.arrivals.blokknopsper, FREE, Text("rail", "sper"), "blokknopsper")
        self.blokvenster = window(builder, self.post, spec.departures.window, BLOCKED, outward, white=FREE)
        first_axle = spec.arrivals.frees_on == "first axle"
        self.train = neighbour.blokknopsper(builder, self.sper, self.entries, spec.arrivals.rail, movements, first_axle)
        self._arrivals(builder, spec.arrivals, movements, orders)
        self._departures(builder, spec.departures.article, movements, orders)

    def offer(self) -> BlockToNeighbour:
        at_rest: list[Condition] = [is_(self.blokvenster, BLOCKED), is_(self.entry_window, FREE), is_(self.sper, FREE)]
        return BlockToNeighbour(
            name=self.name,
            post=self.post,
            line=self.line,
            rail=self.rail,
            sender=self.neighbour.working,
            entries=self.entries,
            exits=self.exits,
            at_rest=at_rest,
            train_is_coming=is_(self.train, "coming"),
        )

    def _arrivals(self, builder: Builder, spec: ArrivalsSpec, movements: Movements, orders: Orders) -> None:
        ours, sender = (self.entry_window, self.sper), self.neighbour
        restored = [replace(need, source=spec.article) for each in self.entries for need in each.restored]
        needs = [*(need_free(name, spec.article) for name in ours), *restored]
        builder.rule(f"press {self.entry_window}", dict.fromkeys(ours, BLOCKED) | {sender.window: FREE}, needs)
        neighbour.block_button(builder, sender, movements, {self.entry_window: FREE}, spec.article)
        plate = Text("block from {}", "blok van {}").format(self.name)
        button = seal.sealed_button(builder, self.post, f"release-{spec.blokknopsper}", plate)
        at_rest = dict.fromkeys(ours, FREE) | {sender.window: BLOCKED, self.train: "none"}
        unseen = movements.need_clear([*sender.working.sections, self.rail])
        seal.on_press(builder, button, at_rest, [*sender.need_quiet, *unseen])
        theirs = Text("that line is for trains from {}", "dat spoor is voor treinen van {}").format(self.name)
        wrong_way = entering(sender.working.sections, opposite(sender.working.signal.way))
        builder.add_block_entry(BlockEntry(self.post, wrong_way, [orders.need_override(theirs)]))

    def _departures(self, builder: Builder, source: str, movements: Movements, orders: Orders) -> None:
        for each in self.exits:
            each.need_to_clear(need_free(self.blokvenster, source))
        out = Departures(builder, self.name, self.exits, self.blokvenster, self.line, movements, orders)
        out.admit_orders(self.post, source)
        restored = [replace(need, source=source) for each in self.exits for need in each.restored]
        unordered = orders.need_none_over(self.line[0]).only_when(is_(out.used, "no"))
        needs = [need_free(self.blokvenster, source), *restored, out.need_left(source), unordered]
        builder.rule(f"press {self.blokvenster}", {self.blokvenster: BLOCKED}, needs)
        empty = [*movements.need_clear(self.line, source), *map(movements.need_unheld, self.line)]
        needs = [Need(is_(self.blokvenster, BLOCKED), source), *empty, out.need_arrived(source)]
        neighbour.button(builder, self.name, "unblock", {self.blokvenster: FREE}, needs)


class ClosedBlockTables(Spec):
    """What a station file may say of closed blocks."""

    closed_blocks: dict[NeighbourName, ClosedBlockSpec] = Field(default_factory=dict)


class ClosedBlocks(Apparatus[ClosedBlockTables]):
    """A closed block to each neighbour that the file lists."""

    tables = ClosedBlockTables

    def declare(self, site: Site) -> None:
        for name, each in self.spec.closed_blocks.items():
            block = ClosedBlock(site.builder, name, each, site.workings, site.movements, site.orders)
            site.offer_block(block.offer())
