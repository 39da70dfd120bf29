"""The routes of a relay panel, type AR: an entrance button, an exit button, and release behind the train."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Literal

from pydantic import Field

from controller.apparatus.relay.thrower import Thrower
from controller.files.problems import InputError
from controller.files.schema import Duration, Name, OneOrMore
from controller.interlocking.conditions import ALWAYS, NEVER, Condition, all_of, is_
from controller.interlocking.model import Need, Text
from controller.signalling import diamonds
from controller.signalling.builder import Builder
from controller.signalling.fields import Cited, SectionName
from controller.signalling.halt import NOT_HALTED, RUNNING
from controller.signalling.movement import Movements
from controller.signalling.order import Orders
from controller.signalling.words import worded
from controller.signalling.working import SignalWorking, points_set
from controller.track.elements import Route

Position = Literal["in", "down", "up"]
_Setting = Callable[[int], tuple[dict[str, str], list[Need]]]  # gives the effect that sets a route, and its needs
_POSITIONS = {
    "normal": Text("normal", "normaal"),
    "in": Text("pressed", "gedrukt"),
    "down": Text("turned down", "naar beneden gedraaid"),
    "up": Text("turned up", "naar boven gedraaid"),
}
_UNASKED = Text(
    "the last button that was worked is no entrance with a route to this exit",
    "de laatst bediende knop is geen beginknop met een rijweg hierheen",
)


class EntranceSpec(Cited):
    """An entrance button, and the routes that it can set."""

    positions: OneOrMore[Position] = Field(
        default=["in", "down", "up"], description="in: a train route. down: on sight. up: automatic."
    )
    exits: dict[Name, OneOrMore[SectionName]] = Field(
        default_factory=dict, description="Each exit button, with where its route ends. By default, every route."
    )
    on_sight_only: OneOrMore[Name] = Field(default_factory=list, description="Exits that take no train route.")
    release: Duration = Field(120.0, description="After cancelling.")
    at_once_if_clear: OneOrMore[SectionName] = Field(default_factory=list)
    no_exit_button: bool = False
    departure_light: bool = False


class Entrance:
    """One entrance button, and the route that it sets."""

    def __init__(self, builder: Builder, post: str, name: str, spec: EntranceSpec, working: SignalWorking) -> None:
        self.name, self.spec, self.working = name, spec, working
        self._builder, self._post = builder, post
        self.exits = self._find_exits()
        label = Text("button {}", "beginknop {}").format(builder.bilingual(name))
        self.button = builder.element(f"{post}.button.{name}", label, _POSITIONS)
        label = Text("the route from {}", "de rijweg vanaf {}").format(builder.bilingual(name))
        self.route = builder.element(f"route.{name}", label, worded("free", "set", "held"))
        self._phase = builder.inner(self.route, "phase", "waiting", "cleared", "entered")
        self.chosen = builder.inner(self.route, "chosen", "none", *map(str, range(len(self.exits))))
        self.waits_for_answer = False
        self.deferred: list[tuple[Condition, dict[str, str], list[Need]]] = []  # when each is keyed, and how it is set
        self.is_set = is_(self.route, "set")
        self.awaits_train = ~is_(self._phase, "entered") | is_(self.button, "up")
        chosen = {route: self.has(index) for index, (_, route) in enumerate(self.exits)}
        for index, (_, route) in enumerate(self.exits):
            builder.reserve(working.signal, route, self.has(index) & self.awaits_train)
        wanted = self.is_set & is_(self._phase, "waiting") & ~is_(self.button, "normal")
        working.follow_routes(post, chosen, wanted, self.awaits_train, again={self._phase: "waiting"})
        working.when_passed(self._phase, "entered")
        if "down" in spec.positions:
            if not working.signal.shunting:
                working.admit_on_sight(is_(self.button, "down"))
            builder.run_slowly(working.on_sight & self.is_set)

    def has(self, index: int) -> Condition:
        """The route that is set is the one at this place in `exits`."""
        return is_(self.chosen, str(index))

    def wait_for_answer(self) -> None:
        """From this entrance, the exit button only keys a route, and another button sets it."""
        self.waits_for_answer = True

    def _find_exits(self) -> list[tuple[str, Route]]:
        plan, routes = self._builder.plan, self.working.routes
        if not self.spec.exits:
            return [
                (plan.neighbours.get(route.runs[-1].exit) or route.sections[-1].removeprefix("track."), route)
                for route in routes
            ]
        exits = []
        for button, sections in self.spec.exits.items():
            for section in sections:
                found = [(str(button), route) for route in routes if route.sections[-1] == f"track.{section}"]
                if not found:
                    ends_ = [route.sections[-1].removeprefix("track.") for route in routes]
                    raise InputError(section.unknown(f"end of a route from {self.name}", ends_))
                exits += found
        return exits

    def build(self, asking: str, throw: Thrower, movements: Movements, orders: Orders) -> None:
        """`asking` is the variable that remembers which entrance button was worked last."""
        setting = partial(self._setting, throw=throw, movements=movements, orders=orders)
        self._entrance_button(asking, setting)
        self._exit_buttons(asking, setting, [] if self.spec.no_exit_button else self._choices(throw))
        self._release(movements)
        self._lamps()

    def _entrance_button(self, asking: str, setting: _Setting) -> None:
        builder, spec, button = self._builder, self.spec, self.button
        for position in ("in", "down", "up"):
            command = f"set {button} {position}"
            needs = [Need(is_(button, "normal"), spec.article), Need(is_(self.route, "free"), spec.article)]
            if position not in spec.positions:
                cannot = Text("{} cannot be {}", "{} kan niet worden {}")
                reason = cannot.format(builder.label(button), _POSITIONS[position])
                builder.rule(command, {button: "normal"}, [Need(~is_(button, *_POSITIONS), spec.article, reason)])
            elif not spec.no_exit_button:
                builder.rule(command, {button: position, asking: self.name}, needs, moves=button)
            else:
                for index in range(len(self.exits)):
                    effect, route_needs = setting(index)
                    builder.rule(command, {button: position, **effect}, [*needs, *route_needs], moves=button)
        builder.rule(f"set {button} normal", {button: "normal", self.working.signal.id: "stop"}, moves=button)
        builder.react(is_(button, "normal") & is_(asking, self.name), {asking: "none"})

    def _exit_buttons(self, asking: str, setting: _Setting, choices: list[tuple[int, Condition]]) -> None:
        builder, spec, button = self._builder, self.spec, self.button
        if self.waits_for_answer:
            keyed = builder.inner(self.route, "keyed", *builder.variables[self.chosen].values)
            builder.react(is_(button, "normal"), {keyed: "none"})
        for index, is_meant in choices:
            exit_ = self.exits[index][0]
            effect, needs = setting(index)
            needs += [Need(~is_(button, "normal")), Need(is_(self.route, "free"))]
            if exit_ in spec.on_sight_only:
                needs.append(Need(is_(button, "down"), spec.article))
            command = f"press {self._post}.exit.{exit_}"
            is_asking = is_(asking, self.name) & is_meant
            at_once = is_asking & is_(button, "up") if self.waits_for_answer else is_asking
            builder.rule(command, effect | {asking: "none"}, needs, only_if=Need(at_once, reason=_UNASKED))
            if self.waits_for_answer:
                later = Need(is_asking & ~is_(button, "up"), reason=_UNASKED)
                builder.rule(command, {keyed: str(index), asking: "none"}, needs, only_if=later)
                if is_meant == ALWAYS:
                    self.deferred.append((is_(keyed, str(index)), effect | {keyed: "none"}, needs))

    def _choices(self, throw: Thrower) -> list[tuple[int, Condition]]:
        """The routes in the order in which they are tried. Of several to one exit, one that is laid goes first."""
        buttons = [exit_ for exit_, _ in self.exits]
        others = (index for index, exit_ in enumerate(buttons) if throw.calls and exit_ in buttons[:index])
        laid = [(index, points_set(self.exits[index][1])) for index in others]
        return [*laid, *((index, ALWAYS) for index in range(len(buttons)))]

    def _setting(
        self, index: int, throw: Thrower, movements: Movements, orders: Orders
    ) -> tuple[dict[str, str], list[Need]]:
        builder, route = self._builder, self.exits[index][1]
        effect, needs = throw(self.working, route)
        on_sight = self.working.on_sight
        for section in route.sections:
            unless = movements.standing(section) & on_sight if section == route.sections[-1] else NEVER
            needs += [movements.need_unreserved(section), orders.need_none_over(section)]
            needs.append(movements.need_unheld(section, unless=unless))
            needs += [replace(need, when=is_(self.button, "in")) for need in movements.need_clear([section])]
        needs += diamonds.need_uncrossed(builder.plan, movements, route, self.working.signal)
        points = [name for name in route.lies if name not in builder.plan.bridges.values()]
        needs += [Need(~in_lock) for name in points for in_lock in builder.keyed.get(name, ())]
        return effect | {self.route: "set", self.chosen: str(index)}, [NOT_HALTED, *needs]

    def _release(self, movements: Movements) -> None:
        builder, spec, working = self._builder, self.spec, self.working
        free = {self.route: "free", self.chosen: "none", self._phase: "waiting"}
        automatic, cancelled = is_(self.button, "up"), is_(self.button, "normal")
        builder.react(working.off & ~automatic, {self._phase: "cleared"})
        builder.react(automatic, {self._phase: "waiting"})
        # After a halt nothing clears by itself, not even a signal that had yet to clear for the first time.
        builder.react(self.is_set & ~RUNNING & ~automatic & is_(self._phase, "waiting"), {self._phase: "cleared"})
        builder.react(self.is_set & cancelled & self.awaits_train, {self.route: "held"})
        builder.after(spec.release * builder.time_scale, is_(self.route, "held"), free)
        if spec.at_once_if_clear:
            unseen = all_of(~movements.occupied(f"track.{section}") for section in spec.at_once_if_clear)
            cancelling = builder.pulse(self.route, "cancelling", (is_(self.route, "held") & unseen, free))
            builder.also(f"set {self.button} normal", {cancelling: "yes"})
        for index, (_, route) in enumerate(self.exits):
            behind = movements.watched(route.sections)[:-1]
            through = all_of(~movements.held(section, route.way_in(section)) for section in behind)
            builder.react(self.has(index) & ~self.awaits_train & through, free | {self.button: "normal"})

    def _lamps(self) -> None:
        builder, signal, post = self._builder, self.working.signal.id, self._post
        label = Text("the lamp in {}", "het lampje in {}").format(builder.label(self.button))
        sight = is_(signal, "sight") if "sight" in builder.variables[signal].values else self.working.shows_sight
        lamp = builder.indication(
            f"{post}.lamp.{self.name}",
            label,
            "off",
            flashing=sight,
            yellow=self.working.off,
            red=~is_(self.button, "normal"),
        )
        node = self.working.signal.node
        run = builder.plan.runs_beyond(self.working.signal)[0]
        at = {"at": node, "way": "east" if run.pieces[0].far_from(node)[0] >= node[0] else "west"}
        builder.control(
            self.button, "entrance", post, "tableau", self.name, lamp=lamp, positions=self.spec.positions, **at
        )
