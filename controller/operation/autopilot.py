"""Works the posts with the same commands as a person, at a pace that can be watched."""

import random
from collections.abc import Callable, Collection
from functools import partial

from controller.apparatus.block.closed_block import ClosedBlocks
from controller.interlocking.conditions import Values
from controller.interlocking.engine import Command, Expiry, State
from controller.interlocking.model import Text
from controller.interlocking.planner import Move
from controller.operation.announcing import Announcer
from controller.operation.desk import CommandDesk
from controller.operation.dispatcher import Deadlock, Decision, Dispatcher, Job, Situation
from controller.operation.narration import explanation
from controller.operation.newcomers import Fetch, Newcomer
from controller.operation.timetable import Timetable, TimetableSpec
from controller.operation.traffic import WHO, Traffic
from controller.signalling.halt import RUNNING
from controller.signalling.working import passing

PACE_SECONDS = 1.2
IDLE_SECONDS = 60  # the autopilot takes a post back once a person has left it alone for this long
_STUCK_SECONDS = 40  # it may break a seal once nothing has moved for this long
_WAY_SECONDS = 10  # a coach that is still waiting asks again well within this
_NOT_PEOPLE = (WHO, "start", "link", "attendant")

Think = Callable[[Callable[[], Decision], Callable[[Decision], None]], None]


def think_now(work: Callable[[], Decision], done: Callable[[Decision], None]) -> None:
    done(work())


def _has_expired(move: Move, state: State) -> bool:
    """The move is a wait for a timer that has already run out."""
    return isinstance(move.event, Expiry) and move.event.timer not in state.deadlines


