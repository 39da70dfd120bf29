"""The proof as a whole: what is to be shown, and what it means when a part of it fails."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice

from controller.interlocking import engine
from controller.interlocking.conditions import NEVER, Condition, all_of, is_
from controller.interlocking.engine import Command, Event
from controller.interlocking.model import Need, Role
from controller.safety.permissions import Output, Permissions, unwired_outputs
from controller.safety.properties import Claim, Properties
from controller.safety.prover import variables
from controller.safety.prover.circuit import FALSE, Circuit, Wire
from controller.safety.prover.encoding import Encoding
from controller.safety.prover.induction import Induction, Search
from controller.safety.prover.knowledge import Cube, Knowledge
from controller.safety.prover.locking import Locking
from controller.safety.prover.parts import Part, parts_of, to_explore
from controller.safety.prover.quiet import QuietStation
from controller.safety.prover.release import Release
from controller.safety.prover.steps import Steps
from controller.safety.prover.termination import Termination
from controller.safety.prover.trains import Passage
from controller.safety.prover.witness import Witness
from controller.signalling.halt import HALT
from controller.signalling.order import ORDER
from controller.station.station import Station

_MOVES = "{} can move under a train, or ahead of one"
_MOST_SUSPECTS = 6  # for which a scenario is sought


class OutOfTimeError(Exception):
    """The proof was not finished in the time that it was given."""


@dataclass(frozen=True)
class Flaw:
    """A part of the proof that failed. With `steps` it is a real fault, and without it could not be decided."""

    what: str
    steps: list[Event] | None = None
    shown_by: str = "expect faults none"


class Proof:
    """The safety proof of one station.

    Each public method shows one part, and gives its flaw if it has one. The later ones lean on `standing_claims`.
    """

    def __init__(self, station: Station, seconds: float) -> None:
        self._station, self._model = station, station.model
        self._deadline = time.monotonic() + seconds
        self._properties = Properties(station)
        self._rest = engine.start(self._model).values
        stored = {name: each for name, each in self._model.variables.items() if each.role is not Role.INDICATION}
        self.circuit = Circuit(stored, ORDER)
        self.steps = Steps(self._model, self.circuit)
        self._shared, self._order = variables.shared(station), variables.along_the_track(station, self.steps)

    def _tick(self) -> None:
        if time.monotonic() > self._deadline:
            raise OutOfTimeError

    @cached_property
    def _influential(self) -> int:
        claims = [*self._properties.standing, *self._properties.moving.values()]
        watched = [self.circuit.of(claim.active) for claim in claims]
        watched += [self.steps.is_met(need) for claim in claims for need in claim.needs]
        return variables.influential(self.steps, watched)

    @cached_property
    def encoding(self) -> Encoding:
        names = variables.locking(self._station, set(self.circuit.named(self._influential)))
        return Encoding([self._model.variables[name] for name in self._order if name in names], self._rest)

    @cached_property
    def locking(self) -> Locking:
        names = set(self.encoding.bits)
        visible = names - self._shared - self._station.parts.incidental
        groups = to_explore(self._parts, visible, self.steps)
        return Locking(self.steps, self.encoding, groups, self._shared, self._tick)

    @cached_property
    def _parts(self) -> list[Part]:
        return parts_of(self._station, set(self.encoding.bits))

    @cached_property
    def _witness(self) -> Witness:
        return Witness(self._station, self.circuit, lambda: self.quiet, self._parts)

    @cached_property
    def quiet(self) -> QuietStation:
        return QuietStation(
            self._station, self.steps, self.encoding, self.locking, self._rest, self._influential, self._tick
        )

    @cached_property
    def knowledge(self) -> Knowledge:
        return Knowledge(self.steps, self.locking, self._order, self._shared, self._rest, self._tick)

    @cached_property
    def _induction(self) -> Induction:
        return Induction(self.steps, self.knowledge, self._rest)

    def states(self) -> int:
        """The number of states of the levers, keys, windows, buttons and signals."""
        return self.locking.count()

    def never(self, condition: Condition) -> bool:
        """The condition holds in no state that an output or a person can see."""
        condition = self._model.spelt_out(condition)
        bad = self.circuit.cube([self.circuit.of(condition)])
        return self._induction.never(bad, self.steps.event_rank, lambda: self._witness.is_quickly_reached(condition))

    def steps_to(self, condition: Condition) -> list[Event] | None:
        return self._witness.steps_to(self._model.spelt_out(condition))

    def first_flaw(self) -> Flaw | None:
        """The whole proof."""
        parts = (
            self.standing_claims,
            self.moves,
            self.trains,
            self.outputs,
            self.reactions_end,
            self.routes,
            self.dead_ends,
        )
        return next(filter(None, (part() for part in parts)), None)

    def standing_claims(self) -> Flaw | None:
        """Properties 1, 2 and 4, which hold in every state."""
        breaches: dict[Cube, tuple[Claim, Need]] = {}
        for claim in (*self._properties.standing, *dict.fromkeys(self._properties.apart.values())):
            for need in claim.needs:
                breaches |= {bad: (claim, need) for bad in self._breaches(claim, need) if bad not in breaches}

        def broken(bad: Cube) -> Condition:
            claim, need = breaches[bad]
            return claim.active & ~need.as_condition

        def flaw(bad: Cube) -> Flaw:
            claim, need = breaches[bad]
            what = f"{claim.subject} can be allowed while {_because(need)} ({need.source})"
            return Flaw(what, self._witness.steps_to(broken(bad)))

        search = Search(
            needs_no_train=lambda bad: self.quiet.states(self.circuit.all(bad)).satisfiable(),
            by_hand=lambda bad: self._witness.is_reached_by_hand(bad, broken(bad)),
            with_trains=lambda bad: self._witness.is_quickly_reached(broken(bad)),
        )
        return _first_shown(map(flaw, self._induction.together(breaches, self.steps.late_rank, search)))

    def _breaches(self, claim: Claim, need: Need) -> Iterator[tuple[Wire, ...]]:
        """That a point is locked is a claim against each rule that moves it, and these are shown one by one."""
        circuit, condition = self.circuit, self.circuit.of(need.condition)
        readings = self._station.planner.mechanisms.keys()
        # Nothing in the locking can answer for a point that is pushed over under an order. The gate halts then.
        if claim.subject != ORDER or not readings >= set(circuit.named(circuit.reads(condition))):
            for part in circuit.conjuncts(condition):
                bad = circuit.cube([circuit.of(claim.active), circuit.of(need.when), -part])
                if bad != [FALSE]:
                    yield tuple(bad)

    def moves(self) -> Flaw | None:
        """Property 3, as far as the sections tell where trains are."""
        return _first_shown(flaw for claim in self._properties.moving.values() for flaw in self._unsafe_moves(claim))

    def _unsafe_moves(self, claim: Claim) -> Iterator[Flaw]:
        name, unsafe = claim.subject, ~all_of(need.as_condition for need in claim.needs)
        for step in self.steps.writers[name]:
            about_to = unsafe & ~is_(name, step.effect[name])
            bad = self.circuit.cube([self.circuit.of(about_to), *step.needs])
            if isinstance(command := step.event, Command):
                about_to &= self._model.allows(command.text)
                if not self._induction.never(bad, step.rank, partial(self._witness.is_quickly_reached, about_to)):
                    before = self._witness.steps_to(about_to)
                    yield Flaw(_MOVES.format(name), None if before is None else [*before, command])
            elif not self._induction.never(bad, step.rank):
                yield Flaw(_MOVES.format(name))

    def trains(self) -> Flaw | None:
        """Property 3, for a train that has passed a signal."""
        for working in self._station.workings.values():
            ways_to_pass = (False,) if working.on_sight == NEVER else (False, True)
            for route in working.routes:
                for on_sight in ways_to_pass:
                    passage = Passage(self._station, self.steps, self._induction, working, route, on_sight)
                    if when := passage.fault():
                        return Flaw(f"a train that passed {working.signal.id} may lose its route {when}")
        return None

    def outputs(self, outputs: Iterable[Output] | None = None) -> Flaw | None:
        """Property 5, for the outputs of a wiring, or else for every feed and signal."""
        permissions = Permissions(self._station)
        breaches = (
            (output, each, output.is_energised & ~each.condition)
            for output in (unwired_outputs(self._station) if outputs is None else outputs)
            for each in permissions.of(output.element)
        )
        return _first_shown(
            Flaw(
                f"{output.name} can be energised while {permission.otherwise} (safety property 5)",
                self.steps_to(breach),
                f"expect {output.element} {self._model.variables[output.element].rest}",
            )
            for output, permission, breach in breaches
            if not self.never(breach)
        )

    def reactions_end(self) -> Flaw | None:
        endless = Termination(self._model, self.steps, self._induction).endless()
        names = sorted({name for step in endless for name in step.effect})
        return Flaw(f"the reactions on {', '.join(names)} may never end") if names else None

    def routes(self) -> Flaw | None:
        """Every route can be set. The engine itself is taken through the steps."""
        for working in self._station.workings.values():
            for route in working.routes:
                self._tick()
                if self._witness.steps_to(working.cleared_for(route), detectors=False) is None:
                    what = f"the route from {working.signal.id} to {route.sections[-1]} cannot be set"
                    return Flaw(what, [], f"expect {working.signal.id} not stop")
        return None

    def dead_ends(self) -> Flaw | None:
        """From every state the track can be made quiet, and from there the locking can be brought to rest."""
        if stuck := Release(self._station, self.steps, self._induction).fault():
            return Flaw(stuck)
        quiet = self.quiet
        dead = quiet.dead_ends(self._parts)
        if not dead.satisfiable():
            return None
        steps = quiet.steps_to(dead)
        if steps is not None:
            dead &= quiet.from_rest()
        off_rest = dict(sorted(self.encoding.off_rest(dead).items()))
        what = "there is no way back to rest from: " + ", ".join(f"{name} {value}" for name, value in off_rest.items())
        shown = next((name for name in off_rest if name in self._model.elements), HALT)
        return Flaw(what, steps, f"expect {shown} {self._rest[shown]}")


def _first_shown(flaws: Iterator[Flaw]) -> Flaw | None:
    """One wrong lock fails many claims. Prefer one for which there are steps to show."""
    first = None
    for flaw in islice(flaws, _MOST_SUSPECTS):
        if flaw.steps is not None:
            return flaw
        first = first or flaw
    return first


def _because(need: Need) -> str:
    return need.reason.en if need.reason else f"{min(leaf.variable for leaf in need.condition.leaves())} is occupied"
