"""A bridge on the open line whose keeper may unlock it only when the signalman has given permission."""

from collections.abc import Mapping
from dataclasses import replace

from pydantic import Field

from controller.files.problems import InputError
from controller.files.schema import Name, OneOrMore
from controller.interlocking.conditions import Condition, any_of, is_
from controller.interlocking.model import ASSUMED, Need, Text
from controller.signalling import movable, seal
from controller.signalling.builder import Builder
from controller.signalling.fields import Cited, NeighbourName
from controller.signalling.order import entering
from controller.signalling.parts import BlockEntry
from controller.signalling.site import Site
from controller.signalling.words import worded

_UNLOCKING_SECONDS = 2
_CONTROLE_SECONDS = 5


class PermissionSpec(Cited):
    """The permission that a bridge keeper needs from the signal box."""

    toward: NeighbourName = Field(description="The bridge lies on the closed block to this neighbour.")
    krukjes: OneOrMore[Name] = Field(description="Those for departures over it, as in krukje.5.")
    resets: str = Field(ASSUMED, description="The article of the two sealed buttons that reset the indicators.")


def kruk(builder: Builder, post: str, source: str) -> str:
    """The kruk turns in two halves, and its spervenstertje shows white before each. A press asks for the first."""
    handle = builder.handle(f"{post}.kruk", Text("the kruk", "de kruk"), worded("normal", "half", "reverse"))
    sper = builder.element(f"{post}.sper", Text("the spervenstertje", "het spervenstertje"), worded("blue", "white"))
    half = is_(handle, "half")
    for end in ("normal", "reverse"):
        builder.need(f"set {handle} {end}", Need(half, source), Need(is_(sper, "white"), source, when=half))
    for position in builder.variables[handle].values:
        builder.also(f"set {handle} {position}", {sper: "blue"})
    builder.rule(f"press {handle}", {sper: "white"}, [Need(~half, source)])
    builder.after(_UNLOCKING_SECONDS, half & is_(sper, "blue"), {sper: "white"})
    builder.after(_UNLOCKING_SECONDS, ~half & is_(sper, "white"), {sper: "blue"})
    builder.control(sper, "indicator", post, "bridge", "", caption=Text.both("sper"))
    builder.control(handle, "kruk", post, "bridge", "")
    return handle


