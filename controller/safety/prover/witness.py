"""Seeks the steps that bring a station into some state, so that a fault can be shown and not only suspected."""

from collections.abc import Callable, Iterable

from oxidd.bdd import BDDFunction as Bdd

from controller.interlocking import engine
from controller.interlocking.conditions import Condition
from controller.interlocking.engine import Command, Event, Reading
from controller.interlocking.planner import Move
from controller.safety.prover.circuit import Circuit, Wire
from controller.safety.prover.parts import Part
from controller.safety.prover.quiet import QuietStation
from controller.station.station import Station

_MOST_PARTS = 2  # that are worked together in the search for one state


class Witness:
    """Finds the steps that show a fault. Every way that it gives has been tried on the engine."""

    def __init__(
        self, station: Station, circuit: Circuit, quiet: Callable[[], QuietStation], parts: list[Part]
    ) -> None:
        self._planner, self._circuit, self._quiet, self._parts = station.planner, circuit, quiet, parts
        self._start = engine.start(station.model)
        self._planned: dict[tuple[Condition, bool], list[Move] | None] = {}
        self._reached: dict[frozenset[Part], Bdd] = {}

    def is_reached_by_hand(self, cube: Iterable[Wire], goal: Condition) -> bool:
        """The diagrams have a way into the cube with no train, and on a relay panel with only the routes in it.

        The `goal` holds all over the cube, and the way is kept for it.
        """
        quiet, wire = self._quiet(), self._circuit.all(cube)
        names = set(self._circuit.named(self._circuit.reads(wire)))
        worked = [part for part in self._parts if not names.isdisjoint(part.variables)]
        states = quiet.states(wire)
        if not states.satisfiable() or len(worked) > _MOST_PARTS:
            return False
        idle = frozenset(self._parts).difference(worked)
        if idle not in self._reached:
            self._reached[idle] = quiet.from_rest(idle)
        if not (states & self._reached[idle]).satisfiable():
            return False
        self._planned[goal, True] = self._shortened(quiet.steps_to(states, idle), goal)
        return True

    def is_quickly_reached(self, goal: Condition) -> bool:
        return self._plan(goal, detectors=True) is not None

    def steps_to(self, goal: Condition, detectors: bool = True) -> list[Event] | None:
        """The planner is quick. Where it finds nothing, the diagrams find any way that needs no detector."""
        moves = self._plan(goal, detectors)
        if moves is None:
            quiet = self._quiet()
            moves = self._shortened(quiet.steps_to(quiet.states(self._circuit.of(goal))), goal)
        return None if moves is None else [move.event for move in moves]

    def _shortened(self, events: list[Event] | None, goal: Condition) -> list[Move] | None:
        moves = [Move(each, None) for each in events or ()]
        is_real = events is not None and self._planner.reaches(self._start, moves, goal)
        return self._planner.shorten(self._start, moves, goal) if is_real else None

    def _plan(self, goal: Condition, detectors: bool) -> list[Move] | None:
        if (goal, detectors) not in self._planned:
            allowed = _with_detectors if detectors else _without_detectors
            self._planned[goal, detectors] = self._planner.plan(self._start, goal, allowed)
        return self._planned[goal, detectors]


def _without_detectors(event: Event) -> bool:
    return not isinstance(event, Reading) and not (isinstance(event, Command) and event.text.startswith("trip "))


def _with_detectors(event: Event) -> bool:
    return _without_detectors(event) or (isinstance(event, Reading) and event.value in ("occupied", "clear"))
