"""Sections that are read by counting the magnets that pass a contact at each end."""

import math
from collections.abc import Callable
from functools import partial

from controller.runtime.readers import CONTACT_SECONDS, Levels, SectionReader, Timing
from controller.wiring.wiring import OCCUPIED_SECONDS, Counter, Pin

MAGNETS = 2  # under a train, one at each end


class CounterReader(SectionReader):
    """The rail contacts at the ends of one section, and the number of magnets between them.

    With one contact at each end, magnets are counted in at the first that a train meets, and out at any other.
    With a pair at each end, the order of the two pulses tells whether a magnet went in or out.
    """

    def __init__(self, sense: Counter, timing: Timing, changed: Callable[[], None], stored: str | None) -> None:
        self.clear_after, self.knows_direction = sense.clear_after, bool(sense.pairs)
        self.filters = {
            pin: timing.filter(OCCUPIED_SECONDS, CONTACT_SECONDS, partial(self._pulse, pin)) for pin in sense.pins
        }
        self.counted_in = 0  # since the section was last believed clear
        self.counted_in_at = -math.inf
        self._clock, self._changed, self._pairs = timing.clock, changed, sense.pairs
        self._inside = timing.filter(0, sense.clear_after, changed)
        self._inside.reset(stored != "clear")
        self._count: int | None = 0 if stored == "clear" else None  # None: nobody knows how many went in
        self._way_in: Pin | None = None
        self._half_way: dict[tuple[Pin, Pin], Pin] = {}  # for a pair with a magnet between them, the one it has passed
        self.is_blind = self._count is None

    @property
    def value(self) -> str:
        return "occupied" if self._inside.value else "clear"

    @property
    def settled(self) -> bool:
        return super().settled and self._inside.settled

    @property
    def has_whole_trains(self) -> bool:
        return self._count is not None and self._count > 0 and self._count % MAGNETS == 0

    def trust_pulses(self, board: str, trusted: bool) -> None:
        """A board that times pulses itself reports no spikes, so each of its reports counts."""
        for pin, each in self.filters.items():
            if pin.board == board:
                each.rise = 0 if trusted else OCCUPIED_SECONDS

    def start(self, levels: Levels) -> None:
        """A train that was inside may have moved while its board was silent."""
        super().start(levels)
        if self._count != 0 or self._half_way or any(levels[pin] for pin in self.filters):
            self.lose_count()

    def lose_count(self) -> None:
        self._count = None
        self._update()

    def vouch(self) -> None:
        self._count = 0
        self._half_way.clear()
        self._inside.reset(False)
        self._update()

    def _pulse(self, pin: Pin) -> None:
        if self.filters[pin].value and self._count is not None:
            step = self._step_at_pair(pin) if self._pairs else self._step_at_contact(pin)
            self._count = None if step is None or self._count + step < 0 else self._count + step
            if step == 1:
                self.counted_in += 1
                self.counted_in_at = self._clock.time()
        self._update()

    def _step_at_contact(self, pin: Pin) -> int | None:
        if self._count == 0 and self.counted_in and pin != self._way_in:
            return None  # more came out than went in, so a pulse was missed or the train has set back
        if self._count == 0:
            self._way_in = pin
        return 1 if pin == self._way_in else -1

    def _step_at_pair(self, pin: Pin) -> int:
        """A magnet is counted when it has passed both contacts of a pair: in if it met the outer one first."""
        pair = next(pair for pair in self._pairs if pin in pair)
        first = self._half_way.pop(pair, None)
        if first is None:
            self._half_way[pair] = pin
            return 0
        if first == pin:
            return 0  # the magnet has gone back the way it came
        outer, _ = pair
        return 1 if first == outer else -1

    def _update(self) -> None:
        self.is_blind = self._count is None
        on_a_contact = bool(self._half_way) or any(each.value for each in self.filters.values())
        self._see(not self.is_blind and (bool(self._count) or on_a_contact), self._clock.time())
        self.has_seen_train |= self.sees_train
        self._inside.feed(self.sees_train or self.is_blind)
        self._changed()
