"""The event loop that the commands run on."""

import asyncio
import random
import select
import selectors
from collections.abc import Coroutine

# One turn of the loop serves the oldest few of the sockets that are ready, and a random few of the others.
_OLDEST, _OTHERS = 4, 4


class _PreciseSelector(selectors.DefaultSelector):
    """A selector that wakes on time, and lets a crowd of browsers in a few at a time.

    epoll rounds every wait up to a whole millisecond, which would come on top of an input filter's time.
    Between two handfuls of browsers, timers and boards get their turn.
    """

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        if timeout and hasattr(self, "fileno"):
            select.select([self.fileno()], [], [], timeout)
            timeout = 0
        ready = super().select(timeout)
        if len(ready) <= _OLDEST + _OTHERS:
            return ready
        ready.sort(key=lambda each: each[0].fd)  # the boards were opened first, so they have the lowest numbers
        return ready[:_OLDEST] + random.sample(ready[_OLDEST:], _OTHERS)


def run(work: Coroutine[None, None, bool | None]) -> bool:
    """Runs a command and says whether it succeeded; an interrupted one has not.

    The loop is a selector loop on Windows too, because MQTT needs that.
    """
    try:
        with asyncio.Runner(loop_factory=lambda: asyncio.SelectorEventLoop(_PreciseSelector())) as runner:
            return bool(runner.run(work))
    except (KeyboardInterrupt, asyncio.CancelledError):
        return False
