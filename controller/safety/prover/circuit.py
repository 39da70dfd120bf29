"""The model's conditions as one circuit of and-gates, in which equal parts are the same gate."""

from collections.abc import Iterable, Iterator, Mapping
from functools import reduce
from operator import and_, neg, or_

from controller.interlocking.conditions import AllOf, AnyOf, Condition, Is, Values
from controller.interlocking.model import Variable

Wire = int  # the number of a gate or an atom; its negative is the opposite
TRUE, FALSE = 1, -1


class Circuit:
    """A circuit of and-gates over atoms, in which a wire is the number of a gate or its negative.

    An atom says that one variable has one value. A variable with two values has one atom, and its opposite.
    One variable is `wide`: it has thousands of values. An atom of that one stands for a whole set of them.
    """

    def __init__(self, variables: Mapping[str, Variable], wide: str) -> None:
        self.names, self.wide = list(variables), wide
        self.masks = {name: 1 << index for index, name in enumerate(variables)}
        self.atoms: dict[str, dict[str, Wire]] = {}
        self.meaning: dict[Wire, tuple[str, str]] = {}
        self.inputs: list[tuple[Wire, ...]] = [(), ()]  # of each gate
        self.members = {value: 1 << index for index, value in enumerate(variables[wide].values)}
        self.sets: dict[Wire, int] = {}  # for each wire that reads the wide variable alone, its members as a mask
        self._everything = (1 << len(self.members)) - 1
        self._reads = [0, 0]  # the variables that each gate depends on, as a mask
        self._gates: dict[tuple[Wire, ...], Wire] = {}
        self._set_atoms = {self._everything: TRUE, 0: FALSE}
        self._leaves: dict[Is, Wire] = {}
        self._known: dict[int, tuple[Wire, Condition]] = {}  # by id; keeping the condition keeps its id taken
        for name in (name for name in variables if name != wide):
            values = list(variables[name].values)
            if len(values) == 2:
                atom = self._atom(name, values[1])
                self.atoms[name] = {values[0]: -atom, values[1]: atom}
            else:
                self.atoms[name] = {value: self._atom(name, value) for value in values}

    def of(self, condition: Condition) -> Wire:
        if known := self._known.get(id(condition)):
            return known[0]
        if isinstance(condition, AllOf):
            wire = self.all(map(self.of, condition.parts))
        elif isinstance(condition, AnyOf):
            wire = self.any(map(self.of, condition.parts))
        else:
            assert isinstance(condition, Is)
            wire = self._leaves.get(condition) or self._leaves.setdefault(condition, self._leaf(condition))
        self._known[id(condition)] = (wire, condition)
        return wire

    def having(self, values: Values) -> Wire:
        return self.all(self.is_(name, value) for name, value in values.items())

    def is_(self, name: str, value: str) -> Wire:
        return self._set_atom(self.members[value]) if name == self.wide else self.atoms[name][value]

    def all(self, wires: Iterable[Wire]) -> Wire:
        parts = set(wires) - {TRUE}
        if FALSE in parts or not parts.isdisjoint(map(neg, parts)):
            return FALSE
        if len(parts) <= 1:
            return parts.pop() if parts else TRUE
        of_wide = self.sets.keys() & parts
        if 1 < len(of_wide) < len(parts):  # these get a gate of their own, so that their common members are known
            return self.all([*(parts - of_wide), self.all(of_wide)])
        inputs = tuple(sorted(parts))
        if inputs not in self._gates:
            gate = self._gates[inputs] = self._new(inputs, self.reads_any(inputs))
            if of_wide == parts:
                self._note_set(gate, reduce(and_, (self.sets[part] for part in parts)))
        return self._gates[inputs]

    def any(self, wires: Iterable[Wire]) -> Wire:
        return -self.all(-wire for wire in wires)

    def conjuncts(self, wire: Wire) -> Iterator[Wire]:
        """The smallest wires that must all be on for this one to be."""
        if wire > 0 and wire not in self.meaning and wire not in self.sets:
            for part in self.inputs[wire]:
                yield from self.conjuncts(part)
        else:
            yield wire

    def cube(self, wires: Iterable[Wire]) -> list[Wire]:
        """All the conjuncts of these wires, with those on the wide variable joined into one."""
        return list(self.conjuncts(self.all(part for wire in wires for part in self.conjuncts(wire))))

    def reads(self, wire: Wire) -> int:
        return self._reads[abs(wire)]

    def reads_any(self, wires: Iterable[Wire]) -> int:
        return reduce(or_, map(self.reads, wires), 0)

    def mask(self, names: Iterable[str]) -> int:
        return reduce(or_, (self.masks.get(name, 0) for name in names), 0)

    def named(self, mask: int) -> Iterator[str]:
        while mask:
            index = mask.bit_length() - 1
            yield self.names[index]
            mask ^= 1 << index

    def given(self, wire: Wire, values: Values, touched: int) -> Wire:
        """What is left of the wire when these variables, whose mask is `touched`, have these values."""
        done: dict[Wire, Wire] = {}

        def rewrite(wire: Wire) -> Wire:
            gate = abs(wire)
            if not self._reads[gate] & touched:
                return wire
            if gate not in done:
                if gate in self.meaning or gate in self.sets:
                    done[gate] = TRUE if self.holds(gate, values) else FALSE
                else:
                    done[gate] = self.all(map(rewrite, self.inputs[gate]))
            return done[gate] if wire > 0 else -done[gate]

        return rewrite(wire)

    def holds(self, wire: Wire, values: Values) -> bool:
        gate = abs(wire)
        if gate in self.meaning:
            name, value = self.meaning[gate]
            return (values[name] == value) == (wire > 0)
        if gate in self.sets:
            return bool(self.sets[wire] & self.members[values[self.wide]])
        return all(self.holds(part, values) for part in self.inputs[gate]) == (wire > 0)

    def _new(self, inputs: tuple[Wire, ...], reads: int) -> Wire:
        self.inputs.append(inputs)
        self._reads.append(reads)
        return len(self.inputs) - 1

    def _atom(self, name: str, value: str) -> Wire:
        atom = self._new((), self.masks[name])
        self.meaning[atom] = (name, value)
        return atom

    def _set_atom(self, members: int) -> Wire:
        if members not in self._set_atoms:
            atom = self._new((), self.masks[self.wide])
            self._set_atoms |= {members: atom, self._everything ^ members: -atom}
            self._note_set(atom, members)
        return self._set_atoms[members]

    def _note_set(self, wire: Wire, members: int) -> None:
        self.sets |= {wire: members, -wire: self._everything ^ members}

    def _leaf(self, leaf: Is) -> Wire:
        """A comparison that lists most of a variable's values is built from the few that it leaves out."""
        if leaf.variable == self.wide:
            atom = self._set_atom(sum(self.members[value] for value in leaf.among))
            return atom if leaf.wanted else -atom
        atoms = self.atoms[leaf.variable]
        among = leaf.among & atoms.keys()
        is_most = 2 * len(among) > len(atoms)
        listed = self.any(atoms[value] for value in (atoms.keys() - among if is_most else among))
        return listed if is_most != leaf.wanted else -listed
