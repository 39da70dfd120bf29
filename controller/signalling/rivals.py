"""Finds the routes that stand in the way of another."""

from collections.abc import Iterable, Iterator

from controller.signalling.working import SignalWorking
from controller.track.elements import Route, Run
from controller.track.plan import Plan


class Rivals:
    """The signals' routes, by the track that they use."""

    def __init__(self, plan: Plan, workings: Iterable[SignalWorking]) -> None:
        self._plan = plan
        self._over: dict[str, list[tuple[SignalWorking, Route]]] = {}
        for working in workings:
            for route in working.routes:
                for section in route.sections:
                    self._over.setdefault(section, []).append((working, route))

    def over(self, section: str) -> list[tuple[SignalWorking, Route]]:
        return self._over.get(section, [])

    def across(self, run: Run) -> Iterator[tuple[SignalWorking, Route]]:
        """The routes that cross this run on a diamond."""
        for other in self._plan.crossed_by(run):
            yield from ((working, route) for working, route in self.over(other.section) if other in route.runs)
