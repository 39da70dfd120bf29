"""Runs a test on the virtual clock."""

import asyncio
import functools
import selectors

import pytest

from hil_tests.simulated import threads
from hil_tests.simulated.clock import Clock
from hil_tests.simulated.port import Serial


class _Selector(selectors.DefaultSelector):
    """Spends the loop's waits on the virtual clock. It looks at real sockets, but never waits for them."""

    def __init__(self, clock):
        super().__init__()
        self.woken = False
        self._clock = clock

    def select(self, timeout=None):
        self.woken = False
        self._clock.wait(lambda: self.woken, timeout)
        self._clock.microseconds += 1  # A turn takes time, or a timer that is set for now would hold the clock still.
        return super().select(0)


class _Loop(asyncio.SelectorEventLoop):
    """An event loop whose time and whose worker threads are those of the virtual clock."""

    def __init__(self, clock):
        self._clock = clock
        self._virtual_selector = _Selector(clock)
        super().__init__(self._virtual_selector)

    def time(self):
        return self._clock.time()

    def call_soon(self, *arguments, **options):
        self._virtual_selector.woken = True
        return super().call_soon(*arguments, **options)

    call_soon_threadsafe = call_soon

    def call_at(self, *arguments, **options):
        self._virtual_selector.woken = True
        return super().call_at(*arguments, **options)

    def run_in_executor(self, executor, func, *args):
        future = self.create_future()

        def work():
            try:
                finish = functools.partial(future.set_result, func(*args))
            except Exception as error:
                finish = functools.partial(future.set_exception, error)
            self.call_soon(lambda: future.cancelled() or finish())

        self._clock.spawn(work)
        return future


def in_step(test):
    """Runs an async test in step with its simulated parts, so that its outcome does not depend on the machine."""

    @functools.wraps(test)
    def run(*args, **kwargs):
        with pytest.MonkeyPatch.context() as patch, Clock() as clock:
            threads.install(patch, clock)
            patch.setattr("serial.Serial", Serial)
            with asyncio.Runner(loop_factory=lambda: _Loop(clock)) as runner:
                return runner.run(test(*args, **kwargs))

    return run
