"""One reader for each way of sensing a section, a point or a bridge. Rail contacts are in `counting`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from controller.runtime.filter import Filter
from controller.signalling.movable import LOST
from controller.wiring.wiring import OCCUPIED_SECONDS, Detector, Feedback, Pin, Power, Travel
from firmware_bridge.board import Clock, Handle

CONTACT_SECONDS = 0.05  # for a contact to stop bouncing
_POWER_GONE_SECONDS, _POWER_BACK_SECONDS = 0.03, 0.3
Levels = Mapping[Pin, bool]


@dataclass(frozen=True)
class Timing:
    """The clock, and whether inputs are filtered. In a scenario on the emulator they are not."""

    clock: Clock
    filtered: bool = True

    def filter(self, rise: float, fall: float, changed: Callable[[], None]) -> Filter:
        if not self.filtered:
            rise = fall = 0
        return Filter(self.clock, rise, fall, changed)


class Reader(ABC):
    """Makes one value out of the levels of some pins."""

    filters: dict[Pin, Filter]
    inverted = False  # the filters are quick to go high, so high must be the dangerous reading

    @property
    @abstractmethod
    def value(self) -> str: ...

    @property
    def settled(self) -> bool:
        return all(each.settled for each in self.filters.values())

    def start(self, levels: Levels) -> None:
        """The reader's boards have answered, for the first time or again."""
        for pin, each in self.filters.items():
            each.reset(levels[pin] != self.inverted)

    def feed(self, pin: Pin, active: bool) -> None:
        self.filters[pin].feed(active != self.inverted)


class SectionReader(Reader):
    """Says what the sensors of a section show. Whether that can be true is for `Presence` to judge."""

    clear_after: float
    needs_power = False
    sees_train = False  # at this very moment, before any filter
    is_blind = False  # it cannot tell just now, so it stays occupied
    has_seen_train = False  # since the layout was first started, as against being occupied for want of knowing
    rose_at = fell_at = -math.inf  # when `sees_train` last changed

    @abstractmethod
    def vouch(self) -> None:
        """A person has looked, and says that the section is clear."""

    def _see(self, sees_train: bool, now: float) -> None:
        if sees_train and not self.sees_train:
            self.rose_at = now
        elif self.sees_train and not sees_train:
            self.fell_at = now
        self.sees_train = sees_train


class DetectorReader(SectionReader):
    """A detector that sees the whole section."""

    def __init__(self, sense: Detector, timing: Timing, changed: Callable[[], None], stored: str | None) -> None:
        self.sense, self.clear_after, self.needs_power = sense, sense.clear_after, sense.needs_power
        self.has_seen_train = stored == "occupied"
        self.saw_it_move = False  # it has seen the train since it was last blind
        self._clock, self._changed = timing.clock, changed
        self.filter = timing.filter(OCCUPIED_SECONDS, sense.clear_after, self._flipped)
        self.filter.reset(stored != "clear")
        self.filters = {sense.pin: self.filter}

    @property
    def value(self) -> str:
        return "occupied" if self.filter.value else "clear"

    def start(self, levels: Levels) -> None:
        self.filter.reset(self.filter.value or levels[self.sense.pin])
        self.feed(self.sense.pin, levels[self.sense.pin])

    def feed(self, pin: Pin, active: bool) -> None:
        self._see(active, self._clock.time())
        self.saw_it_move = (self.saw_it_move and not self.is_blind) or active
        self.has_seen_train |= active and self.filter.value
        self.filter.feed(active or (self.is_blind and self.filter.value))

    def set_blind(self, blind: bool) -> None:
        if blind != self.is_blind:
            self.is_blind = blind
            self.feed(self.sense.pin, self.sees_train)

    def vouch(self) -> None:
        if not self.sees_train:
            self.filter.reset(False)

    def _flipped(self) -> None:
        self.has_seen_train |= self.filter.value
        self._changed()


class PowerReader(Reader):
    """A detector across the booster's output."""

    inverted = True

    def __init__(self, sense: Power, timing: Timing, changed: Callable[[], None]) -> None:
        self._gone = timing.filter(_POWER_GONE_SECONDS, _POWER_BACK_SECONDS, changed)
        self.filters = {sense.pin: self._gone}

    @property
    def value(self) -> str:
        return "off" if self._gone.value else "on"


class MechanismReader(Reader):
    """Tells how a point, derailer, bridge or barrier lies."""

    def driven(self, value: str | None) -> None:
        """The mechanism has started toward this position. None means that nobody knows where it is."""


class TravelReader(MechanismReader):
    """A mechanism without contacts, which is taken to lie as it was told once it has had the time."""

    def __init__(self, sense: Travel, timing: Timing, changed: Callable[[], None]) -> None:
        self.filters = {}
        self._seconds, self._clock, self._changed = sense.seconds, timing.clock, changed
        self._value = LOST
        self._timer: Handle | None = None

    @property
    def value(self) -> str:
        return self._value

    def driven(self, value: str | None) -> None:
        if self._timer:
            self._timer.cancel()
        self._value = LOST
        self._timer = self._clock.call_later(self._seconds, partial(self._arrive, value)) if value else None
        self._changed()

    def _arrive(self, value: str) -> None:
        self._value = value
        self._changed()


class FeedbackReader(MechanismReader):
    """A mechanism with a contact for each position."""

    inverted = True

    def __init__(self, sense: Feedback, timing: Timing, changed: Callable[[], None]) -> None:
        self._contacts = sense.contacts
        self.filters = {
            pin: timing.filter(OCCUPIED_SECONDS, CONTACT_SECONDS, changed) for pin in sense.contacts.values()
        }

    @property
    def value(self) -> str:
        made = [value for value, pin in self._contacts.items() if not self.filters[pin].value]
        return made[0] if len(made) == 1 else LOST


class SingleContactReader(FeedbackReader):
    """A mechanism with one contact. Its other position is believed once that has been open for the travel time."""

    def __init__(self, sense: Feedback, timing: Timing, changed: Callable[[], None]) -> None:
        super().__init__(sense, timing, self._time_it)
        self._unseen = sense.unseen
        self._timed = TravelReader(Travel(sense.element, sense.seconds), timing, changed)
        self._may_be_there = True

    @property
    def value(self) -> str:
        return self._timed.value if super().value == LOST else super().value

    def start(self, levels: Levels) -> None:
        super().start(levels)
        self._time_it()

    def driven(self, value: str | None) -> None:
        self._may_be_there = value == self._unseen
        self._time_it()

    def _time_it(self) -> None:
        self._timed.driven(self._unseen if self._may_be_there and super().value == LOST else None)
