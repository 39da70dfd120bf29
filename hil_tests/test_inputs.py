"""The input filter, in virtual time."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from controller.runtime.clock import VirtualClock
from controller.runtime.filter import Filter

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)


def play(levels, start=False):
    """Feeds (level, seconds) to a section's filter, and gives each value that it took."""
    clock = VirtualClock()
    values = []
    filtered = Filter(clock, 0.005, 1.0, lambda: values.append(filtered.value))
    filtered.reset(start)
    for level, seconds in levels:
        filtered.feed(level)
        clock.advance(seconds)
    return values


def test_lone_spikes_do_nothing():
    assert play([(True, 0.001), (False, 0.5)] * 20) == []


def test_occupied_is_quick_and_clear_is_slow():
    assert play([(True, 0.004)]) == []
    assert play([(True, 0.005), (False, 0.99)]) == [True]
    assert play([(True, 0.005), (False, 1.0)]) == [True, False]


@seeded
@given(st.lists(st.tuples(st.floats(0, 0.99), st.floats(0, 2))))
def test_a_dropout_at_any_phase_frees_nothing(gaps):
    levels = []
    for gap, contact in gaps:
        levels += [(False, gap), (True, contact)]
    assert play(levels, start=True) == []


@seeded
@given(st.lists(st.tuples(st.booleans(), st.floats(0, 0.02) | st.floats(0, 1.5))), st.booleans(), st.booleans())
def test_the_value_ends_equal_to_the_level(levels, first, last):
    values = [first, *play([*levels, (last, 1.0)], start=first)]
    assert values[-1] == last


@pytest.mark.parametrize(("on", "off"), [(0, 0), (0.0002, 0.0002), (0.001, 0.019), (0.004, 0.09)])
def test_steady_chatter_reads_occupied(on, off):
    assert play([(True, on), (False, off)] * 200) == [True]
