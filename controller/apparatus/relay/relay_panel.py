"""A relay panel, type AR: point knobs, route buttons, lamps, the buzzer, and automatic block around it."""

from collections.abc import Collection, Mapping

from pydantic import Field

from controller.apparatus.relay.relay_route import Entrance, EntranceSpec
from controller.apparatus.relay.thrower import Thrower
from controller.files.document import Word
from controller.files.problems import InputError
from controller.files.schema import Name, OneOrMore
from controller.interlocking.conditions import NEVER, all_of, any_of, is_
from controller.interlocking.model import Need, Text
from controller.signalling import ground, movable
from controller.signalling.builder import Builder
from controller.signalling.fields import Cited, KeyName, NeighbourName, PostName, SectionName, SignalName
from controller.signalling.halt import BOARDS_PRESENT
from controller.signalling.movement import Movements
from controller.signalling.order import Orders
from controller.signalling.site import Site
from controller.signalling.words import worded
from controller.signalling.working import SignalWorking
from controller.track.elements import Route
from controller.track.geometry import Node

_BUZZ_SECONDS = 3
Thrown = OneOrMore[Name]


class KnobSpec(Cited):
    """A point knob on a relay panel."""

    reverse: Thrown = Field(default_factory=list, description="What it throws, as in point.3A.")
    left: Thrown = Field(default_factory=list, description="For a knob with three positions.")
    right: Thrown = Field(default_factory=list)
    releases: Thrown = Field(default_factory=list, description="Instead: what it unlocks, to be thrown by hand.")

    def can_lay(self, route: Route) -> bool:
        """The knob cannot stand to the left and to the right at once."""
        return not all(any(route.lies.get(name) == "reverse" for name in side) for side in (self.left, self.right))


class AutomaticSpec(Cited):
    """A signal that works by itself."""

    key: KeyName | None = Field(None, description="It shows stop while this key is out of its box.")
    departure_light: bool = False


class RelayPanelSpec(Cited):
    """A relay panel, with its knobs and buttons."""

    post: PostName | None = Field(None, description="By default, the first.")
    routes_call_points: bool = Field(False, description="As on an NX panel. A derived panel is one.")
    knobs: dict[Name, KnobSpec] = Field(default_factory=dict)
    buttons: dict[SignalName, EntranceSpec] = Field(
        default_factory=dict, description="With none listed, the buttons and the knobs are derived from the plan."
    )
    automatic: dict[SignalName, AutomaticSpec] = Field(default_factory=dict, description="Automatic block signals.")
    announced: dict[NeighbourName, SectionName] = Field(default_factory=dict, description="Where the buzzer sounds.")


