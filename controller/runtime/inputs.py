"""From input pins to readings. What cannot be read is occupied, or lost."""

from collections.abc import Callable, Collection, Mapping
from functools import partial

from controller.apparatus.movable import LOST, reading
from controller.interlocking.conditions import Values
from controller.runtime.readers import (
    CounterReader,
    DetectorReader,
    FeedbackReader,
    Reader,
    SectionReader,
    Timing,
    TravelReader,
)
from controller.wiring.wiring import Counter, Detector, Feedback, Pin, Travel, Wiring


class Inputs:
    def __init__(self, wiring: Wiring, timing: Timing, stored: Values, read: Callable[[str, str], None]) -> None:
        self._levels: dict[Pin, bool] = {}
        self._read = read
        self._present: set[str] = set()
        self._readers: dict[str, list[Reader]] = {}
        self._by_pin: dict[Pin, list[Reader]] = {}
        self._by_feed: dict[str, list[DetectorReader]] = {}
        for sense in wiring.senses:
            changed = partial(self._report, sense.element)
            reader: Reader
            match sense:
                case Detector():
                    # One that sees a train whatever the feeds needs no memory.
                    was_clear = stored.get(sense.element) == "clear" or not sense.blind_without
                    reader = detector = DetectorReader(sense, timing, changed, was_clear)
                    for feed in sense.blind_without:
                        self._by_feed.setdefault(feed, []).append(detector)
                case Counter():
                    reader = CounterReader(sense, timing, changed, stored.get(sense.element) == "clear")
                case Feedback():
                    reader = FeedbackReader(sense, timing, changed)
                case Travel():
                    reader = TravelReader(sense, timing, changed)
                case _:
                    continue
            self._readers.setdefault(sense.element, []).append(reader)
            for pin in reader.filters:
                self._by_pin.setdefault(pin, []).append(reader)

    @property
    def settled(self) -> bool:
        return all(reader.settled for readers in self._readers.values() for reader in readers)

    def level(self, pin: Pin) -> bool | None:
        return self._levels.get(pin) if pin.board in self._present else None

    def readings(self) -> dict[str, str]:
        return dict(map(self._reading, self._readers))

    def connected(self, board: str, levels: Mapping[str, bool]) -> None:
        self._levels |= {Pin(board, pin): active for pin, active in levels.items()}
        self._present.add(board)
        for readers in self._readers.values():
            for reader in readers:
                if any(pin.board == board for pin in reader.filters) and self._can_read(reader):
                    reader.start(self._levels)
        self._report_all()

    def lost(self, board: str) -> None:
        self._present.discard(board)
        self._report_all()

    def changed(self, pin: Pin, active: bool) -> None:
        self._levels[pin] = active
        for reader in self._by_pin.get(pin, ()):
            reader.feed(pin, active)

    def follow_feeds(self, values: Values, changed: Collection[str]) -> None:
        for name in changed:
            for detector in self._by_feed.get(name, ()):
                detector.follow_feeds(values)

    def driven(self, movable: str, value: str | None) -> None:
        for reader in self._readers.get(movable, ()):
            if isinstance(reader, TravelReader):
                reader.driven(value)

    def vouch(self, section: str) -> None:
        for reader in self._readers.get(section, ()):
            if isinstance(reader, SectionReader):
                reader.vouch()

    def _can_read(self, reader: Reader) -> bool:
        return all(pin.board in self._present for pin in reader.filters)

    def _reading(self, element: str) -> tuple[str, str]:
        """An element with a real and an emulated reader reads well only if both agree."""
        readers = self._readers[element]
        variable, worst = (element, "occupied") if isinstance(readers[0], SectionReader) else (reading(element), LOST)
        said = {reader.value if self._can_read(reader) else worst for reader in readers}
        return variable, said.pop() if len(said) == 1 else worst

    def _report(self, element: str) -> None:
        self._read(*self._reading(element))

    def _report_all(self) -> None:
        for element in self._readers:
            self._report(element)
