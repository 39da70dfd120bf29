import contextlib

import pytest

from hil_tests.simulated.atmega import Atmega
from hil_tests.simulated.pi import Pi


@pytest.fixture
def atmega():
    """Starts simulated chips, and ends them after the test."""
    with contextlib.ExitStack() as stack:
        yield lambda *arguments, **options: stack.enter_context(Atmega(*arguments, **options))


@pytest.fixture
def pi(monkeypatch):
    simulated = Pi(monkeypatch)
    yield simulated
    simulated.bus_is_free.set()
