"""The event loop that the commands run on."""

import asyncio
import select
import selectors
from collections.abc import Coroutine


class _PreciseSelector(selectors.DefaultSelector):
    """epoll rounds every wait up to a whole millisecond, which would come on top of an input filter's time."""

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        if timeout and hasattr(self, "fileno"):
            select.select([self.fileno()], [], [], timeout)
            timeout = 0
        return super().select(timeout)


def run(work: Coroutine[None, None, bool | None]) -> bool:
    """Says whether it ended well, which it has not if it was interrupted. MQTT needs a selector loop on Windows too."""
    try:
        with asyncio.Runner(loop_factory=lambda: asyncio.SelectorEventLoop(_PreciseSelector())) as runner:
            return bool(runner.run(work))
    except (KeyboardInterrupt, asyncio.CancelledError):
        return False
