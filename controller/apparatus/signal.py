"""Home signals, distants and stop lanterns: what they need to clear, and when they fall."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from pydantic import Field

from controller.apparatus import movable, seal
from controller.apparatus.builder import Builder
from controller.apparatus.fields import Cited, Position, SectionName, SignalName
from controller.apparatus.halt import NOT_HALTED, RUNNING
from controller.apparatus.movement import Movements, stage_of, way_of
from controller.apparatus.order import Orders
from controller.apparatus.track import misplaced, nodes
from controller.apparatus.words import worded
from controller.files.document import Word
from controller.files.problems import Problem
from controller.files.schema import OneOrMore
from controller.interlocking.conditions import ALWAYS, NEVER, Condition, all_of, any_of, is_, matching
from controller.interlocking.model import Need, Text
from controller.plan import WAYS, Plan, Route, Signal, Way


class SignalSpec(Cited):
    kind: Literal["home", "distant", "lantern"] = "home"
    at: Position
    faces: Literal["east", "west"] = Field(description="The way that its trains run on the drawing.")
    side: Literal["above", "below"] = Field("above", description="Where it is drawn.")
    to: SectionName | None = Field(None, description="Where its route ends, if it has a choice.")
    of: OneOrMore[SignalName] = Field(default_factory=list, description="The signals that a distant announces.")


def place(plan: Plan, signals: Mapping[Word, SignalSpec]) -> list[Problem]:
    problems = []
    joints = nodes(plan, tracks=2, sections=2)
    for name, spec in signals.items():
        if (spec.kind == "distant") != bool(spec.of):
            problems.append(spec.problem("a distant, and only a distant, names its signal with 'of'"))
        problems += [of.problem(f"'{of}' is no home signal") for of in spec.of if signals[of].kind != "home"]
        if spec.kind == "distant":
            continue
        wrong = misplaced(spec, spec.at, joints, "a joint between two sections")
        problems += wrong
        if not wrong:
            rightward = max(WAYS, key=lambda way: plan.leaving(spec.at, way)[0].end(way)[0])
            way: Way = "east" if spec.faces == rightward else "west"
            to = f"track.{spec.to}" if spec.to else None
            signal = Signal(f"signal.{name}", spec.at, way, spec.kind == "home", to)
            plan.masts.setdefault((spec.at, way), []).append(signal)
    for node, name_ in plan.neighbours.items():
        for way in WAYS:
            if plan.leaving(node, way):
                plan.masts[node, way] = [Signal(f"signal.{name_}", node, way, main=True)]
    return problems


@dataclass
class Working:
    """How a main signal is worked. Levers and block instruments fill it in."""

    signal: Signal
    routes: list[Route]
    post: str | None = None
    clears_by: str | None = None  # the command
    switched_out: Condition = NEVER
    has_direction: Condition = ALWAYS
    on_entry: dict[str, str] = field(default_factory=dict)
    given_back: dict[str, str] = field(default_factory=dict)  # if it falls for a fault, before a train came
    release_needs: list[Need] = field(default_factory=list)

    @property
    def off(self) -> Condition:
        return ~is_(self.signal.id, "stop")

    @property
    def admits(self) -> Condition:
        """A train may come past it. Switched out, that is only so for the way that has the direction."""
        return self.off & (~self.switched_out | self.has_direction)

    @property
    def sections(self) -> list[str]:
        return list(dict.fromkeys(section for route in self.routes for section in route.sections))


def declare(b: Builder, signals: Mapping[Word, SignalSpec]) -> dict[str, Working]:
    names = {f"signal.{name}": name for name in b.plan.neighbours.values()}
    workings = {}
    for signal in b.plan.signals:
        name = signal.id.removeprefix("signal.")
        if signal.main:
            label = Text("{}'s exit signal", "het uitrijsein van {}") if signal.id in names else _SIGNAL
            b.element(signal.id, label.format(name), worded("stop", "proceed"))
            workings[signal.id] = Working(signal, b.plan.routes_of(signal))
            if not workings[signal.id].routes:
                b.problems.append(signals[Word(name)].problem(f"no route from here ends in {signal.to}"))
    for name, spec in signals.items():
        if spec.kind == "distant":
            off = any_of(~is_(f"signal.{home}", "stop") for home in spec.of)
            label = Text("distant {}", "voorsein {}").format(name)
            b.indication(f"signal.{name}", label, "caution", proceed=off)
    return workings


_SIGNAL = Text("signal {}", "sein {}")


def lantern(b: Builder, signal: Signal, lever: str) -> None:
    """A stop lantern follows its lever, and guards only the section right behind it."""
    tripped = b.inner(lever, "tripped", "no", "yes")
    b.rule(f"trip {signal.id}", {tripped: "yes"})
    b.react(is_(lever, "reverse"), {tripped: "no"})
    guarded = {name for run in b.plan.runs_from(signal.node, signal.way) for name in run.lies}
    whole = all_of(movable.detected(b, name) for name in sorted(guarded))
    passable = is_(lever, "normal") & is_(tripped, "no") & RUNNING & whole
    b.indication(signal.id, Text("the stop lantern", "de afsluitlantaarn"), "stop", proceed=passable)


def build(b: Builder, working: Working, movements: Movements, orders: Orders) -> None:
    signal = working.signal.id
    fallen = {signal: "stop"}
    b.rule(f"trip {signal}", fallen | working.given_back)
    b.react(working.off & ~RUNNING, fallen | working.given_back)
    to_clear, to_stay = [NOT_HALTED], []
    for route in working.routes:
        _watch_entry(b, working, route, movements)
        is_set = points_set(route)
        guarding = is_set & ~working.switched_out
        for name in route.lies:
            for value in b.variables[name].values:
                need = movable.need_detected(b, name, value)
                to_stay.append(replace(need, when=need.when & is_set))
        for section in route.sections:
            to_stay += [replace(need, when=guarding) for need in movements.need_clear([section])]
            to_clear.append(replace(movements.need_unheld(section), when=guarding))
            to_clear.append(replace(orders.need_none_over(section), when=is_set))
    b.react(working.off & ~all_of(need.as_condition for need in to_stay), fallen)
    if working.clears_by:
        b.need(working.clears_by, *to_stay, *to_clear)
    if working.post:
        _sealed_release(b, working, working.post, movements)


def points_set(route: Route) -> Condition:
    return matching({name: value for name, value in route.lies.items() if name.startswith("point.")})


def _watch_entry(b: Builder, working: Working, route: Route, movements: Movements) -> None:
    watched = movements.watched(route.sections)
    if not watched:
        return
    entering = working.admits & points_set(route) & movements.occupied(watched[0])
    effect = movements.hold(route)
    for approach in movements.watched([b.plan.approach(working.signal)]):
        effect |= {way_of(approach): route.way, stage_of(approach): "leaving"}
        if watched[0] == route.sections[0]:
            entering &= movements.occupied(approach)
    b.react(entering & ~working.switched_out, effect | working.on_entry | {working.signal.id: "stop"})
    b.react(entering & working.switched_out & ~movements.held(watched[0]), effect)


def _sealed_release(b: Builder, working: Working, post: str, movements: Movements) -> None:
    """The way back to rest when a train never came, or was taken off the track."""
    name = working.signal.id.removeprefix("signal.")
    button = seal.sealed_button(b, post, f"release-{name}", Text("release {}", "vrijmaken {}").format(name))
    releasing = b.inner(button, "releasing", "no", "yes")
    effect = working.given_back | {working.signal.id: "stop", releasing: "yes"}
    seal.on_press(b, button, effect, [*movements.need_clear(working.sections), *working.release_needs])
    for section in movements.watched(working.sections):
        b.react(is_(releasing, "yes") & movements.held(section, working.signal.way), movements.release(section))
    b.react(is_(releasing, "yes"), {releasing: "no"})


def conflicts_with_order(workings: Mapping[str, Working], order: Route) -> list[Need]:
    """No signal may let another train onto the track that an order covers."""
    covered = set(order.sections)
    return [
        Need(~working.off, when=points_set(route) & (~working.switched_out | working.has_direction))
        for working in workings.values()
        if not order.passes(working.signal)
        for route in working.routes
        if not covered.isdisjoint(route.sections)
    ]
