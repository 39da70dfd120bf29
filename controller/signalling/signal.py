"""The kinds of signal, where they stand, and what they show."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from pydantic import Field

from controller.files.document import Word
from controller.files.problems import Problem
from controller.files.schema import OneOrMore
from controller.interlocking.conditions import ALWAYS, NEVER, Condition, all_of, any_of, is_
from controller.interlocking.model import Text
from controller.signalling import movable
from controller.signalling.builder import Builder
from controller.signalling.fields import Cited, SectionName, SignalName
from controller.signalling.halt import RUNNING
from controller.signalling.words import worded
from controller.signalling.working import SignalWorking, points_set
from controller.track.drawing import Position, misplaced, nodes
from controller.track.elements import Course, Piece, Run, Signal
from controller.track.plan import Plan

MAIN_KINDS = ("home", "light", "board")
_SIGNAL = Text("signal {}", "sein {}")
_KINDS = """home: a semaphore. light: a colour light. board: always stop. distant: announces the signals in 'of'.
group: one arm for the signals in 'of', which are then not drawn. lantern: a stop lantern with a stop section.
marker: a stop lantern without one. shunt: a signal with routes on sight; with 'guards' or 'both_ways', a lantern
that binds orders only."""


class SignalSpec(Cited):
    """A signal, and where it stands."""

    kind: Literal["home", "light", "board", "distant", "group", "lantern", "marker", "shunt"] = Field(
        "home", description=_KINDS
    )
    at: Position
    faces: Literal["east", "west"] = Field(description="The way that its trains run on the drawing.")
    side: Literal["above", "below"] = Field("above", description="Where it is drawn.")
    to: OneOrMore[SectionName] = Field(default_factory=list, description="Where its routes end. By default, anywhere.")
    of: OneOrMore[SignalName] = Field(default_factory=list)
    both_ways: bool = Field(False, description="For a shunting lantern at a joint.")
    guards: SectionName | None = Field(None, description="For one that is not: the section that it admits to.")
    calling_on: bool = Field(False, description="It can also be cleared on sight, up to a train in the last section.")

    @property
    def binds_orders_only(self) -> bool:
        return self.kind == "shunt" and (self.both_ways or self.guards is not None)


def faced(plan: Plan, spec: SignalSpec) -> tuple[Course, Course]:
    """The courses of a signal's trains before and beyond it. Facing east, they run to the right on the drawing."""

    def left_to_right(piece: Piece) -> tuple[float, bool]:
        return piece.far_from(spec.at)[0], piece.way_from(spec.at) == "east"

    left, right = sorted(plan.meeting[spec.at], key=left_to_right)
    before, beyond = (left, right) if spec.faces == "east" else (right, left)
    return Course(before.section, before.way_from(spec.at)).back, Course(beyond.section, beyond.way_from(spec.at))


def place(plan: Plan, signals: Mapping[Word, SignalSpec]) -> list[Problem]:
    problems = []
    joints = nodes(plan, tracks=2, sections=2)
    for name, spec in signals.items():
        if (spec.kind in ("distant", "group")) != bool(spec.of):
            problems.append(spec.problem("a distant or a group, and no other, names its signals with 'of'"))
        if spec.calling_on and spec.kind not in ("home", "light"):
            problems.append(spec.problem("only a signal of the kind 'home' or 'light' has 'calling_on'"))
        problems += [of.problem(f"'{of}' is no home signal") for of in spec.of if signals[of].kind != "home"]
        if spec.kind in ("distant", "group", "marker") or (spec.kind == "shunt" and spec.guards):
            continue
        wrong = misplaced(plan, spec, spec.at, joints, "a joint between two sections")
        problems += wrong
        if not wrong and not spec.binds_orders_only:
            to, is_shunt = tuple(f"track.{section}" for section in spec.to), spec.kind == "shunt"
            signal = Signal(f"signal.{name}", spec.at, *faced(plan, spec), spec.kind in MAIN_KINDS, to, is_shunt)
            mast = plan.masts.get(signal.mast, [])
            if not all(_may_share_a_mast(signal, other) for other in mast):
                problems.append(spec.problem("signals on one mast each need a different 'to'"))
            plan.put_mast(sorted([*mast, signal], key=lambda each: each.shunting))
    return problems


def _may_share_a_mast(one: Signal, other: Signal) -> bool:
    """A shunt signal may stand at the foot of a main one."""
    return one.shunting != other.shunting or bool(one.to and other.to and set(one.to).isdisjoint(other.to))


def end_routes_at_shunt_signals(plan: Plan) -> None:
    """A shunt signal ends the routes that come to it, unless it stands on a running line, where trains pass it."""
    masts = [mast for mast in plan.masts.values() if any(signal.shunting for signal in mast)]
    routes = [route for signal in plan.signals if masts and signal.main for route in plan.routes_of(signal)]
    for mast in masts:
        if not any(route.passes(mast[0]) for route in routes):
            plan.put_mast([replace(signal, main=signal.has_routes) for signal in mast])


