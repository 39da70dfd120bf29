"""Shows by induction that some states are never reached: none is the start, and no step leads into one.

Where a step could lead into one, the states from which it does must be unreachable too, so those are taken up next.
All of them are supposed unreachable while each is shown, which is sound once every one has been shown.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from controller.interlocking.conditions import Values
from controller.safety.prover.circuit import FALSE, Wire
from controller.safety.prover.knowledge import Cube, Knowledge
from controller.safety.prover.solver import AFTER
from controller.safety.prover.steps import Step, Steps
from controller.safety.prover.stretch import Stretch

_FIRST_CUBES, _FEW_CUBES, _MOST_CUBES = 3, 16, 60  # that a first, a short and a long attempt may take up


class _GivenUpError(Exception):
    """The states that were taken up reach back to the start, or have become too many."""


class Search(NamedTuple):
    """Three ways to ask whether some states are really reached, in which case no proof is worth waiting for."""

    needs_no_train: Callable[[Cube], bool]
    by_hand: Callable[[Cube], bool]
    with_trains: Callable[[Cube], bool]


def _never() -> bool:
    return False


class Induction:
    """The questions that a proof asks. A `rank` says which reactions have had their turn: all those below it."""

    def __init__(self, steps: Steps, knowledge: Knowledge, start: Values) -> None:
        self._steps, self._circuit, self._knowledge, self._start = steps, steps.circuit, knowledge, start
        self._cubes_left = 0

    def follows(self, bad: Cube, rank: int) -> bool:
        """What is known already rules these states out."""
        stretch = self._knowledge.stretch(self._knowledge.scope_of(bad))
        return not self._knowledge.possible(stretch, [stretch.turn_of(rank), *map(stretch.literal, bad)])

    def never(self, bad: Cube, rank: int, is_reached: Callable[[], bool] = _never) -> bool:
        """Tries to show that these states never occur. If that is slow, `is_reached` may know that they do."""

        def show(stretch: Stretch) -> None:
            if self._knowledge.possible(stretch, [stretch.turn_of(rank), *map(stretch.literal, bad)]):
                self._take_up(stretch, bad, rank)

        if self.follows(bad, rank) or self._attempt(bad, show, _FEW_CUBES):
            return True
        return not is_reached() and self._attempt(bad, show, _MOST_CUBES)

    def together(self, bads: Collection[Cube], rank: int, search: Search) -> Iterator[Cube]:
        """Gives the cubes that cannot be ruled out, when the proof of each may lean on all the others.

        Most never occur even between two reactions. That is the easier thing to show, and it is tried first.
        """
        knowledge, known = self._knowledge, len(self._knowledge.supposed)
        others: list[Cube] = []
        while True:
            always = list(self._suppose((bad for bad in sorted(bads, key=len) if bad not in others), rank))
            # One true fault fails many claims, so all get a short try before any gets a long one.
            failed, unsought = [], always
            for bad in self._resisting(always, _FIRST_CUBES):
                if unsought and search.needs_no_train(bad):
                    yield from filter(search.by_hand, [bad, *unsought])
                    unsought = []
                failed.append(bad)
            slow = []
            for bad in self._resisting(failed, _FEW_CUBES):
                slow.append(bad)
                if search.with_trains(bad):
                    yield bad
            failed = list(self._resisting(slow, _MOST_CUBES))
            if not failed:
                break
            knowledge.take_back(known)
            others += failed
        yield from (bad for bad in others if not self.never(bad, rank))

    def _resisting(self, bads: list[Cube], cubes: int) -> Iterator[Cube]:
        return (bad for bad in bads if not self._attempt(bad, partial(self._exclude, cube=bad), cubes))

    def leads(self, before: Wire, after: Wire, counts: Callable[[Step], bool]) -> Step | None:
        """Gives a step that counts and that may lead from the one wire to the other, unless there can be none."""
        found: list[Step] = []

        def show(stretch: Stretch) -> None:
            question = [stretch.literal(before), stretch.literal(after, AFTER)]
            while self._knowledge.possible(stretch, question):
                step = stretch.step_taken()
                found.append(step)
                if counts(step):
                    self._take_up_step(stretch, step, [before, *self._steps.before(step, [after])])
                else:
                    question.append(-stretch.takes[step])

        return None if self._attempt([before, after], show, _MOST_CUBES) else found[-1]

    def first_to_lead(self, before: Wire, after: Wire, steps: list[Step]) -> Step | None:
        """As `leads`, for a few steps, and going only by what is known already."""
        stretch = self._knowledge.stretch(self._knowledge.scope_of([before, after]))
        is_taken = stretch.any([stretch.takes[step] for step in steps])
        question = [is_taken, stretch.literal(before), stretch.literal(after, AFTER)]
        return stretch.step_taken() if self._knowledge.possible(stretch, question) else None

    def _suppose(self, bads: Iterable[Cube], rank: int) -> Iterator[Cube]:
        """Supposes each cube unreachable that does not follow from the ones before it, and gives those."""
        for bad in bads:
            if not self.follows(bad, rank):
                self._knowledge.supposed.append(bad)
                yield bad

    def _attempt(self, about: Cube, show: Callable[[Stretch], None], cubes: int) -> bool:
        """Tries `show` on one stretch, and in a long attempt on the whole station too. A failure is taken back."""
        knowledge, known = self._knowledge, len(self._knowledge.supposed)
        near = knowledge.scope_of(about)
        scopes = (near, knowledge.whole) if cubes == _MOST_CUBES else (near,)
        for scope in dict.fromkeys(scopes):
            self._cubes_left = cubes
            try:
                show(knowledge.stretch(scope))
            except _GivenUpError:
                knowledge.take_back(known)
            else:
                return True
        return False

    def _exclude(self, stretch: Stretch, cube: Cube) -> None:
        """Shows that no step leads into a cube that is already supposed unreachable."""
        if self._has_start(cube):
            raise _GivenUpError
        while self._knowledge.possible(stretch, [stretch.literal(wire, AFTER) for wire in cube]):
            step = stretch.step_taken()
            self._take_up_step(stretch, step, self._steps.before(step, cube))

    def _take_up_step(self, stretch: Stretch, step: Step, wires: list[Wire]) -> None:
        self._take_up(stretch, self._circuit.cube(stretch.inside([*wires, *step.needs])), step.rank)

    def _take_up(self, stretch: Stretch, cube: Cube, rank: int) -> None:
        """Supposes these states unreachable too, and goes on to show that they are."""
        self._cubes_left -= 1
        if self._cubes_left < 0:
            raise _GivenUpError
        if wider := self._widened(stretch, cube):
            self._knowledge.supposed.append(wider)
        else:
            cube = [*cube, *stretch.inside(-cure.waiting for cure in self._cures(cube, rank))]
            self._knowledge.supposed.append(cube)
            self._exclude(stretch, cube)

    def _widened(self, stretch: Stretch, cube: Cube) -> Cube | None:
        """Seeks more states, by fewer wires, into which no step leads from outside.

        A state from which a step does lead into them must be among them, so the wires that are off in it are dropped.
        """
        while not self._has_start(cube):
            after = [stretch.literal(wire, AFTER) for wire in cube]
            if not self._knowledge.possible(stretch, [-stretch.literal(self._circuit.all(cube)), *after]):
                blamed = stretch.to_blame()
                fewer = [wire for wire, literal in zip(cube, after, strict=True) if literal in blamed]
                return cube if self._has_start(fewer) else fewer
            cube = [wire for wire in cube if stretch.is_on(stretch.literal(wire))]
        return None

    def _cures(self, cube: Cube, rank: int) -> list[Step]:
        """The reactions below the rank that lead out of these states. While one waits, the states are no fault yet."""
        names = self._circuit.named(self._circuit.reads_any(cube))
        near = {step for name in names for step in self._steps.writers[name] if step.rank < rank}
        given, reads = self._circuit.given, self._circuit.reads

        def leads_out(step: Step) -> bool:
            return any(given(wire, step.effect, step.writes) == FALSE for wire in cube if reads(wire) & step.writes)

        return sorted(filter(leads_out, near), key=lambda step: step.rank)

    def _has_start(self, cube: Cube) -> bool:
        return all(self._circuit.holds(wire, self._start) for wire in cube)
