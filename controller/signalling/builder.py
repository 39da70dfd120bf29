"""Collects what the apparatus adds to the model."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from controller.files.document import Word
from controller.files.problems import InputError, Problem
from controller.interlocking.conditions import ALWAYS, NEVER, Condition, Is, Values, is_, matching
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
from controller.signalling.parts import Control, Installation, StationParts
from controller.signalling.words import worded
from controller.track.plan import Plan


class Builder(StationParts):
    """The model in the making. Its methods add variables, rules, reactions and timers."""

    def __init__(
        self,
        plan: Plan,
        installation: Installation,
        posts: Mapping[str, str],
        dutch: Mapping[str, str],
        time_scale: float,
    ) -> None:
        super().__init__(plan, installation, posts, dutch)
        self.time_scale = time_scale  # for the times that a rulebook gives
        self._problems: list[Problem] = []
        self._rules: dict[str, list[Rule]] = {}
        self._also: dict[str, dict[str, str]] = {}  # by command: more effects for each of its rules
        self._needs: dict[str, list[Need]] = {}  # by command: more needs for each of its rules
        self._locks: dict[str, list[tuple[str, Need]]] = {}  # by mechanism: what it needs to leave a position
        self._apart: list[tuple[Values, Text]] = []
        self._reactions: list[Reaction] = []
        self._timers: list[Timer] = []

    def report(self, *problems: Problem) -> None:
        """Notes mistakes in the file. Compiling goes on, so that one run shows as many as it can."""
        self._problems += problems

    def raise_problems(self) -> None:
        if self._problems:
            raise InputError(*self._problems)

    def element(self, name: str, label: Text, values: Mapping[str, Text], role: Role = Role.STATE) -> str:
        return self._declare(Variable(name, values, label, role))

    def inner(self, owner: str, aspect: str, *values: str, role: Role = Role.STATE) -> str:
        """A variable in the inner workings of an element."""
        name = f"{owner}:{aspect}"
        return self._declare(Variable(name, worded(*values), self.label(owner), role, owner))

    def indication(self, name: str, label: Text, otherwise: str, **cases: Condition) -> str:
        """An element that shows the first value whose condition holds, or else `otherwise`."""
        self.indications[name] = Indication(name, tuple((when, value) for value, when in cases.items()), otherwise)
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

    def pulse(self, owner: str, aspect: str, *reactions: tuple[Condition, Values]) -> str:
        """A variable that an effect sets to 'yes', to have these reactions tried once, in turn."""
        name = self.inner(owner, aspect, "no", "yes", role=Role.PULSE)
        for when, effect in reactions:
            self.react(is_(name, "yes") & when, effect)
        self.react(is_(name, "yes"), {name: "no"})
        return name

    def named(self, place: Word, name: str, value: str) -> Is:
        """A comparison that the station file spells out, so both sides may be wrong."""
        element, wanted = (side if isinstance(side, Word) else place.respelt(side) for side in (name, value))
        values = self.variables[self.find(element)].values
        if wanted not in values:
            self.report(wanted.unknown(f"value of {name}", values))
        return is_(str(name), str(value))

    def find(self, name: Word, post: str = "") -> str:
        """An element that the station file names. Within a post, the post's own name may be left off."""
        for full in (f"{post}.{name}", str(name)):
            if full in self.variables and self.variables[full].owner is None:
                return full
        known = (each.removeprefix(f"{post}.") for each, variable in self.variables.items() if not variable.owner)
        raise InputError(*self._problems, name.unknown("element", known))

    def rule(
        self,
        command: str,
        effect: Values,
        needs: Iterable[Need] = (),
        moves: str | None = None,
        only_if: Need | None = None,
    ) -> None:
        """Adds one way to carry out a command. Where there are several, `only_if` tells when this one is meant."""
        in_order = (only_if, *needs) if only_if else tuple(needs)
        rule = Rule(in_order, effect, moves, selective=only_if is not None)
        self._rules.setdefault(command, []).append(rule)

    def need(self, command: str, *needs: Need) -> None:
        """Every rule of this command also needs these, whether it was added before or will be after."""
        self._needs.setdefault(command, []).extend(needs)

    def also(self, command: str, effect: Values) -> None:
        """Every rule of this command also has this effect."""
        self._also.setdefault(command, {}).update(effect)

    def hold(self, name: str, value: str, need: Need) -> None:
        """Keeps a handle or a window as it is, unless the need is met."""
        self.need_to_leave(name, value, need)
        self.need(f"press {name}", need)

    def interlock(self, handle: str, position: str, other: str, value: str, source: str) -> None:
        """The handle goes to this position only with the other at its value, and then keeps the other there."""
        self.need(f"set {handle} {position}", Need(is_(other, value), source))
        self.hold(other, value, Need(~is_(handle, position), source))

    def need_to_leave(self, name: str, value: str, *needs: Need) -> None:
        """Holds a handle at this value, wherever it would go."""
        for other in self.variables[name].values:
            if other != value:
                held = (need.only_when(is_(name, value)) for need in needs)
                self.need(f"set {name} {other}", *held)

    def need_to_move(self, name: str, *needs: Need) -> None:
        for value in self.variables[name].values:
            self.need(f"set {name} {value}", *needs)

    def need_to_move_from(self, mechanism: str, value: str, need: Need) -> None:
        """Locks a mechanism that lies so, against every rule that would move it."""
        self._locks.setdefault(mechanism, []).append((value, need.only_when(is_(mechanism, value))))

    def keep_apart(self, never: Values, reason: Text) -> None:
        """No rule may give both of these mechanisms these values."""
        self._apart.append((never, reason))

    def react(self, when: Condition, effect: Values) -> None:
        """The effect follows by itself as soon as the condition holds."""
        if when != NEVER:
            self._reactions.append(Reaction(when, effect))

    def settle(self, when: Condition, effect: Values) -> None:
        """A reaction that no safety hangs on, and that therefore comes after all the others."""
        if when != NEVER:
            self._reactions.append(Reaction(when, effect, late=True))

    def after(self, seconds: float, when: Condition, effect: Values) -> None:
        """The effect follows once the condition has held for so long without a break."""
        self._timers.append(Timer(when, seconds, effect))

    def control(self, name: str, kind: str, post: str, group: str, plate: str, **details: Any) -> None:
        """The panel draws this element at a post. A key's lock is drawn once, however many ask for it."""
        control = Control(name, kind, str(post), group, str(plate), details)
        if kind != "lock" or control not in self.controls:
            self.controls.append(control)

    def model(self) -> Model:
        self.raise_problems()

        def complete(command: str, rule: Rule) -> Rule:
            effect = {**rule.effect, **self._also.get(command, {})}
            needs = (*rule.needs, *self._needs.get(command, ()), *self._needs_of(effect))
            can_fail = tuple(need for need in needs if need.condition != ALWAYS and need.when != NEVER)
            return replace(rule, needs=can_fail, effect=effect)

        rules = {text: tuple(complete(text, rule) for rule in each) for text, each in self._rules.items()}
        return Model(
            self.variables,
            rules,
            tuple(sorted(self._reactions, key=lambda reaction: reaction.late)),
            tuple(self._timers),
            tuple(self.indications.values()),
        )

    def _needs_of(self, effect: Values) -> Iterator[Need]:
        """The locks on the mechanisms that this effect would move."""
        for name in (name for name in effect if name in self._locks):
            yield from (need for value, need in self._locks[name] if value != effect[name])
        for never, reason in self._apart:
            if any(effect.get(name) == value for name, value in never.items()):
                yield Need(~matching(never), reason=reason).assuming(effect)

    def _declare(self, variable: Variable) -> str:
        if variable.name in self.variables:
            raise DoubledNameError(variable.name)
        self.variables[variable.name] = variable
        return variable.name


class DoubledNameError(Exception):
    """Two pieces of apparatus have the same name."""
