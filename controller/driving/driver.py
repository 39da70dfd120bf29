"""Chooses the speed of one train, many times a second."""

import math
from collections.abc import Collection, Iterable
from enum import Enum

from controller.driving.place import Place
from controller.driving.reckoning import Reckoning, Speedometer
from controller.driving.regulator import TOP_STEP, Regulator
from controller.driving.road import Instruction, Limit, LimitReason, Pace, Road
from controller.interlocking.conditions import Values
from controller.signalling.halt import BOARDS_ANSWER
from controller.signalling.order import NO_ORDER
from controller.track.elements import Run
from controller.track.geometry import Node
from controller.track.plan import MAIN_FEED, Plan
from controller.wiring.wiring import RosterTrain
from firmware_bridge.board import Clock
from firmware_bridge.dcc.locomotive import EMERGENCY

# A layout may have any scale, so distances are given as the seconds in which the train covers them at its top step.
_MARGIN = 0.25  # a train stops this far short of a limit
_CRAWL_ROOM = 0.3  # it crawls for this far before it stops
_OVERDUE = 2.0  # it is overdue once it should be this far past the next detector

_GATHER_SECONDS, _BRAKE_SECONDS = 5.0, 3.0  # the time from a stand to the top step, and back
_LAG_SECONDS = 0.7  # a command may take this long to work, and a silent station to be missed
_LATE_SECONDS = 0.2  # a detector's report may be this late, and a flywheel runs on for this long
_START_SECONDS = 1.0  # a train waits this long for the arm to rise
_ABRUPT = 0.35  # to slow down at once by more than this share of the top step is an emergency


class Mode(Enum):
    """Who works the train."""

    STOPPED = "stopped"
    AUTOMATIC = "automatic"
    PANEL = "panel"
    HANDSET = "handset"


# A train that a person drives is stopped only for these causes.
_HEEDED = {Mode.HANDSET: (LimitReason.SIGNAL,), Mode.PANEL: (LimitReason.SIGNAL, LimitReason.END)}


