"""Every transition of the interlocking: `step` gives the next state, or a refusal."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from controller.interlocking.conditions import Values
from controller.interlocking.model import Model
from controller.interlocking.refusal import Refusal, obstacles, unlisted

_MOST_REACTIONS = 10_000


@dataclass(frozen=True, slots=True)
class State:
    """The value of each variable, and when each running timer is due."""

    values: Values
    deadlines: Mapping[int, float]  # of the running timers, by their place in the model


@dataclass(frozen=True, slots=True)
class Command:
    """Somebody works a handle or gives an order."""

    text: str  # spelt as in `Model.rules`; what is not listed there is refused


@dataclass(frozen=True, slots=True)
class Reading:
    """An input from the layout has taken a value."""

    variable: str
    value: str


@dataclass(frozen=True, slots=True)
class Expiry:
    """A timer has run out."""

    timer: int


Event = Command | Reading | Expiry


@dataclass(frozen=True, slots=True)
class Step:
    """The state after an event, and the variables that it changed."""

    state: State
    changed: frozenset[str]


def start(model: Model, now: float = 0.0, stored: Values | None = None) -> State:
    """The state at rest, or as it was stored."""
    values = {name: variable.rest for name, variable in model.variables.items()} | dict(stored or {})
    for shown in model.indications:
        values[shown.variable] = shown.value(values)
    return _settle(model, State(values, {}), {}, now, touched=values).state


def step(model: Model, state: State, event: Event, now: float) -> Step | Refusal:
    match event:
        case Reading(variable, value):
            return _settle(model, state, {variable: value}, now)
        case Expiry(timer):
            others = {index: due for index, due in state.deadlines.items() if index != timer}
            effect = model.timers[timer].effect if timer in state.deadlines else {}
            return _settle(model, State(state.values, others), effect, now)
        case Command(text):
            return _obey(model, state, text, now)


def _obey(model: Model, state: State, command: str, now: float) -> Step | Refusal:
    """Applies the first rule that allows the command. Otherwise the refusal is that of the rule that came nearest."""
    if command not in model.rules:
        return unlisted(model, command)
    meant, not_meant = [], []
    for rule in model.rules[command]:
        if rule.moves and state.values[rule.moves] == rule.effect[rule.moves]:
            return Step(state, frozenset())
        if rule.is_allowed(state.values):
            return _settle(model, state, rule.effect, now)
        if rule.selective and not rule.needs[0].met(state.values):
            not_meant.append(obstacles(model, rule.needs[:1], state.values))
        else:
            meant.append(obstacles(model, rule.needs, state.values))
    return Refusal(min(meant or not_meant, key=len))


def _settle(model: Model, state: State, effect: Values, now: float, touched: Iterable[str] = ()) -> Step:
    """Writes the effect, and then lets the reactions, the indications and the timers follow, in that order."""
    values = dict(state.values)
    written = _assign(values, effect).union(touched)
    written |= _react(model, values, written)
    for index in model.indication_watchers.of(written):
        shown = model.indications[index]
        written |= _assign(values, {shown.variable: shown.value(values)})
    deadlines = dict(state.deadlines)
    for index in model.timer_watchers.of(written):
        if model.timers[index].when.holds(values):
            deadlines.setdefault(index, now + model.timers[index].seconds)
        else:
            deadlines.pop(index, None)
    changed = frozenset(name for name in written if values[name] != state.values[name])
    return Step(State(values, deadlines), changed)


def _react(model: Model, values: dict[str, str], changed: set[str]) -> set[str]:
    """Runs one reaction at a time until none changes anything, and returns the variables that they wrote."""
    written: set[str] = set()
    pending: list[int] = []  # the first reaction stands last
    for _ in range(_MOST_REACTIONS):
        pending = sorted(model.reaction_watchers.helped_by(changed, values).union(pending), reverse=True)
        changed = set()
        while pending and not changed:
            reaction = model.reactions[pending.pop()]
            if reaction.when.holds(values):
                changed = _assign(values, reaction.effect)
        if not changed:
            return written
        written |= changed
    raise RuntimeError(f"the reactions on {', '.join(changed)} never come to rest")


def _assign(values: dict[str, str], effect: Values) -> set[str]:
    changed = {name for name, value in effect.items() if values[name] != value}
    values.update(effect)
    return changed
