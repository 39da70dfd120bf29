"""Runs `seinhuis` with the time of a simulated ATmega as its clock, so that neither sees the other starve.

The first argument is the file that real_time.c shares. It holds the chip's time, and takes the id of this process.
"""

import mmap
import os
import sys
import time
from pathlib import Path

_TIME, _HOST = 0, 1  # the two words of the file


class SharedClock:
    """The chip's time, for which this process signs on as the host."""

    def __init__(self, path):
        with Path(path).open("r+b") as file:
            self._words = memoryview(mmap.mmap(file.fileno(), 0)).cast("Q")
        self._words[_HOST] = os.getpid()

    def time(self):
        return self._words[_TIME] / 1e6


if __name__ == "__main__":
    time.monotonic = SharedClock(sys.argv.pop(1)).time

    from controller.cli.main import main

    main()
