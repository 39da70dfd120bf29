"""What a station compiles to: finite variables, rules, reactions, timers and indications."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from controller.interlocking.conditions import (
    ALWAYS,
    NEVER,
    Condition,
    Is,
    Values,
    Watchers,
    all_of,
    any_of,
    assuming,
    matching,
    replacing,
)

ASSUMED = "assumed"


class Text(NamedTuple):
    """The same words in English and in Dutch."""

    en: str
    nl: str

    @classmethod
    def both(cls, words: str) -> "Text":
        return cls(words, words)

    @classmethod
    def joined(cls, separator: str, parts: "Sequence[Text]") -> "Text":
        return cls(separator.join(part.en for part in parts), separator.join(part.nl for part in parts))

    def format(self, *parts: "Text | str") -> "Text":
        """Fills the braces, in each language with that language's side of a part."""
        sides = [part if isinstance(part, Text) else Text.both(part) for part in parts]
        return Text(self.en.format(*(s.en for s in sides)), self.nl.format(*(s.nl for s in sides)))

    def as_sentence(self) -> "Text":
        return Text(*(f"{side[0].upper()}{side[1:].removesuffix('.')}." for side in self))


class Role(Enum):
    """What changes a variable."""

    STATE = auto()  # changed by rules, reactions and timers
    PULSE = auto()  # set by a command to wake reactions, and at rest again within the same step
    INPUT = auto()  # read from the layout
    INDICATION = auto()  # follows from the others, and no rule reads it


@dataclass(frozen=True)
class Variable:
    """An element, or a part of its inner workings, with the few values that it can take."""

    name: str
    values: Mapping[str, Text]  # each with its wording; the first is the value at rest
    label: Text
    role: Role = Role.STATE
    owner: str | None = None  # for inner workings: the element that a refusal names instead

    @property
    def rest(self) -> str:
        return next(iter(self.values))

    def being(self, value: str) -> Text:
        return Text.both("{} is {}").format(self.label, self.values[value])


@dataclass(frozen=True, eq=False)
class Need:
    """One lock. It applies while `when` holds, and only `condition` is blamed."""

    condition: Condition
    source: str = ASSUMED
    reason: Text | None = None  # without one, the refusal says what each variable is and should be
    when: Condition = ALWAYS

    def met(self, values: Values) -> bool:
        return self.condition.holds(values) or not self.when.holds(values)

    def only_when(self, condition: Condition) -> "Need":
        return Need(self.condition, self.source, self.reason, self.when & condition)

    def assuming(self, values: Values) -> "Need":
        if not values:
            return self
        return Need(assuming(self.condition, values), self.source, self.reason, assuming(self.when, values))

    @cached_property
    def as_condition(self) -> Condition:
        return self.condition | ~self.when


@dataclass(frozen=True)
class Rule:
    """One way in which a command can be carried out."""

    needs: tuple[Need, ...]
    effect: Values
    moves: str | None = None  # the command is done already if this variable has its new value
    selective: bool = False  # of a command's rules, this one is meant only if its first need is met

    def is_allowed(self, values: Values) -> bool:
        return all(need.met(values) for need in self.needs)

    @cached_property
    def condition(self) -> Condition:
        return all_of(need.as_condition for need in self.needs)


@dataclass(frozen=True, slots=True)
class Reaction:
    """A change that happens by itself as soon as its condition holds."""

    when: Condition
    effect: Values
    late: bool = False  # these stand last, and the station is safe before they have had their turn


@dataclass(frozen=True, slots=True)
class Timer:
    """Has its effect once `when` has held for `seconds` without a break."""

    when: Condition
    seconds: float
    effect: Values


@dataclass(frozen=True, slots=True)
class Indication:
    """A variable that only shows something. It takes the value of the first case that holds."""

    variable: str
    cases: tuple[tuple[Condition, str], ...]
    otherwise: str

    def value(self, values: Values) -> str:
        return next((value for when, value in self.cases if when.holds(values)), self.otherwise)

    def when(self, test: Is) -> Condition:
        """The condition under which this indication's value passes the test."""
        passes = ALWAYS if test.holds({self.variable: self.otherwise}) else NEVER
        for when, value in reversed(self.cases):
            passes = when | passes if test.holds({self.variable: value}) else ~when & passes
        return passes


@dataclass(frozen=True)
class Model:
    """The whole interlocking of one station, as data."""

    variables: Mapping[str, Variable]
    rules: Mapping[str, tuple[Rule, ...]]  # by command; the first whose needs are met applies
    reactions: tuple[Reaction, ...] = ()  # of those that would change something, the first goes first
    timers: tuple[Timer, ...] = ()
    indications: tuple[Indication, ...] = ()

    def allows(self, command: str) -> Condition:
        return any_of(rule.condition for rule in self.rules.get(command, ()))

    def accepts(self, command: str, values: Values) -> bool:
        return any(rule.is_allowed(values) for rule in self.rules.get(command, ()))

    def spelt_out(self, condition: Condition) -> Condition:
        """The same condition, with each indication in it replaced by what that follows from."""
        shown = self._indications

        def spell(leaf: Is) -> Condition:
            return self.spelt_out(shown[leaf.variable].when(leaf)) if leaf.variable in shown else leaf

        has_indications = any(leaf.variable in shown for leaf in condition.leaves())
        return replacing(condition, spell) if has_indications else condition

    @cached_property
    def _indications(self) -> Mapping[str, Indication]:
        return {each.variable: each for each in self.indications}

    @cached_property
    def elements(self) -> Mapping[str, Variable]:
        """The variables that users see and name."""
        return {name: variable for name, variable in self.variables.items() if variable.owner is None}

    @cached_property
    def reaction_watchers(self) -> Watchers:
        return Watchers([reaction.when, ~matching(reaction.effect)] for reaction in self.reactions)

    @cached_property
    def timer_watchers(self) -> Watchers:
        return Watchers([timer.when] for timer in self.timers)

    @cached_property
    def indication_watchers(self) -> Watchers:
        return Watchers([when for when, _ in shown.cases] for shown in self.indications)
