"""Finds the steps from a state to a goal, from the model alone.

It reasons backward, as a signalman does: what does the goal need, and what does that need? Every step is tried on
the engine, so a plan that it gives is one that works.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from controller.interlocking import engine
from controller.interlocking.conditions import ALWAYS, AllOf, AnyOf, Condition, Is, conjuncts, is_
from controller.interlocking.engine import Command, Event, Expiry, Reading, State, Step
from controller.interlocking.model import Model, Need, Reaction, Role, Rule, Timer
from controller.interlocking.ways import Allowed, Way, Ways

MOST_TRIES = 4000
_MOST_PASSES = 4
_MOST_DEPTH = 30
_MOST_OPTIONS = 3  # that are compared, of those that work


@dataclass(frozen=True)
class Move:
    """One step of a plan, with the lock that calls for it."""

    event: Event
    need: Need | None  # the lock that it is made for; None if it serves the goal itself
    serves: str | None = None  # the command that has that lock


@dataclass(frozen=True)
class _Progress:
    """The moves of a search so far, and the state that they lead to."""

    state: State
    moves: tuple[Move, ...]


@dataclass(frozen=True)
class _Aim:
    """What the search is working toward at this depth: the goals still open, and the lock that they serve."""

    pending: tuple[Is, ...] = ()
    need: Need | None = None
    serves: str | None = None
    wishes: tuple[Need, ...] = ()  # met already on the way here, and better not undone


class Planner:
    """Works out which commands lead to a goal, taking it that every mechanism follows."""

    def __init__(self, model: Model, readings: Mapping[str, str]) -> None:
        """`readings` gives, for each mechanism, the input that follows it."""
        self.model, self.readings = model, readings
        self.mechanisms = {reading: name for name, reading in readings.items()}
        self._ways: dict[Allowed, Ways] = {}
        self.pulses = {name for name, variable in model.variables.items() if variable.role is Role.PULSE}

    def plan(
        self,
        state: State,
        goal: Condition,
        allowed: Allowed,
        keep: Condition = ALWAYS,
        tries: int = MOST_TRIES,
    ) -> list[Move] | None:
        """Finds moves that reach the goal and never break `keep`. None means only that the search found no way."""
        if allowed not in self._ways:
            self._ways[allowed] = Ways(self.model, self.mechanisms, allowed)
        search = _Search(self, self._ways[allowed], allowed, keep, tries)
        found = search.achieve(goal, _Progress(state, ()), _Aim())
        return self.shorten(state, found.moves, goal, keep) if found else None

    def perform(self, state: State, event: Event) -> State | None:
        """One step, after which every mechanism lies as it was told."""
        step = engine.step(self.model, state, event, 0)
        if not isinstance(step, Step):
            return None
        state = step.state
        for name in sorted(step.changed & self.readings.keys()):
            state = self.perform(state, Reading(self.readings[name], state.values[name])) or state
        return state

    def anticipate(self, state: State) -> State:
        """The state once every mechanism has arrived."""
        for name, reading in self.readings.items():
            if state.values[reading] != state.values[name]:
                state = self.perform(state, Reading(reading, state.values[name])) or state
        return state

    def shorten(self, start: State, moves: Sequence[Move], goal: Condition, keep: Condition = ALWAYS) -> list[Move]:
        """Leaves out each move, or pair of moves on one element, that turns out not to be needed."""
        moves = list(moves)
        index, state = 0, start
        while index < len(moves) and not goal.holds(state.values):
            undoing = (i for i in range(index + 1, len(moves)) if _subject(moves[i]) == _subject(moves[index]))
            for dropped in {index, next(undoing, index)}:
                rest = [move for i, move in enumerate(moves) if i > index and i != dropped]
                if self.reaches(state, rest, goal, keep):
                    moves[index:] = rest
                    break
            else:
                state = self.perform(state, moves[index].event) or state
                index += 1
        return moves[:index]

    def reaches(self, state: State | None, moves: Sequence[Move], goal: Condition, keep: Condition = ALWAYS) -> bool:
        """Says whether the engine takes all these moves, and they end at the goal without breaking `keep`."""
        for move in moves:
            if state is None or not keep.holds(state.values):
                return False
            state = self.perform(state, move.event)
        return state is not None and (goal & keep).holds(state.values)


def _subject(move: Move) -> object:
    """The element that a move works or reads."""
    if isinstance(move.event, Command):
        return move.event.text.split()[1:2]
    return move.event.variable if isinstance(move.event, Reading) else None


def _best(options: Iterable[_Progress | None], at: _Progress, aim: _Aim) -> _Progress | None:
    """The first option that undoes no wish, or else the one that undoes the fewest."""
    wishes = [wish for wish in aim.wishes if wish.met(at.state.values)]
    best, fewest = None, len(wishes) + 1
    for option in islice(filter(None, options), _MOST_OPTIONS):
        if any(outer.holds(option.state.values) for outer in aim.pending):
            return option
        undone = sum(not wish.met(option.state.values) for wish in wishes)
        if undone < fewest:
            best, fewest = option, undone
        if not undone:
            break
    return best


class _Search:
    """One attempt of the planner at one goal."""

    def __init__(self, planner: Planner, ways: Ways, allowed: Allowed, keep: Condition, tries: int) -> None:
        self._planner, self._allowed, self._keep, self._tries = planner, allowed, keep, tries
        self._ways = ways
        self._failed: dict[tuple[Is, int], State] = {}  # holds each state, so that its id is not used again

    def achieve(self, goal: Condition, at: _Progress, aim: _Aim) -> _Progress | None:
        values = at.state.values
        if goal.holds(values):
            return at
        self._tries -= 1
        if self._tries < 0 or self._is_hopeless(goal, values):
            return None
        if isinstance(goal, AllOf):
            return self._all([Need(part) for part in goal.parts], goal, at, aim, None)
        if isinstance(goal, AnyOf):
            nearest = sorted(goal.parts, key=lambda part: sum(1 for _ in part.failing(values)))
            return _best((self.achieve(part, at, aim) for part in nearest), at, aim)
        assert isinstance(goal, Is)
        if goal in aim.pending or (goal, id(at.state)) in self._failed or len(aim.pending) > _MOST_DEPTH:
            return None
        attempts = self._attempts(goal, at, replace(aim, pending=(*aim.pending, goal)))
        is_pulse = goal.variable in self._planner.pulses
        found = _best((each for each in attempts if each and (is_pulse or goal.holds(each.state.values))), at, aim)
        if not found:
            self._failed[goal, id(at.state)] = at.state
        return found

    def _is_hopeless(self, goal: Condition, values: Mapping[str, str]) -> bool:
        """The goal needs a change that none of the allowed events can bring about."""
        if isinstance(goal, Is):
            return not (goal.holds(values) or self._ways.can_bring_about(goal))
        assert isinstance(goal, AllOf | AnyOf)
        hopeless = (self._is_hopeless(part, values) for part in goal.parts)
        return any(hopeless) if isinstance(goal, AllOf) else all(hopeless)

    def _attempts(self, goal: Is, at: _Progress, aim: _Aim) -> Iterator[_Progress | None]:
        planner = self._planner
        if planner.model.variables[goal.variable].role is Role.INPUT:
            for reading in self._ways.readings(goal):
                name = planner.mechanisms.get(goal.variable)
                if name and reading.value in planner.model.variables[name].values:
                    yield self.achieve(is_(name, reading.value), at, aim)
                yield self._do(reading, at, aim)
        ways = self._ways.to(goal)
        if len(ways) > 1:
            ways = sorted(ways, key=lambda way: self._distance(way, at.state.values))
        for way in ways:
            match way:
                case Reaction(when):
                    if not self._is_hopeless(when, at.state.values):
                        yield self._all([Need(part) for part in conjuncts(when)], goal, at, aim, None)
                case (str(command), Rule() as rule):
                    ready = self._all(self._needs(rule), None, at, aim, command)
                    yield ready and self._do(Command(command), ready, aim)
                case (int(index), Timer() as timer):
                    ready = self.achieve(timer.when, at, aim)
                    yield ready and self._do(Expiry(index), ready, aim)

    def _distance(self, way: Way, values: Mapping[str, str]) -> int:
        cause = way if isinstance(way, Reaction) else way[1]
        if isinstance(cause, Rule):
            return sum(not need.met(values) for need in cause.needs)
        # A command is surer than a reaction that happens to have the same effect.
        return 1 + sum(not part.holds(values) for part in conjuncts(cause.when))

    def _needs(self, rule: Rule) -> list[Need]:
        """A lever that is over already must go back before it can be pulled again."""
        if not rule.moves:
            return list(rule.needs)
        return [Need(~is_(rule.moves, rule.effect[rule.moves])), *rule.needs]

    def _all(
        self, needs: list[Need], goal: Condition | None, at: _Progress, aim: _Aim, command: str | None
    ) -> _Progress | None:
        """Meets each need in turn, and again where one has undone another. It is done as soon as `goal` holds."""
        pulses = self._planner.pulses
        unmet = [need for need in needs if not need.met(at.state.values)]
        if any(self._is_hopeless(need.as_condition, at.state.values) for need in unmet):
            return None
        wishes = needs if goal else unmet
        last = [need for need in unmet if any(leaf.variable in pulses for leaf in need.condition.leaves())]
        first = [need for need in needs if need not in last]  # a pulse does not last, so it must be given at the end
        for _ in range(_MOST_PASSES):
            for need in (*first, *last):
                if goal and goal.holds(at.state.values):
                    return at
                if not need.met(at.state.values):
                    why = replace(aim, need=need, serves=command) if command else aim
                    why = replace(why, wishes=(*aim.wishes, *(other for other in wishes if other is not need)))
                    further = self.achieve(need.condition, at, why) or self.achieve(~need.when, at, why)
                    if not further:
                        return None
                    at = further
            is_done = goal.holds(at.state.values) if goal else all(need.met(at.state.values) for need in needs)
            if is_done:
                return at
        return None

    def _do(self, event: Event, at: _Progress, aim: _Aim) -> _Progress | None:
        self._tries -= 1
        state = self._planner.perform(at.state, event) if self._allowed(event) else None
        if not state or not self._keep.holds(state.values):
            return None
        return _Progress(state, (*at.moves, Move(event, aim.need, aim.serves)))
