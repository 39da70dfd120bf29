"""The end of a single line under Blokstelsel C."""

from collections.abc import Mapping
from dataclasses import replace

from pydantic import Field

from controller.apparatus.block import neighbour
from controller.apparatus.block.block_post import BlokknopsperSpec
from controller.apparatus.block.departures import Departures
from controller.apparatus.block.neighbour import LINE
from controller.apparatus.block.window import need_at_rest, need_free, window
from controller.files.document import Word
from controller.files.problems import InputError
from controller.files.schema import Name, OneOrMore, Spec
from controller.interlocking.conditions import is_
from controller.interlocking.model import Need, Text
from controller.signalling.builder import Builder
from controller.signalling.fields import Cited, NeighbourName, PostName
from controller.signalling.movement import Movements
from controller.signalling.order import Orders
from controller.signalling.site import Apparatus, Site
from controller.signalling.words import BLOCKED, FREE
from controller.signalling.working import SignalWorking


class InboundSpec(Cited):
    """The windows of a terminus for a train that arrives."""

    voorbijgangsvenster: Name
    blokknopsper: BlokknopsperSpec
    restored: OneOrMore[Name] = Field(default_factory=list, description="Handles that go back before the window.")


class OutboundSpec(Cited):
    """The windows of a terminus for a train that departs."""

    enkelspoorvenster: Name = Field(description="Free while we have the direction. Operating it gives that back.")
    blokvenster: Name
    restored: OneOrMore[Name] = Field(default_factory=list, description="Handles that go back before the blokvenster.")


class TerminusSpec(Spec):
    """The block instrument at the end of a single line."""

    post: PostName
    neighbour: NeighbourName = Field(description="It has the direction at rest.")
    arrivals: InboundSpec
    departures: OutboundSpec


def _need_restored(
    builder: Builder, post: str, workings: list[SignalWorking], handles: list[Word], source: str
) -> list[Need]:
    levers = [replace(need, source=source) for each in workings for need in each.restored]
    return [*levers, *(need_at_rest(builder, builder.find(name, post), source) for name in handles)]


def _build(
    builder: Builder, spec: TerminusSpec, workings: Mapping[str, SignalWorking], movements: Movements, orders: Orders
) -> None:
    post, name = str(spec.post), str(spec.neighbour)
    arriving, departing = spec.arrivals.article, spec.departures.article
    neighbour.declare_line(builder, name, post)
    sender = neighbour.declare(builder, name, workings[f"signal.{name}"], FREE, arriving)
    entries = neighbour.entry_signals(builder.plan, sender, workings)
    exits = neighbour.exit_signals(builder.plan, name, workings)
    if not (entries and exits):
        raise InputError(spec.problem(f"a block needs an entry signal from '{name}' and an exit signal to it"))
    caption = Text("single line", "enkelspoor")
    direction = window(builder, post, spec.departures.enkelspoorvenster, BLOCKED, caption, white=FREE)
    blokvenster = window(builder, post, spec.departures.blokvenster, FREE, Text("to {}", "naar {}").format(name))
    caption = Text("from {}", "van {}").format(name)
    voorbijgang = window(builder, post, spec.arrivals.voorbijgangsvenster, BLOCKED, caption)
    sper = window(builder, post, spec.arrivals.blokknopsper.window, BLOCKED, Text("rail", "spoorstaaf"), "blokknopsper")
    builder.control(LINE, "direction", post, "block", "")
    builder.add_single_line(sender.working.signal, *(each.signal for each in exits))
    line = sender.working.sections

    # A train arrives.
    sender.working.need_to_clear(Need(is_(LINE, name)))
    neighbour.block_button(builder, sender, movements, {voorbijgang: FREE}, arriving)
    train = neighbour.blokknopsper(builder, sper, entries, spec.arrivals.blokknopsper.rail, movements)
    restored = _need_restored(builder, post, entries, spec.arrivals.restored, arriving)
    needs = [need_free(voorbijgang, arriving), need_free(sper, arriving), *restored]
    builder.rule(f"press {voorbijgang}", {voorbijgang: BLOCKED, sper: BLOCKED, sender.window: FREE}, needs)
    throat = [section for each in entries for route in each.routes for section in route.sections[:-1]]
    unseen = movements.need_clear(dict.fromkeys([*line, *throat]))
    neighbour.sealed_blokknopsper(builder, sper, train, [voorbijgang], [sender], unseen)

    # A train departs.
    ours = Need(is_(LINE, post), departing)
    for each in exits:
        each.need_to_clear(ours, need_free(blokvenster, departing))
    out = Departures(builder, name, exits, blokvenster, line[::-1], movements, orders)
    out.admit_orders(post, departing, ours)
    restored = _need_restored(builder, post, exits, spec.departures.restored, departing)
    needs = [ours, need_free(blokvenster, departing), *restored, out.need_used(departing), out.need_left(departing)]
    builder.rule(f"press {blokvenster}", {blokvenster: BLOCKED}, needs)
    empty = orders.need_idle(line)
    arrived = [Need(is_(blokvenster, BLOCKED), departing), *empty, out.need_arrived(departing)]
    neighbour.button(builder, name, "unblock", {blokvenster: FREE}, arrived)

    # The direction changes hands.
    at_rest = [
        *empty,
        *(need_at_rest(builder, each, departing) for each in (blokvenster, voorbijgang, sper, sender.window)),
    ]
    needs = [Need(is_(LINE, name)), *sender.need_quiet, *at_rest]
    neighbour.button(builder, name, "yield", {LINE: post, direction: FREE}, needs)
    unblocked = Text("block behind the train first", "blok eerst achter de trein")
    at_rest.append(Need(is_(out.used, "no"), departing, unblocked))
    needs = [need_free(direction, departing), *restored, *at_rest]
    builder.rule(f"press {direction}", {LINE: name, direction: BLOCKED}, needs)


class TerminusTables(Spec):
    """What a station file may say of a terminus."""

    terminus: TerminusSpec | None = None


class Terminus(Apparatus[TerminusTables]):
    """The block instrument of a station at the end of a single line."""

    tables = TerminusTables

    def declare(self, site: Site) -> None:
        if self.spec.terminus:
            _build(site.builder, self.spec.terminus, site.workings, site.movements, site.orders)