class Permission:
    """The signalman's permission to open a bridge, with the indicators that tell him when he may give it."""

    def __init__(self, site: Site, bridge: str, handle: str, spec: PermissionSpec) -> None:
        if spec.toward not in site.blocks:
            raise InputError(spec.toward.problem(f"there is no closed block to '{spec.toward}'"))
        builder = site.builder
        self._builder, self._bridge, self._kruk, self._source = builder, bridge, handle, spec.article
        self._block, self._movements, self._orders = site.blocks[spec.toward], site.movements, site.orders
        self._resets = spec.resets
        self._post, self._keeper = self._block.post, handle.removesuffix(".kruk")
        self._krukjes = [builder.named(name, builder.find(name, self._post), "reverse") for name in spec.krukjes]

    def build(self) -> None:
        builder, block, source = self._builder, self._block, self._source
        given = self._lamp("toest", Text("permission", "Toest."), "white", "green")
        none_given = Need(is_(given, "white"))
        needs = [
            *(Need(window, source) for window in block.at_rest),
            *(Need(is_(lamp, "white"), source) for lamp in (self._outward(), self._inward())),
            *self._orders.need_idle(builder.plan.movables[self._bridge]),
            *(replace(need, source=source) for need in self._orders.need_idle(block.line)),  # a train on an order
        ]
        self._button("toest", Text("permit", "Toest. brug"), {given: "green"}, needs)
        builder.need_to_leave(self._kruk, "normal", Need(is_(given, "green"), source))
        builder.need(
            f"press {self._kruk}",
            Need(is_(given, "green"), source),
            *movable.need_lying(builder, self._bridge, "closed", source),
        )
        for working in (block.sender, *block.exits):
            working.need_to_clear(none_given)
        for krukje in self._krukjes:
            builder.need(f"set {krukje.variable} reverse", none_given)
        builder.add_block_entry(BlockEntry(self._post, entering(block.line, block.exits[0].signal.way), [none_given]))

        label = Text("the alarm bell", "de alarmschel")
        alarm = builder.element(f"{self._post}.bell.alarm", label, worded("off", "on"))
        builder.also(f"set {self._kruk} normal", {given: "white", alarm: "off"})
        recall = seal.sealed_button(builder, self._post, "herroepen", Text("recall", "Herroepen"), source)
        seal.on_press(builder, recall, {given: "white"}, [Need(is_(self._kruk, "normal"))])
        seal.on_press(builder, recall, {alarm: "on"})
        ringing, green = is_(alarm, "on"), is_(given, "green")
        there = builder.indication(f"{self._keeper}.bell.alarm", builder.label(alarm), "off", on=ringing)
        for post, bell in ((self._post, alarm), (self._keeper, there)):
            builder.control(bell, "bell", post, "lamps", "", caption=Text.both("alarm"))
        repeater = builder.indication(f"{self._keeper}.lamp.toest", builder.label(given), "white", green=green)
        builder.control(repeater, "indicator", self._keeper, "lamps", "", caption=Text("permission", "Toest."))
        self._indicators()

    def _lamp(self, name: str, caption: Text, *colours: str) -> str:
        lamp = self._builder.element(f"{self._post}.lamp.{name}", _label(caption), worded(*colours))
        self._builder.control(lamp, "indicator", self._post, "lamps", "", caption=caption)
        return lamp

    def _button(self, name: str, caption: Text, effect: Mapping[str, str], needs: list[Need]) -> None:
        button = self._builder.button(f"{self._post}.button.{name}", caption, effect, needs)
        self._builder.control(button, "button", self._post, "lamps", name, caption=caption)

    def _train_lamp(self, name: str, caption: Text, needs: list[Need]) -> str:
        """This indicator is red while a train is under way. A sealed button resets it if it stays so."""
        lamp = self._lamp(name, caption, "white", "red")
        reset = seal.sealed_button(self._builder, self._post, f"reset-{name}", caption, self._resets)
        seal.on_press(self._builder, reset, {lamp: "white"}, needs)
        return lamp

    def _outward(self) -> str:
        builder, block = self._builder, self._block
        needs = [*(Need(~krukje) for krukje in self._krukjes), *self._orders.need_idle(block.line)]
        lamp = self._train_lamp(f"to-{block.name}", Text("train to {}", "trein naar {}").format(block.name), needs)
        for krukje in self._krukjes:
            builder.also(f"set {krukje.variable} reverse", {lamp: "red"})
        arriving = builder.inner(lamp, "arriving", "no", "yes")
        way = block.exits[0].signal.way
        for last in self._movements.watched(block.line)[-1:]:
            builder.react(self._movements.reached(last, way), {arriving: "yes"})
            builder.react(is_(arriving, "yes") & ~self._movements.held(last), {arriving: "no", lamp: "white"})
        return lamp

    def _inward(self) -> str:
        builder, block = self._builder, self._block
        sender = block.sender
        needs = [Need(~sender.off), *self._orders.need_idle(sender.sections)]
        lamp = self._train_lamp(f"from-{block.name}", Text("train from {}", "trein van {}").format(block.name), needs)
        builder.react(sender.off, {lamp: "red"})
        for working in block.entries:
            on_rail = self._movements.reached(block.rail, working.signal.way)
            builder.react(block.train_is_coming & on_rail & ~sender.off, {lamp: "white"})
        return lamp

    def _indicators(self) -> None:
        builder, post = self._builder, self._post
        label = Text("'check bridge'", "'Controle brug'")
        button = builder.handle(f"{post}.button.controle", label, worded("up", "down"))
        builder.rule(f"press {button}", {button: "down"})
        builder.after(_CONTROLE_SECONDS, is_(button, "down"), {button: "up"})
        builder.control(button, "button", post, "lamps", "", caption=Text("check bridge", "Controle brug"))
        asked = is_(button, "down") | any_of(self._krukjes)
        locked = is_(self._kruk, "normal") & is_(self._bridge, "closed") & movable.detected(builder, self._bridge)
        self._cross("brug", Text("bridge locked", "brug gesloten"), asked & locked)
        entries = self._block.entries
        letter = entries[0].signal.name.rstrip("0123456789")
        self._cross(letter, Text("signal {}", "sein {}").format(letter), any_of(each.off for each in entries))

    def _cross(self, name: str, caption: Text, white: Condition) -> None:
        lamp = self._builder.indication(f"{self._post}.lamp.{name}", _label(caption), "red", white=white)
        self._builder.control(lamp, "indicator", self._post, "lamps", "", caption=caption)


def _label(caption: Text) -> Text:
    return Text("indicator '{}'", "venstertje '{}'").format(caption)
