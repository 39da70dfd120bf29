"""The coach: the steps to a task, or to a command that was refused, each with its reason."""

from dataclasses import dataclass

from controller.files.problems import InputError, unknown
from controller.interlocking.conditions import Condition
from controller.interlocking.engine import Command, State
from controller.interlocking.model import Text
from controller.interlocking.planner import Move
from controller.operation.goals import Goal, Goals, by_hand
from controller.operation.narration import explanation
from controller.signalling.halt import RUNNING
from controller.station.station import Station

_TRIES = 1500


@dataclass(frozen=True)
class Hint:
    """One step that the coach shows, and the post where it is taken."""

    command: str | None  # None if the step is to wait
    post: str | None
    words: Text


class Coach:
    """The planner as a teacher. Each method gives the steps from this state, or None if there is no way now.

    The coach only reads a state, so it can think on any thread.
    """

    def __init__(self, station: Station) -> None:
        self._station = station
        self.goals = Goals(station)

    def to_task(self, state: State, task: str) -> list[Hint] | None:
        tasks = self.goals.tasks(state.values)
        if task not in tasks:
            raise InputError(unknown("task", task, tasks))
        return self.to_goal(state, tasks[task])

    def to_goal(self, state: State, goal: Goal) -> list[Hint] | None:
        return self._hints(state, goal.condition, [])

    def to_command(self, state: State, command: str) -> list[Hint] | None:
        return self._hints(state, self._station.model.allows(command), [Move(Command(command), None)])

    def _hints(self, state: State, goal: Condition, last: list[Move]) -> list[Hint] | None:
        planner = self._station.planner
        state = planner.anticipate(state)
        first = [] if RUNNING.holds(state.values) else [Move(Command("resume"), None)]
        start = planner.perform(state, Command("resume"))
        if not start:
            return None
        moves = planner.plan(start, goal, by_hand(seals=False), tries=_TRIES)
        if moves is None:
            moves = planner.plan(start, goal, by_hand(seals=True), tries=_TRIES)
        if moves is None:
            return None
        hints = []
        for move in (*first, *moves, *last):
            command = move.event.text if isinstance(move.event, Command) else None
            post = self._station.post_of(command, state.values) if command else None
            hints.append(Hint(command, post, explanation(self._station.model, move)))
            state = planner.perform(state, move.event) or state
        return hints
