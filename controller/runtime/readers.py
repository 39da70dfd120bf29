"""One reader for each way of sensing a section, a point or a bridge."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from controller.apparatus.movable import LOST
from controller.interlocking.conditions import Values
from controller.runtime.filter import Filter
from controller.wiring.wiring import OCCUPIED_SECONDS, Counter, Detector, Feedback, Pin, Travel
from firmware_bridge.board import Clock, Handle

CONTACT_SECONDS = 0.05  # for a contact to stop bouncing
Levels = Mapping[Pin, bool]


@dataclass(frozen=True)
class Timing:
    clock: Clock
    filtered: bool = True

    def filter(self, rise: float, fall: float, changed: Callable[[], None]) -> Filter:
        return Filter(self.clock, rise * self.filtered, fall * self.filtered, changed)


class Reader(ABC):
    filters: dict[Pin, Filter]
    inverted = False  # the filters are quick to go high, so high must be the dangerous reading

    @property
    @abstractmethod
    def value(self) -> str: ...

    @property
    def settled(self) -> bool:
        return all(each.settled for each in self.filters.values())

    def start(self, levels: Levels) -> None:
        """Its boards have answered, for the first time or again."""
        for pin, each in self.filters.items():
            each.reset(levels[pin] != self.inverted)

    def feed(self, pin: Pin, active: bool) -> None:
        self.filters[pin].feed(active != self.inverted)


class SectionReader(Reader):
    @abstractmethod
    def vouch(self) -> None:
        """A person has looked, and says that the section is clear."""


class DetectorReader(SectionReader):
    def __init__(self, sense: Detector, timing: Timing, changed: Callable[[], None], was_clear: bool) -> None:
        self.sense = sense
        self._filter = timing.filter(OCCUPIED_SECONDS, sense.clear_after, changed)
        self._filter.reset(not was_clear)
        self.filters = {sense.pin: self._filter}
        self._changed = changed
        self._active = False
        self._blind = bool(sense.blind_without)

    @property
    def value(self) -> str:
        return "occupied" if self._filter.value else "clear"

    def start(self, levels: Levels) -> None:
        self._filter.reset(self._filter.value or levels[self.sense.pin])
        self.feed(self.sense.pin, levels[self.sense.pin])

    def feed(self, pin: Pin, active: bool) -> None:
        self._active = active
        self._filter.feed(active or (self._blind and self._filter.value))

    def follow_feeds(self, values: Values) -> None:
        self._blind = any(values[feed] == "off" for feed in self.sense.blind_without)
        self.feed(self.sense.pin, self._active)

    def vouch(self) -> None:
        if not self._active:
            self._filter.reset(False)
            self._changed()


class CounterReader(SectionReader):
    """Counts pulses in at the first contact that a train meets, and out at any other."""

    def __init__(self, sense: Counter, timing: Timing, changed: Callable[[], None], was_clear: bool) -> None:
        self.filters = {
            pin: timing.filter(OCCUPIED_SECONDS, CONTACT_SECONDS, partial(self._pulse, pin)) for pin in sense.pins
        }
        self._inside = timing.filter(0, sense.clear_after, changed)
        self._inside.reset(not was_clear)
        self._count: int | None = 0 if was_clear else None  # None: nobody knows how many went in
        self._way_in: Pin | None = None

    @property
    def value(self) -> str:
        return "occupied" if self._inside.value else "clear"

    @property
    def settled(self) -> bool:
        return super().settled and self._inside.settled

    def start(self, levels: Levels) -> None:
        super().start(levels)
        if self._count != 0 or any(levels[pin] for pin in self.filters):
            self._count = None
            self._inside.reset(True)

    def vouch(self) -> None:
        self._count = 0
        self._update()

    def _pulse(self, pin: Pin) -> None:
        if self.filters[pin].value and self._count is not None:
            if self._count == 0:
                self._way_in = pin
            self._count += 1 if pin == self._way_in else -1
        self._update()

    def _update(self) -> None:
        self._inside.feed(self._count != 0 or any(each.value for each in self.filters.values()))


class FeedbackReader(Reader):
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


class TravelReader(Reader):
    """With no contacts, it is taken to lie as it was told once it has had the time."""

    def __init__(self, sense: Travel, timing: Timing, changed: Callable[[], None]) -> None:
        self.filters = {}
        self._seconds, self._clock, self._changed = sense.seconds, timing.clock, changed
        self._value = LOST
        self._timer: Handle | None = None

    @property
    def value(self) -> str:
        return self._value

    def driven(self, value: str | None) -> None:
        """Its outputs have been written; None if nobody knows where that leaves it."""
        if self._timer:
            self._timer.cancel()
        self._value = LOST
        self._timer = self._clock.call_later(self._seconds, partial(self._arrive, value)) if value else None
        self._changed()

    def _arrive(self, value: str) -> None:
        self._value = value
        self._changed()
