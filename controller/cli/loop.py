"""The event loop that `seinhuis run` uses."""

import asyncio
import select
import selectors


class _PreciseSelector(selectors.DefaultSelector):
    """epoll rounds every wait up to a whole millisecond, which would come on top of an input filter's time."""

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        if timeout and hasattr(self, "fileno"):
            select.select([self.fileno()], [], [], timeout)
            timeout = 0
        return super().select(timeout)


def new_loop() -> asyncio.AbstractEventLoop:
    """A selector loop on Windows too, since the MQTT client needs one."""
    return asyncio.SelectorEventLoop(_PreciseSelector())
