"""One step on one stretch of the station, as a question to a SAT solver."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable

from controller.interlocking.conditions import Values
from controller.safety.prover.circuit import TRUE, Wire
from controller.safety.prover.solver import AFTER, BEFORE, Literal, TwoStates
from controller.safety.prover.steps import Step, Steps


class Stretch(TwoStates):
    """A state, any one step or none, and the state after it.

    It has only the variables of its `scope`, and leaves out each need that reads any other. That lets more happen than
    can happen in fact, so what is impossible here is impossible at the station.
    """

    def __init__(self, steps: Steps, scope: int, rest: Values) -> None:
        super().__init__(steps.circuit, rest)
        self.scope, self._steps, wide = scope, steps, self.circuit.wide
        self.takes = {step: self.fresh() for step in steps.all if step.writes & scope}
        self._ranks: list[int] = []
        self._turns = [TRUE]
        self._take_in_turn()
        for name in self.circuit.named(scope & ~self.circuit.masks[wide]):
            self._follow(name)
        self._gives_order = self.takes[steps.giving[0]] if steps.giving else -TRUE
        self._ends_order = self.any([self.takes[step] for step in steps.writers[wide]])
        assert all(self.circuit.members[step.effect[wide]] == 1 for step in steps.writers[wide])
        self._order_needs = {need: self.literal(need) for need in self._near(steps.orders_with)}
        self._stands = self.literal(-self.circuit.is_(wide, rest[wide]))
        self._sets_followed = 0

    def inside(self, wires: Iterable[Wire]) -> list[Wire]:
        return [wire for wire in wires if self.circuit.reads(wire) | self.scope == self.scope]

    def turn_of(self, rank: int) -> Literal:
        """No reaction of a lower rank is waiting."""
        return self._turns[bisect_left(self._ranks, rank)]

    def possible(self, assumed: Iterable[Literal]) -> bool:
        assumed = list(assumed)
        for orders in self.sets[AFTER][self._sets_followed :]:
            self._follow_orders(orders)
        self._sets_followed = len(self.sets[AFTER])
        while super().possible(assumed):
            is_refused = self.is_on(self._gives_order) and any(map(self._rules_out, self.sets[AFTER]))
            if not (is_refused or self._mixes_orders()):
                return True
        return False

    def step_taken(self) -> Step:
        """The step that is taken in the example that was last found."""
        return next(step for step, literal in self.takes.items() if self.is_on(literal))

    def _near(self, wires: Iterable[Wire]) -> list[Wire]:
        """The wires inside the stretch, but for the sets of orders, which seem to be inside every stretch."""
        return [wire for wire in self.inside(wires) if wire not in self.circuit.sets]

    def _take_in_turn(self) -> None:
        """The first reaction that waits is taken. If none does, one event may be."""
        for step, takes in self.takes.items():
            needs = self.inside(step.needs)
            if len(needs) < len(step.needs):
                needs = self._near(needs)
            self.add([-takes, self._turns[-1]])
            for need in needs:
                self.add([-takes, self.literal(need)])
            if step.rank < self._steps.event_rank and len(needs) == len(step.needs):
                later = self.fresh()
                self.add([-later, self._turns[-1]])
                self.add([-later, -self.literal(step.waiting)])
                self._ranks.append(step.rank)
                self._turns.append(later)
        self.at_most_one(list(self.takes.values()))

    def _follow(self, name: str) -> None:
        """A variable has a new value only if the step gives it that."""
        atoms, giving = self.circuit.atoms[name], defaultdict(list)
        for step in self._steps.writers[name]:
            giving[step.effect[name]].append(self.takes[step])
            self.add([-self.takes[step], self.literal(atoms[step.effect[name]], AFTER)])
        for value, atom in atoms.items():
            self.add([self.literal(atom, BEFORE), -self.literal(atom, AFTER), *giving[value]])

    def _follow_orders(self, orders: Wire) -> None:
        """One of these orders stands after a step only if it stood before, or is given with all that they all need."""
        after = self.literal(orders, AFTER)
        self.alike(orders, self._gives_order, self._ends_order)
        self.add([-after, -self._ends_order])
        for need in self.inside(self._steps.needs_of(self.circuit.sets[orders])):
            self.add([-after, -self._gives_order, self.literal(need)])

    def _mixes_orders(self) -> bool:
        """Corrects the solver if its example puts the order that stands in two sets that have no order in common."""
        sets = self.circuit.sets
        if not self.is_on(self._stands):
            return False
        on = [orders for orders in self.sets[BEFORE] if self.is_on(self.literal(orders))]
        if not on:
            return False
        smallest = min(on, key=lambda orders: sets[orders].bit_count())
        apart = [other for other in on if not sets[smallest] & sets[other]]
        for other in apart:
            self.add([-self.literal(smallest), -self.literal(other)])
        return bool(apart)

    def _rules_out(self, orders: Wire) -> bool:
        """Corrects the solver if its example gives one of these orders although each of them lacks some need."""
        if not self.is_on(self.literal(orders, AFTER)):
            return False
        left, lacking = self.circuit.sets[orders], []
        for need, literal in self._order_needs.items():
            if left & self._steps.orders_with[need] and not self.is_on(literal):
                left &= ~self._steps.orders_with[need]
                lacking.append(literal)
        if not left:
            self.add([-self.literal(orders, AFTER), -self._gives_order, *lacking])
        return not left
