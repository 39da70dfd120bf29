"""For the planner: what can give each variable each of its values, when only some events are allowed."""

from collections.abc import Callable, Collection, Iterator

from controller.interlocking.conditions import Is, conjuncts
from controller.interlocking.engine import Command, Event, Expiry, Reading
from controller.interlocking.model import Model, Reaction, Role, Rule, Timer

Allowed = Callable[[Event], bool]
Way = tuple[str, Rule] | Reaction | tuple[int, Timer]


class Ways:
    """An index of the rules, timers and reactions by what they bring about."""

    def __init__(self, model: Model, followers: Collection[str], allowed: Allowed) -> None:
        """`followers` are the inputs that follow a mechanism."""
        self._model, self._followers, self._allowed = model, followers, allowed
        self._by_variable: dict[str, list[tuple[str, Way]]] = {}
        self._to: dict[Is, list[Way]] = {}
        self._possible: dict[Is, bool] = {}
        rules = [(command, rule) for command, each in model.rules.items() if allowed(Command(command)) for rule in each]
        for command, rule in sorted(rules, key=lambda way: len(way[1].effect)):
            self._add(rule, (command, rule))
        for index, timer in enumerate(model.timers):
            if allowed(Expiry(index)):
                self._add(timer, (index, timer))
        unwoken = list(model.reactions)
        while woken := [reaction for reaction in unwoken if self._can_wake(reaction)]:
            for reaction in woken:
                self._add(reaction, reaction)
            added = set(map(id, woken))
            unwoken = [reaction for reaction in unwoken if id(reaction) not in added]

    def to(self, goal: Is) -> list[Way]:
        if goal not in self._to:
            self._to[goal] = list(self._giving(goal))
        return self._to[goal]

    def readings(self, goal: Is) -> list[Reading]:
        values = self._model.variables[goal.variable].values
        return [Reading(goal.variable, value) for value in values if goal.holds({goal.variable: value})]

    def can_bring_about(self, goal: Is) -> bool:
        if self._model.variables[goal.variable].role is Role.INPUT:
            return goal.variable in self._followers or any(map(self._allowed, self.readings(goal)))
        if goal not in self._possible:
            self._possible[goal] = any(self._giving(goal))
        return self._possible[goal]

    def _giving(self, goal: Is) -> Iterator[Way]:
        for value, way in self._by_variable.get(goal.variable, ()):
            if (value in goal.among) is goal.wanted and not self._presupposes(way, goal):
                yield way

    def _presupposes(self, way: Way, goal: Is) -> bool:
        """This way opens only once the goal holds, as when a signal that is off turns from green to yellow."""
        if not isinstance(way, Reaction):
            return False
        values = [{goal.variable: value} for value in self._model.variables[goal.variable].values]
        own = [part for part in conjuncts(way.when) if isinstance(part, Is) and part.variable == goal.variable]
        return not any(all(part.holds(each) for part in own) for each in values if not goal.holds(each))

    def _add(self, cause: Rule | Reaction | Timer, way: Way) -> None:
        self._possible.clear()
        for name, value in cause.effect.items():
            self._by_variable.setdefault(name, []).append((value, way))

    def _can_wake(self, reaction: Reaction) -> bool:
        """Something allowed can make the reaction happen. If it waits for a pulse, only that pulse counts."""
        parts = conjuncts(reaction.when)
        pulses = [p for p in parts if isinstance(p, Is) and self._model.variables[p.variable].role is Role.PULSE]
        return any(map(self.can_bring_about, pulses or reaction.when.leaves()))
