"""Reads lines from the terminal without holding up the control loop."""

import asyncio
import contextlib
import os
import signal
import sys
import threading


class Terminal:
    """The lines that somebody types, read on a thread of their own."""

    def __init__(self) -> None:
        self._lines: asyncio.Queue[str | None] = asyncio.Queue()
        if sys.platform != "win32":  # in the background, reading would otherwise freeze the whole process
            signal.signal(signal.SIGTTIN, signal.SIG_IGN)
        threading.Thread(target=self._read, args=[asyncio.get_running_loop()], name="terminal", daemon=True).start()

    async def line(self) -> str | None:
        """Waits for the next line. Returns None once there is no more to read."""
        return await self._lines.get()

    def _read(self, loop: asyncio.AbstractEventLoop) -> None:
        # This bypasses sys.stdin, whose lock a waiting thread would still hold when Python exits.
        rest = b""
        with contextlib.suppress(RuntimeError):  # the loop has closed
            with contextlib.suppress(OSError):
                while sys.stdin and (data := os.read(0, 4096)):
                    *lines, rest = (rest[-4096:] + data).split(b"\n")
                    for line in lines:
                        loop.call_soon_threadsafe(self._lines.put_nowait, line.decode(errors="replace"))
            if rest:
                loop.call_soon_threadsafe(self._lines.put_nowait, rest.decode(errors="replace"))
            loop.call_soon_threadsafe(self._lines.put_nowait, None)


def say(text: str) -> None:
    """Prints a line and ignores a failure, since a terminal that has gone away must not stop the railway."""
    with contextlib.suppress(OSError):
        print(text, flush=True)
