"""Two states of a station as clauses for a SAT solver."""

import math
from collections.abc import Iterable
from itertools import combinations

from pysat.solvers import Minisat22

from controller.interlocking.conditions import Values
from controller.safety.prover.circuit import TRUE, Circuit, Wire

Literal = int
BEFORE, AFTER = 0, 1
_FEW = 5


class TwoStates:
    """A SAT solver that holds the state before a step and the state after it.

    A wire's gates are given to the solver when that wire is first asked for, so the solver sees only what is near.
    """

    def __init__(self, circuit: Circuit, rest: Values) -> None:
        """An example that it finds leans toward `rest`."""
        self.circuit, self._rest, self._solver = circuit, rest, Minisat22()
        self.add = self._solver.add_clause
        self.size = 1
        self.add([TRUE])
        self.sets: tuple[list[Wire], ...] = ([], [])  # the wires of the wide variable, each so that it is off at rest
        self._literals: tuple[dict[Wire, Literal], ...] = ({TRUE: TRUE}, {TRUE: TRUE})
        self._example: list[Literal] = []

    def fresh(self) -> Literal:
        self.size += 1
        return self.size

    def literal(self, wire: Wire, state: int = BEFORE) -> Literal:
        gate, known = abs(wire), self._literals[state]
        if gate not in known and gate in self.circuit.meaning:
            self._add_variable(self.circuit.meaning[gate][0], state)
        elif gate not in known:
            self._add_gate(gate, state)
        return known[gate] if wire > 0 else -known[gate]

    def any(self, literals: list[Literal]) -> Literal:
        some = self.fresh()
        self.add([-some, *literals])
        for literal in literals:
            self.add([-literal, some])
        return some

    def at_most_one(self, literals: list[Literal]) -> None:
        """At most one literal is on. Many are set out in a square, of which one row and one column may be used."""
        if len(literals) <= _FEW:
            for one, other in combinations(literals, 2):
                self.add([-one, -other])
            return
        side = math.isqrt(len(literals) - 1) + 1
        rows, columns = ([self.fresh() for _ in range(side)] for _ in range(2))
        for index, literal in enumerate(literals):
            self.add([-literal, rows[index // side]])
            self.add([-literal, columns[index % side]])
        self.at_most_one(rows)
        self.at_most_one(columns)

    def alike(self, wire: Wire, *unless: Literal) -> None:
        """The wire is the same in both states."""
        before, after = self.literal(wire, BEFORE), self.literal(wire, AFTER)
        self.add([-before, after, *unless])
        self.add([before, -after, *unless])

    def possible(self, assumed: Iterable[Literal]) -> bool:
        self._example = []
        return bool(self._solver.solve(assumptions=list(assumed)))

    def is_on(self, literal: Literal) -> bool:
        """The literal is on in the example that was last found."""
        example = self._found()
        return (abs(literal) <= len(example) and example[abs(literal) - 1] > 0) == (literal > 0)

    def literals_at_rest(self, names: Iterable[str]) -> dict[str, Literal]:
        return {name: self.literal(self.circuit.atoms[name][self._rest[name]]) for name in names}

    def off_rest(self, at_rest: dict[str, Literal]) -> dict[str, str]:
        """The values of the variables that are not at rest before the step, in the example that was last found."""
        example, atoms = self._found(), self.circuit.atoms
        moved = [name for name, literal in at_rest.items() if example[abs(literal) - 1] != literal]
        return {name: value for name in moved for value, atom in atoms[name].items() if self.is_on(self.literal(atom))}

    def _found(self) -> list[Literal]:
        self._example = self._example or self._solver.get_model()
        return self._example

    def to_blame(self) -> set[Literal]:
        """Those of the last assumptions that were enough to make it impossible."""
        return set(self._solver.get_core() or ())

    def _add_variable(self, name: str, state: int) -> None:
        atoms = self.circuit.atoms[name]
        literals = {atom: self.fresh() for atom in atoms.values() if atom > 0}
        self._literals[state].update(literals)
        if len(atoms) != 2:
            self.add(list(literals.values()))
            self.at_most_one(list(literals.values()))
        at_rest = atoms[self._rest[name]]
        self._solver.set_phases([literal if atom == at_rest else -literal for atom, literal in literals.items()])

    def _add_gate(self, gate: Wire, state: int) -> None:
        inputs = [self.literal(part, state) for part in self.circuit.inputs[gate]]
        output = self._literals[state][gate] = self.fresh()
        if inputs:
            self.add([output, *(-each for each in inputs)])
        for each in inputs:
            self.add([-output, each])
        if gate in self.circuit.sets:
            self._add_set(-gate if self.circuit.sets[gate] & 1 else gate, state)

    def _add_set(self, wire: Wire, state: int) -> None:
        """Of two sets of values, the solver is told only whether one holds the other."""
        sets, literal = self.circuit.sets, self.literal(wire, state)
        members = sets[wire]
        if state == BEFORE:
            for other in self.sets[BEFORE]:
                common = members & sets[other]
                if common == members:
                    self.add([-literal, self.literal(other)])
                if common == sets[other]:
                    self.add([literal, -self.literal(other)])
        self.sets[state].append(wire)
