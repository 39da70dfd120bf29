"""All that can happen to a station, as single steps: a command, a timer, a reading or one reaction."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from controller.interlocking.conditions import Values
from controller.interlocking.engine import Command, Event, Expiry, Reading
from controller.interlocking.model import Model, Need, Role
from controller.safety.prover.circuit import FALSE, TRUE, Circuit, Wire

ANY_ORDER = Command("order")


@dataclass(frozen=True)
class Reacting:
    """One reaction, by its place in the model."""

    reaction: int


@dataclass(frozen=True, eq=False)
class Step:
    """One thing that can happen, once its needs are met and no reaction of a lower rank waits for its turn."""

    event: Event | Reacting
    needs: tuple[Wire, ...]
    waiting: Wire  # all its needs are met
    effect: Values
    rank: int  # every event comes after all reactions
    reads: int  # the variables of its needs, as a mask
    writes: int


class Steps:
    """The engine's own order of work, cut into steps."""

    def __init__(self, model: Model, circuit: Circuit) -> None:
        self._model, self.circuit = model, circuit
        self.late_rank = sum(not reaction.late for reaction in model.reactions)
        self.event_rank = len(model.reactions)
        self.orders_with: dict[Wire, int] = defaultdict(int)  # for each need, the orders that have it, as a mask
        self._needs_of_order: dict[int, list[Wire]] = {}
        self._met: dict[Need, Wire] = {}
        self.reactions = list(self._reactions())
        self.giving = list(self._orders())
        self.events = [*self._commands(), *self.giving, *self._timers(), *self._readings()]
        self.all = [*self.reactions, *self.events]
        self.read_by_commands = circuit.reads_any(self._met.values())
        self.writers: dict[str, list[Step]] = defaultdict(list)
        for step in self.all:
            for name in step.effect:
                self.writers[name].append(step)

    def is_met(self, need: Need) -> Wire:
        if need not in self._met:
            self._met[need] = self.circuit.any((self.circuit.of(need.condition), -self.circuit.of(need.when)))
        return self._met[need]

    def before(self, step: Step, wires: Iterable[Wire]) -> list[Wire]:
        """What holds before the step, besides its needs, if all these wires are on after it."""
        circuit, wires = self.circuit, list(wires)
        if step in self.giving:
            needs = [need for wire in wires if wire in circuit.sets for need in self.needs_of(circuit.sets[wire])]
            others = (wire for wire in wires if not circuit.reads(wire) & circuit.masks[circuit.wide])
            return [*needs, *(circuit.given(wire, step.effect, step.writes) for wire in others)]
        return [circuit.given(wire, step.effect, step.writes) for wire in wires]

    def needs_of(self, orders: int) -> list[Wire]:
        """What each of a set of orders needs before it is given."""
        orders &= ~1  # the first value is that none stands
        one = self._needs_of_order.get(orders.bit_length(), [FALSE])
        return [need for need in one if self.orders_with[need] & orders == orders]

    def _step(self, event: Event | Reacting, needs: Iterable[Wire], effect: Values) -> Iterator[Step]:
        circuit, met = self.circuit, tuple(need for need in dict.fromkeys(needs) if need != TRUE)
        rank = event.reaction if isinstance(event, Reacting) else self.event_rank
        if effect and (waiting := circuit.all(met)) != FALSE:
            yield Step(event, met, waiting, effect, rank, circuit.reads(waiting), circuit.mask(effect))

    def _reactions(self) -> Iterator[Step]:
        circuit = self.circuit
        for index, reaction in enumerate(self._model.reactions):
            needs = [*circuit.conjuncts(circuit.of(reaction.when)), -circuit.having(reaction.effect)]
            yield from self._step(Reacting(index), needs, reaction.effect)

    def _commands(self) -> Iterator[Step]:
        """Only the output gate trips a signal, and the proof shows that it never has cause."""
        circuit = self.circuit
        for command, rules in self._model.rules.items():
            if command.startswith(("trip ", "order ")):
                continue
            undecided: list[Wire] = []  # no earlier rule of this command has applied
            for rule in rules:
                if rule.moves:
                    undecided.append(-circuit.is_(rule.moves, rule.effect[rule.moves]))
                needs = list(map(self.is_met, rule.needs))
                yield from self._step(Command(command), [*undecided, *needs], rule.effect)
                undecided.append(-circuit.all(needs))

    def _orders(self) -> Iterator[Step]:
        """All orders are one step. Its effect leaves out which is given, and `needs_of` says what that takes."""
        circuit, effects = self.circuit, []
        for command, rules in self._model.rules.items():
            if not command.startswith("order "):
                continue
            for rule in rules:
                order = circuit.members[rule.effect[circuit.wide]]
                needs = self._needs_of_order[order.bit_length()] = list(map(self.is_met, rule.needs))
                for need in needs:
                    self.orders_with[need] |= order
                effects.append({name: value for name, value in rule.effect.items() if name != circuit.wide})
        assert all(effect == effects[0] for effect in effects) and len(effects) == len(circuit.members) - 1
        if effects:
            yield from self._step(ANY_ORDER, self.needs_of(sum(circuit.members.values())), effects[0])

    def _timers(self) -> Iterator[Step]:
        for index, timer in enumerate(self._model.timers):
            yield from self._step(Expiry(index), self.circuit.conjuncts(self.circuit.of(timer.when)), timer.effect)

    def _readings(self) -> Iterator[Step]:
        for name, atoms in self.circuit.atoms.items():
            if self._model.variables[name].role is Role.INPUT:
                for value, atom in atoms.items():
                    yield from self._step(Reading(name, value), [-atom], {name: value})
