"""Times the pulses of a rail contact on one of the Pi's own pins."""

SHORTEST_SECONDS = 0.0012  # between a spike of 1 ms and a magnet's pulse of 2 ms
HELD_SECONDS = 0.02  # long enough for any filter that comes after


class PulseStretcher:
    """Picks out the pulses that must be made to last, since they may be over before the control loop has looked."""

    def __init__(self) -> None:
        self._began: float | None = None

    def edge(self, active: bool, now: float) -> bool:
        """Takes an edge as the GPIO library's thread sees it. Says whether it ends a pulse that must be stretched."""
        began = self._began
        self._began = now if active else None
        return not active and began is not None and SHORTEST_SECONDS <= now - began < HELD_SECONDS
