"""Remembers the last minutes of the interlocking, and writes them as a scenario when a fault is raised.

Nothing goes to the disk until then, so a quiet day does not wear out a Pi's memory card.
"""

import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

from controller.interlocking.conditions import Values
from controller.interlocking.engine import Command, Event, Expiry, Reading, State
from controller.interlocking.model import Role
from controller.signalling.halt import BOARDS_ANSWER, HALT
from controller.station.station import Station
from firmware_bridge.board import Clock

KEPT_SECONDS = 300
_PASSAGE_SECONDS = 60
_MOST_BYTES = 180_000  # of statements, which leaves room for the rest in a file that `play` will read
_RESOLUTION = 0.001  # seconds; a `wait` is written in whole milliseconds
_ENDING = """
# If the fault came from the interlocking, or from a train that passed a signal at stop, the next line fails with it.
# A fault of a board, the track power or a detector's filter is not raised again, and stands above as a comment.
expect faults none
"""


@dataclass
class _Passage:
    """A stretch of the recording that a scenario can begin with, because no timer was running at its start."""

    began: float
    values: Values
    clock_time: str
    lines: list[str] = field(default_factory=list)
    size: int = 0  # bytes


class Replay:
    """The recording of one running station. It is told each event, after the interlocking has taken or refused it."""

    def __init__(self, station: Station, clock: Clock, keep: Callable[[str, str], None]) -> None:
        """`keep` is given the words of a fault, and the scenario that leads up to it, which may be empty."""
        self._station, self._clock, self._keep = station, clock, keep
        self._passages: deque[_Passage] = deque()
        self._values: Values = {}
        self._new_faults: list[str] = []
        self._arrived: str | None = None  # the section whose coming reading has been written already
        # These three are times as they will be in the scenario, which differ from ours by a few milliseconds.
        self._waited_until = self._last_event = 0.0
        self._deadlines: dict[int, float] = {}

    def record(self, event: Event, state: State, who: str = "", is_refused: bool = False) -> None:
        """`state` is the one after the event."""
        if isinstance(event, Expiry):
            self._last_event = self._deadlines.pop(event.timer, self._last_event)
        elif statement := self._statement(event, who, is_refused):
            self._write_now(statement)
        timers = self._station.model.timers
        self._values = state.values
        self._deadlines = {
            timer: self._deadlines.get(timer, self._last_event + timers[timer].seconds) for timer in state.deadlines
        }

    def train_arrives(self, section: str) -> None:
        """This comes before the section's reading, and before the halt that an overrun may cause."""
        self._write_now(f"sense {section} occupied")
        self._arrived = section

    def between_events(self, is_calm: bool) -> None:
        """Begins a new passage if it is time for one.

        A scenario cannot say that a train is already beyond a signal at stop. So a passage begins while all `is_calm`,
        unless there is none yet.
        """
        now = self._clock.time()
        if self._passages and (not is_calm or now - self._passages[-1].began < _PASSAGE_SECONDS):
            return
        if self._deadlines or self._arrived or not BOARDS_ANSWER.holds(self._values):
            return
        self._wait_until_now()  # the passage before this one may end with a timer that ran out
        self._passages.append(_Passage(now, self._values, time.strftime("%Y-%m-%d %H:%M:%S")))
        self._waited_until = self._last_event = now
        while len(self._passages) > 1 and now - self._passages[1].began >= KEPT_SECONDS:
            self._passages.popleft()

    def fault(self, words: str) -> None:
        """The scenario is written once the event that caused the fault has had all its effects."""
        self._write(f"# {time.strftime('%H:%M:%S')} Fault: {_one_line(words)}")
        if not self._new_faults:
            self._clock.call_later(0, self._finish)
        self._new_faults.append(_one_line(words))

    def _statement(self, event: Command | Reading, who: str, is_refused: bool) -> str | None:
        if isinstance(event, Command):
            statement = f"refuse {event.text}" if is_refused else event.text
            return f"{statement}  # {time.strftime('%H:%M:%S')} {_one_line(who) or 'controller'}"
        if (event.variable, event.value) == (self._arrived, "occupied"):
            self._arrived = None
            return None
        if self._values.get(event.variable) == event.value:
            return None
        if event.variable in self._station.plan.sections:
            return f"{'occupy' if event.value == 'occupied' else 'clear'} {event.variable}"
        return f"sense {event.variable} {event.value}"

    def _write_now(self, statement: str) -> None:
        self._wait_until_now()
        self._write(statement)

    def _wait_until_now(self) -> None:
        """Despite the rounding, the wait ends after each timer that has run out and before each that has not."""
        first_deadline = min(self._deadlines.values(), default=math.inf)
        moment = min(self._clock.time(), first_deadline - 2 * _RESOLUTION)
        moment = max(moment, self._last_event)
        milliseconds = math.ceil(round((moment - self._waited_until) / _RESOLUTION, 6))
        if milliseconds > 0:
            self._write(f"wait {milliseconds * _RESOLUTION:.3f}s")
            self._waited_until += milliseconds * _RESOLUTION
        self._last_event = self._waited_until

    def _write(self, line: str) -> None:
        if self._passages:
            self._passages[-1].lines.append(line)
            self._passages[-1].size += len(line.encode(errors="replace")) + 1
        while sum(passage.size for passage in self._passages) > _MOST_BYTES:
            self._passages.popleft()

    def _finish(self) -> None:
        faults, self._new_faults = " ".join(self._new_faults), []
        if self._passages:
            self._wait_until_now()
        self._keep(faults, self._scenario(faults) if self._passages else "")

    def _scenario(self, faults: str) -> str:
        first, station = self._passages[0], self._station
        shown = [HALT, *(f"signal.{name}" for name in station.spec.signals), *station.plan.mechanisms]
        lines = [
            f"{heading(station.spec.name)}{first.clock_time} until this fault: {faults}",
            "",
            *self._installation(),
            *self._given(first.values),
            "",
            *(line for passage in self._passages for line in passage.lines),
            "",
            *(f"expect {name} {self._values[name]}" for name in shown if name in station.model.elements),
        ]
        return "\n".join([*lines, _ENDING])

    def _installation(self) -> list[str]:
        installation = self._station.parts.installation
        return [
            *(f"fitted undetected {section}" for section in sorted(installation.undetected)),
            *(f"fitted linked {neighbour}" for neighbour in sorted(installation.linked)),
            *([] if installation.slow_output else ["fitted without slow"]),
        ]

    def _given(self, values: Values) -> list[str]:
        """The emergency stop is named even when it is at rest, since a scenario is a replay by having a `given`."""
        return [
            f"given {name} {values[name]}"
            for name, variable in self._station.model.variables.items()
            if name == HALT or (variable.role is not Role.INDICATION and values[name] != variable.rest)
        ]


def heading(station_name: str) -> str:
    """How a replay of this station begins."""
    return f"# {_one_line(station_name)}, from "


def _one_line(text: str) -> str:
    """A line break in somebody's words would end the comment, and what follows would be played."""
    return " ".join(text.split())[:500]
