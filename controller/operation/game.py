"""The visitor's game: short tasks from the coach's goals, each played on a practice copy of the station."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations, islice

from controller.files.problems import InputError
from controller.interlocking.engine import State
from controller.interlocking.model import Text
from controller.interlocking.refusal import Refusal
from controller.operation.coach import Coach, Hint
from controller.operation.emulation import Emulation
from controller.operation.goals import Goal
from controller.station.station import Station

_LEVELS = 3
_MOST_MOVES = 14  # a child who queues behind the player will not wait for more
_MOST_TRIED = 40  # so many tasks of each kind are tried, since each takes a search
_WHO = "visitor"
_CLEAR = Text("Clear the signal. {}", "Zet het sein veilig. {}")
_BOTH = Text("{}, and also: {}", "{}, en ook: {}")


@dataclass(frozen=True)
class Task:
    """One level of the game."""

    goal: Goal
    moves: int  # how many the coach's own solution has
    post: str | None  # where that solution begins

    @property
    def title(self) -> Text:
        return _CLEAR.format(self.goal.title) if self.goal.route else self.goal.title


def choose_tasks(station: Station) -> list[Task]:
    """Up to three tasks, each longer than the last. Where single goals are too alike, several are asked at once."""
    coach = Coach(station)
    rest = Emulation(station).controller.state
    singles = list(_solvable(coach, rest, coach.goals.tasks(rest.values).values()))
    by_moves = {task.moves: task for task in reversed(singles)}
    if len(by_moves) < _LEVELS:
        for count in (2, 3):
            together = (_together(each) for each in combinations(singles, count))
            by_moves = {task.moves: task for task in _solvable(coach, rest, together)} | by_moves
    rising = [by_moves[moves] for moves in sorted(by_moves)]
    return rising if len(rising) <= _LEVELS else [rising[0], rising[len(rising) // 2], rising[-1]]


def _solvable(coach: Coach, rest: State, goals: Iterable[Goal]) -> Iterator[Task]:
    """A task for each of these goals that takes a few moves from rest, and no broken seal."""
    for goal in islice(goals, _MOST_TRIED):
        hints = coach.to_goal(rest, goal) or []
        if 0 < len(hints) <= _MOST_MOVES and not any((hint.command or "").startswith("unseal") for hint in hints):
            yield Task(goal, len(hints), hints[0].post)


def _together(tasks: tuple[Task, ...]) -> Goal:
    whole = tasks[0].goal
    for task in tasks[1:]:
        whole = Goal(_BOTH.format(whole.title, task.goal.title), whole.condition & task.goal.condition, whole.route)
    return whole


class Round:
    """One go at one task. It has an emulated railway of its own, so nothing of the real station moves."""

    def __init__(self, station: Station, task: Task) -> None:
        self._task, self._coach = task, Coach(station)
        self._emulation = Emulation(station, instant=False)
        self.desk = self._emulation.desk
        self.seconds = 0.0
        self.refusals = 0
        self.is_won = False

    def pass_time(self, seconds: float) -> None:
        self._emulation.clock.advance(seconds)
        if not self.is_won:
            self.seconds += seconds
            self._judge()

    def play(self, line: str) -> Refusal | None:
        statement = self.desk.parse(line)
        if statement.verb not in ("set", "press", "unseal"):
            raise InputError("the game is played with the handles, keys and buttons")
        if self.is_won:  # its train is on its way, and the signal is not to be thrown back in front of it
            return None
        refusal = self.desk.execute(statement, _WHO)
        if refusal:
            self.refusals += 1
        self._judge()
        return refusal

    def hints(self) -> list[Hint] | None:
        return self._coach.to_goal(self.desk.controller.state, self._task.goal)

    def _judge(self) -> None:
        goal = self._task.goal
        self.is_won = goal.condition.holds(self.desk.controller.values)
        if self.is_won and goal.route:  # the reward is a train that takes the route
            signal = goal.route.working.signal
            start = signal.approach
            place = f"on {start.section} toward {start.way}" if start else f"from {signal.name}"
            self.desk.run(f"train 1 {place}", _WHO)
            self.desk.run("drive 1", _WHO)