class Driver:
    """The driver of one train of the roster.

    He reckons with the furthest that the train can have come, so he stops short, or crawls up to a stop detector.
    """

    def __init__(self, train: RosterTrain, plan: Plan, road: Road, regulator: Regulator, clock: Clock) -> None:
        self.train, self._plan, self._road, self._regulator, self._clock = train, plan, road, regulator, clock
        self.speedometer = Speedometer(train.speed / train.steps.top)
        self.reckoning = Reckoning(self.speedometer, clock.time())
        self.place: Place | None = None
        self.serial = 0  # counts how often the train has been named, since each time it starts afresh
        self.mode = Mode.STOPPED
        self.instruction = Instruction()
        self.is_under_way = False  # the train goes on as soon as it may
        self.step = 0
        self.wanted = 0  # the step that a person has asked for
        self.has_reached_detector = False  # the stop detector before the signal at the end of its run has seen it
        self._exact_step = 0.0  # the step before it was rounded down, so that slow changes add up
        self._decided_at = clock.time()
        self._held_at = clock.time()  # when the train was last kept from going
        self._pace: Pace = "top"  # what the last signal allowed
        self._next_pace: Pace = "top"  # what the signal ahead allows
        self._is_to_turn = False  # the train is to turn once it stands
        self._was_stopped_dead = False  # it had an emergency stop, and has not been given a speed since

    @property
    def may_have_slid_on(self) -> bool:
        """An emergency stop caught the train so near the next section that it may have come to rest there."""
        return self._was_stopped_dead and self.reckoning.most >= self._run_length()

    @property
    def is_overdue(self) -> bool:
        """The train should have reached the next detector long ago."""
        if not (self.place and self.step and self.mode is Mode.AUTOMATIC):
            return False
        distance = self._run_length() + self.train.length if self.place.runs else 2 * self.train.length
        return self.reckoning.least > distance + _OVERDUE * self.train.speed

    def put(self, place: Place | None) -> None:
        """Starts afresh where a person says that the train stands. Nobody knows where in that section it is."""
        self._set(0)
        self.serial += 1
        self.place = place
        self.instruction = Instruction()
        self._pace = "caution"
        self._was_stopped_dead = self.has_reached_detector = self._is_to_turn = False
        self.stop()
        self.reckoning.place(0, self._run_length())

    def drive(self, instruction: Instruction) -> None:
        self.mode, self.is_under_way, self.instruction = Mode.AUTOMATIC, True, instruction
        self.reckoning.least = min(self.reckoning.least, self._run_length())

    def stop(self) -> None:
        self.mode, self.is_under_way = Mode.STOPPED, False

    def by_hand(self, mode: Mode, step: int) -> None:
        """Leaves the train to a person, who asks for this step."""
        self.mode, self.wanted = mode, step
        self.is_under_way = True
        self.instruction = Instruction(has_order=True)
        if mode is Mode.HANDSET:  # the handset has given the locomotive that step already
            self._note_step(step)

    def turn(self) -> None:
        """Brings the train to a stand, and turns it then."""
        self._is_to_turn = not self._is_to_turn
        self.is_under_way, self.wanted = False, 0
        if not self.step:
            self._finish_turn()

    def turn_now(self) -> None:
        """Makes the train's tail its head, and reckons how far along its run that new head is."""
        if not self.place:
            return
        lengths = [self._road.length(run) for run in self.place.runs] or [0]

        def turned(head: float) -> float:
            tail = sum(lengths[:-1]) + head - self.train.length
            return min(max(lengths[0] - tail, 0), lengths[0])

        self.reckoning.place(least=turned(self.reckoning.most), most=turned(self.reckoning.least))
        self.place = self.place.turned(self._plan)
        self.has_reached_detector = False
        self._pace = "caution"

    def enter(self, run: Run) -> None:
        """Takes note that a detector has seen the train's head come onto this run."""
        assert self.place
        last = self.place.runs[-1] if self.place.runs else None
        if not last or self._plan.main_signals_after(last):
            self._pace = self._next_pace
        self.reckoning.enter(self._clock.time(), self._road.length(last) if last else None)
        self.reckoning.allow_for(_LATE_SECONDS)
        if not self.step:  # it came while its detector could not tell us, so nobody knows how far
            self.reckoning.place(0, self._road.length(run))
        self.place.runs.append(run)
        self.place.yard, self.place.is_leaving = None, False
        self._was_stopped_dead = self.has_reached_detector = False

    def may_have_left_by(self, run: Run) -> bool:
        return self.reckoning.most >= self._road.length(run)

    def arrive(self, yard: Node) -> None:
        assert self.place
        self.place.yard = yard
        self.is_under_way, self.wanted = False, 0
        self._was_stopped_dead = False
        self.reckoning.place(0, 0)

    def decide(self, values: Values, full_yards: Collection[Node], stop_detectors: Collection[str]) -> None:
        """Gives the train its step for this moment."""
        now = self._clock.time()
        seconds = min(now - self._decided_at, _LAG_SECONDS)
        self._decided_at = now
        self.reckoning.run(now, self.step)
        if not self.place:
            return
        if values[MAIN_FEED] == "off" or not self._regulator.is_ready:
            self.reckoning.allow_for(_LATE_SECONDS if BOARDS_ANSWER.holds(values) else _LAG_SECONDS)
            self._held_at, self.wanted = now, 0
            self._set(EMERGENCY if self.step else 0)
            return
        if self.mode is Mode.AUTOMATIC and self.instruction.has_order and NO_ORDER.holds(values):
            self.is_under_way, self.instruction = False, Instruction()
        if self.step or self.is_under_way:
            self._regulate(self._allowed(values, full_yards, stop_detectors), seconds)
        if self._is_to_turn and not self.step:
            self._finish_turn()

    def _regulate(self, allowed: float, seconds: float) -> None:
        """Moves the step toward the one that is wanted, gently if that keeps it within what is allowed."""
        steps, now = self.train.steps, self._clock.time()
        is_abrupt = allowed < self.step - _ABRUPT * steps.top or (not allowed and self.step > 2 * steps.crawl)
        if not (allowed and self.is_under_way):
            self._held_at = now
        if is_abrupt:
            self.reckoning.allow_for(_LATE_SECONDS)
            self._held_at, self.wanted = now, 0
            self._set(EMERGENCY)
        elif self.mode is Mode.HANDSET:
            self.wanted = min(self.wanted, math.floor(allowed))
            self._set(self.wanted)
        else:
            wanted = self._step_wanted(now)
            slowest = self._exact_step - steps.top * seconds / _BRAKE_SECONDS
            fastest = self._exact_step + steps.top * seconds / _GATHER_SECONDS
            self._set(min(max(wanted, slowest), fastest, allowed))

    def _step_wanted(self, now: float) -> int:
        waits_for_the_arm = not self.step and now - self._held_at < _START_SECONDS
        if self._is_to_turn or not self.is_under_way or waits_for_the_arm:
            return 0
        return self.wanted if self.mode is Mode.PANEL else TOP_STEP

    def _allowed(self, values: Values, full_yards: Collection[Node], stop_detectors: Collection[str]) -> float:
        """The highest step from which the train can still keep to every limit ahead."""
        assert self.place
        fastest = TOP_STEP * self.speedometer.speed_a_step
        horizon = self.reckoning.most + fastest * (_LAG_SECONDS + 2 * _BRAKE_SECONDS)
        limits: Iterable[Limit] = self._road.limits(self.place, values, self.instruction, horizon, full_yards)
        allowed = float(TOP_STEP)
        end_of_run = self._run_length()
        if self.mode in _HEEDED:
            limits = (each for each in limits if not each.pace and each.cause in _HEEDED[self.mode])
        else:
            is_slow = self.instruction.has_order or not self.place.runs
            allowed = self._step_for("sight" if is_slow else self._pace)
        for limit in limits:
            is_next = limit.at == end_of_run
            if limit.pace:
                allowed = min(allowed, self._braking_to(self._step_for(limit.pace), limit.at - self.reckoning.most))
            elif (
                is_next or limit.cause is LimitReason.SIGNAL or limit.at > self.reckoning.least or limit.at > end_of_run
            ):
                allowed = min(allowed, self._stopping_at(limit, is_next and limit.signal in stop_detectors))
        self._note_next_pace(values)
        return allowed

    def _note_next_pace(self, values: Values) -> None:
        """Keeps what the signal ahead allows, since it has fallen by the time that we hear of passing it."""
        assert self.place
        self._next_pace = self._road.pace_beyond(self.place.mast_ahead(self._plan), values)

    def _stopping_at(self, limit: Limit, has_detector: bool) -> float:
        """The step from which the train can stop at this limit. With a stop detector it crawls until that sees it."""
        speed, crawl = self.train.speed, self.train.steps.crawl
        room = limit.at - self.reckoning.most - _MARGIN * speed
        has_arrived = self.has_reached_detector if has_detector else room <= 0
        if has_arrived:
            return 0
        return self._braking_to(crawl, room - _CRAWL_ROOM * speed)

    def _braking_to(self, step: int, room: float) -> float:
        """The step from which the train can come down to this one within the room."""
        speed_a_step = self.speedometer.speed_a_step * (1 + self.speedometer.doubt)
        slowing = self.train.steps.top * speed_a_step / _BRAKE_SECONDS
        lag = slowing * _LAG_SECONDS
        speed = math.sqrt(lag**2 + (step * speed_a_step) ** 2 + 2 * slowing * max(room, 0)) - lag
        return max(speed / speed_a_step, step)

    def _step_for(self, pace: Pace) -> int:
        steps = self.train.steps
        return {"top": steps.top, "caution": steps.caution, "sight": steps.sight}[pace]

    def _run_length(self) -> float:
        """The length of the run under the head, which is 0 in a yard."""
        return self._road.length(self.place.runs[-1]) if self.place and self.place.runs else 0

    def _finish_turn(self) -> None:
        if self._is_to_turn:
            self._is_to_turn = False
            self.turn_now()

    def _set(self, step: float) -> None:
        if self.place:
            self._was_stopped_dead = step == EMERGENCY or (self._was_stopped_dead and step < 1)
            self._note_step(self._regulator.set(math.floor(step), self.place))
            self._exact_step = step if self.step == math.floor(step) else self.step

    def _note_step(self, step: int) -> None:
        self.step, self._exact_step = step, step
        self.reckoning.run(self._clock.time(), step)
