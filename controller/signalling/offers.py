"""What one family of apparatus offers to another. They meet only through these."""

from dataclasses import dataclass
from typing import Protocol

from controller.interlocking.conditions import Condition
from controller.signalling.working import SignalWorking


@dataclass(frozen=True)
class BlockToNeighbour:
    """A hand-worked block on the two lines to a neighbour, as anything on those lines sees it."""

    name: str  # of the neighbour
    post: str
    line: list[str]  # the sections that lead there, in order
    rail: str  # the section where an arriving train works the blokknopsper
    sender: SignalWorking  # the neighbour's exit signal
    entries: list[SignalWorking]
    exits: list[SignalWorking]
    at_rest: list[Condition]  # no block is given in either direction
    train_is_coming: Condition  # one has passed an entry signal, and has yet to reach the rail


class TimedRoad(Protocol):
    """An automatic level crossing, as a signal before it sees it."""

    closing_seconds: float

    def warned_for(self, seconds: float) -> Condition:
        """It has been warning for so long."""

    def wait_for_departure(self, signal: str, stands: Condition, is_due: Condition) -> None:
        """The road stays open while the train at this signal `stands`, and shuts once that train `is_due`."""