class Autopilot:
    """One signalman for every post that nobody else has taken."""

    def __init__(
        self,
        desk: CommandDesk,
        everywhere: bool,
        seed: int | None = None,
        think: Think = think_now,
        timetable: TimetableSpec | None = None,
    ) -> None:
        """Unless it works `everywhere`, it is only the neighbours. `think` may do the planning elsewhere."""
        self._desk, self._controller, self._think, self._everywhere = desk, desk.controller, think, everywhere
        self._station = station = desk.controller.station
        self._dispatcher = Dispatcher(station, random.Random(seed), yards_hold_one=desk.fleet is not None)
        self.timetable = Timetable(timetable) if timetable else None
        self.traffic = Traffic(desk, self._dispatcher.goals, random.Random(seed), everywhere, self.timetable)
        self._announcer = Announcer(desk, self._dispatcher.goals, self.taken)
        self.caption: Text | None = None
        self.command: str | None = None  # the one that the caption explains
        self._neighbours = set(station.plan.neighbours.values())
        self._closed_blocks = station.apparatus(ClosedBlocks).spec.closed_blocks
        self._touched_at: dict[str, float] = {}  # when a person last worked each post
        self._coached_at = float("-inf")
        self._job: Job | None = None
        self._thinking = False
        self._fruitless: Situation | None = None  # the last one, if the dispatcher found nothing to do in it
        self._progress_at = self._controller.clock.time()
        self._controller.witnesses.append(self._witness)
        self._controller.observers.append(self._changed)

    def taken(self) -> set[str]:
        """The posts that people are working."""
        now = self._controller.clock.time()
        if now - self._coached_at < IDLE_SECONDS:
            return set(self._station.parts.posts)
        touched = {post for post, when in self._touched_at.items() if now - when < IDLE_SECONDS}
        return touched if self._everywhere else touched | self._station.parts.posts.keys() - self._neighbours

    @property
    def has_work(self) -> bool:
        """Some train could come and get on, and the timetable does not keep them all waiting."""
        return any(self._dispatcher.lookahead.origins().values()) and not self.traffic.is_waiting_for_the_clock

    def stand_back(self) -> None:
        """Leaves every post alone for a while, since somebody follows the coach, which may lead to any of them."""
        self._coached_at = self._controller.clock.time()
        self.caption = None

    def make_way(self) -> bool:
        """Brings no more trains, for somebody who waits for an empty line. Says whether it sees the rest through."""
        self._coached_at = float("-inf")
        self.traffic.pause(self._controller.clock.time() + _WAY_SECONDS)
        return self._everywhere

    def stop(self) -> None:
        self._next.cancel()

    def start(self) -> None:
        """Does one turn of work, and comes back for the next at its own pace."""
        self._next = self._controller.clock.call_later(PACE_SECONDS, self.start)
        if not RUNNING.holds(self._controller.values):
            self._job = self.caption = None
            self._progress_at = self._controller.clock.time()
            return
        if self.timetable:
            self.timetable.tick(PACE_SECONDS)
        self.traffic.advance(self._controller.clock.time())
        self._announcer.trains_from(self.traffic.leaving | self.traffic.asking)
        self._block_behind_trains()
        if self._job:
            self._act(self._job)
        elif not self._thinking:
            self._consider()

    def _witness(self, command: str, who: str, before: Values) -> None:
        if who not in _NOT_PEOPLE and (post := self._station.post_of(command, before)):
            self._touched_at[post] = self._progress_at = self._controller.clock.time()
            self.caption = None

    def _changed(self, changed: Collection[str]) -> None:
        if not self._station.plan.sections.keys().isdisjoint(changed):
            self._progress_at = self._controller.clock.time()

    def _allowed(self, command: str) -> bool:
        return self._station.model.accepts(command, self._controller.values)

    def _block_behind_trains(self) -> None:
        """Each neighbour blocks behind its train and reports ours arrived, whoever works our posts."""
        values, station = self._controller.values, self._station
        for name in sorted(self._neighbours - self.taken()):
            seen = station.movements.watched(station.workings[f"signal.{name}"].sections)
            if seen and values[passing(f"signal.{name}")] == "no" and self._allowed(f"press {name}.block"):
                self._desk.run(f"press {name}.block", WHO)
            if name not in self._closed_blocks and self._allowed(f"press {name}.unblock"):
                self._desk.run(f"press {name}.unblock", WHO)
                self._announcer.arrival_at(name)

    def _consider(self) -> None:
        """Asks the dispatcher what to do, unless nothing has changed since it last found nothing."""
        traffic = self.traffic
        is_alone = not self.taken()
        is_stuck = self._controller.clock.time() - self._progress_at > _STUCK_SECONDS
        situation = Situation(
            state=self._controller.state,
            trains=traffic.in_play,
            stops=traffic.stops,
            destinations=traffic.destinations,
            newcomers=traffic.newcomers,
            fetches=traffic.fetches,
            asking=traffic.asking,
            resting=traffic.resting,
            wishes=traffic.wishes(),
            leaving=traffic.leaving,
            may_reverse=traffic.knows_trains,
            is_stuck=is_alone and is_stuck,
            may_tidy=is_alone and not traffic.busy,
            keep=traffic.keep,
        )
        if situation != self._fruitless:
            self._thinking = True
            self._think(partial(self._dispatcher.think, situation), partial(self._thought, situation))

    def _thought(self, situation: Situation, decision: Decision) -> None:
        self._thinking = False
        self._fruitless = None if isinstance(decision, Job | Newcomer | Fetch) else situation
        if isinstance(decision, Job):
            self._job = decision
            return
        self._job = self.caption = None
        if isinstance(decision, Newcomer) and RUNNING.holds(self._controller.values):
            self.traffic.admit(decision, self._controller.clock.time())
        elif isinstance(decision, Fetch):
            self.traffic.fetch(decision, self._controller.clock.time())
        elif isinstance(decision, Deadlock) and self._touched_at:  # only people bring one about
            self._progress_at = self._controller.clock.time()
            self.traffic.lift_last()

    def _act(self, job: Job) -> None:
        """Makes the job's next move, or thinks again if the job is done or no longer leads to its goal."""
        planner, state = self._station.planner, self._controller.state
        while job.moves and _has_expired(job.moves[0], state):
            job.moves.pop(0)
        if not job.moves or not planner.reaches(planner.anticipate(state), job.moves, job.goal.condition, job.keep):
            self._job = None
            self._consider()
            return
        move = self._next_move(job)
        if move and isinstance(move.event, Command) and self._allowed(move.event.text):
            self.caption = Text.both("{}. {}").format(job.goal.title, explanation(self._station.model, move))
            self.command = move.event.text
            self._announcer.before(job)
            job.moves.remove(move)
            self._desk.run(move.event.text, WHO)
            if job.goal.route and not job.moves:
                self._dispatcher.has_set(*job.goal.route)
        elif not move:
            self._job, self._fruitless = None, None

    def _next_move(self, job: Job) -> Move | None:
        """The job's first move, or if that is a person's, a later one with which a neighbour makes its part ready."""
        taken, values = self.taken(), self._controller.values
        for index, move in enumerate(job.moves):
            if not isinstance(move.event, Command):
                return move if index == 0 else None
            post = self._station.post_of(move.event.text, values)
            if post not in taken and (index == 0 or (post in self._neighbours and self._allowed(move.event.text))):
                return move
        return None
