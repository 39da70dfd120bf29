"""What we know of one locomotive on a command station."""

import math
from typing import NamedTuple

EMERGENCY = -1  # the step that stops a locomotive at once, whatever inertia its decoder has
REPEAT_SECONDS = 0.15
_ECHO_SECONDS = 0.6  # for so long a station may still report a speed that we have since changed
_ROUNDING = 5  # steps, by which a decoder with fewer steps may be reported off


class Speed(NamedTuple):
    """A step from 0 to 126, and the direction."""

    step: int
    forward: bool

    def is_like(self, other: "Speed") -> bool:
        """The two are the same, but for a decoder's rounding and the kind of stop."""
        if self.forward != other.forward:
            return False
        if self.step > 0 and other.step > 0:
            return abs(self.step - other.step) <= _ROUNDING
        return self.step <= 0 and other.step <= 0


class Locomotive:
    """One decoder address and its speed. It tells the echoes of our own commands from what a handset has done."""

    def __init__(self, is_ours: bool) -> None:
        self.is_ours = is_ours  # it is in the roster
        self.speed = Speed(0, True)
        self.repeat_at: float | None = None  # for as long as the station has not confirmed that speed
        self._earlier: dict[Speed, float] = {}  # what it was told before, and until when
        self._changed_at = -math.inf
        self._reported: Speed | None = None

    def told(self, speed: Speed, now: float) -> None:
        """Notes that we have just sent this speed."""
        if speed != self.speed:
            self._earlier = {each: until for each, until in self._earlier.items() if now - until < _ECHO_SECONDS}
            self._earlier[self.speed] = now
            self._changed_at = now
        self.speed = speed
        self.repeat_at = now + REPEAT_SECONDS

    def is_changed_by_another(self, reported: Speed, now: float) -> bool:
        """Takes the station's report, which may confirm our speed. Says whether somebody else has set another."""
        before, self._reported = self._reported, reported
        if self.repeat_at is None:
            # A step that was only near ours may have confirmed it, and then the very one is still to come.
            is_same_stop = reported.step <= 0 and reported.is_like(self.speed)
            return reported not in (before, self.speed) and not is_same_stop
        if reported.is_like(self.speed):
            # A report that comes hard upon a change may be older than that change, so it confirms nothing.
            if now - self._changed_at >= REPEAT_SECONDS:
                self.repeat_at = None
            return False
        return reported != before and not any(map(reported.is_like, self._earlier))

    def follow(self, speed: Speed) -> None:
        """Takes over a speed that somebody else has set."""
        self.speed = speed
        self.repeat_at = None
