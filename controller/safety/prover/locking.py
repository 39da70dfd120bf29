"""Explores the locking: which levers, keys, windows, buttons and signals can stand how at the same time."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from oxidd.bdd import BDDFunction as Bdd

from controller.interlocking.conditions import Values
from controller.interlocking.engine import Event
from controller.safety.prover.circuit import Wire
from controller.safety.prover.encoding import Encoding
from controller.safety.prover.reach import Graph, Relation
from controller.safety.prover.steps import Reacting, Steps


class View:
    """Some variables, and a set that holds all the states that they really reach."""

    def __init__(self, encoding: Encoding, names: list[str], reachable: Bdd) -> None:
        self.names, self.reachable = names, reachable
        self._places = [bit // 2 for bit in encoding.bits_of(names)]

    def admits(self, state: list[tuple[int, bool]]) -> bool:
        """Says whether the set holds this state. It is given only its own bits, as passing them is most of the work."""
        return self.reachable.eval([state[place] for place in self._places])


class Locking:
    """The reachable states of a station's locking, as one or more views of some of its variables.

    Leaving a variable free can only add states, so each view holds every state that is really reached.
    """

    def __init__(
        self, steps: Steps, encoding: Encoding, groups: Iterable[set[str]], shared: set[str], tick: Callable[[], None]
    ) -> None:
        """There is a view for each of the `groups` of variables."""
        self._steps, self._circuit, self._encoding = steps, steps.circuit, encoding
        self._loosened: dict[tuple[Wire, int], Bdd] = {}
        self.views = []
        for group in groups:
            names = [name for name in encoding.bits if name in group]
            graph = Graph(encoding, self._relations(group), shared, tick)
            at_rest = encoding.cube({name: encoding.rest[name] for name in names})
            self.views.append(View(encoding, names, graph.forward(at_rest)))

    @cached_property
    def reachable(self) -> Bdd:
        return self._encoding.all(view.reachable for view in self.views)

    def count(self) -> int:
        return self._encoding.count(self.reachable, {name for view in self.views for name in view.names})

    def within(self, names: set[str]) -> list[View]:
        """The views, with the variables that are not among these left out."""
        encoding, seen = self._encoding, []
        for view in (view for view in self.views if not names.isdisjoint(view.names)):
            others = encoding.set_of(encoding.bits_of(name for name in view.names if name not in names))
            seen.append(View(encoding, [name for name in view.names if name in names], view.reachable.exists(others)))
        return seen

    def objections(self, views: list[View], off_rest: Values) -> Iterator[Values]:
        """For each view that rules out the state with these values, a few of its values that never go together."""
        encoding = self._encoding
        pattern = encoding.state(off_rest)
        for view in (view for view in views if not view.admits(pattern)):
            suspects = sorted(view.names, key=lambda name: name not in off_rest)
            yield self._culprits(view.reachable, [(name, off_rest.get(name, encoding.rest[name])) for name in suspects])

    def _culprits(self, states: Bdd, suspects: list[tuple[str, str]]) -> Values:
        """Picks a few of the suspected values that no state has together.

        The first suspect that leaves no state is one culprit, and the others are among those before it.
        """
        having, false = self._encoding.having, self._encoding.false
        culprits = {}
        while states != false:
            left, count = states, 0
            while left != false:
                name, value = suspects[count]
                left &= having[name][value]
                count += 1
            culprits[name] = value
            states &= having[name][value]
            suspects = suspects[: count - 1]
        return culprits

    def _relations(self, names: set[str]) -> Iterator[Relation]:
        """Steps with the same effect on these variables become one relation."""
        encoding, visible = self._encoding, self._circuit.mask(names)
        alike: dict[tuple[tuple[str, str], ...], tuple[Event | Reacting, Bdd, int]] = {}
        for step in (step for step in self._steps.all if step.writes & visible):
            effect = tuple(sorted((name, value) for name, value in step.effect.items() if name in names))
            _, possible, reads = alike.get(effect, (step.event, encoding.false, 0))
            possible |= encoding.all(self._loosely(need, visible) for need in step.needs)
            alike[effect] = (step.event, possible, reads | step.reads & visible)
        for effect, (event, possible, reads) in alike.items():
            outcome = {name: {value: encoding.true} for name, value in effect}
            yield Relation(encoding, event, possible, outcome, self._circuit.named(reads))

    def _loosely(self, wire: Wire, visible: int) -> Bdd:
        """The states in which the wire may be on, when every atom that is not visible is taken in its favour."""
        circuit, encoding = self._circuit, self._encoding
        visible &= circuit.reads(wire)
        if not visible:
            return encoding.true
        if (wire, visible) not in self._loosened:
            if abs(wire) in circuit.meaning:
                name, value = circuit.meaning[abs(wire)]
                states = encoding.having[name][value] if wire > 0 else ~encoding.having[name][value]
            elif wire > 0:
                states = encoding.all(self._loosely(part, visible) for part in circuit.inputs[wire])
            else:
                states = encoding.any(self._loosely(-part, visible) for part in circuit.inputs[-wire])
            self._loosened[wire, visible] = states
        return self._loosened[wire, visible]
