"""The calls that the autopilot makes, so that a train is announced before anything is pulled for it."""

from collections.abc import Callable, Collection

from controller.apparatus.frames.frames_kind import LeverFrames
from controller.operation.desk import CommandDesk
from controller.operation.dispatcher import Job
from controller.operation.goals import Goals, commands_of
from controller.operation.traffic import WHO
from controller.signalling.working import SignalWorking


class Announcer:
    """The autopilot at the telephone. It makes each call once a train, and none for a post that a person works."""

    def __init__(self, desk: CommandDesk, goals: Goals, taken: Callable[[], Collection[str]]) -> None:
        self._desk, self._goals, self._taken = desk, goals, taken
        self._station = desk.controller.station
        self._own_posts = [str(name) for name in self._station.apparatus(LeverFrames).spec.posts]
        self._leaving: Collection[str] = ()
        self._told: dict[SignalWorking, set[str]] = {}  # for each signal that is still to clear, who knows of its train

    def trains_from(self, neighbours: Collection[str]) -> None:
        """Announces the train of each of these neighbours, unless it had one to send already."""
        for name in sorted(set(neighbours) - set(self._leaving)):
            self._call(name, self._post_facing(name), "train")
        self._leaving = neighbours

    def arrival_at(self, neighbour: str) -> None:
        self._call(neighbour, self._post_facing(neighbour), "block")

    def before(self, job: Job) -> None:
        """The signalman tells the next station, and each of his own posts that has work to do for the train."""
        station, values = self._station, self._desk.controller.values
        self._told = {working: told for working, told in self._told.items() if not working.off.holds(values)}
        if not job.goal.route:
            return
        working, route = job.goal.route
        posts = [station.post_of(command, values) for command in commands_of(job.moves)]
        ours = [post for post in posts if post in self._own_posts]
        told = self._told.setdefault(working, set())
        for callee in dict.fromkeys([station.plan.neighbours.get(route.runs[-1].exit), *ours]):
            if callee and working.post and callee not in told:
                told.add(callee)
                self._call(working.post, callee, "train")

    def _post_facing(self, neighbour: str) -> str:
        """The post that works the first signal which trains from there come to."""
        routes = self._station.workings[f"signal.{neighbour}"].routes
        signals = (each for route in routes for each in self._goals.signals_for(*route.runs[-1].course))
        return next((each.post for each in signals if each.post), self._own_posts[0])

    def _call(self, caller: str, callee: str, subject: str) -> None:
        if caller != callee and caller not in self._taken():
            self._desk.run(f"call {caller} to {callee} {subject}", WHO)
