"""The end of a single line under Blokstelsel C, and the wisselstraatsper that holds a route until its train is by."""

from collections.abc import Mapping
from dataclasses import replace

from pydantic import Field

from controller.apparatus import neighbour, seal
from controller.apparatus.block_post import LINE, BlokknopsperSpec
from controller.apparatus.builder import Builder
from controller.apparatus.fields import Cited, NeighbourName, PostName, SectionName
from controller.apparatus.movement import Movements, stage_of
from controller.apparatus.order import Orders
from controller.apparatus.window import BLOCKED, FREE, need_at_rest, need_free, window
from controller.apparatus.working import Working
from controller.files.problems import InputError
from controller.files.schema import Name, OneOrMore, Spec
from controller.interlocking.conditions import any_of, is_
from controller.interlocking.model import Need, Text


class InboundSpec(Cited):
    voorbijgangsvenster: Name
    blokknopsper: BlokknopsperSpec


class OutboundSpec(Cited):
    enkelspoorvenster: Name = Field(description="Free while we have the direction. Operating it gives that back.")
    blokvenster: Name


class TerminusSpec(Spec):
    post: PostName
    neighbour: NeighbourName = Field(description="It has the direction at rest.")
    arrivals: InboundSpec
    departures: OutboundSpec


class RouteSperSpec(Cited):
    post: PostName
    handles: OneOrMore[Name] = Field(description="Held from when a signal clears for them, as in trekker.33.")
    rail: SectionName = Field(description="The bell rings while the train is on it, and they are free after.")


def build(
    b: Builder, spec: TerminusSpec, workings: Mapping[str, Working], movements: Movements, orders: Orders
) -> None:
    post, name = str(spec.post), str(spec.neighbour)
    arriving, departing = spec.arrivals.article, spec.departures.article
    ends = {end: Text("from {}", "vanaf {}").format(b.posts[end]) for end in (name, post)}
    b.element(LINE, Text("the direction of the line", "de rijrichting"), ends)
    sender = neighbour.declare(b, name, workings[f"signal.{name}"], FREE, arriving)
    entries, exits = neighbour.entry_signals(b, sender, workings), neighbour.exit_signals(b, name, workings)
    if not (entries and exits):
        raise InputError(spec.problem(f"a block needs an entry signal from '{name}' and an exit signal to it"))
    direction = window(
        b, post, spec.departures.enkelspoorvenster, BLOCKED, Text("single line", "enkelspoor"), white=FREE
    )
    blokvenster = window(b, post, spec.departures.blokvenster, FREE, Text("to {}", "naar {}").format(name))
    voorbijgang = window(b, post, spec.arrivals.voorbijgangsvenster, BLOCKED, Text("from {}", "van {}").format(name))
    sper = window(b, post, spec.arrivals.blokknopsper.window, BLOCKED, Text("rail", "spoorstaaf"), "blokknopsper")
    b.control(LINE, "direction", post, "block", "")
    b.single_lines.append([sender.working.signal, *(each.signal for each in exits)])
    line = sender.working.sections

    sender.working.needs.append(Need(is_(LINE, name)))
    neighbour.block_button(b, sender, movements, {voorbijgang: FREE}, arriving)
    train = neighbour.blokknopsper(b, sper, entries, spec.arrivals.blokknopsper.rail, movements)
    restored = [replace(need, source=arriving) for each in entries for need in each.restored]
    needs = [need_free(voorbijgang, arriving), need_free(sper, arriving), *restored]
    b.rule(f"press {voorbijgang}", {voorbijgang: BLOCKED, sper: BLOCKED, sender.window: FREE}, needs)
    throat = [section for each in entries for route in each.routes for section in route.sections[:-1]]
    neighbour.sealed_blokknopsper(
        b, sper, train, [voorbijgang], [sender], movements.need_clear(dict.fromkeys([*line, *throat]))
    )

    ours = Need(is_(LINE, post), departing)
    for each in exits:
        each.needs += [ours, need_free(blokvenster, departing)]
    used = neighbour.once_per_block(b, exits, blokvenster)
    restored = [replace(need, source=departing) for each in exits for need in each.restored]
    b.rule(f"press {blokvenster}", {blokvenster: BLOCKED}, [ours, need_free(blokvenster, departing), *restored])
    empty = orders.need_idle(line)
    neighbour.button(b, name, "unblock", {blokvenster: FREE}, [Need(is_(blokvenster, BLOCKED), departing), *empty])

    at_rest = [*empty, *(need_at_rest(b, each, departing) for each in (blokvenster, voorbijgang, sper, sender.window))]
    neighbour.button(
        b, name, "yield", {LINE: post, direction: FREE}, [Need(is_(LINE, name)), *sender.need_quiet, *at_rest]
    )
    at_rest.append(Need(is_(used, "no"), departing, Text("block behind the train first", "blok eerst achter de trein")))
    b.rule(
        f"press {direction}", {LINE: name, direction: BLOCKED}, [need_free(direction, departing), *restored, *at_rest]
    )


def route_spers(b: Builder, specs: list[RouteSperSpec], workings: Mapping[str, Working], movements: Movements) -> None:
    ringing: dict[str, list[str]] = {}
    for spec in specs:
        rail, post = f"track.{spec.rail}", str(spec.post)
        pulled = [b.named(name, b.find(name, post), "reverse") for name in spec.handles]
        sper = b.inner(pulled[0].variable, "sper", "free", "engaged", "on")
        ringing.setdefault(post, []).append(sper)
        signals = [each for each in workings.values() if each.levers and rail in each.sections]
        b.react(is_(sper, "free") & any_of(pulled) & any_of(each.off for each in signals), {sper: "engaged"})
        for _ in movements.watched([rail]):
            ways = dict.fromkeys(each.signal.way for each in signals)
            b.react(is_(sper, "engaged") & any_of(movements.reached(rail, way) for way in ways), {sper: "on"})
            b.react(is_(sper, "on") & ~movements.occupied(rail) & ~is_(stage_of(rail), "entered"), {sper: "free"})
        reason = Text("the wisselstraatsper holds it until the train is by", "de wisselstraatsper houdt hem vast")
        for handle in pulled:
            b.hold(handle.variable, "reverse", Need(is_(sper, "free"), spec.article, reason))
        number = spec.handles[0].rpartition(".")[2]
        button = seal.sealed_button(b, post, f"release-sper-{number}", Text("sper {}", "sper {}").format(number))
        quiet = [*(Need(~each.off) for each in signals), *movements.need_clear([rail]), movements.need_unheld(rail)]
        seal.on_press(b, button, {sper: "free"}, quiet)
    for post, spers in ringing.items():
        bell = b.indication(f"{post}.bell", Text("the bell", "de schel"), "off", on=any_of(is_(s, "on") for s in spers))
        b.control(bell, "bell", post, "block", "")
