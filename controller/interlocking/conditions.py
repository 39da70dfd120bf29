"""Conditions on the model's variables. They are data, so that any reader can take them apart."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache

Values = Mapping[str, str]


class Condition:  # not an ABC, which would make every isinstance() slow
    """Something that is true or false of the model's values."""

    __slots__ = ()

    @abstractmethod
    def holds(self, values: Values) -> bool: ...

    @abstractmethod
    def leaves(self) -> Iterator["Is"]: ...

    @abstractmethod
    def failing(self, values: Values) -> Iterator["Is"]:
        """The comparisons that keep this condition from holding."""

    @abstractmethod
    def __invert__(self) -> "Condition": ...

    def __and__(self, other: "Condition") -> "Condition":
        return all_of((self, other))

    def __or__(self, other: "Condition") -> "Condition":
        return any_of((self, other))


@dataclass(frozen=True, slots=True)
class Is(Condition):
    """One variable has one of these values."""

    variable: str
    among: frozenset[str]
    wanted: bool = True

    def holds(self, values: Values) -> bool:
        return (values[self.variable] in self.among) is self.wanted

    def leaves(self) -> Iterator["Is"]:
        yield self

    def failing(self, values: Values) -> Iterator["Is"]:
        if not self.holds(values):
            yield self

    def __invert__(self) -> "Is":
        return Is(self.variable, self.among, not self.wanted)


@dataclass(frozen=True, slots=True)
class _Group(Condition):
    """Several conditions, of which all or any must hold."""

    parts: tuple[Condition, ...]
    _opposite: Condition | None = field(default=None, init=False, repr=False, compare=False)

    def __invert__(self) -> Condition:
        """The opposite is worked out once, since the routes of a large station share most of their conditions."""
        opposite = self._opposite
        if opposite is None:
            join = any_of if isinstance(self, AllOf) else all_of
            opposite = join(~part for part in self.parts)
            object.__setattr__(self, "_opposite", opposite)
        return opposite

    def leaves(self) -> Iterator[Is]:
        for part in self.parts:
            yield from part.leaves()

    def failing(self, values: Values) -> Iterator[Is]:
        if not self.holds(values):
            for part in self.parts:
                yield from part.failing(values)


class AllOf(_Group):
    """Every one of its parts holds."""

    __slots__ = ()

    def holds(self, values: Values) -> bool:
        for part in self.parts:  # noqa: SIM110 (a third quicker than all(), and a step is little else)
            if not part.holds(values):
                return False
        return True


class AnyOf(_Group):
    """At least one of its parts holds."""

    __slots__ = ()

    def holds(self, values: Values) -> bool:
        for part in self.parts:  # noqa: SIM110
            if part.holds(values):
                return True
        return False


ALWAYS: Condition = AllOf(())
NEVER: Condition = AnyOf(())


def is_(variable: str, *values: str) -> Is:
    return Is(variable, frozenset(values))


def all_of(parts: Iterable[Condition]) -> Condition:
    return _flatten(AllOf, parts, decisive=NEVER)


def any_of(parts: Iterable[Condition]) -> Condition:
    return _flatten(AnyOf, parts, decisive=ALWAYS)


def matching(wanted: Values) -> Condition:
    return all_of(is_(variable, value) for variable, value in wanted.items())


def replacing(condition: Condition, substitute: Callable[[Is], Condition]) -> Condition:
    """The condition with each of its comparisons replaced."""
    if isinstance(condition, Is):
        return substitute(condition)
    assert isinstance(condition, _Group)
    join = all_of if isinstance(condition, AllOf) else any_of
    return join(replacing(part, substitute) for part in condition.parts)


def assuming(condition: Condition, values: Values) -> Condition:
    """What is left of a condition if these variables have these values."""

    def decided(leaf: Is) -> Condition:
        if leaf.variable not in values:
            return leaf
        return ALWAYS if leaf.holds(values) else NEVER

    return replacing(condition, decided)


def _flatten(kind: type[AllOf | AnyOf], parts: Iterable[Condition], decisive: Condition) -> Condition:
    """Joins the parts without nesting groups of one kind. A part that is `decisive` settles the whole."""
    flat: list[Condition] = []
    for part in parts:
        if isinstance(part, _Group) and not part.parts and type(part) is type(decisive):
            return decisive
        flat.extend(part.parts if isinstance(part, kind) else (part,))
    return flat[0] if len(flat) == 1 else kind(tuple(flat))


def conjuncts(condition: Condition) -> tuple[Condition, ...]:
    return condition.parts if isinstance(condition, AllOf) else (condition,)


def _distinct_leaves(conditions: Iterable[Condition]) -> set[Is]:
    """The comparisons in all these conditions. A part that several share is opened only once."""
    seen = {id(condition): condition for condition in conditions}
    unopened = list(seen.values())
    while unopened:
        if isinstance(condition := unopened.pop(), _Group):
            new = {id(part): part for part in condition.parts if id(part) not in seen}
            seen |= new
            unopened += new.values()
    return {condition for condition in seen.values() if isinstance(condition, Is)}


class Watchers:
    """Tells which of a list of conditions a change can affect, so that a step looks at no others."""

    def __init__(self, conditions: Iterable[Iterable[Condition]]) -> None:
        self._by_variable: dict[str, dict[Is, list[int]]] = {}
        for index, group in enumerate(conditions):
            for leaf in _distinct_leaves(group):
                self._by_variable.setdefault(leaf.variable, {}).setdefault(leaf, []).append(index)
        self._affected, self._helped = cache(self._find_affected), cache(self._find_helped)

    def of(self, variables: Iterable[str]) -> set[int]:
        """The places in the list of the conditions that read any of these variables."""
        return set().union(*map(self._affected, variables))

    def helped_by(self, variables: Iterable[str], values: Values) -> set[int]:
        """The conditions that the new values of these variables can have made true."""
        return set().union(*[self._helped(variable, values[variable]) for variable in variables])

    def _find_affected(self, variable: str) -> set[int]:
        return set().union(*self._by_variable.get(variable, {}).values())

    def _find_helped(self, variable: str, value: str) -> set[int]:
        leaves = self._by_variable.get(variable, {})
        return set().union(*(indices for leaf, indices in leaves.items() if leaf.holds({variable: value})))
