"""Collects what the apparatus adds to the model."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from controller.apparatus.words import worded
from controller.files.document import Word
from controller.files.problems import InputError, Problem
from controller.interlocking.conditions import ALWAYS, NEVER, Condition, Is, Values, any_of, is_
from controller.interlocking.model import (
    Indication,
    Model,
    Need,
    Reaction,
    Role,
    Rule,
    Text,
    Timer,
    Variable,
)
from controller.plan import Plan, Signal, Way


@dataclass(frozen=True)
class Fitting:
    """How the station is installed, where the rules must allow for that."""

    undetected: frozenset[str] = frozenset()
    slow_output: bool = True
    linked: frozenset[str] = frozenset()  # the neighbours that are another seinhuis


@dataclass(frozen=True)
class Control:
    """Something that the panel draws at a post."""

    id: str
    kind: str
    post: str
    group: str  # the piece of furniture that it is mounted on
    plate: str
    details: Mapping[str, Any] = field(default_factory=dict)


class Builder:
    def __init__(self, plan: Plan, fitting: Fitting, time_scale: float) -> None:
        self.time_scale = time_scale  # for the times that a rulebook gives
        self.plan = plan
        self.fitting = fitting
        self.problems: list[Problem] = []
        self.variables: dict[str, Variable] = {}
        self.posts: dict[str, str] = {}
        self.controls: list[Control] = []
        self.alarms: list[tuple[Condition, Text]] = []
        self.worked: set[str] = set()  # the mechanisms that something moves
        self.keyed: dict[str, list[Is]] = {}  # for each movable with keys: that such a key is in its lock
        self.interlocked: dict[str, list[str]] = {}  # by section: the barriers that signals wait for
        self.reservations: dict[str, list[tuple[Way, Condition]]] = {}  # by section: the routes set over it
        self.on_sight: list[Condition] = []  # when a route is set on sight
        self._also: dict[str, dict[str, str]] = {}
        self.unlocked_for: dict[str, Condition] = {}  # when a movable is unlocked for the train at it
        self.halts_train: set[str] = set()  # the movables whose key cuts the feed in front of them
        self.incidental: set[str] = set()  # variables that only echo the track or the time
        self.halting: dict[str, Condition] = {}  # the sections with a feed of their own, and when it is cut
        self.waits: dict[str, tuple[str, str]] = {}  # by siding key: whence its train comes, where it waits
        self.single_lines: list[list[Signal]] = []  # the signals at the two ends of each
        self._rules: dict[str, list[Rule]] = {}
        self._needs: dict[str, list[Need]] = {}
        self._reactions: list[Reaction] = []
        self._timers: list[Timer] = []
        self._indications: list[Indication] = []

    def element(self, name: str, label: Text, values: Mapping[str, Text], role: Role = Role.STATE) -> str:
        return self._declare(Variable(name, values, label, role))

    def inner(self, owner: str, aspect: str, *values: str, role: Role = Role.STATE) -> str:
        """A variable in the inner workings of an element."""
        name = f"{owner}:{aspect}"
        return self._declare(Variable(name, worded(*values), self.label(owner), role, owner))

    def indication(self, name: str, label: Text, otherwise: str, **cases: Condition) -> str:
        self._indications.append(Indication(name, tuple((c, v) for v, c in cases.items()), otherwise))
        return self.element(name, label, worded(otherwise, *cases), Role.INDICATION)

    def handle(self, name: str, label: Text, values: Mapping[str, Text]) -> str:
        """An element that `set` moves."""
        self.element(name, label, values)
        for value in values:
            self.rule(f"set {name} {value}", {name: value}, moves=name)
        return name

    def button(self, name: str, label: Text, effect: Values, needs: Iterable[Need]) -> str:
        self.element(name, label, worded("up"))
        self.rule(f"press {name}", effect, needs)
        return name

    def label(self, name: str) -> Text:
        return self.variables[name].label

    def pulse(self, owner: str, aspect: str, *reactions: tuple[Condition, Values]) -> str:
        """A variable that an effect sets to 'yes', to have these reactions tried once, in turn."""
        name = self.inner(owner, aspect, "no", "yes", role=Role.PULSE)
        for when, effect in reactions:
            self.react(is_(name, "yes") & when, effect)
        self.react(is_(name, "yes"), {name: "no"})
        return name

    def shows_off(self, signal: str) -> Condition:
        shown = next((each for each in self._indications if each.variable == signal), None)
        return any_of(when for when, _ in shown.cases) if shown else ~is_(signal, "stop")

    def named(self, place: Word, name: str, value: str) -> Is:
        """A comparison that the station file spells out, so both sides may be wrong."""
        element, wanted = (side if isinstance(side, Word) else place.respelt(side) for side in (name, value))
        values = self.variables[self.find(element)].values
        if wanted not in values:
            self.problems.append(wanted.unknown(f"value of {name}", values))
        return is_(str(name), str(value))

    def find(self, name: Word, post: str = "") -> str:
        """An element that the station file names. Within a post, the post's own name may be left off."""
        for full in (f"{post}.{name}", str(name)):
            if full in self.variables and self.variables[full].owner is None:
                return full
        known = (each.removeprefix(f"{post}.") for each, variable in self.variables.items() if not variable.owner)
        raise InputError(*self.problems, name.unknown("element", known))

    def rule(
        self,
        command: str,
        effect: Values,
        needs: Iterable[Need] = (),
        moves: str | None = None,
        only_if: Need | None = None,
    ) -> None:
        self._rules.setdefault(command, []).append(
            Rule((only_if, *needs) if only_if else tuple(needs), effect, moves, only_if is not None)
        )

    def need(self, command: str, *needs: Need) -> None:
        self._needs.setdefault(command, []).extend(needs)

    def also(self, command: str, effect: Values) -> None:
        self._also.setdefault(command, {}).update(effect)

    def hold(self, name: str, value: str, need: Need) -> None:
        """Keeps a handle or a window as it is, unless the need is met."""
        self.need_to_leave(name, value, need)
        self.need(f"press {name}", need)

    def need_to_leave(self, name: str, value: str, *needs: Need) -> None:
        """Holds a handle at this value, wherever it would go."""
        for other in self.variables[name].values:
            if other != value:
                held = (Need(n.condition, n.source, n.reason, n.when & is_(name, value)) for n in needs)
                self.need(f"set {name} {other}", *held)

    def need_to_move(self, name: str, *needs: Need) -> None:
        for value in self.variables[name].values:
            self.need(f"set {name} {value}", *needs)

    def react(self, when: Condition, effect: Values) -> None:
        if when != NEVER:
            self._reactions.append(Reaction(when, effect))

    def settle(self, when: Condition, effect: Values) -> None:
        """A reaction that no safety hangs on, and that therefore comes after all the others."""
        if when != NEVER:
            self._reactions.append(Reaction(when, effect, late=True))

    def after(self, seconds: float, when: Condition, effect: Values) -> None:
        self._timers.append(Timer(when, seconds, effect))

    def control(self, name: str, kind: str, post: str, group: str, plate: str, **details: Any) -> None:
        control = Control(name, kind, str(post), group, str(plate), details)
        if kind != "lock" or control not in self.controls:
            self.controls.append(control)

    def model(self) -> Model:
        if self.problems:
            raise InputError(*self.problems)

        def complete(command: str, rule: Rule) -> Rule:
            needs = (*rule.needs, *self._needs.get(command, ()))
            effect = {**rule.effect, **self._also.get(command, {})}
            return replace(
                rule, needs=tuple(n for n in needs if n.condition != ALWAYS and n.when != NEVER), effect=effect
            )

        rules = {text: tuple(complete(text, rule) for rule in each) for text, each in self._rules.items()}
        return Model(
            self.variables,
            rules,
            tuple(sorted(self._reactions, key=lambda reaction: reaction.late)),
            tuple(self._timers),
            tuple(self._indications),
        )

    def _declare(self, variable: Variable) -> str:
        if variable.name in self.variables:
            raise DoubledNameError(variable.name)
        self.variables[variable.name] = variable
        return variable.name


class DoubledNameError(Exception):
    """Two pieces of apparatus have the same name."""
