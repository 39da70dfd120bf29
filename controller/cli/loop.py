"""The event loop that the commands run on."""

import asyncio
import random
import select
import selectors
from collections.abc import Coroutine

_OLDEST, _OTHERS = 4, 4  # of the sockets that are ready, so many are served in one turn of the loop


class _PreciseSelector(selectors.DefaultSelector):
    """epoll rounds every wait up to a whole millisecond, which would come on top of an input filter's time.

    It also lets a crowd of browsers in a few at a time, so that timers and boards get their turn in between.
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
    """Says whether it ended well, which it has not if it was interrupted. MQTT needs a selector loop on Windows too."""
    try:
        with asyncio.Runner(loop_factory=lambda: asyncio.SelectorEventLoop(_PreciseSelector())) as runner:
            return bool(runner.run(work))
    except (KeyboardInterrupt, asyncio.CancelledError):
        return False