def _aspects(spec: SignalSpec | None) -> tuple[str, ...]:
    """What a signal with routes can show. A neighbour's exit signal has no spec."""
    if spec and spec.kind == "light":
        return "stop", "proceed", "caution", "sight"
    if spec and spec.calling_on:
        return "stop", "proceed", "sight"
    return "stop", "proceed"


def declare(builder: Builder, signals: Mapping[Word, SignalSpec]) -> dict[str, SignalWorking]:
    workings = {}
    for signal in (signal for signal in builder.plan.signals if signal.has_routes):
        name = Word(signal.name)
        spec = signals.get(name) if signal.approach else None
        label = _SIGNAL if spec else Text("{}'s exit signal", "het uitrijsein van {}")
        builder.element(signal.id, label.format(builder.spoken(signal.id)), worded(*_aspects(spec)))
        workings[signal.id] = working = SignalWorking(signal, builder.plan.routes_of(signal))
        returning = [] if working.routes else builder.plan.returning_ways(signal)
        has_a_way = bool(working.routes) or any(way.sections[-1] in signal.to for way in returning)
        if spec and signal.to and not has_a_way:
            builder.report(spec.problem(f"no route from here ends in {' or '.join(signal.to)}"))
        if spec and spec.kind == "board":
            working.keep_routes(lambda _: False)
        if signal.shunting:
            working.admit_on_sight(ALWAYS)
    for spec in signals.values():
        for member in (workings[f"signal.{name}"] for name in spec.of if spec.kind == "group"):
            member.answer_only_if(any_of(map(points_set, member.routes)))
    return workings


def build(
    builder: Builder,
    signals: Mapping[Word, SignalSpec],
    workings: Mapping[str, SignalWorking],
    levers: Mapping[str, str],
) -> None:
    """The aspects that follow from other signals, or straight from a lever."""
    for name, spec in signals.items():
        signal = f"signal.{name}"
        label = _SIGNAL.format(builder.spoken(signal))
        lever = levers.get(signal)
        pulled = is_(lever, "reverse") if lever else ALWAYS
        homes = [home.off & ~home.shows_sight for home in (workings[f"signal.{each}"] for each in spec.of)]
        if spec.kind == "distant":
            branches = {"branch": pulled & any_of(homes[1:])} if homes[1:] else {}
            label = Text("distant {}", "voorsein {}").format(builder.bilingual(name))
            builder.indication(signal, label, "caution", proceed=pulled & homes[0], **branches)
        elif spec.kind == "group":
            builder.indication(signal, label, "stop", proceed=any_of(homes))
        elif spec.kind == "light":
            _caution(builder, workings[signal])
        elif spec.kind in ("lantern", "marker") and lever:
            _lantern(builder, signal, spec, lever)
        elif spec.binds_orders_only and lever:
            builder.indication(signal, label, "stop", proceed=pulled & RUNNING)


def _caution(builder: Builder, working: SignalWorking) -> None:
    """A colour light shows green only if the next signal lets a train run on."""
    signal = working.signal.id

    def may_go_on_after(last: Run) -> Condition:
        if last.exit in builder.plan.neighbours:
            return ALWAYS
        return any_of(_is_clear(builder, following) for following in builder.plan.main_signals_after(last))

    runs_on = any_of(points_set(route) & may_go_on_after(route.runs[-1]) for route in working.routes)
    builder.settle(is_(signal, "proceed") & ~runs_on, {signal: "caution"})
    builder.settle(is_(signal, "caution") & runs_on, {signal: "proceed"})


def _is_clear(builder: Builder, signal: Signal) -> Condition:
    aspects = (aspect for aspect in ("proceed", "caution") if aspect in builder.variables[signal.id].values)
    return NEVER if signal.shunting else is_(signal.id, *aspects)


def _lantern(builder: Builder, signal: str, spec: SignalSpec, lever: str) -> None:
    """A stop lantern follows its lever, and guards only the section right behind it."""
    passable = is_(lever, "normal") & RUNNING
    if spec.kind == "lantern":
        tripped = builder.inner(lever, "tripped", "no", "yes")
        builder.rule(f"trip {signal}", {tripped: "yes"})
        builder.react(is_(lever, "reverse"), {tripped: "no"})
        guarded = {
            name
            for run in builder.plan.runs(*faced(builder.plan, spec)[1])
            if run.entry == spec.at
            for name in run.lies
        }
        passable &= is_(tripped, "no") & all_of(movable.detected(builder, name) for name in sorted(guarded))
    builder.indication(signal, Text("the stop lantern", "de afsluitlantaarn"), "stop", proceed=passable)
