"""What each variable is, as a function of the locking's state before an event."""

from oxidd.bdd import BDDFunction as Bdd

from controller.interlocking.conditions import Values
from controller.safety.prover.circuit import Circuit, Wire
from controller.safety.prover.encoding import Encoding, Partition


class Outcome:
    """The values of all variables, in all states at once. It holds only what differs from its `base`."""

    def __init__(self, circuit: Circuit, encoding: Encoding, base: "Outcome | None" = None) -> None:
        self.values: dict[str, Partition] = {}
        self._circuit, self._encoding, self._base = circuit, encoding, base
        self._own = 0
        self._gates: dict[Wire, Bdd] = {}

    def __getitem__(self, name: str) -> Partition:
        return self._base[name] if self._base and name not in self.values else self.values[name]

    def __setitem__(self, name: str, partition: Partition) -> None:
        self.values[name] = partition
        self._own |= self._circuit.masks[name]
        self._gates.clear()

    def assign(self, when: Bdd, effect: Values) -> list[str]:
        """Writes the effect in the states `when`, and returns the variables that this changes in some state."""
        changed = []
        otherwise = ~when
        for name, new in effect.items():
            before = self[name]
            had_it = before.get(new, self._encoding.false)
            grown = had_it | when
            if grown != had_it:
                self[name] = {value: states & otherwise for value, states in before.items()} | {new: grown}
                changed.append(name)
        return changed

    def of(self, wire: Wire) -> Bdd:
        """The states from which the wire comes to be on."""
        if self._base and not self._circuit.reads(wire) & self._own:
            return self._base.of(wire)
        if wire not in self._gates:
            self._gates[wire] = self._gate(wire) if wire > 0 else ~self.of(-wire)
        return self._gates[wire]

    def all_of(self, wires: tuple[Wire, ...]) -> Bdd:
        states, false = self._encoding.true, self._encoding.false
        for wire in wires:
            states &= self.of(wire)
            if states == false:
                break
        return states

    def _gate(self, gate: Wire) -> Bdd:
        circuit = self._circuit
        if gate in circuit.meaning:
            name, value = circuit.meaning[gate]
            return self[name].get(value, self._encoding.false)
        if gate in circuit.sets:
            parts = self[circuit.wide].items()
            return self._encoding.any(states for value, states in parts if circuit.sets[gate] & circuit.members[value])
        return self.all_of(circuit.inputs[gate])
