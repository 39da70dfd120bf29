"""The variables of the locking as bits of a decision diagram."""

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import compress

from oxidd.bdd import BDDFunction as Bdd
from oxidd.bdd import BDDManager

from controller.interlocking.conditions import Values
from controller.interlocking.model import Variable

_MOST_NODES = 1 << 23
_CACHE = 1 << 20

Partition = Mapping[str, Bdd]  # for each value of a variable, the states in which it has that value


class Encoding:
    """The code in which the decision diagrams hold the variables of the locking.

    Bit 2n is a bit of the present state, and 2n + 1 the same bit of the next. At rest every bit is off.
    """

    def __init__(self, variables: Sequence[Variable], rest: Values) -> None:
        self.rest = {each.name: rest[each.name] for each in variables}
        self._values = {each.name: list(dict.fromkeys([rest[each.name], *each.values])) for each in variables}
        self.bits: dict[str, list[int]] = {}
        self._owners: list[str] = []
        for name, values in self._values.items():
            width = (len(values) - 1).bit_length()
            self.bits[name] = list(range(2 * len(self._owners), 2 * (len(self._owners) + width), 2))
            self._owners += [name] * width
        self.manager = BDDManager(_MOST_NODES, _CACHE, 1)
        self.manager.add_vars(2 * len(self._owners))
        self._all_off = [(bit, False) for bit in range(0, 2 * len(self._owners), 2)]
        self.true, self.false = self.manager.true(), self.manager.false()
        self.having: dict[str, Partition] = {name: self._partition(name) for name in self.bits}

    def _partition(self, name: str) -> Partition:
        """The codes that no value has are the last value too, so that every pattern of bits means something."""
        *others, last = self._values[name]
        cubes = {value: self.cube({name: value}) for value in others}
        return cubes | {last: ~self.any(cubes.values())}

    def pattern(self, values: Values) -> list[tuple[int, bool]]:
        codes = ((self.bits[name], self._values[name].index(value)) for name, value in values.items())
        return [(bit, bool(code >> index & 1)) for bits, code in codes for index, bit in enumerate(bits)]

    def state(self, off_rest: Values) -> list[tuple[int, bool]]:
        """Every bit of the state in which all other variables are at rest."""
        bits = self._all_off.copy()
        for bit, on in self.pattern(off_rest):
            bits[bit // 2] = (bit, on)
        return bits

    def cube(self, values: Values) -> Bdd:
        manager = self.manager
        return self.all(manager.var(bit) if on else manager.not_var(bit) for bit, on in sorted(self.pattern(values)))

    def functions(self, name: str, partition: Partition) -> dict[int, Bdd]:
        """For each bit of the variable, the states in which it is on."""
        parts = [partition.get(value, self.false) for value in self._values[name]]
        return {
            bit: self.any(part for code, part in enumerate(parts) if code >> index & 1)
            for index, bit in enumerate(self.bits[name])
        }

    def set_of(self, bits: Iterable[int]) -> Bdd:
        return self.all(map(self.manager.var, sorted(bits)))

    def bits_of(self, names: Iterable[str]) -> list[int]:
        return [bit for name in names for bit in self.bits[name]]

    def count(self, states: Bdd, names: Iterable[str]) -> int:
        """The number of these states, which must speak of the named variables only."""
        other_bits = self.manager.num_vars() - len(self.bits_of(names))
        return states.sat_count(self.manager.num_vars()) >> other_bits

    def off_rest(self, states: Bdd) -> dict[str, str]:
        """One of the states, by those of its variables that are not at rest."""
        codes: dict[str, int] = {}
        for bit in compress(range(self.manager.num_vars()), states.pick_cube() or []):
            name = self._owners[bit // 2]
            codes[name] = codes.get(name, 0) | 1 << self.bits[name].index(bit)
        return {name: self._values[name][min(code, len(self._values[name]) - 1)] for name, code in codes.items()}

    def all(self, parts: Iterable[Bdd]) -> Bdd:
        return _in_pairs(operator.and_, list(parts) or [self.true])

    def any(self, parts: Iterable[Bdd]) -> Bdd:
        return _in_pairs(operator.or_, list(parts) or [self.false])


def _in_pairs(join: Callable[[Bdd, Bdd], Bdd], parts: list[Bdd]) -> Bdd:
    """Joining them one by one would build the growing result anew for each part."""
    while len(parts) > 1:
        odd_one = parts[-1:] if len(parts) % 2 else []
        parts = [*map(join, parts[::2], parts[1::2]), *odd_one]
    return parts[0]
