"""Turns the level of a pin into something that can be believed."""

from collections.abc import Callable

from firmware_bridge.board import Clock, Handle

_BURST_SECONDS = 0.1  # spikes closer together than this add up
_SHORTEST_SPIKE = 0.001  # edges that arrive together were still apart on the pin


class Filter:
    """Debounces one pin.

    Its value goes high after `rise` seconds of high level, in one go or in a burst of spikes. It goes low only after
    `fall` seconds of low level without a break.
    """

    def __init__(self, clock: Clock, rise: float, fall: float, changed: Callable[[], None]) -> None:
        self.value = True
        self._clock, self.rise, self._fall, self._changed = clock, rise, fall, changed
        self._level = True
        self._edge = 0.0
        self._burst = 0.0
        self._timer: Handle | None = None

    @property
    def settled(self) -> bool:
        return self.value == self._level

    @property
    def is_rising(self) -> bool:
        return self._level and not self.value

    def believe(self) -> None:
        """Takes a level that has just gone high as true, without waiting."""
        if self.is_rising:
            self._flip()

    def reset(self, level: bool) -> None:
        """Takes a level on trust, and tells nobody."""
        self._cancel()
        self.value = self._level = level
        self._burst = 0.0

    def feed(self, level: bool) -> None:
        if level == self._level:
            return
        now = self._clock.time()
        lasted = now - self._edge
        self._edge, self._level = now, level
        self._cancel()
        if not level:
            self._burst += max(lasted, _SHORTEST_SPIKE)
        elif lasted > _BURST_SECONDS:
            self._burst = 0.0
        if level != self.value:
            delay = self.rise - self._burst if level else self._fall
            if delay <= 0:
                self._flip()
            else:
                self._timer = self._clock.call_later(delay, self._flip)

    def _flip(self) -> None:
        self.reset(self._level)
        self._changed()

    def _cancel(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
