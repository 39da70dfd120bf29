"""Works a station at random on the engine, and checks the prover's picture of it at every step."""

import random
from collections import defaultdict

from controller.interlocking import engine
from controller.interlocking.engine import Command, Expiry, Reading
from controller.interlocking.model import Role
from controller.safety.prover.solver import AFTER, BEFORE
from controller.safety.prover.steps import ANY_ORDER
from controller.signalling.order import ORDER

EVENTS = 300
SOLVED_ONE_IN = 5


def assert_agreement_on_a_random_run(model, proof):
    """The steps do as the engine does, and the solver allows each of them, with all that the proof has told it."""
    rng, walk = random.Random(4), Walk(proof)
    state, accepted = engine.start(model), 0
    choices = Choices(model)
    for _ in range(EVENTS):
        event = choices.draw(rng, state)
        step = engine.step(model, state, event, 0)
        after = step.state if isinstance(step, engine.Step) else state
        if not is_order(event) or after.values[ORDER] != state.values[ORDER]:
            values = walk.take(state.values, event, after.values[ORDER], rng)
            assert walk.stored(values) == walk.stored(after.values), event
        accepted += after.values != state.values
        state = after
    assert accepted > EVENTS / 10 and walk.solved > 5


def is_order(event):
    return isinstance(event, Command) and event.text.startswith("order ")


class Choices:
    """Draws events, with enough calm readings for signals to clear."""

    def __init__(self, model):
        commands = [Command(text) for text in model.rules if not text.startswith("trip ")]
        self.commands = [each for each in commands if not is_order(each)]
        self.orders = list(filter(is_order, commands))
        inputs = (each for each in model.variables.values() if each.role is Role.INPUT)
        self.readings = [Reading(each.name, value) for each in inputs for value in each.values]

    def draw(self, rng, state):
        def is_calm(reading):
            told = state.values[reading.variable.removesuffix(":lies")]
            is_news = reading.value != state.values[reading.variable]
            return is_news and reading.value in ("clear", "ok", told)

        calm = list(filter(is_calm, self.readings)) or self.commands
        timers = [Expiry(timer) for timer in state.deadlines] or self.commands
        groups = [*[self.commands] * 7, [Command("resume")], self.orders, self.readings, calm, calm, calm, timers]
        return rng.choice(rng.choice(groups))


class Walk:
    """Takes an event and its reactions as the prover's single steps."""

    def __init__(self, proof):
        self.circuit, self.steps, self.solved = proof.circuit, proof.steps, 0
        self.knowledge = proof.knowledge
        self.by_event = defaultdict(list)
        for step in self.steps.events:
            self.by_event[step.event].append(step)

    def stored(self, values):
        return {name: values[name] for name in self.circuit.names}

    def take(self, values, event, order, rng):
        step = self._first(self.by_event[ANY_ORDER if is_order(event) else event], values)
        while step:
            after = {**values, **step.effect, **({ORDER: order} if step.event == ANY_ORDER else {})}
            if rng.randrange(SOLVED_ONE_IN) == 0:
                self._assert_allowed(values, step, after)
            values, step = after, self._first(self.steps.reactions, after)
        return values

    def _first(self, steps, values):
        return next((step for step in steps if self.circuit.holds(step.waiting, values)), None)

    def _assert_allowed(self, before, step, after):
        circuit, stretch = self.circuit, self.knowledge.stretch(self.knowledge.whole)
        assumed = [stretch.takes[step]]
        for state, values in ((BEFORE, before), (AFTER, after)):
            wires = [circuit.is_(name, values[name]) for name in circuit.atoms]
            wires += [each if circuit.holds(each, values) else -each for each in stretch.sets[state]]
            assumed += [stretch.literal(wire, state) for wire in wires]
        assert self.knowledge.possible(stretch, assumed), step.event
        self.solved += 1
