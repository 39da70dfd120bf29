"""From input pins to readings. What cannot be read is occupied, or lost."""

from collections.abc import Collection, Mapping
from functools import partial
from typing import Protocol

from controller.interlocking.conditions import NEVER, Values, Watchers
from controller.runtime.counting import CounterReader
from controller.runtime.filter import Filter
from controller.runtime.presence import Presence
from controller.runtime.readers import (
    DetectorReader,
    FeedbackReader,
    MechanismReader,
    PowerReader,
    Reader,
    SectionReader,
    SingleContactReader,
    Timing,
    TravelReader,
)
from controller.signalling.movable import LOST, reading
from controller.station.station import Station
from controller.wiring.wiring import Counter, Detector, Feedback, Pin, Power, Sense, Travel, Wiring


class Recipient(Protocol):
    """The control loop, as the inputs see it."""

    @property
    def values(self) -> Values: ...

    def read(self, variable: str, value: str) -> None: ...

    def train_arrives(self, section: str) -> None: ...

    def power_changed(self, is_on: bool) -> None: ...

    def doubts_changed(self) -> None: ...


def _as_it_was(wiring: Wiring, sense: Sense, stored: Values) -> str | None:
    """How a section is taken at the start, or None if nobody knows. One whose detector always sees needs no memory."""
    if not isinstance(sense, Detector):
        return stored.get(sense.element)
    if wiring.mode != "hardware" or not sense.needs_power:
        return "clear"
    can_be_blind = sense.blind_when != NEVER or any(isinstance(each, Power) for each in wiring.senses)
    return stored.get(sense.element, None if can_be_blind else "clear")


