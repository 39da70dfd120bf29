"""Seeks the steps that bring a station into some state, so that a fault can be shown and not only suspected."""

from collections.abc import Callable

from controller.interlocking import engine
from controller.interlocking.conditions import Condition
from controller.interlocking.engine import Command, Event, Reading
from controller.interlocking.planner import Move
from controller.safety.prover.circuit import Circuit
from controller.safety.prover.quiet import Quiet
from controller.station.station import Station


class Witness:
    """Every way that it gives has been tried on the engine."""

    def __init__(self, station: Station, circuit: Circuit, quiet: Callable[[], Quiet]) -> None:
        self._planner, self._circuit, self._quiet = station.planner, circuit, quiet
        self._start = engine.start(station.model)
        self._planned: dict[tuple[Condition, bool], list[Move] | None] = {}

    def is_quickly_reached(self, goal: Condition) -> bool:
        return self._plan(goal, detectors=True) is not None

    def steps_to(self, goal: Condition, detectors: bool = True) -> list[Event] | None:
        """The planner is quick. Where it finds nothing, the diagrams find any way that needs no detector."""
        moves = self._plan(goal, detectors)
        if moves is None:
            quiet = self._quiet()
            events = quiet.steps_to(quiet.states(self._circuit.of(goal)))
            if events is None:
                return None
            moves = self._planner.shorten(self._start, [Move(each, None) for each in events], goal)
        return [move.event for move in moves]

    def _plan(self, goal: Condition, detectors: bool) -> list[Move] | None:
        if (goal, detectors) not in self._planned:
            allowed = _with_detectors if detectors else _without_detectors
            self._planned[goal, detectors] = self._planner.plan(self._start, goal, allowed)
        return self._planned[goal, detectors]


def _without_detectors(event: Event) -> bool:
    return not isinstance(event, Reading) and not (isinstance(event, Command) and event.text.startswith("trip "))


def _with_detectors(event: Event) -> bool:
    return _without_detectors(event) or (isinstance(event, Reading) and event.value in ("occupied", "clear"))
