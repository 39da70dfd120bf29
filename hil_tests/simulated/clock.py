"""One virtual clock for the event loop, the product's threads and the simulated chips."""

import math

from greenlet import getcurrent, greenlet

# With several chips, one may be this many microseconds past an event of another. Its own events are never late.
_STRIDE = 1000
_LONGEST_WAIT = 3600  # seconds


class Clock:
    """Time that passes only while everyone waits. Threads are greenlets, which take turns in a fixed order."""

    running = None

    def __init__(self):
        self.microseconds = 0
        self.chips = []
        self._main = getcurrent()
        self._waiting = {}  # Each thread has a condition that it waits for, and a deadline.

    def __enter__(self):
        Clock.running = self
        return self

    def __exit__(self, *_):
        try:
            while self._waiting:
                thread, _ = self._waiting.popitem()
                thread.throw()
        finally:
            Clock.running = None

    def time(self):
        return self.microseconds / 1e6

    def sleep(self, seconds):
        self.wait(lambda: False, seconds)

    def spawn(self, work):
        """Starts a thread at the next wait. What it raises ends the test."""
        thread = greenlet(work, self._main)
        self._waiting[thread] = (lambda: True, math.inf)
        return thread

    def wait(self, condition, seconds=None):
        """Lets the others run until the condition holds or the time is up, and says whether it holds."""
        deadline = math.inf if seconds is None else self.microseconds + math.ceil(seconds * 1e6)
        if getcurrent() is self._main:
            self._run_others(condition, deadline)
        elif not condition():
            self._waiting[getcurrent()] = (condition, deadline)
            self._main.switch()
        return bool(condition())

    def _run_others(self, condition, deadline):
        hopeless = self.microseconds + _LONGEST_WAIT * 1_000_000
        while True:
            self._run_threads()
            if condition() or self.microseconds >= deadline:
                return
            assert self.microseconds < hopeless, "everything waits for something else"
            self._advance(min(deadline, hopeless, *(due for _, due in self._waiting.values())))

    def _run_threads(self):
        while ready := self._ready_threads():
            for thread in ready:
                del self._waiting[thread]
                thread.switch()

    def _ready_threads(self):
        return [thread for thread, (holds, due) in self._waiting.items() if due <= self.microseconds or holds()]

    def _advance(self, goal):
        """Goes to the goal, or to the first moment before it at which a chip has something to deliver."""
        if len(self.chips) > 1:
            goal = min(goal, self.microseconds + _STRIDE)
        for chip in self.chips:
            goal = chip.run(goal)
        self.microseconds = max(self.microseconds, goal)
        for chip in list(self.chips):
            chip.deliver(self.microseconds)
