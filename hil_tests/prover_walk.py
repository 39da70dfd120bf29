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
    """Checks that the prover's steps do as the engine does, and that its solver, with all it was told, allows them."""
    rng = random.Random(4)
    walk = Walk(proof)
    choices = Choices(model)
    state = engine.start(model)
    accepted = 0
    for _ in range(EVENTS):
        event = choices.draw(rng, state)
        step = engine.step(model, state, event, 0)
        after = step.state if isinstance(step, engine.Step) else state
        if not is_order(event) or after.values[ORDER] != state.values[ORDER]:
            values = walk.take(state.values, event, after.values[ORDER], rng)
            assert walk.stored(values) == walk.stored(after.values), event
        if after.values != state.values:
            accepted += 1
        state = after
    assert accepted > EVENTS / 10 and walk.solved > 5


def is_order(event):
    return isinstance(event, Command) and event.text.startswith("order ")


class Choices:
    """The events that a walk draws from. Enough of them are calm readings for signals to clear."""

    def __init__(self, model):
        commands = [Command(text) for text in model.rules if not text.startswith("trip ")]
        self.commands = [each for each in commands if not is_order(each)]
        self.orders = list(filter(is_order, commands))
        inputs = (each for each in model.variables.values() if each.role is Role.INPUT)
        self.readings = [Reading(each.name, value) for each in inputs for value in each.values]

    def draw(self, rng, state):
        def is_calm(reading):
            """A calm reading finds a section clear, a board well, or a point where it was told to lie."""
            told = state.values[reading.variable.removesuffix(":lies")]
            is_news = reading.value != state.values[reading.variable]
            return is_news and reading.value in ("clear", "ok", told)

        calm = list(filter(is_calm, self.readings)) or self.commands
        timers = [Expiry(timer) for timer in state.deadlines] or self.commands
        # A group that is listed more often is drawn more often.
        groups = [self.commands] * 7 + [[Command("resume")], self.orders, self.readings] + [calm] * 3 + [timers]
        return rng.choice(rng.choice(groups))


class Walk:
    """The prover's side of a walk, which takes each event and its reactions as single steps."""

    def __init__(self, proof):
        self.circuit = proof.circuit
        self.steps = proof.steps
        self.knowledge = proof.knowledge
        self.solved = 0
        self.by_event = defaultdict(list)
        for step in self.steps.events:
            self.by_event[step.event].append(step)

    def stored(self, values):
        """Gives the values of only those variables that the prover keeps."""
        return {name: values[name] for name in self.circuit.names}

    def take(self, values, event, order, rng):
        """Gives the values after the event and its reactions. The prover has one step for any order, here `order`."""
        candidates = self.by_event[ANY_ORDER if is_order(event) else event]
        step = self._first(candidates, values)
        while step:
            after = {**values, **step.effect}
            if step.event == ANY_ORDER:
                after[ORDER] = order
            if rng.randrange(SOLVED_ONE_IN) == 0:
                self._assert_allowed(values, step, after)
            values = after
            step = self._first(self.steps.reactions, values)
        return values

    def _first(self, steps, values):
        return next((step for step in steps if self.circuit.holds(step.waiting, values)), None)

    def _assert_allowed(self, before, step, after):
        circuit = self.circuit
        stretch = self.knowledge.stretch(self.knowledge.whole)
        assumed = [stretch.takes[step]]
        for state, values in ((BEFORE, before), (AFTER, after)):
            wires = [circuit.is_(name, values[name]) for name in circuit.atoms]
            wires += [each if circuit.holds(each, values) else -each for each in stretch.sets[state]]
            assumed += [stretch.literal(wire, state) for wire in wires]
        assert self.knowledge.possible(stretch, assumed), step.event
        self.solved += 1