class RelayPanel:
    """The desk of one post, with its knobs, its buttons and its lamps."""

    def __init__(self, builder: Builder, spec: RelayPanelSpec, workings: Mapping[str, SignalWorking]) -> None:
        self._builder, self._spec, self._workings, self.post = builder, spec, workings, str(spec.post)
        self.entrances = {
            str(name): Entrance(builder, self.post, str(name), each, self._working(name, each.positions))
            for name, each in spec.buttons.items()
        }
        label = Text("the exit buttons", "de eindknoppen")
        builder.element(f"{self.post}.exit", label, worded("none", *self.entrances))
        self.asking = f"{self.post}.exit"

    def _working(self, name: Word, positions: Collection[str] = ()) -> SignalWorking:
        working = self._workings.get(f"signal.{name}")
        if not working or working.post:
            raise InputError(name.problem(f"'{name}' must be a signal with routes, that nothing else works"))
        if working.signal.shunting and list(positions) != ["down"]:
            raise InputError(name.problem(f"'{name}' is a shunt signal, so it has a button with 'positions: down'"))
        if "down" in positions and working.sight_aspect not in self._builder.variables[working.signal.id].values:
            cause = f"'{name}' cannot show on sight; make it of the kind 'light', or give it 'positions: [in, up]'"
            raise InputError(name.problem(cause))
        for knob in self._spec.knobs.values():
            working.keep_routes(knob.can_lay)
        return working

    def build(self, site: Site) -> None:
        builder, spec, movements, orders = self._builder, self._spec, site.movements, site.orders
        for name, block in spec.automatic.items():
            working = self._working(name)
            working.automate(self.post)
            if block.key:
                working.need_throughout(Need(builder.named(block.key, f"key.{block.key}", "box"), block.article))
            if block.departure_light:
                self._departure_light(name)
        knobs = {}
        for name, each in spec.knobs.items():
            knobs[f"{self.post}.knob.{name}"] = self._knob(name, each, orders)
        throw = Thrower(site, knobs, spec.routes_call_points)
        exits: dict[str, Node] = {}
        for entrance in self.entrances.values():
            entrance.build(self.asking, throw, movements, orders)
            if not entrance.spec.no_exit_button:
                for end, route in entrance.exits:
                    exits.setdefault(end, self._place_of_exit(route))
            if entrance.spec.departure_light:
                self._departure_light(entrance.name)
        for end, at in exits.items():
            label = Text("exit {}", "eindknop {}").format(builder.bilingual(end))
            button = builder.element(f"{self.post}.exit.{end}", label, worded("up"))
            builder.control(button, "exit", self.post, "tableau", end, at=at)
        self._announce(movements)

    def _place_of_exit(self, route: Route) -> Node:
        """An exit button is drawn on the longest straight of the route's last section, or at the end of the track."""
        last = route.runs[-1]
        if not self._builder.plan.runs_after(last):
            return last.exit
        piece = max(last.pieces, key=lambda piece: piece.length)
        return (piece.west[0] + piece.east[0]) / 2, (piece.west[1] + piece.east[1]) / 2

    def _knob(self, name: Word, spec: KnobSpec, orders: Orders) -> dict[str, dict[str, str]]:
        """Adds one knob, and returns how each of its positions lays the points."""
        builder = self._builder
        listed = {"reverse": spec.reverse, "left": spec.left, "right": spec.right}
        throws = {position: thrown for position, thrown in listed.items() if thrown}
        if bool(throws) == bool(spec.releases):
            raise InputError(spec.problem("a knob throws points ('reverse', or 'left' and 'right') or 'releases' them"))
        names = [ground.movable_named(builder, each) for some in (*throws.values(), spec.releases) for each in some]
        label = Text("knob {}", "wisselknop {}").format(builder.bilingual(name))
        knob = builder.handle(f"{self.post}.knob.{name}", label, worded("normal", *(throws or ["reverse"])))
        idle = orders.need_idle(section for each in names for section in builder.plan.movables[each])
        lamp = f"{self.post}.lamp.knob.{name}"
        builder.indication(lamp, label, "off", red=~all_of(need.as_condition for need in idle))
        builder.control(knob, "knob", self.post, "knobs", name, lamp=lamp)
        for each in map(str, spec.releases):
            ground.lock_with(builder, each, [is_(knob, "reverse")], orders, NEVER, spec.article)
            ground.draw(builder, each, self.post, "ground")
        if not throws:
            return {}

        def lie_of(name: str, position: str) -> str:
            at_rest, thrown = builder.plan.mechanisms[name]
            return thrown if name in throws.get(position, ()) else at_rest

        positions = {position: {each: lie_of(each, position) for each in names} for position in ("normal", *throws)}
        builder.couple([*positions.values()])
        for position, laid in positions.items():
            builder.need(f"set {knob} {position}", BOARDS_PRESENT, *idle)
            for each, value in laid.items():
                builder.also(f"set {knob} {position}", movable.moved(builder, each, value))
        return positions

    def _departure_light(self, name: str) -> None:
        label = Text("the departure light of {}", "het vertrekseinlicht van {}").format(name)
        self._builder.indication(f"departure.{name}", label, "off", on=is_(f"signal.{name}", "proceed", "caution"))

    def _open_line(self, sender: SignalWorking, announced_at: str) -> list[str]:
        """The sections after this one, up to the first signal for which the signalman has to choose a route."""
        sections: list[str] = []
        routes = sender.routes
        while len(routes) == 1 and routes[0].sections[-1] not in sections:
            sections += routes[0].sections
            after = [self._workings[signal.id] for signal in self._builder.plan.main_signals_after(routes[0].runs[-1])]
            routes = [route for each in after if self._needs_no_choice(each) for route in each.routes]
        return sections[sections.index(announced_at) + 1 :] if announced_at in sections else []

    def _needs_no_choice(self, working: SignalWorking) -> bool:
        entrance = self.entrances.get(working.signal.name)
        return entrance.spec.no_exit_button if entrance else working.automatic

    def _announce(self, movements: Movements) -> None:
        builder, buzzing = self._builder, []
        for name, section in self._spec.announced.items():
            sender = self._workings[f"signal.{name}"]
            coming = movements.reached(f"track.{section}", sender.signal.way)
            beyond = self._open_line(sender, f"track.{section}")
            lit = coming | any_of(movements.reached(each, sender.signal.way) for each in beyond)
            caption = Text("from {}", "van {}").format(name)
            label = Text("lamp '{}'", "lampje '{}'").format(caption)
            lamp = builder.indication(f"{self.post}.lamp.{name}", label, "off", on=lit)
            builder.control(lamp, "lamp", self.post, "lamps", "", caption=caption)
            heard = builder.inner(lamp, "heard", "no", "yes")
            builder.after(_BUZZ_SECONDS, coming, {heard: "yes"})
            builder.react(~coming, {heard: "no"})
            buzzing.append(coming & is_(heard, "no"))
        if buzzing:
            label = Text("the buzzer", "de zoemer")
            buzzer = builder.indication(f"{self.post}.buzzer", label, "off", on=any_of(buzzing))
            builder.control(buzzer, "bell", self.post, "lamps", "")