class Inputs:
    """All the readers of a wiring. On a real layout a section's reading goes through `Presence` first."""

    def __init__(self, station: Station, wiring: Wiring, timing: Timing, stored: Values, recipient: Recipient) -> None:
        self.has_power = True  # as far as anybody knows
        self._recipient = recipient
        self._levels: dict[Pin, bool] = {}
        self._present: set[str] = set()
        self._have_answered: set[str] = set()
        self._readers: dict[str, list[Reader]] = {}
        self._by_pin: dict[Pin, list[tuple[str, Reader]]] = {}
        self._power: PowerReader | None = None
        for sense in wiring.senses:
            if reader := self._make_reader(sense, timing, _as_it_was(wiring, sense, stored)):
                for pin in reader.filters:
                    self._by_pin.setdefault(pin, []).append((sense.element, reader))
        self._sections = {
            name: [each for each in readers if isinstance(each, SectionReader)]
            for name, readers in self._readers.items()
            if name in station.plan.sections
        }
        self._detectors = [
            reader for readers in self._sections.values() for reader in readers if isinstance(reader, DetectorReader)
        ]
        self._powered = [each for each in self._detectors if each.needs_power]
        self._feed_watchers = Watchers([each.sense.blind_when] for each in self._powered)
        self._unfed = {each for each in self._powered if each.sense.blind_when != NEVER}  # it starts halted
        self._fed_soon = set(self._unfed)
        for detector in self._unfed:
            detector.set_blind(True)
        followed = {name: each[0] for name, each in self._sections.items()} if wiring.mode == "hardware" else {}
        self._followed = followed.keys()
        self._presence = Presence(station, followed, timing.clock, lambda: recipient.values, self._report_section)
        # What is known of the sections. It outlasts a silent board, and leaves out what nobody has seen yet.
        self.known: dict[str, str] = {}
        self.known = {name: value for name in self._sections if (value := self._knowledge(name))}

    def _make_reader(self, sense: Sense, timing: Timing, stored: str | None) -> Reader | None:
        sensed = partial(self._sensed, sense.element)
        reader: Reader
        match sense:
            case Detector():
                reader = DetectorReader(sense, timing, sensed, stored)
            case Counter():
                reader = CounterReader(sense, timing, sensed, stored)
            case Feedback():
                reader = (SingleContactReader if sense.unseen else FeedbackReader)(sense, timing, sensed)
            case Travel():
                reader = TravelReader(sense, timing, sensed)
            case Power():
                self._power = PowerReader(sense, timing, self._power_changed)
                return self._power
            case _:
                return None
        self._readers.setdefault(sense.element, []).append(reader)
        return reader

    @property
    def settled(self) -> bool:
        readers = (reader for each in self._by_pin.values() for _, reader in each)
        return all(reader.settled for reader in readers)

    def level(self, pin: Pin) -> bool | None:
        return self._levels.get(pin) if pin.board in self._present else None

    def readings(self) -> dict[str, str]:
        return dict(map(self._reading, self._readers))

    def trains(self) -> set[str]:
        """The sections in which a train is believed to be."""
        return {name for name, value in self.known.items() if value == "occupied"}

    def sees_train(self, section: str) -> bool:
        """A detector sees a train there at this very moment, and with the current that a train needs to move."""
        return any(reader.sees_train and not reader.is_blind for reader in self._sections.get(section, ()))

    def stirring(self) -> dict[str, Filter]:
        """The sections whose detector has just begun to see something, each with the filter that still doubts it."""
        return {each.sense.element: each.filter for each in self._detectors if each.filter.is_rising}

    def vanished(self) -> list[str]:
        """The sections that read clear although no train can have left them."""
        return self._presence.vanished()

    def doubtful(self) -> list[str]:
        """The sections that are occupied only because nobody can be sure that they are clear."""
        blind = [
            name
            for name, readers in self._sections.items()
            if any(reader.is_blind and not reader.sees_train for reader in readers)
        ]
        return sorted({*self.vanished(), *filter(self._is_occupied, blind)})

    def connected(self, board: str, levels: Mapping[str, bool], times_pulses: bool) -> None:
        self._levels |= {Pin(board, pin): active for pin, active in levels.items()}
        is_back = board in self._have_answered
        self._present.add(board)
        self._have_answered.add(board)
        readers = dict.fromkeys(
            each for pin, on_pin in self._by_pin.items() if pin.board == board for _, each in on_pin
        )
        # Trains run on until a board's deadline, and nobody counts the magnets that they carry past meanwhile.
        near_a_train = [name for name in self._followed if self._presence.could_be_entered(name, is_back)]
        for name in near_a_train:
            counter = self._sections[name][0]
            if isinstance(counter, CounterReader) and counter in readers:
                counter.lose_count()
        for counter in (reader for reader in readers if isinstance(reader, CounterReader)):
            counter.trust_pulses(board, times_pulses)
        # The power comes first, since it says whether the detectors can see.
        for reader in sorted(filter(self._can_read, readers), key=lambda reader: reader is not self._power):
            reader.start(self._levels)
            if reader is self._power:
                self._power_changed()
        for element in self._readers:
            self._sensed(element)
        self._report_all()

    def lost(self, board: str) -> None:
        self._present.discard(board)
        self._report_all()

    def changed(self, pin: Pin, active: bool) -> None:
        self._levels[pin] = active
        for element, reader in self._by_pin.get(pin, ()):
            reader.feed(pin, active)
            if element in self._followed:
                self._sensed(element)

    def feeds_cut(self, values: Values, changed: Collection[str]) -> None:
        """A detector is blind from the moment that its feed is told to go off."""
        for detector in (self._powered[index] for index in self._feed_watchers.of(changed)):
            if detector.sense.blind_when.holds(values):
                self._unfed.add(detector)
                self._blind(detector)
            else:
                self._fed_soon.add(detector)

    def feeds_written(self, values: Values) -> None:
        """A detector sees again only once its feed has really been switched on."""
        while self._fed_soon:
            detector = self._fed_soon.pop()
            if not detector.sense.blind_when.holds(values):
                self._unfed.discard(detector)
                self._blind(detector)

    def driven(self, movable: str, value: str | None) -> None:
        for reader in self._readers.get(movable, ()):
            if isinstance(reader, MechanismReader):
                reader.driven(value)

    def vouch(self, section: str) -> None:
        """A person has looked, and says that the section is clear."""
        if section in self._followed:
            self._presence.vouch(section)
        elif section in self._sections:
            for reader in self._sections[section]:
                reader.vouch()
            self._report_section(section)

    def _blind(self, detector: DetectorReader) -> None:
        blind = detector in self._unfed or not self.has_power
        if blind != detector.is_blind:
            detector.set_blind(blind)
            self._sensed(detector.sense.element)

    def _power_changed(self) -> None:
        is_on = self._power is not None and self._power.value == "on"
        self._presence.power_is_on = is_on
        if is_on != self.has_power:
            self.has_power = is_on
            for detector in self._powered:
                self._blind(detector)
            self._recipient.power_changed(is_on)

    def _can_read(self, reader: Reader) -> bool:
        return all(pin.board in self._present for pin in reader.filters)

    def _is_occupied(self, section: str) -> bool:
        if section in self._followed:
            return self._presence.is_occupied(section)
        return any(reader.value == "occupied" for reader in self._sections[section])

    def _knowledge(self, section: str) -> str | None:
        """What is known of a section. It is None while the section is occupied only because nobody has seen it yet."""
        if not self._is_occupied(section):
            return "clear"
        has_seen_train = any(reader.has_seen_train for reader in self._sections[section])
        return "occupied" if section in self.known or has_seen_train else None

    def _reading(self, element: str) -> tuple[str, str]:
        """An element with a real and an emulated reader reads well only if both agree."""
        readers = self._readers[element]
        readable = all(map(self._can_read, readers))
        if element in self._sections:
            is_clear = readable and self.known.get(element) == "clear"
            return element, "clear" if is_clear else "occupied"
        said = {reader.value for reader in readers}
        return reading(element), said.pop() if readable and len(said) == 1 else LOST

    def _sensed(self, element: str) -> None:
        if element not in self._sections:
            self._recipient.read(*self._reading(element))
        elif element not in self._followed:
            self._report_section(element)
        else:
            self._presence.update(element)
            if element not in self.known and self._sections[element][0].has_seen_train:
                self._report_section(element)

    def _report_section(self, section: str) -> None:
        value = self._knowledge(section)
        if value == "occupied" and self.known.get(section) == "clear":
            self._recipient.train_arrives(section)  # before the interlocking hears of it, and drops any signal
        if value and value != self.known.get(section):
            self.known = {**self.known, section: value}  # a new one, since the journal reads it on another thread
        self._recipient.read(*self._reading(section))
        self._recipient.doubts_changed()

    def _report_all(self) -> None:
        for element in self._readers:
            self._recipient.read(*self._reading(element))
