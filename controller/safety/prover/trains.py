"""Property 3 for a train that has passed a signal: wherever its tail is, all that is ahead stays its own."""

from controller.interlocking.conditions import Condition, all_of, matching
from controller.interlocking.engine import Command
from controller.safety.prover.induction import Induction
from controller.safety.prover.steps import Step, Steps
from controller.signalling.halt import BOARDS_ANSWER, RUNNING
from controller.signalling.working import SignalWorking, points_set
from controller.station.station import Station
from controller.track.elements import Route


class Passage:
    """One train on one route, on sight or at speed. The route counts as far as its last section with a detector."""

    def __init__(
        self, station: Station, steps: Steps, induction: Induction, working: SignalWorking, route: Route, on_sight: bool
    ) -> None:
        self._station, self._movements, self._steps, self._induction = station, station.movements, steps, induction
        self._working, self._route, self._on_sight, self._of = working, route, on_sight, steps.circuit.of
        self._seen = [index for index, section in enumerate(route.sections) if self._movements.watched([section])]

    def fault(self) -> str | None:
        """When the train may lose its route, in words."""
        if not self._seen:
            return None
        faults = (self._under_way(tail) for tail in self._seen[:-1])
        return self._entry() or next(filter(None, faults), None)

    def _entry(self) -> str | None:
        """From the moment that its detector sees the train, the reactions go on until the route is held."""
        working, movements, first = self._working, self._movements, self._seen[0]
        aspect = working.shows_sight if self._on_sight else ~working.shows_sight
        is_admitted = working.admits & points_set(self._route) & aspect
        if first == 0:
            is_admitted &= movements.waits_at(working.signal)
        at_work = RUNNING & BOARDS_ANSWER
        passing = is_admitted & movements.occupied(self._route.sections[first]) & at_work
        taken = self._ahead_of(first) & self._end_is_held
        for bad in (is_admitted & ~at_work, passing & ~taken):
            if not self._induction.never([self._of(bad)], self._steps.late_rank):
                return "as it passes the signal"
        step = self._induction.leads(self._of(passing & ~taken), -self._of(passing | taken), _any_step)
        if step is None and len(self._seen) == 1:
            # The train is at its route's end at once. The section may then be held for it to go back.
            has_turned = movements.held(*self._route.runs[first].course.back)
            step = self._induction.leads(self._of(taken), -self._of(taken | has_turned), self._is_prompt)
        return _when(step)

    def _under_way(self, tail: int) -> str | None:
        """All that is ahead of the tail stays the train's own, until the tail's own detector says that it has left."""
        section, ahead = self._route.sections[tail], self._ahead_of(tail)
        step = self._induction.leads(self._of(ahead), -self._of(ahead), lambda step: section not in step.effect)
        if step is None and not self._induction.never([self._of(ahead & ~self._end_is_held)], self._steps.late_rank):
            return "when the train before it leaves"
        return _when(step)

    def _ahead_of(self, tail: int) -> Condition:
        """The train's tail is in this section of the route, and the rest is held and locked for it.

        On sight, the last section may be held for another train, and passes to this one when that leaves.
        """
        runs, halts_itself = self._route.runs, self._station.parts.halts_train
        own = [index for index in self._seen if index >= tail and not (self._on_sight and index == len(runs) - 1)]
        lies = Route(runs[tail : self._seen[-1] + 1]).lies
        locked = matching({name: value for name, value in lies.items() if name not in halts_itself})
        held = all_of(self._movements.held_for(runs[index]) for index in own)
        return self._movements.occupied(runs[tail].section) & held & locked & self._working.has_direction

    @property
    def _end_is_held(self) -> Condition:
        return self._movements.held(self._route.sections[self._seen[-1]])

    def _is_prompt(self, step: Step) -> bool:
        return step.rank < self._steps.late_rank


def _when(step: Step | None) -> str | None:
    if step is None:
        return None
    return f"at '{step.event.text}'" if isinstance(step.event, Command) else f"when {', '.join(step.effect)} changes"


def _any_step(_: Step) -> bool:
    return True
