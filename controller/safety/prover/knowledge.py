"""All that is known of a station's reachable states, and the solvers that have been told it."""

from collections.abc import Callable, Iterable, Sequence

from controller.interlocking.conditions import Values
from controller.safety.prover.circuit import Wire
from controller.safety.prover.locking import Locking
from controller.safety.prover.solver import AFTER, BEFORE, Literal
from controller.safety.prover.steps import Steps
from controller.safety.prover.stretch import Stretch

Cube = Sequence[Wire]  # the states in which all these wires are on

_CORE, _MARGIN = 160, 120  # a stretch answers for so many variables, and has so many more on each side


class _Pupil:
    """A stretch, with the views of the locking that it can use, and how much it has been told."""

    def __init__(self, stretch: Stretch, locking: Locking) -> None:
        self.stretch = stretch
        self.views = locking.within(set(stretch.circuit.named(stretch.scope)))
        self.watched = stretch.literals_at_rest(name for view in self.views for name in view.names)
        self.certain = self.supposed = 0


class Knowledge:
    """Cubes of states that are never reached. Those from the locking are certain, and the others can be taken back."""

    def __init__(
        self, steps: Steps, locking: Locking, order: list[str], shared: set[str], rest: Values, tick: Callable[[], None]
    ) -> None:
        """The variables are in `order` along the track. Every stretch has the `shared` ones."""
        self._steps, self._circuit, self._locking, self._rest, self._tick = steps, steps.circuit, locking, rest, tick
        self._order = [name for name in order if name not in shared]
        self._places = {name: index for index, name in enumerate(self._order)}
        self._shared, self.whole = self._circuit.mask(shared), self._circuit.mask(order)
        self._certain: list[Cube] = []
        self.supposed: list[Cube] = []
        self._pupils: dict[int, _Pupil] = {}
        self._scopes = [self.whole]
        if len(self._order) > _CORE + 2 * _MARGIN:
            starts = range(0, len(self._order), _CORE)
            stretches = (self._order[max(start - _MARGIN, 0) : start + _CORE + _MARGIN] for start in starts)
            self._scopes = [self._circuit.mask(names) | self._shared for names in stretches]

    def scope_of(self, wires: Iterable[Wire]) -> int:
        """The stretch that has these wires nearest to its middle, or the whole station if they do not fit in it."""
        if len(self._scopes) == 1:
            return self.whole
        reads = self._circuit.reads_any(wires)
        places = [self._places[name] for name in self._circuit.named(reads & ~self._shared)] or [0]
        scope = self._scopes[(min(places) + max(places)) // 2 // _CORE]
        return scope if reads | scope == scope else self.whole

    def stretch(self, scope: int) -> Stretch:
        if scope not in self._pupils:
            self._pupils[scope] = _Pupil(Stretch(self._steps, scope, self._rest), self._locking)
        return self._pupils[scope].stretch

    def take_back(self, count: int) -> None:
        """Keeps only so many of the supposed cubes. A solver cannot forget, so those that knew more are dropped."""
        del self.supposed[count:]
        self._pupils = {scope: pupil for scope, pupil in self._pupils.items() if pupil.supposed <= count}

    def possible(self, stretch: Stretch, assumed: list[Literal]) -> bool:
        """The locking's states are too many to tell a solver, so it is told only what rules out its examples."""
        pupil = self._pupils[stretch.scope]
        while True:
            self._tick()
            self._teach(pupil)
            if not stretch.possible(assumed):
                return False
            objection = next(self._locking.objections(pupil.views, stretch.off_rest(pupil.watched)), None)
            if objection is None:
                return True
            self._certain.append([self._circuit.is_(*each) for each in objection.items()])

    def _teach(self, pupil: _Pupil) -> None:
        """What is certain holds after a step too. What is supposed holds only before it, since that is to be shown."""
        stretch = pupil.stretch
        for cubes, states in (
            (self._certain[pupil.certain :], (BEFORE, AFTER)),
            (self.supposed[pupil.supposed :], (BEFORE,)),
        ):
            for cube in (cube for cube in cubes if len(stretch.inside(cube)) == len(cube)):
                for state in states:
                    stretch.add([-stretch.literal(wire, state) for wire in cube])
        pupil.certain, pupil.supposed = len(self._certain), len(self.supposed)
